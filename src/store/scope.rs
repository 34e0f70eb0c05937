//! A scope as SQL. Only integers are ever written into these fragments.

use diesel::{dsl::sql, expression::SqlLiteral, sql_types::Bool};

use crate::access::Scope;

pub type Condition = SqlLiteral<Bool>;

/// Whether `column` names a reseller in scope.
fn names_reseller(scope: Scope, column: &str) -> String {
    match scope {
        Scope::Everything => "1 = 1".into(),
        Scope::Chain(admin) => {
            format!("{column} IN (SELECT r.id FROM resellers r WHERE r.admin_id = {admin})")
        }
        Scope::Reseller(id) => format!(
            "{column} IN (SELECT r.id FROM resellers r WHERE r.id = {id} OR r.parent_id = {id})"
        ),
        Scope::Only(_) => "1 = 0".into(),
    }
}

fn is_account(scope: Scope, table: &str) -> String {
    let tied = names_reseller(scope, &format!("{table}.reseller_id"));
    match scope {
        Scope::Chain(admin) => {
            format!("({table}.id = {admin} OR {table}.admin_id = {admin} OR {tied})")
        }
        Scope::Only(id) => format!("{table}.id = {id}"),
        Scope::Everything | Scope::Reseller(_) => tied,
    }
}

pub fn accounts(scope: Scope) -> Condition {
    sql(&is_account(scope, "accounts"))
}

pub fn resellers(scope: Scope) -> Condition {
    sql(&names_reseller(scope, "resellers.id"))
}

/// A row follows its reseller; once that is deleted, it stays where it was written.
pub fn ledger(scope: Scope) -> Condition {
    let written_here = match scope {
        Scope::Everything => return sql("1 = 1"),
        Scope::Only(id) => return sql(&format!("ledger.subscriber_id = {id}")),
        Scope::Chain(admin) => format!("ledger.admin_id = {admin}"),
        Scope::Reseller(id) => format!("ledger.parent_id = {id}"),
    };
    sql(&format!(
        "({} OR ({written_here} AND NOT EXISTS (SELECT 1 FROM resellers r WHERE r.id = ledger.reseller_id)))",
        names_reseller(scope, "ledger.reseller_id")
    ))
}

/// An entry follows its account, else its reseller, else stays in the chain where it was written.
pub fn audit(scope: Scope) -> Condition {
    let written_here = match scope {
        Scope::Everything => return sql("1 = 1"),
        Scope::Chain(admin) => format!("audit.admin_id = {admin}"),
        Scope::Reseller(_) | Scope::Only(_) => "1 = 0".into(),
    };
    sql(&format!(
        "COALESCE((SELECT COALESCE({}, FALSE) FROM accounts a WHERE a.id = audit.account_id), \
         (SELECT {} FROM resellers s WHERE s.id = audit.reseller_id), {written_here})",
        is_account(scope, "a"),
        names_reseller(scope, "s.id"),
    ))
}
