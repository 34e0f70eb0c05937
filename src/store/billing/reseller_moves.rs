//! Updates the tenant columns of a reseller's rows when it moves or is deleted.

use diesel::prelude::*;

use crate::access::{Tenant, dangerously_unscoped};
use crate::domain::{AccountId, ResellerId};
use crate::store::accounts as records;
use crate::store::accounts::counting::count_account;
use crate::store::db::error::Result;
use crate::store::db::schema::accounts;
use crate::store::db::transaction::Tx;
use crate::store::derived::counters;
use crate::store::derived::tenant_columns::{TenantColumns, update_entries, update_sessions};

pub fn follow_moved_reseller(tx: &mut Tx<'_>, id: ResellerId, before: TenantColumns) -> Result<()> {
    let after = TenantColumns::of(&tx.rules, Tenant::Reseller(id));
    let tied: Vec<AccountId> = diesel::update(accounts::table.filter(accounts::reseller_id.eq(id)))
        .set((accounts::chain_id.eq(after.chain), accounts::family_id.eq(after.family)))
        .returning(accounts::id)
        .load(tx.conn())?;
    for ids in tied.chunks(crate::store::db::id_list::IDS_AT_ONCE) {
        for record in records::find_all(tx, dangerously_unscoped(), ids)? {
            count_account(tx, before, &record, -1);
            count_account(tx, after, &record, 1);
        }
    }
    update_sessions(
        tx,
        &format!("account_id IN (SELECT id FROM accounts WHERE reseller_id = {id})"),
    )?;
    follow_reseller(tx, id)
}

/// Ledger rows move with their reseller. If it is deleted, they return to the tenant in which they
/// were written.
pub fn follow_reseller(tx: &mut Tx<'_>, id: ResellerId) -> Result<()> {
    let (chain, family) = match tx.rules.resellers.get(id) {
        Some(_) => {
            let now = TenantColumns::of(&tx.rules, Tenant::Reseller(id));
            (now.chain.to_string(), now.family.to_string())
        }
        None => ("COALESCE(admin_id, 0)".into(), "COALESCE(parent_id, 0)".into()),
    };
    let moved = diesel::sql_query(format!(
        "UPDATE ledger SET chain_id = {chain}, family_id = {family} \
         WHERE reseller_id = {id} AND (chain_id <> {chain} OR family_id <> {family})"
    ))
    .execute(tx.conn())?;
    if moved > 0 {
        counters::recount_renewals(tx)?;
    }
    update_entries(tx.conn(), &format!("reseller_id = {id}"))
}
