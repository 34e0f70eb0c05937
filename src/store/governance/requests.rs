//! Requests for access.

use chrono::TimeDelta;
use diesel::dsl::sql;
use diesel::expression::SqlLiteral;
use diesel::prelude::*;
use diesel::sql_types::Bool;

use crate::access::{Granted, Scope, Tenant};
use crate::domain::{AccountId, PermissionId, RoleId, SourceId, Timestamp, fold};
use crate::store::db::error::Result;
use crate::store::db::listing::{Listing, Rows};
use crate::store::db::schema::{access_requests, accounts};
use crate::store::db::scope;
use crate::store::db::transaction::{Db, Tx};
use crate::store::derived::tenant_columns::TenantColumns;

pub const OPEN: &str = "open";
pub const APPROVED: &str = "approved";
pub const REJECTED: &str = "rejected";
pub const WITHDRAWN: &str = "withdrawn";
pub const LAPSED: &str = "lapsed";
pub const STATES: [&str; 5] = [OPEN, APPROVED, REJECTED, WITHDRAWN, LAPSED];

const LAPSES_AFTER: TimeDelta = TimeDelta::weeks(1);

#[derive(Clone, Queryable, Selectable, Insertable, AsChangeset)]
#[diesel(table_name = access_requests, treat_none_as_default_value = false)]
pub struct Request {
    pub id: i64,
    pub account_id: AccountId,
    pub permission_id: Option<PermissionId>,
    pub role_id: Option<RoleId>,
    pub source_id: Option<SourceId>,
    pub hours: i64,
    pub reason: String,
    pub state: String,
    pub created_at: Timestamp,
    pub decided_by: String,
    pub decided_at: Option<Timestamp>,
    pub note: String,
    pub granted_until: Option<Timestamp>,
}

impl Request {
    pub fn what(&self) -> Granted {
        Granted::either(self.permission_id, self.role_id).unwrap_or(Granted::Role(RoleId(0)))
    }

    pub fn lapses_at(&self) -> Timestamp {
        self.created_at.plus(LAPSES_AFTER)
    }

    pub fn state_at(&self, now: Timestamp) -> &str {
        if self.state == OPEN && now >= self.lapses_at() { LAPSED } else { &self.state }
    }
}

/// A request names its tenant's staff and roles, so it does not follow its account to another.
fn is_where_made() -> SqlLiteral<Bool> {
    sql("access_requests.chain_id = accounts.chain_id \
         AND access_requests.reseller_id = COALESCE(accounts.reseller_id, 0)")
}

pub fn insert(tx: &mut Tx<'_>, request: &Request, tenant: Tenant) -> Result<()> {
    let TenantColumns { chain, reseller, .. } = TenantColumns::of(&tx.rules, tenant);
    let place = (access_requests::chain_id.eq(chain), access_requests::reseller_id.eq(reseller));
    diesel::insert_into(access_requests::table).values((request, place)).execute(tx.conn())?;
    Ok(())
}

pub fn update(tx: &mut Tx<'_>, request: &Request) -> Result<()> {
    diesel::update(access_requests::table.find(request.id)).set(request).execute(tx.conn())?;
    Ok(())
}

pub fn find(db: &mut Db, scope: Scope, id: i64) -> Result<Option<Request>> {
    let found = access_requests::table
        .find(id)
        .inner_join(accounts::table)
        .filter(scope::accounts(scope))
        .filter(is_where_made());
    Ok(found.select(Request::as_select()).first(db.conn()).optional()?)
}

/// An account's requests of the past week, which include all that are open.
pub fn recent(
    db: &mut Db,
    scope: Scope,
    account: AccountId,
    now: Timestamp,
) -> Result<Vec<Request>> {
    let own = access_requests::table
        .inner_join(accounts::table)
        .filter(scope::accounts(scope))
        .filter(is_where_made());
    let own = own.filter(access_requests::account_id.eq(account));
    let recent = own.filter(access_requests::created_at.gt(now.plus(-LAPSES_AFTER)));
    Ok(recent.select(Request::as_select()).load(db.conn())?)
}

/// The approved requests whose time has not run out.
pub fn in_force(db: &mut Db, scope: Scope, now: Timestamp) -> Result<Vec<Request>> {
    let found = access_requests::table
        .inner_join(accounts::table)
        .filter(scope::accounts(scope))
        .filter(is_where_made());
    Ok(found
        .filter(access_requests::granted_until.gt(now))
        .select(Request::as_select())
        .load(db.conn())?)
}

/// The newest first, each with its account's username. A search is for a whole username.
pub fn list(
    db: &mut Db,
    scope: Scope,
    state: Option<&str>,
    now: Timestamp,
    listing: &Listing,
) -> Result<Rows<(Request, String)>> {
    let matching = || {
        let mut query = access_requests::table
            .inner_join(accounts::table)
            .filter(scope::accounts(scope))
            .filter(is_where_made())
            .filter(access_requests::id.lt(listing.before_id()))
            .into_boxed();
        if !listing.search.is_empty() {
            query = query.filter(accounts::name_key.eq(fold(&listing.search)));
        }
        let (is_open, cutoff) = (access_requests::state.eq(OPEN), now.plus(-LAPSES_AFTER));
        match state {
            None => query,
            Some(OPEN) => query.filter(is_open.and(access_requests::created_at.gt(cutoff))),
            Some(LAPSED) => query.filter(is_open.and(access_requests::created_at.le(cutoff))),
            Some(state) => query.filter(access_requests::state.eq(state.to_owned())),
        }
    };
    let page =
        matching().order(access_requests::id.desc()).offset(listing.skipped()).limit(listing.size);
    let items = page.select((Request::as_select(), accounts::username)).load(db.conn())?;
    listing.count(db, items, listing.skipped(), |most| {
        matching().select(access_requests::id).limit(most)
    })
}
