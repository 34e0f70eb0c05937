//! Reads and appends ledger rows. Only a row's tenant columns are ever updated.

use chrono::NaiveDate;
use diesel::dsl::{max, sql};
use diesel::prelude::*;
use diesel::sql_types::Bool;
use foldhash::HashMap;

use crate::access::{Scope, Tenant, Unscoped};
use crate::domain::ledger_kind::{RENEWAL, REVERSAL, SALES};
use crate::domain::{AccountId, Money, ResellerId, Timestamp, search};
use crate::store::db::error::Result;
use crate::store::db::schema::{ledger, resellers};
use crate::store::db::scope;
use crate::store::db::sums::{Sum, sum};
use crate::store::db::transaction::{Db, Tx};
use crate::store::derived::counters::{count_renewals, not_reversed};
use crate::store::derived::day_ranges;
use crate::store::derived::tenant_columns::TenantColumns;
use crate::store::derived::text_index::among;

#[derive(Clone, Debug, Queryable, Selectable, Insertable)]
#[diesel(table_name = ledger, treat_none_as_default_value = false)]
pub struct Transaction {
    pub id: i64,
    pub at: Timestamp,
    pub kind: String,
    pub reseller_id: ResellerId,
    pub reseller_name: String,
    pub parent_id: Option<ResellerId>,
    pub admin_id: Option<AccountId>,
    pub subscriber_id: Option<AccountId>,
    pub subscriber_name: String,
    pub amount: Money,
    /// Money collected from a subscriber. It does not affect the reseller's balance.
    pub collected: Money,
    /// The reseller's balance after this row.
    pub balance: Money,
    pub paid_until: Option<NaiveDate>,
    pub details: String,
    pub note: String,
    pub linked_id: Option<i64>,
    pub actor_id: AccountId,
    pub actor_name: String,
    pub request_key: Option<String>,
    pub request_digest: String,
    /// The subscriber's full name when the row was written.
    pub full_name: String,
    /// What the row adds to what the subscriber owes this reseller.
    pub due_change: Money,
    /// The retail price of a renewal or an upgrade, minus its cost.
    pub margin: Money,
    /// JSON: what a reversal of this renewal or upgrade restores.
    pub undo: String,
    /// For a reversal, the kind of the row that it undoes.
    pub reversed_kind: String,
    /// Marks a reversal that counts towards the limits on a reseller's staff.
    pub is_limited: bool,
}

/// Returns 0 if the ledger is empty.
pub fn last_id(db: &mut Db) -> Result<i64> {
    Ok(ledger::table.select(max(ledger::id)).first::<Option<i64>>(db.conn())?.unwrap_or(0))
}

/// Inserts the row and updates the reseller's balance to match.
pub fn append(tx: &mut Tx<'_>, row: &Transaction) -> Result<()> {
    let searched =
        [&row.reseller_name, &row.subscriber_name, &row.details, &row.note, &row.actor_name];
    let search = ledger::search.eq(searched.map(|text| search::plain(text)).join("\n"));
    let tenant_columns = TenantColumns::of(&tx.rules, Tenant::Reseller(row.reseller_id));
    let tenant =
        (ledger::chain_id.eq(tenant_columns.chain), ledger::family_id.eq(tenant_columns.family));
    diesel::insert_into(ledger::table).values((row, search, tenant)).execute(tx.conn())?;
    day_ranges::extend(tx.conn(), "ledger", row.id)?;
    let zone = tx.rules.settings.zone;
    if row.kind == RENEWAL {
        count_renewals(tx, tenant_columns, row.at.day(zone), 1, -row.amount.0);
    } else if let (RENEWAL, Some(renewal)) = (row.reversed_kind.as_str(), row.linked_id) {
        let at: Timestamp = ledger::table.find(renewal).select(ledger::at).first(tx.conn())?;
        count_renewals(tx, tenant_columns, at.day(zone), -1, -row.amount.0);
    }
    let reseller = resellers::table.find(row.reseller_id);
    diesel::update(reseller).set(resellers::balance.eq(row.balance)).execute(tx.conn())?;
    Ok(())
}

pub fn made_with_key(
    db: &mut Db,
    scope: Scope,
    actor: AccountId,
    key: &str,
) -> Result<Option<Transaction>> {
    if !scope::holds_account(db, scope, actor)? {
        return Ok(None);
    }
    let found = ledger::table.filter(ledger::actor_id.eq(actor).and(ledger::request_key.eq(key)));
    Ok(found.select(Transaction::as_select()).first(db.conn()).optional()?)
}

pub fn find(db: &mut Db, scope: Scope, id: i64) -> Result<Option<Transaction>> {
    let found = ledger::table.find(id).filter(scope::ledger(scope));
    Ok(found.select(Transaction::as_select()).first(db.conn()).optional()?)
}

/// For each of these rows that has been reversed, the id of its reversal.
pub fn reversals_of(db: &mut Db, scope: Scope, ids: &[i64]) -> Result<HashMap<i64, i64>> {
    // The kind is a literal, so that the partial index of reversals is used.
    let reversals = format!("kind = '{REVERSAL}' AND {}", among("linked_id", ids.iter().copied()));
    let found = ledger::table.filter(sql::<Bool>(&reversals)).filter(scope::ledger(scope));
    let pairs = found.select((ledger::linked_id.assume_not_null(), ledger::id));
    Ok(pairs.load::<(i64, i64)>(db.conn())?.into_iter().collect())
}

/// The newest unreversed row that changed the subscriber's paid time, with any reseller.
pub fn latest_sale(db: &mut Db, _: Unscoped, subscriber: AccountId) -> Result<Option<i64>> {
    let own = ledger::table.filter(ledger::subscriber_id.eq(subscriber));
    let standing = own
        .filter(ledger::kind.concat("").eq_any(SALES))
        .filter(ledger::paid_until.is_not_null())
        .filter(not_reversed());
    Ok(standing.select(ledger::id).order(ledger::id.desc()).first(db.conn()).optional()?)
}

/// What a subscriber owes its current reseller or a former one.
pub fn due(
    db: &mut Db,
    scope: Scope,
    subscriber: AccountId,
    reseller: ResellerId,
) -> Result<Money> {
    let own =
        ledger::table.filter(ledger::subscriber_id.eq(subscriber)).filter(scope::ledger(scope));
    // The `+` makes SQLite use the subscriber index, which matches far fewer rows.
    let there = own.filter(sql::<Bool>(&format!("+ledger.reseller_id = {reseller}")));
    Ok(there.select(sum("due_change")).get_result::<Sum>(db.conn())?.money())
}

/// The times of limited reversals after `since`: first for the row's subscriber, then for its
/// reseller.
pub fn limited_reversals(
    db: &mut Db,
    _: Unscoped,
    of: &Transaction,
    since: Timestamp,
) -> Result<[Vec<Timestamp>; 2]> {
    let limited =
        ledger::table.filter(ledger::is_limited.and(ledger::at.gt(since))).select(ledger::at);
    let of_reseller = ledger::reseller_id.eq(of.reseller_id).and(ledger::kind.eq(REVERSAL));
    Ok([
        limited.filter(ledger::subscriber_id.eq(of.subscriber_id)).load(db.conn())?,
        limited.filter(of_reseller).load(db.conn())?,
    ])
}
