//! Shared by every money request: the idempotency key, the ledger row and the credit check.

use super::resellers;
use crate::actions::accounts;
use crate::actions::change::{Change, Permit};
use crate::actions::error::{Error, OnField, Result};
use crate::domain::{AccountId, Money, secret, text};
use crate::store;
use crate::store::accounts::{Profile, Record};
use crate::store::billing::ledger::Transaction;

/// The idempotency key of a request, and a digest of its parameters.
pub(super) struct Request {
    key: String,
    digest: String,
}

impl Request {
    pub(super) fn new(key: &str, asked: &str) -> Result<Self> {
        let key = text::line(key, 255).on_field("idempotency_key")?;
        if key.is_empty() {
            return Err(Error::invalid(
                "idempotency_key",
                "A request for money needs an idempotency key.",
            ));
        }
        Ok(Self { key, digest: secret::digest(asked) })
    }

    /// Returns the original result if this request is a repeat.
    pub(super) fn earlier_result(&self, change: &mut Change<'_>) -> Result<Option<Transaction>> {
        match store::billing::ledger::made_with_key(
            &mut change.tx,
            change.actor.scope(),
            change.actor.account.id,
            &self.key,
        )? {
            Some(row) if row.request_digest != self.digest => Err(Error::invalid(
                "idempotency_key",
                "This form or key was used already, for another request, so nothing was changed.",
            )),
            earlier => Ok(earlier),
        }
    }

    pub(super) fn mark(self, row: Transaction) -> Transaction {
        Transaction { request_key: Some(self.key), request_digest: self.digest, ..row }
    }
}

/// Builds the next ledger row, which changes `reseller`'s balance by `amount`.
pub(super) fn next_row(
    change: &mut Change<'_>,
    kind: &str,
    reseller: &store::billing::resellers::Record,
    amount: Money,
) -> Result<Transaction> {
    let balance = reseller.balance.plus(amount);
    let actor = &change.actor;
    Ok(Transaction {
        id: store::billing::ledger::last_id(&mut change.tx)? + 1,
        at: actor.now,
        kind: kind.into(),
        reseller_id: reseller.id,
        reseller_name: reseller.name.clone(),
        parent_id: reseller.parent_id,
        admin_id: reseller.admin_id,
        subscriber_id: None,
        subscriber_name: String::new(),
        amount,
        collected: Money::ZERO,
        balance: balance
            .ok_or_else(|| Error::invalid("amount", "The balance would be too large."))?,
        paid_until: None,
        details: String::new(),
        note: String::new(),
        linked_id: None,
        actor_id: actor.account.id,
        actor_name: match &actor.real {
            Some(real) => format!("{} as {}", real.name, actor.account.name),
            None => actor.account.name.clone(),
        },
        request_key: None,
        request_digest: String::new(),
        full_name: String::new(),
        due_change: Money::ZERO,
        margin: Money::ZERO,
        undo: String::new(),
        reversed_kind: String::new(),
        is_limited: false,
    })
}

pub(super) fn check_funds(
    change: &Change<'_>,
    reseller: &store::billing::resellers::Record,
    cost: Money,
) -> Result<()> {
    if cost == Money::ZERO || cost <= reseller.available() {
        return Ok(());
    }
    let show = |amount: Money| change.tx.rules.settings.currency.show(amount);
    Err(Error::conflict(
        "",
        format!(
            "The funds of {} are too low: this takes {}, and it has a balance of {} and a credit of {}.",
            reseller.name,
            show(cost),
            show(reseller.balance),
            show(reseller.credit)
        ),
    ))
}

pub(super) fn subscriber_and_reseller(
    change: &mut Change<'_>,
    id: AccountId,
) -> Result<(Record, store::billing::resellers::Record)> {
    let record = accounts::lookup::find_in_scope(change, id)?;
    let reseller = record.profile.reseller_id.filter(|_| record.profile.is_subscriber());
    let reseller = resellers::find_in_scope(change, reseller.ok_or(Error::NotFound)?)?;
    Ok((record, reseller))
}

/// Like `next_row`, with the subscriber's details filled in.
pub(super) fn subscribers_row(
    change: &mut Change<'_>,
    kind: &str,
    reseller: &store::billing::resellers::Record,
    subscriber: &Profile,
    amount: Money,
) -> Result<Transaction> {
    Ok(Transaction {
        subscriber_id: Some(subscriber.id),
        subscriber_name: subscriber.username.clone(),
        full_name: subscriber.full_name.clone(),
        paid_until: subscriber.paid_until,
        ..next_row(change, kind, reseller, amount)?
    })
}

/// Appends the row, and saves the subscriber as `after` with its due adjusted by the row.
pub(super) fn post_to_subscriber(
    change: &mut Change<'_>,
    permit: Permit,
    row: &Transaction,
    before: &Record,
    mut after: Profile,
) -> Result<()> {
    store::billing::ledger::append(change.tx.write(permit), row)?;
    after.version += i64::from(after != before.profile);
    if after.is_subscriber() && after.reseller_id == Some(row.reseller_id) {
        let due = after.due.plus(row.due_change);
        after.due = due.ok_or_else(|| Error::invalid("amount", "The due would be too large."))?;
    }
    let after = Record { profile: after, ..before.clone() };
    Ok(store::accounts::update_all(change.tx.write(permit), &[(before, &after)])?)
}

/// Checks that the actor may spend this reseller's money, and that it has enough.
pub(super) fn check_charge(
    change: &Change<'_>,
    reseller: &store::billing::resellers::Record,
    cost: Money,
) -> Result<()> {
    if !reseller.active && !change.actor.account.is_operator() {
        return Err(Error::refused(format!(
            "{} is inactive, so you cannot charge it.",
            reseller.name
        )));
    }
    check_funds(change, reseller, cost)
}

pub(super) fn parse_reason(typed: &str) -> Result<String> {
    match text::paragraph(typed, 500).on_field("reason")? {
        reason if reason.is_empty() => Err(Error::invalid("reason", "Give a reason.")),
        reason => Ok(reason),
    }
}
