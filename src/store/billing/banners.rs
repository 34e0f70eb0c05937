use diesel::prelude::*;

use crate::access::{Actor, Home, Place, Scope};
use crate::domain::{AccountId, Moment};
use crate::store::db::error::Result;
use crate::store::db::invalidation::Touch;
use crate::store::db::schema::{banner_dismissals, banners};
use crate::store::db::transaction::{Db, Tx};
use crate::store::db::types::{home_columns, home_from};

#[derive(Clone, Debug)]
pub struct Banner {
    pub id: i64,
    /// Whom it is for: see `shown_to`.
    pub home: Home,
    pub level: String,
    pub message: String,
    pub ends_at: Moment,
    pub created_by: String,
}

type Row = (i64, String, Option<i64>, String, String, Moment, String);

fn parse((id, home, home_id, level, message, ends_at, created_by): Row) -> Result<Banner> {
    Ok(Banner { id, home: home_from(&home, home_id)?, level, message, ends_at, created_by })
}

/// Those that end last come first.
pub fn list(db: &mut Db, scope: Scope) -> Result<Vec<Banner>> {
    let rows =
        banners::table.order((banners::ends_at.desc(), banners::id)).load::<Row>(db.conn())?;
    let all: Vec<Banner> = rows.into_iter().map(parse).collect::<Result<_>>()?;
    Ok(all.into_iter().filter(|banner| scope.holds_home(&db.rules, banner.home)).collect())
}

/// A banner to a reseller is for that reseller's own accounts; any other, for all below its home.
pub fn shown_to(db: &mut Db, viewer: &Actor) -> Result<Vec<Banner>> {
    shown_at(db, viewer.place(), viewer.now)
}

pub(in crate::store) fn shown_at(db: &mut Db, viewer: Place, now: Moment) -> Result<Vec<Banner>> {
    let dismissed = banner_dismissals::table.filter(banner_dismissals::account_id.eq(viewer.id));
    let rows = banners::table
        .filter(banners::ends_at.gt(now))
        .filter(banners::id.ne_all(dismissed.select(banner_dismissals::banner_id)))
        .order(banners::id)
        .load::<Row>(db.conn())?;
    let mut live: Vec<Banner> = rows.into_iter().map(parse).collect::<Result<_>>()?;
    live.retain(|banner| match banner.home {
        Home::Reseller(_) => banner.home == viewer.home(),
        wider => wider.reaches(&db.rules, viewer.home()),
    });
    Ok(live)
}

pub fn insert(tx: &mut Tx<'_>, banner: &Banner) -> Result<()> {
    tx.mark(Touch::Frames);
    let (home, home_id) = home_columns(banner.home);
    let row = (
        banners::id.eq(banner.id),
        banners::home.eq(home),
        banners::home_id.eq(home_id),
        banners::level.eq(&banner.level),
        banners::message.eq(&banner.message),
        banners::ends_at.eq(banner.ends_at),
        banners::created_by.eq(&banner.created_by),
    );
    diesel::insert_into(banners::table).values(row).execute(tx.conn())?;
    Ok(())
}

pub fn delete(tx: &mut Tx<'_>, id: i64) -> Result<()> {
    tx.mark(Touch::Frames);
    diesel::delete(banners::table.find(id)).execute(tx.conn())?;
    Ok(())
}

pub fn dismiss(tx: &mut Tx<'_>, account: AccountId, banner: i64) -> Result<()> {
    tx.mark(Touch::Account(account));
    let row = (banner_dismissals::account_id.eq(account), banner_dismissals::banner_id.eq(banner));
    diesel::insert_into(banner_dismissals::table).values(row).execute(tx.conn())?;
    Ok(())
}
