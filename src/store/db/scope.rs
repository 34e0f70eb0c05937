//! Turns a scope into a SQL condition on the columns that `tenant_columns` maintains. Only integers
//! are interpolated into the SQL.
//!
//! Conditions come in two forms. A range uses the tenant index, and is for reading lists. A test
//! filters rows that the query finds another way; its `IS TRUE` stops the planner using that index.

use diesel::dsl::{exists, sql};
use diesel::expression::SqlLiteral;
use diesel::prelude::*;
use diesel::sql_types::Bool;

use super::error::Result;
use super::schema;
use super::schema::ledger;
use super::transaction::Db;
use crate::access::{Extent, Rules, Scope};
use crate::domain::{AccountId, ResellerId};

pub type Condition = SqlLiteral<Bool>;

const ALL: &str = "1 = 1";
const NONE: &str = "1 = 0";

/// `own` is the column of `table` that holds the account's id.
fn test(scope: Scope, table: &str, own: &str) -> String {
    match scope.extent() {
        Extent::Everything => ALL.into(),
        Extent::Chain(admin) => format!("({table}.chain_id = {admin}) IS TRUE"),
        Extent::Reseller(id) => {
            format!("({table}.family_id = {id} OR {table}.reseller_id = {id}) IS TRUE")
        }
        Extent::Only(id) => format!("{table}.{own} = {id}"),
    }
}

/// The tenant column and value that select a chain's or a reseller's rows.
pub(in crate::store) fn range_column(rules: &Rules, scope: Scope) -> Option<(&'static str, i64)> {
    match scope.extent() {
        Extent::Chain(admin) => Some(("chain_id", admin.0)),
        Extent::Reseller(id) if rules.parent_of(id).is_some() => Some(("reseller_id", id.0)),
        Extent::Reseller(id) => Some(("family_id", id.0)),
        Extent::Everything | Extent::Only(_) => None,
    }
}

fn range(rules: &Rules, scope: Scope, only: Option<ResellerId>, table: &str, own: &str) -> String {
    match (only, range_column(rules, scope)) {
        (Some(id), _) if scope.holds_reseller(rules, id) => format!("{table}.reseller_id = {id}"),
        (Some(_), _) => NONE.into(),
        (None, Some((column, tenant_id))) => format!("{table}.{column} = {tenant_id}"),
        (None, None) => test(scope, table, own),
    }
}

pub fn accounts(scope: Scope) -> Condition {
    sql(&test(scope, "accounts", "id"))
}

/// `only` narrows the range to the accounts tied directly to one reseller.
pub fn accounts_range(rules: &Rules, scope: Scope, only: Option<ResellerId>) -> Condition {
    sql(&accounts_range_text(rules, scope, only))
}

pub(in crate::store) fn accounts_range_text(
    rules: &Rules,
    scope: Scope,
    only: Option<ResellerId>,
) -> String {
    range(rules, scope, only, "accounts", "id")
}

/// A quick filter that does not replace checking the session's account: a session opened while its
/// account is being moved may keep the old tenant columns.
pub fn sessions(scope: Scope) -> Condition {
    sql(&test(scope, "sessions", "account_id"))
}

pub fn ledger(scope: Scope) -> Condition {
    sql(&test(scope, "ledger", "subscriber_id"))
}

pub fn ledger_range(db: &mut Db, scope: Scope, only: Option<ResellerId>) -> Result<Condition> {
    // A reseller that became a sub-reseller still owns the rows of its deleted
    // former sub-resellers.
    if let (Extent::Reseller(id), None) = (scope.extent(), only)
        && db.rules.parent_of(id).is_some()
        && diesel::select(exists(ledger::table.filter(ledger::family_id.eq(id))))
            .get_result(db.conn())?
    {
        return Ok(sql(&format!("(ledger.family_id = {id} OR ledger.reseller_id = {id})")));
    }
    Ok(sql(&range(&db.rules, scope, only, "ledger", "subscriber_id")))
}

/// Only operators read the audit log, so a reseller's or single account's scope matches none of it.
pub(in crate::store) fn audit_test(scope: Scope) -> String {
    match scope.extent() {
        Extent::Everything | Extent::Chain(_) => test(scope, "audit", "account_id"),
        Extent::Reseller(_) | Extent::Only(_) => NONE.into(),
    }
}

pub fn audit(scope: Scope) -> Condition {
    sql(&audit_test(scope))
}

pub fn audit_range(scope: Scope) -> Condition {
    sql(audit_test(scope).trim_end_matches(" IS TRUE"))
}

pub fn resellers(scope: Scope) -> Condition {
    sql(&match scope.extent() {
        Extent::Everything => ALL.into(),
        Extent::Chain(admin) => format!("resellers.admin_id = {admin}"),
        Extent::Reseller(id) => format!("(resellers.id = {id} OR resellers.parent_id = {id})"),
        Extent::Only(_) => NONE.into(),
    })
}

/// The tenant id that the counters use for this scope, or `None` for a single account's scope.
pub fn tenant_id(scope: Scope) -> Option<i64> {
    match scope.extent() {
        Extent::Everything => Some(crate::store::db::scope::EVERYWHERE),
        Extent::Chain(admin) => Some(admin.0),
        Extent::Reseller(id) => Some(id.0),
        Extent::Only(_) => None,
    }
}

/// Whether the account is in scope. Guards reads of one account's data, such as its tokens.
pub fn holds_account(db: &mut Db, scope: Scope, id: AccountId) -> Result<bool> {
    match scope.extent() {
        Extent::Everything => Ok(true),
        Extent::Only(own) => Ok(own == id),
        Extent::Chain(_) | Extent::Reseller(_) => {
            let found = schema::accounts::table.find(id).filter(accounts(scope));
            Ok(diesel::select(exists(found)).get_result(db.conn())?)
        }
    }
}

/// The tenant id for the whole installation. No account or reseller has this id.
pub const EVERYWHERE: i64 = 0;
