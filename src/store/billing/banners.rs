//! Stores banners, and which accounts have dismissed them.

use diesel::prelude::*;

use crate::access::{Actor, Position, Scope, Tenant};
use crate::domain::{AccountId, Timestamp};
use crate::store::db::error::Result;
use crate::store::db::invalidation::Invalidation;
use crate::store::db::schema::{banner_dismissals, banners};
use crate::store::db::transaction::{Db, Tx};
use crate::store::db::types::{tenant_from_columns, tenant_to_columns};

#[derive(Clone, Debug)]
pub struct Banner {
    pub id: i64,
    /// The tenant whose accounts see the banner. See `shown_to`.
    pub tenant: Tenant,
    pub level: String,
    pub message: String,
    pub ends_at: Timestamp,
    pub created_by: String,
}

type Row = (i64, String, Option<i64>, String, String, Timestamp, String);

fn parse((id, tenant, tenant_id, level, message, ends_at, created_by): Row) -> Result<Banner> {
    Ok(Banner {
        id,
        tenant: tenant_from_columns(&tenant, tenant_id)?,
        level,
        message,
        ends_at,
        created_by,
    })
}

/// Sorted by end time, latest first.
pub fn list(db: &mut Db, scope: Scope) -> Result<Vec<Banner>> {
    let rows =
        banners::table.order((banners::ends_at.desc(), banners::id)).load::<Row>(db.conn())?;
    let all: Vec<Banner> = rows.into_iter().map(parse).collect::<Result<_>>()?;
    Ok(all.into_iter().filter(|banner| scope.holds_tenant(&db.rules, banner.tenant)).collect())
}

/// A reseller's banner is shown only to that reseller's own accounts. Any other banner is shown to
/// every account in or below its tenant.
pub fn shown_to(db: &mut Db, viewer: &Actor) -> Result<Vec<Banner>> {
    shown_at(db, viewer.position(), viewer.now)
}

pub(in crate::store) fn shown_at(
    db: &mut Db,
    viewer: Position,
    now: Timestamp,
) -> Result<Vec<Banner>> {
    let dismissed = banner_dismissals::table.filter(banner_dismissals::account_id.eq(viewer.id));
    let rows = banners::table
        .filter(banners::ends_at.gt(now))
        .filter(banners::id.ne_all(dismissed.select(banner_dismissals::banner_id)))
        .order(banners::id)
        .load::<Row>(db.conn())?;
    let mut live: Vec<Banner> = rows.into_iter().map(parse).collect::<Result<_>>()?;
    live.retain(|banner| match banner.tenant {
        Tenant::Reseller(_) => banner.tenant == viewer.tenant(),
        wider => wider.reaches(&db.rules, viewer.tenant()),
    });
    Ok(live)
}

pub fn insert(tx: &mut Tx<'_>, banner: &Banner) -> Result<()> {
    tx.mark(Invalidation::Frames);
    let (tenant, tenant_id) = tenant_to_columns(banner.tenant);
    let row = (
        banners::id.eq(banner.id),
        banners::tenant.eq(tenant),
        banners::tenant_id.eq(tenant_id),
        banners::level.eq(&banner.level),
        banners::message.eq(&banner.message),
        banners::ends_at.eq(banner.ends_at),
        banners::created_by.eq(&banner.created_by),
    );
    diesel::insert_into(banners::table).values(row).execute(tx.conn())?;
    Ok(())
}

pub fn delete(tx: &mut Tx<'_>, id: i64) -> Result<()> {
    tx.mark(Invalidation::Frames);
    diesel::delete(banners::table.find(id)).execute(tx.conn())?;
    Ok(())
}

pub fn dismiss(tx: &mut Tx<'_>, account: AccountId, banner: i64) -> Result<()> {
    tx.mark(Invalidation::Account(account));
    let row = (banner_dismissals::account_id.eq(account), banner_dismissals::banner_id.eq(banner));
    diesel::insert_into(banner_dismissals::table).values(row).execute(tx.conn())?;
    Ok(())
}
