//! Reads the ledger within the actor's scope, which `transactions.view_all` widens.

use crate::access::needs::transactions;
use crate::actions::error::{Error, Result};
use crate::actions::reader::Reader;
use crate::actions::redaction;
pub use crate::domain::ledger_kind::{KINDS, PAYMENT};
use crate::store;
pub use crate::store::billing::ledger::{Filter, Transaction};
use crate::store::{Listing, Rows};

pub fn list(
    reader: &mut Reader<'_>,
    filter: &Filter,
    listing: &Listing,
) -> Result<Rows<Transaction>> {
    let mut rows = store::billing::ledger::list(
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
    let mut rows = store::billing::ledger::page(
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

/// For the portal, as is `find_own`.
pub fn own_payments(reader: &mut Reader<'_>, listing: &Listing) -> Result<Rows<Transaction>> {
    let filter = Filter { kind: PAYMENT.into(), ..Filter::default() };
    Ok(store::billing::ledger::list(reader.db, reader.actor.own_scope(), &filter, listing)?)
}

pub fn find_own(reader: &mut Reader<'_>, id: i64) -> Result<Transaction> {
    store::billing::ledger::find(reader.db, reader.actor.own_scope(), id)?.ok_or(Error::NotFound)
}
