//! Append-only: nothing here updates or deletes a row. `places` keeps the columns that scope it.

use chrono::NaiveDate;
use diesel::dsl::max;
use diesel::prelude::*;

use crate::access::{Scope, Tenant};
use crate::domain::ledger_kind::RENEWAL;
use crate::domain::{AccountId, Money, ResellerId, Timestamp, fold};
use crate::store::db::backend::Backend;
use crate::store::db::error::Result;
use crate::store::db::listing::{Listing, Rows};
use crate::store::db::schema::{ledger, resellers};
use crate::store::db::scope;
use crate::store::db::transaction::{Db, Tx};
use crate::store::derived::counters::count_renewals;
use crate::store::derived::day_ranges;
use crate::store::derived::tenant_columns::TenantColumns;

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
    /// Taken from a subscriber; no part of the balance.
    pub collected: Money,
    /// The reseller's, after this row.
    pub balance: Money,
    pub paid_until: Option<NaiveDate>,
    pub details: String,
    pub note: String,
    pub linked_id: Option<i64>,
    pub actor_id: AccountId,
    pub actor_name: String,
    pub request_key: Option<String>,
    pub request_digest: String,
}

#[derive(Default)]
pub struct Filter {
    pub kind: String,
    pub reseller: Option<ResellerId>,
    /// It takes the place of `reseller`.
    pub subscriber: Option<AccountId>,
    pub from: Option<Timestamp>,
    pub until: Option<Timestamp>,
}

/// Zero while the ledger is empty.
pub fn last_id(db: &mut Db) -> Result<i64> {
    Ok(ledger::table.select(max(ledger::id)).first::<Option<i64>>(db.conn())?.unwrap_or(0))
}

/// Writes the row and the balance that it leaves.
pub fn append(tx: &mut Tx<'_>, row: &Transaction) -> Result<()> {
    let searched = [&row.reseller_name, &row.subscriber_name, &row.details, &row.note];
    let search = ledger::search.eq(searched.map(|text| fold(text)).join("\n"));
    let tenant_columns = TenantColumns::of(&tx.rules, Tenant::Reseller(row.reseller_id));
    let place =
        (ledger::chain_id.eq(tenant_columns.chain), ledger::family_id.eq(tenant_columns.family));
    diesel::insert_into(ledger::table).values((row, search, place)).execute(tx.conn())?;
    day_ranges::extend(tx.conn(), "ledger", row.id)?;
    if row.kind == RENEWAL {
        let day = row.at.day(tx.rules.settings.zone);
        count_renewals(tx, tenant_columns, day, 1, -row.amount.0);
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

fn matching(
    db: &mut Db,
    scope: Scope,
    filter: &Filter,
    listing: &Listing,
) -> Result<ledger::BoxedQuery<'static, Backend>> {
    let mut query = match filter.subscriber {
        Some(id) => ledger::table
            .filter(ledger::subscriber_id.eq(id))
            .filter(scope::ledger(scope))
            .into_boxed(),
        None => ledger::table.into_boxed().filter(scope::ledger_range(db, scope, filter.reseller)?),
    };
    if let Some(pattern) = listing.pattern() {
        query = query.filter(ledger::search.like(pattern).escape('\\'));
    }
    if !filter.kind.is_empty() {
        query = query.filter(ledger::kind.eq(filter.kind.clone()));
    }

    query = query.filter(day_ranges::within("ledger", filter.from, filter.until));
    Ok(query.filter(ledger::id.lt(listing.before_id())).order(ledger::id.desc()))
}

/// Newest first.
pub fn page(
    db: &mut Db,
    scope: Scope,
    filter: &Filter,
    listing: &Listing,
) -> Result<Vec<Transaction>> {
    Ok(matching(db, scope, filter, listing)?
        .offset(listing.skipped())
        .limit(listing.size)
        .select(Transaction::as_select())
        .load(db.conn())?)
}

pub fn list(
    db: &mut Db,
    scope: Scope,
    filter: &Filter,
    listing: &Listing,
) -> Result<Rows<Transaction>> {
    let rows = page(db, scope, filter, listing)?;
    let ids = matching(db, scope, filter, listing)?.select(ledger::id);
    let rows = listing.count(db, rows, listing.skipped(), |most| ids.limit(most))?;
    Ok(rows.with_cursor(|last| last.id.to_string()))
}
