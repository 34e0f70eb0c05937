//! Writes off what a subscriber owes its current reseller or a former one.

use super::posting::{Request, next_row, parse_reason, post_to_subscriber};
use super::resellers;
use crate::access::needs;
use crate::actions::accounts;
use crate::actions::change::Change;
use crate::actions::change::notes::{Action, values};
use crate::actions::error::{Error, OnField, Result};
use crate::actions::reader::Reader;
use crate::domain::ledger_kind::WRITE_OFF;
use crate::domain::{AccountId, Money, ResellerId};
use crate::store;
use crate::store::billing::ledger::Transaction;

#[derive(Clone, Copy, Debug)]
pub enum Debtor {
    /// What this subscriber owes its current reseller.
    Subscriber(AccountId),
    /// What the subscriber of this ledger row owes that row's reseller.
    OfRow(i64),
}

pub struct Debt {
    pub subscriber: AccountId,
    pub name: String,
    pub reseller: ResellerId,
    pub due: Money,
}

pub fn debt(reader: &mut Reader<'_>, debtor: Debtor) -> Result<Debt> {
    let scope = reader.actor.scope();
    let found = match debtor {
        Debtor::Subscriber(id) => {
            let it = accounts::find(reader, id)?.profile;
            it.reseller_id
                .filter(|_| it.is_subscriber())
                .map(|reseller| (id, it.username, reseller))
        }
        Debtor::OfRow(id) => store::billing::ledger::find(reader.db, scope, id)?
            .and_then(|row| Some((row.subscriber_id?, row.subscriber_name, row.reseller_id))),
    };
    let (subscriber, name, reseller) = found.ok_or(Error::NotFound)?;
    let due = store::billing::ledger::due(reader.db, scope, subscriber, reseller)?;
    Ok(Debt { subscriber, name, reseller, due })
}

/// An empty amount writes off all that is due.
pub fn write_off(
    change: &mut Change<'_>,
    debtor: Debtor,
    amount: &str,
    reason: &str,
    key: &str,
) -> Result<Transaction> {
    let permit = change.require::<needs::transactions::WriteOff>()?;
    let Debt { subscriber, name, reseller, due } = debt(&mut change.reader(), debtor)?;
    let currency = change.tx.rules.settings.currency.clone();
    let typed = (!amount.trim().is_empty()).then(|| currency.parse_not_negative(amount));
    let (typed, reason) = (typed.transpose().on_field("amount")?, parse_reason(reason)?);
    let asked =
        format!("write off {subscriber} {reseller} {} {reason}", typed.map_or(-1, |it| it.0));
    let request = Request::new(key, &asked)?;
    if let Some(first) = request.earlier_result(change)? {
        return Ok(first);
    }
    let amount = typed.unwrap_or(due);
    if due <= Money::ZERO {
        return Err(Error::conflict(
            "",
            format!("{name} owes nothing, so there is nothing to write off."),
        ));
    } else if amount > due {
        return Err(Error::conflict("amount", format!("{name} owes only {}.", currency.show(due))));
    } else if amount == Money::ZERO {
        return Err(Error::invalid("amount", "Enter an amount other than zero."));
    }
    let reseller = resellers::find_in_scope(change, reseller)?;
    let row = request.mark(Transaction {
        subscriber_id: Some(subscriber),
        subscriber_name: name.clone(),
        due_change: amount.negated(),
        note: reason.clone(),
        ..next_row(change, WRITE_OFF, &reseller, Money::ZERO)?
    });
    let found = store::accounts::find(&mut change.tx, change.actor.scope(), subscriber)?;
    let target = match found.filter(|it| it.profile.reseller_id == Some(reseller.id)) {
        Some(record) => {
            post_to_subscriber(change, permit, &row, &record, record.profile.clone())?;
            accounts::lookup::target(change, &record.profile)
        }
        None => {
            store::billing::ledger::append(change.tx.write(permit), &row)?;
            resellers::target(change, &reseller)
        }
    };
    let left = currency.plain(Money(due.0 - amount.0));
    let new = values([("due", left), ("subscriber", name), ("reason", reason)]);
    change.note(Action::WriteOff, target, values([("due", currency.plain(due))]), new);
    Ok(row)
}
