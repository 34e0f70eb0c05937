//! Accounts, sessions, ledger rows and audit entries have tenant columns, so that a scope is a
//! single index range. This module updates them when an account or a reseller moves or is deleted.

use diesel::connection::SimpleConnection;
use diesel::prelude::*;

use crate::access::{Rules, Tenant};
use crate::domain::AccountId;
use crate::store::db::backend::Connection;
use crate::store::db::error::Result;
use crate::store::db::scope::EVERYWHERE;
use crate::store::db::transaction::{Tx, WriteDb};

/// An audit entry moves with its reseller, if it has one. Otherwise it stays in the chain where it
/// was written.
const ENTRY_CHAIN: &str = "COALESCE(\
    (SELECT COALESCE(r.admin_id, 0) FROM resellers r WHERE r.id = audit.reseller_id), \
    audit.admin_id, 0)";

/// The ids of a row's tenants, with 0 for none.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Queryable)]
pub struct TenantColumns {
    pub chain: i64,
    /// The top-level reseller.
    pub family: i64,
    pub reseller: i64,
}

impl TenantColumns {
    pub fn of(rules: &Rules, tenant: Tenant) -> Self {
        let reseller = tenant.reseller();
        Self {
            chain: tenant.chain(rules).map_or(0, |admin| admin.0),
            family: reseller.map_or(0, |id| rules.parent_of(id).unwrap_or(id).0),
            reseller: reseller.map_or(0, |id| id.0),
        }
    }

    /// The id of each tenant that contains this one, including itself, without duplicates.
    pub fn holders(self) -> impl Iterator<Item = i64> {
        let sub_reseller = if self.reseller == self.family { 0 } else { self.reseller };
        let named = [self.chain, self.family, sub_reseller].into_iter().filter(|&id| id != 0);
        named.chain([EVERYWHERE])
    }
}

pub fn update_entries(conn: &mut Connection, among: &str) -> Result<()> {
    Ok(conn.batch_execute(&format!(
        "UPDATE audit SET chain_id = {ENTRY_CHAIN} WHERE {among} AND chain_id <> {ENTRY_CHAIN}"
    ))?)
}

pub fn update_sessions(db: &mut WriteDb, among: &str) -> Result<()> {
    Ok(db.conn().batch_execute(&format!(
        "UPDATE sessions SET (chain_id, family_id, reseller_id) = (SELECT a.chain_id, a.family_id, \
         a.reseller_id FROM accounts a WHERE a.id = sessions.account_id) WHERE {among}"
    ))?)
}

/// Updates new audit entries, whose reseller may have moved or been deleted later in the same
/// change.
pub fn follow_new_entries(conn: &mut Connection, first: i64) -> Result<()> {
    update_entries(conn, &format!("id >= {first}"))
}

/// Updates the tenant columns of these accounts' sessions after the accounts have moved.
pub fn follow_accounts(tx: &mut Tx<'_>, ids: &[AccountId]) -> Result<()> {
    if ids.is_empty() {
        return Ok(());
    }
    let ids: Vec<String> = ids.iter().map(AccountId::to_string).collect();
    update_sessions(tx, &format!("account_id IN ({})", ids.join(", ")))
}
