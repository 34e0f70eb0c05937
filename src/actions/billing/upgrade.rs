//! Switches a subscriber's remaining days to a more expensive service, charging the difference.

use super::posting::{
    Request, check_charge, post_to_subscriber, subscriber_and_reseller, subscribers_row,
};
use super::retail_prices;
use super::undo::Undo;
use crate::access::needs;
use crate::actions::accounts;
use crate::actions::accounts::AccountInput;
use crate::actions::change::Change;
use crate::actions::change::notes::{Action, values};
use crate::actions::error::{Error, OnField, Result};
use crate::actions::reader::Reader;
use crate::domain::ledger_kind::UPGRADE;
use crate::domain::paid_time::PaidTime;
use crate::domain::{AccountId, Money, paid_time, text};
use crate::store;
use crate::store::accounts::Profile;
use crate::store::billing::ledger::Transaction;
use crate::store::billing::services::Service;

pub struct Upgrade<'a> {
    pub subscriber: AccountId,
    pub service: &'a str,
    /// The cost that the actor was shown.
    pub cost_shown: Option<Money>,
    pub key: &'a str,
}

/// An upgrade that switched no days still has a row, with no date, to store its idempotency key.
pub fn switched_nothing(row: &Transaction) -> bool {
    row.kind == UPGRADE && row.paid_until.is_none()
}

pub fn quote(
    reader: &mut Reader<'_>,
    subscriber: &Profile,
    service: &Service,
) -> Result<paid_time::Upgrade> {
    let prices = store::billing::retail_prices::offered_to(reader.db, subscriber)?;
    let mut paid_time = subscriber.paid_time();
    for rate in paid_time.stretches.iter_mut().map(|it| &mut it.rate) {
        // Free days have no retail price, so use the current one.
        rate.retail = rate.retail.or(prices.get(&rate.service).copied());
    }
    let rate = retail_prices::rate(reader, subscriber, service)?;
    let upgrade = paid_time.upgrade(reader.actor.today(), &rate);
    upgrade.ok_or_else(|| Error::invalid("service", "The cost would be too large."))
}

/// Also makes the service the one that the next renewal buys.
pub fn upgrade(change: &mut Change<'_>, upgrade: &Upgrade<'_>) -> Result<Transaction> {
    let permit = change.require::<needs::subscribers::Renew>()?;
    let name = text::line(upgrade.service, 128).on_field("service")?;
    let request = Request::new(upgrade.key, &format!("upgrade {} {name}", upgrade.subscriber))?;
    if let Some(first) = request.earlier_result(change)? {
        return Ok(first);
    }
    let (original, reseller) = subscriber_and_reseller(change, upgrade.subscriber)?;
    let input = AccountInput { service: Some(name), ..AccountInput::default() };
    let before = accounts::update(change, upgrade.subscriber, &input)?;
    let (currency, profile) = (change.tx.rules.settings.currency.clone(), &before.profile);
    let service = store::billing::services::of(&mut change.tx, profile)?
        .ok_or_else(|| Error::invalid("service", "Choose a service."))?;
    let paid_time::Upgrade { days, cost, retail, paid_time } =
        quote(&mut change.reader(), profile, &service)?;
    if upgrade.cost_shown.is_some_and(|shown| shown != cost) {
        let cost = currency.show(cost);
        return Err(Error::conflict(
            "",
            format!("The cost has changed to {cost}, so nothing was charged."),
        ));
    }

    check_charge(change, &reseller, cost)?;

    let row = request.mark(Transaction {
        details: format!("{}, {}", service.name, text::count(days, "day")),
        paid_until: profile.paid_until.filter(|_| days > 0),
        due_change: retail,
        margin: Money(retail.0 - cost.0),
        undo: Undo::of(&original.profile, service.id).to_stored(),
        ..subscribers_row(change, UPGRADE, &reseller, profile, cost.negated())?
    });
    let paid_time = match days {
        0 => profile.paid_time.clone(),
        _ => PaidTime { last_sale: Some(row.id), ..paid_time }.to_stored(),
    };
    post_to_subscriber(change, permit, &row, &before, Profile { paid_time, ..profile.clone() })?;
    let old = values([("balance", currency.plain(reseller.balance))]);
    let new = values([
        ("balance", currency.plain(row.balance)),
        ("service", service.name),
        ("days", days.to_string()),
    ]);
    change.note(Action::Upgrade, accounts::lookup::target(change, profile), old, new);
    Ok(row)
}
