//! Money collected from a subscriber. It lowers the due, and leaves the reseller's balance alone.

use super::posting::{Request, post_to_subscriber, subscriber_and_reseller, subscribers_row};
use super::renewal::{Renewal, renew_with};
use super::subscriptions;
use crate::access::needs;
use crate::actions::accounts;
use crate::actions::change::Change;
use crate::actions::change::notes::{Action, Values, values};
use crate::actions::error::{Error, OnField, Result};
use crate::actions::notifications::whatsapp;
use crate::domain::ledger_kind::PAYMENT;
use crate::domain::{AccountId, Money, text};
use crate::store::billing::ledger::Transaction;

pub fn record_payment(
    change: &mut Change<'_>,
    id: AccountId,
    amount: &str,
    note: &str,
    key: &str,
) -> Result<Transaction> {
    take(change, id, amount, note, key, None)
}

/// Returns the payment's ledger row, not the renewal's.
pub fn renew_and_take_payment(
    change: &mut Change<'_>,
    renewal: &Renewal<'_>,
    amount: &str,
) -> Result<Transaction> {
    change.require::<needs::transactions::RecordPayment>()?;
    let renewed = renew_with(change, renewal, &format!(" and pay {}", amount.trim()))?;
    let key = format!("payment for renewal {}", renewed.id);
    take(change, renewal.subscriber, amount, "", &key, Some(&renewed))
}

fn take(
    change: &mut Change<'_>,
    id: AccountId,
    amount: &str,
    note: &str,
    key: &str,
    renewal: Option<&Transaction>,
) -> Result<Transaction> {
    let permit = change.require::<needs::transactions::RecordPayment>()?;
    let (subscriber, reseller) = subscriber_and_reseller(change, id)?;
    let (currency, profile) = (change.tx.rules.settings.currency.clone(), &subscriber.profile);
    let collected = currency.parse_not_negative(amount).on_field("amount")?;
    let note = text::paragraph(note, 500).on_field("note")?;
    let request = Request::new(key, &format!("pay {id} {} {note}", collected.0))?;
    if let Some(first) = request.earlier_result(change)? {
        return Ok(first);
    }
    if collected == Money::ZERO {
        return Err(Error::invalid("amount", "Enter an amount other than zero."));
    }
    let details = match renewal {
        Some(renewal) => renewal.details.clone(),
        None => subscriptions::of(&mut change.reader(), profile)?.name().unwrap_or_default().into(),
    };
    let row = request.mark(Transaction {
        collected,
        due_change: collected.negated(),
        linked_id: renewal.map(|renewal| renewal.id),
        details,
        note,
        ..subscribers_row(change, PAYMENT, &reseller, profile, Money::ZERO)?
    });
    post_to_subscriber(change, permit, &row, &subscriber, profile.clone())?;
    let new = values([
        ("amount", currency.plain(collected)),
        ("receipt", row.id.to_string()),
        ("note", row.note.clone()),
    ]);
    change.note(
        Action::RecordPayment,
        accounts::lookup::target(change, profile),
        Values::new(),
        new,
    );
    whatsapp::queue_receipt(change, permit, profile, &row, collected)?;
    Ok(row)
}
