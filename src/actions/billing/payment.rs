use super::posting::{Request, next_row};
use super::renewal::subscriber_and_reseller;
use crate::access::needs::transactions;
use crate::actions::accounts;
use crate::actions::change::Change;
use crate::actions::change::notes::{Action, Values, values};
use crate::actions::error::{Error, OnField, Result};
use crate::actions::notifications::whatsapp;
use crate::domain::ledger_kind::PAYMENT;
use crate::domain::{AccountId, Money, text};
use crate::store;
use crate::store::billing::ledger::Transaction;

/// Money collected from a subscriber. The reseller's balance stays as it is.
pub fn record_payment(
    change: &mut Change<'_>,
    id: AccountId,
    amount: &str,
    note: &str,
    key: &str,
) -> Result<Transaction> {
    let permit = change.require::<transactions::RecordPayment>()?;
    let (subscriber, reseller) = subscriber_and_reseller(change, id)?;
    let (settings, profile) = (change.tx.rules.settings.clone(), &subscriber.profile);
    let collected = settings.currency.parse_not_negative(amount).on_field("amount")?;
    let note = text::paragraph(note, 500).on_field("note")?;
    let request = Request::new(key, &format!("pay {id} {} {note}", collected.0))?;
    if let Some(first) = request.earlier_result(change)? {
        return Ok(first);
    }
    if collected == Money::ZERO {
        return Err(Error::invalid("amount", "Enter an amount other than zero."));
    }
    let row = request.mark(Transaction {
        subscriber_id: Some(id),
        subscriber_name: profile.username.clone(),
        collected,
        paid_until: profile.paid_until,
        details: store::billing::services::of(&mut change.tx, profile)?
            .map(|it| it.name)
            .unwrap_or_default(),
        note,
        ..next_row(change, PAYMENT, &reseller, Money::ZERO)?
    });
    store::billing::ledger::append(change.tx.write(permit), &row)?;
    let new = values([
        ("amount", settings.currency.plain(collected)),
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
