//! A payment as its receipt shows it, to staff and to the subscriber.

use chrono::NaiveDate;

use super::ledger;
use crate::access::{Actor, Scope, needs};
use crate::actions::error::{Error, Result};
use crate::actions::reader::Reader;
use crate::domain::ledger_kind::PAYMENT;
use crate::store;
use crate::store::billing::ledger::Transaction;
use crate::store::billing::ledger_lists;
use crate::store::{Listing, Rows};

pub struct Receipt {
    pub payment: Transaction,
    /// The paid-until date set by the renewal that came with this payment, unless it was reversed.
    pub bought_until: Option<NaiveDate>,
    /// The reversal that voided the payment, if any.
    pub reversal: Option<Transaction>,
}

pub fn find(reader: &mut Reader<'_>, id: i64) -> Result<Receipt> {
    let row = ledger::find(reader, id)?;
    receipt(reader, reader.actor.reading_scope::<needs::transactions::View>(), row)
}

/// Finds one of the actor's own receipts, for the subscriber portal.
pub fn find_own(reader: &mut Reader<'_>, id: i64) -> Result<Receipt> {
    let (scope, own) = (portal_scope(reader.actor), Some(reader.actor.account.id));
    let row = store::billing::ledger::find(reader.db, scope, id)?;
    receipt(reader, scope, row.filter(|it| it.subscriber_id == own).ok_or(Error::NotFound)?)
}

/// An impersonator must not read what the subscriber paid to another tenant before a move.
fn portal_scope(actor: &Actor) -> Scope {
    let real = actor.real.clone().map(|real| Actor::new(real, actor.rules.clone(), None));
    real.map_or(actor.own_scope(), |real| real.scope())
}

fn receipt(reader: &mut Reader<'_>, scope: Scope, mut payment: Transaction) -> Result<Receipt> {
    if payment.kind != PAYMENT {
        return Err(Error::NotFound);
    }
    // Rows written by the first release have no full name.
    if let Some(id) = payment.subscriber_id.filter(|_| payment.full_name.is_empty()) {
        let found = store::accounts::find(reader.db, reader.actor.scope(), id)?;
        payment.full_name = found.map(|it| it.profile.full_name).unwrap_or_default();
    }
    let ids: Vec<i64> = payment.linked_id.into_iter().chain([payment.id]).collect();
    let reversals = store::billing::ledger::reversals_of(reader.db, scope, &ids)?;
    let renewal = payment.linked_id.filter(|id| !reversals.contains_key(id));
    let reversal =
        reversals.get(&payment.id).map(|&id| store::billing::ledger::find(reader.db, scope, id));
    Ok(Receipt {
        bought_until: renewal.and(payment.paid_until),
        reversal: reversal.transpose()?.flatten(),
        payment,
    })
}

/// The actor's own payments, each with whether it is void.
pub fn list_own(reader: &mut Reader<'_>, listing: &Listing) -> Result<Rows<(Transaction, bool)>> {
    let (scope, subscriber) = (portal_scope(reader.actor), Some(reader.actor.account.id));
    let filter = ledger_lists::Filter { kind: PAYMENT.into(), subscriber, ..Default::default() };
    let rows = ledger_lists::list(reader.db, scope, &filter, listing)?;
    let ids: Vec<i64> = rows.items.iter().map(|row| row.id).collect();
    let reversals = store::billing::ledger::reversals_of(reader.db, scope, &ids)?;
    Ok(rows.map(|row| {
        let is_void = reversals.contains_key(&row.id);
        (row, is_void)
    }))
}
