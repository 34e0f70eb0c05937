//! Finds the accounts that a role, a permission, a source or a reseller affects.

use diesel::dsl::sql;
use diesel::prelude::*;
use diesel::sql_types::Bool;

use crate::access::{Scope, Unscoped};
use crate::domain::{
    AccountId, AccountType, PermissionId, ResellerId, RoleId, SourceId, Timestamp,
};
use crate::store::db::error::Result;
use crate::store::db::id_list::IDS_AT_ONCE;
use crate::store::db::schema::{accounts, assignments, blocks, overrides};
use crate::store::db::scope;
use crate::store::db::transaction::Db;

/// Must match the condition of the partial index `accounts_staff` literally; a bound parameter
/// would not use the index.
pub(in crate::store) const IS_STAFF_OR_ANONYMOUS: &str = "accounts.kind <> 'subscriber'";

/// Runs `query` over the ids in batches; an account may come up more than once.
fn gather<Id>(
    ids: &[Id],
    mut query: impl FnMut(&[Id]) -> QueryResult<Vec<AccountId>>,
) -> Result<Vec<AccountId>> {
    let batches: QueryResult<Vec<_>> = ids.chunks(IDS_AT_ONCE).map(&mut query).collect();
    Ok(batches?.concat())
}

pub fn of_roles(db: &mut Db, roles: &[RoleId]) -> Result<Vec<AccountId>> {
    gather(roles, |roles| {
        let assigned = assignments::table.filter(assignments::role_id.eq_any(roles));
        assigned.select(assignments::account_id).load(db.conn())
    })
}

pub fn of_overrides(db: &mut Db, permissions: &[PermissionId]) -> Result<Vec<AccountId>> {
    gather(permissions, |permissions| {
        let overridden = overrides::table.filter(overrides::permission_id.eq_any(permissions));
        overridden.select(overrides::account_id).load(db.conn())
    })
}

pub fn staff_of(db: &mut Db, resellers: &[ResellerId]) -> Result<Vec<AccountId>> {
    gather(resellers, |resellers| {
        let tied =
            accounts::table.filter(accounts::reseller_id.assume_not_null().eq_any(resellers));
        tied.filter(sql::<Bool>(IS_STAFF_OR_ANONYMOUS)).select(accounts::id).load(db.conn())
    })
}

/// One id for each assignment, override and block on the source.
pub fn on_source(db: &mut Db, source: SourceId) -> Result<Vec<AccountId>> {
    let assigned = assignments::table.filter(assignments::source_id.eq(source));
    let overridden = overrides::table.filter(overrides::source_id.eq(source));
    let blocked = blocks::table.filter(blocks::source_id.eq(source));
    Ok([
        assigned.select(assignments::account_id).load::<AccountId>(db.conn())?,
        overridden.select(overrides::account_id).load(db.conn())?,
        blocked.select(blocks::account_id).load(db.conn())?,
    ]
    .concat())
}

/// Accounts with an assignment or override that expires after `from` and no later than `until`.
pub fn expiring(db: &mut Db, from: Timestamp, until: Timestamp) -> Result<Vec<AccountId>> {
    let from = Timestamp(from.0 + 1);
    let assigned = assignments::table.filter(assignments::expires_at.between(from, until));
    let overridden = overrides::table.filter(overrides::expires_at.between(from, until));
    Ok([
        assigned.select(assignments::account_id).load::<AccountId>(db.conn())?,
        overridden.select(overrides::account_id).load(db.conn())?,
    ]
    .concat())
}

pub fn distinct(mut ids: Vec<AccountId>) -> Vec<AccountId> {
    ids.sort_unstable();
    ids.dedup();
    ids
}

/// The usernames of the staff in an admin's chain who are tied to no reseller.
pub fn under_admin(db: &mut Db, _: Unscoped, admin: AccountId) -> Result<Vec<String>> {
    let staff = accounts::table.filter(accounts::admin_id.eq(admin));
    Ok(staff.order(accounts::name_key).select(accounts::username).load(db.conn())?)
}

/// Active staff who were created before `since` and have not signed in since then.
pub fn idle_staff(db: &mut Db, scope: Scope, since: Timestamp) -> Result<Vec<AccountId>> {
    let staff: Vec<AccountType> = AccountType::ALL.into_iter().filter(|it| it.is_staff()).collect();
    let never = accounts::last_login_at.is_null().and(accounts::created_at.lt(since));
    Ok(accounts::table
        .filter(scope::accounts(scope))
        .filter(accounts::kind.eq_any(staff).and(accounts::active))
        .filter(accounts::last_login_at.lt(since).or(never))
        .select(accounts::id)
        .load(db.conn())?)
}
