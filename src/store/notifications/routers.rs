//! Subscribers' routers, and which resellers have the WAN check switched on.

use diesel::dsl::sql;
use diesel::prelude::*;

use crate::access::{Scope, Unscoped};
use crate::domain::{AccountId, ResellerId, Timestamp};
use crate::store::db::error::Result;
use crate::store::db::schema::{accounts, routers, wan_checks};
use crate::store::db::scope::Condition;
use crate::store::db::transaction::{Db, Tx};

#[derive(Clone, PartialEq, Queryable, Insertable)]
#[diesel(table_name = routers, treat_none_as_default_value = false)]
pub struct Router {
    pub account_id: AccountId,
    pub address: String,
    pub ports: String,
    /// The number of consecutive failed checks.
    pub misses: i64,
    /// The result of the last check, or `None` if it is unknown.
    pub is_up: Option<bool>,
    pub finding: String,
    pub checked_at: Option<Timestamp>,
    pub due_at: Timestamp,
}

/// Matches `accounts` rows that are active, under an active reseller with the WAN check on.
pub(in crate::store) fn is_watched() -> Condition {
    sql("(accounts.active AND accounts.reseller_id IN (SELECT r.id FROM wan_checks w \
        JOIN resellers r ON r.id = w.reseller_id LEFT JOIN resellers p ON p.id = r.parent_id \
        WHERE r.active AND COALESCE(p.active, TRUE)))")
}

pub fn of(db: &mut Db, scope: Scope, subscriber: AccountId) -> Result<Option<Router>> {
    if !crate::store::db::scope::holds_account(db, scope, subscriber)? {
        return Ok(None);
    }
    Ok(routers::table.find(subscriber).first(db.conn()).optional()?)
}

pub fn save(tx: &mut Tx<'_>, router: &Router) -> Result<()> {
    delete(tx, router.account_id)?;
    diesel::insert_into(routers::table).values(router).execute(tx.conn())?;
    Ok(())
}

pub fn delete(tx: &mut Tx<'_>, subscriber: AccountId) -> Result<()> {
    diesel::delete(routers::table.find(subscriber)).execute(tx.conn())?;
    Ok(())
}

/// Routers that are due for a check, the most overdue first.
pub fn due(db: &mut Db, _: Unscoped, now: Timestamp, most: i64) -> Result<Vec<Router>> {
    let watched = routers::table.inner_join(accounts::table).filter(is_watched());
    let due = watched.filter(routers::due_at.le(now)).order(routers::due_at).limit(most);
    Ok(due.select(routers::all_columns).load(db.conn())?)
}

pub fn is_checked(db: &mut Db, scope: Scope, subscriber: AccountId) -> Result<bool> {
    if !crate::store::db::scope::holds_account(db, scope, subscriber)? {
        return Ok(false);
    }
    let watched = accounts::table.find(subscriber).filter(is_watched());
    Ok(watched.count().get_result::<i64>(db.conn())? > 0)
}

pub fn is_checking(db: &mut Db, scope: Scope, reseller: ResellerId) -> Result<bool> {
    if !scope.holds_reseller(&db.rules, reseller) {
        return Ok(false);
    }
    Ok(wan_checks::table.find(reseller).count().get_result::<i64>(db.conn())? > 0)
}

/// Also resets the miss counts, since misses before and after a pause are not consecutive.
pub fn set_checking(tx: &mut Tx<'_>, reseller: ResellerId, on: bool) -> Result<()> {
    diesel::delete(wan_checks::table.find(reseller)).execute(tx.conn())?;
    if on {
        let row = wan_checks::reseller_id.eq(reseller);
        diesel::insert_into(wan_checks::table).values(row).execute(tx.conn())?;
    }
    let own = accounts::table.filter(accounts::reseller_id.eq(reseller)).select(accounts::id);
    let afresh = (routers::misses.eq(0), routers::due_at.eq(0));
    diesel::update(routers::table.filter(routers::account_id.eq_any(own)))
        .set(afresh)
        .execute(tx.conn())?;
    Ok(())
}
