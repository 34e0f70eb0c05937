//! Adds money to a reseller's balance.

use super::posting::{Request, check_funds, next_row};
use super::resellers;
use crate::access::needs;
use crate::actions::change::notes::{Action, values};
use crate::actions::change::{Change, Permit};
use crate::actions::error::{Error, OnField, Result};
use crate::domain::ledger_kind::{FUNDS, TRANSFER};
use crate::domain::{Money, ResellerId, text};
use crate::store;
use crate::store::billing::ledger::Transaction;
use crate::store::billing::resellers::Record;

/// An operator credits or debits a reseller; a parent moves its own money to a sub-reseller.
pub fn add_money(
    change: &mut Change<'_>,
    id: ResellerId,
    amount: &str,
    note: &str,
    key: &str,
) -> Result<Transaction> {
    let permit = change.require::<needs::resellers::AddMoney>()?;
    let reseller = resellers::find_in_scope(change, id)?;
    let payer = change.actor.account.reseller;
    if payer.is_some() && payer != reseller.parent_id {
        return Err(Error::refused(
            "You can fund only your sub-resellers, never your own balance.",
        ));
    }
    let amount = change.tx.rules.settings.currency.parse(amount).on_field("amount")?;
    let note = text::paragraph(note, 500).on_field("note")?;
    let request = Request::new(key, &format!("fund {id} {} {note}", amount.0))?;
    if let Some(first) = request.earlier_result(change)? {
        return Ok(first);
    }
    if amount == Money::ZERO {
        return Err(Error::invalid("amount", "Enter an amount other than zero."));
    }
    let row = match payer {
        None => next_row(change, FUNDS, &reseller, amount)?,
        Some(payer) => take_from_parent(change, permit, payer, &reseller, amount, &note)?,
    };
    post(change, permit, &reseller, request.mark(Transaction { note, ..row }))
}

/// Posts the parent's row of the transfer, and returns the sub-reseller's row for the caller to
/// post.
fn take_from_parent(
    change: &mut Change<'_>,
    permit: Permit,
    parent: ResellerId,
    sub: &Record,
    amount: Money,
    note: &str,
) -> Result<Transaction> {
    if amount.is_negative() {
        return Err(Error::invalid(
            "amount",
            "Money moves only from you to a sub-reseller: enter a positive amount.",
        ));
    }
    let parent = resellers::find_in_scope(change, parent)?;
    check_funds(change, &parent, amount)?;
    let row = next_row(change, TRANSFER, &parent, amount.negated())?;
    let row = Transaction {
        details: format!("To {}", sub.name),
        note: note.into(),
        linked_id: Some(row.id + 1),
        ..row
    };
    let linked_id = Some(post(change, permit, &parent, row)?.id);
    Ok(Transaction {
        details: format!("From {}", parent.name),
        linked_id,
        ..next_row(change, TRANSFER, sub, amount)?
    })
}

fn post(
    change: &mut Change<'_>,
    permit: Permit,
    reseller: &Record,
    row: Transaction,
) -> Result<Transaction> {
    store::billing::ledger::append(change.tx.write(permit), &row)?;
    let currency = &change.tx.rules.settings.currency;
    let old = values([("balance", currency.plain(reseller.balance))]);
    let new = values([
        ("balance", currency.plain(row.balance)),
        ("amount", currency.plain(row.amount)),
        ("note", row.note.clone()),
    ]);
    change.note(Action::AddMoney, resellers::target(change, reseller), old, new);
    Ok(row)
}
