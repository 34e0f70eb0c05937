//! Reads the ledger within the actor's scope, which `transactions.view_all` widens.

use foldhash::HashMap;

use crate::access::needs::transactions;
use crate::actions::error::{Error, Result};
use crate::actions::reader::Reader;
use crate::actions::redaction;
use crate::domain::ledger_kind::PAYMENT;
use crate::domain::{Money, ResellerId, Timestamp};
use crate::store;
pub use crate::store::billing::ledger::Transaction;
pub use crate::store::billing::ledger_lists::{Filter, Totals};
use crate::store::{Listing, Rows};

pub fn list(
    reader: &mut Reader<'_>,
    filter: &Filter,
    listing: &Listing,
) -> Result<Rows<Transaction>> {
    let mut rows = store::billing::ledger_lists::list(
        reader.db,
        reader.actor.reading_scope::<transactions::View>(),
        filter,
        listing,
    )?;
    redaction::transactions(reader.db, reader.actor, &mut rows.items).map(|()| rows)
}

/// Like `list`, without counting.
pub fn page(
    reader: &mut Reader<'_>,
    filter: &Filter,
    listing: &Listing,
) -> Result<Vec<Transaction>> {
    let mut rows = store::billing::ledger_lists::page(
        reader.db,
        reader.actor.reading_scope::<transactions::View>(),
        filter,
        listing,
    )?;
    redaction::transactions(reader.db, reader.actor, &mut rows).map(|()| rows)
}

pub fn find(reader: &mut Reader<'_>, id: i64) -> Result<Transaction> {
    let mut row = store::billing::ledger::find(
        reader.db,
        reader.actor.reading_scope::<transactions::View>(),
        id,
    )?
    .ok_or(Error::NotFound)?;
    redaction::transactions(reader.db, reader.actor, std::slice::from_mut(&mut row)).map(|()| row)
}

/// For each of these rows that has been reversed, the id of its reversal.
pub fn reversals_of(reader: &mut Reader<'_>, rows: &[Transaction]) -> Result<HashMap<i64, i64>> {
    let ids: Vec<i64> = rows.iter().map(|row| row.id).collect();
    Ok(store::billing::ledger::reversals_of(
        reader.db,
        reader.actor.reading_scope::<transactions::View>(),
        &ids,
    )?)
}

/// What former subscribers still owe, keyed by the id of each one's first row in `rows`.
pub fn former_dues(reader: &mut Reader<'_>, rows: &[Transaction]) -> Result<HashMap<i64, Money>> {
    let (scope, mut dues, mut seen) = (reader.actor.scope(), HashMap::default(), Vec::new());
    let ids: Vec<_> = rows.iter().filter_map(|row| row.subscriber_id).collect();
    let present = store::accounts::positions(reader.db, scope, &ids)?;
    for row in rows.iter().filter(|row| reader.actor.rules.resellers.get(row.reseller_id).is_some())
    {
        let Some(id) = row.subscriber_id.filter(|&id| !seen.contains(&(id, row.reseller_id)))
        else {
            continue;
        };
        seen.push((id, row.reseller_id));
        if !present.iter().any(|it| it.id == id && it.reseller == Some(row.reseller_id)) {
            dues.insert(
                row.id,
                store::billing::ledger::due(reader.db, scope, id, row.reseller_id)?,
            );
        }
    }
    dues.retain(|_, due| *due > Money::ZERO);
    Ok(dues)
}

/// Returns `None` if more than `most` rows match.
pub fn totals(
    reader: &mut Reader<'_>,
    filter: &Filter,
    search: &str,
    most: Option<i64>,
) -> Result<Option<Totals>> {
    let scope = reader.actor.reading_scope::<transactions::View>();
    Ok(store::billing::ledger_lists::totals(reader.db, scope, filter, search, most)?)
}

/// The payments that a reseller has taken today, and that have not been reversed.
pub fn cash_today(reader: &mut Reader<'_>, reseller: ResellerId) -> Result<Money> {
    let from = Some(Timestamp::start_of(reader.actor.today(), reader.db.rules.settings.zone));
    let filter =
        Filter { kind: PAYMENT.into(), reseller: Some(reseller), from, ..Filter::default() };
    Ok(totals(reader, &filter, "", None)?.map_or(Money::ZERO, |it| it.collected))
}

/// Whether the actor has made a row with this idempotency key.
pub fn is_key_used(reader: &mut Reader<'_>, key: &str) -> Result<bool> {
    let actor = reader.actor;
    Ok(store::billing::ledger::made_with_key(
        reader.db,
        actor.scope(),
        actor.account.id,
        key.trim(),
    )?
    .is_some())
}
