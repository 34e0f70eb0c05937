//! A scope as SQL, over the columns that `tenant_ids` keeps. Only integers are written into it.
//!
//! Each comes in two forms: a range of an index, from which a list is read, and a test of rows that
//! a query finds some other way, whose `IS TRUE` keeps the database from using that index.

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

/// `own` is the table's column that names the account.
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

/// The column that marks the rows of a chain or a reseller, and its value.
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

/// `only` narrows it to one reseller's own.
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

/// Spares a look at each session's account, but does not replace it: a session that is opened
/// while its account moves may keep the old place.
pub fn sessions(scope: Scope) -> Condition {
    sql(&test(scope, "sessions", "account_id"))
}

pub fn ledger(scope: Scope) -> Condition {
    sql(&test(scope, "ledger", "subscriber_id"))
}

pub fn ledger_range(db: &mut Db, scope: Scope, only: Option<ResellerId>) -> Result<Condition> {
    // One that has become a sub-reseller keeps the rows of those that it had, and that are deleted.
    if let (Extent::Reseller(id), None) = (scope.extent(), only)
        && db.rules.parent_of(id).is_some()
        && diesel::select(exists(ledger::table.filter(ledger::family_id.eq(id))))
            .get_result(db.conn())?
    {
        return Ok(sql(&format!("(ledger.family_id = {id} OR ledger.reseller_id = {id})")));
    }
    Ok(sql(&range(&db.rules, scope, only, "ledger", "subscriber_id")))
}

/// Only operators read the trail, so no narrower scope holds any of it.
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

/// The place under which `counters` counts the scope, if there is one.
pub fn tenant_id(scope: Scope) -> Option<i64> {
    match scope.extent() {
        Extent::Everything => Some(crate::store::db::scope::EVERYWHERE),
        Extent::Chain(admin) => Some(admin.0),
        Extent::Reseller(id) => Some(id.0),
        Extent::Only(_) => None,
    }
}

/// For the reads of what belongs to one account, such as its tokens.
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

/// No account or reseller has this id.
pub const EVERYWHERE: i64 = 0;
