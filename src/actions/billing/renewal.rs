//! Extends a subscriber's paid time, either charged to the reseller's balance or free.

use chrono::NaiveDate;

use super::posting::{
    Request, check_charge, post_to_subscriber, subscriber_and_reseller, subscribers_row,
};
use super::retail_prices;
use super::undo::Undo;
use crate::access::needs::subscribers;
use crate::actions::accounts;
use crate::actions::accounts::AccountInput;
use crate::actions::change::Change;
use crate::actions::change::notes::{Action, values};
use crate::actions::error::{Error, Result};
use crate::actions::notifications::whatsapp;
use crate::actions::reader::Reader;
use crate::domain::ledger_kind::RENEWAL;
use crate::domain::paid_time::{PaidTime, Rate};
use crate::domain::{AccountId, Money, PaidUntil, Period, digits};
use crate::store;
use crate::store::accounts::{Profile, Record};
use crate::store::billing::ledger::Transaction;

/// Limited because each sale's ledger row stores a copy of the stretches.
const MOST_STRETCHES: usize = 100;

pub struct Renewal<'a> {
    pub subscriber: AccountId,
    pub periods: &'a str,
    /// The price of one period that the actor was shown.
    pub price_shown: Option<Money>,
    pub key: &'a str,
}

pub struct Quote {
    pub rate: Rate,
    pub periods: u32,
    /// What the reseller pays.
    pub cost: Money,
    /// What the subscriber pays.
    pub retail: Money,
    pub paid: PaidUntil,
}

pub fn quote(reader: &mut Reader<'_>, subscriber: &Profile, periods: &str) -> Result<Quote> {
    let today = reader.actor.today();
    let periods = digits::number(periods).filter(|periods| (1..=120).contains(periods));
    let periods: u32 =
        periods.ok_or_else(|| Error::invalid("periods", "Enter a whole number from 1 to 120."))?;
    let service = store::billing::services::of(reader.db, subscriber)?.ok_or_else(|| {
        let name = &subscriber.username;
        Error::invalid("", format!("{name} has no service yet, so there is nothing to renew."))
    })?;
    let rate = retail_prices::rate(reader, subscriber, &service)?;
    let too_many = || Error::invalid("periods", "That is too many periods.");
    let total = |price: Money| price.times(periods.into()).ok_or_else(too_many);
    let (cost, retail) = (total(rate.price)?, total(rate.retail.unwrap_or(rate.price))?);
    let paid =
        PaidUntil::extend(subscriber.paid(), today, rate.period, periods).ok_or_else(too_many)?;
    Ok(Quote { rate, periods, cost, retail, paid })
}

pub fn renew(change: &mut Change<'_>, renewal: &Renewal<'_>) -> Result<Transaction> {
    renew_with(change, renewal, "")
}

/// `also` describes the rest of the request, so that its idempotency key cannot be reused for a
/// different one.
pub(super) fn renew_with(
    change: &mut Change<'_>,
    renewal: &Renewal<'_>,
    also: &str,
) -> Result<Transaction> {
    let permit = change.require::<subscribers::Renew>()?;
    let asked = format!("renew {} {}{also}", renewal.subscriber, renewal.periods.trim());
    let request = Request::new(renewal.key, &asked)?;
    if let Some(first) = request.earlier_result(change)? {
        return Ok(first);
    }
    let (before, reseller) = subscriber_and_reseller(change, renewal.subscriber)?;
    let (currency, profile) = (change.tx.rules.settings.currency.clone(), &before.profile);
    let Quote { rate, periods, cost, retail, paid } =
        quote(&mut change.reader(), profile, renewal.periods)?;
    if renewal.price_shown.is_some_and(|shown| shown != rate.price) {
        let price = currency.show(rate.price);
        return Err(Error::conflict(
            "",
            format!("The price has changed to {price} a period, so nothing was charged."),
        ));
    }
    check_charge(change, &reseller, cost)?;

    let row = request.mark(Transaction {
        paid_until: Some(paid.day),
        details: format!("{}, {periods} × {}", rate.name, rate.period),
        due_change: retail,
        margin: Money(retail.0 - cost.0),
        undo: Undo::of(profile, rate.service).to_stored(),
        ..subscribers_row(change, RENEWAL, &reseller, profile, cost.negated())?
    });
    let mut paid_time = PaidTime { last_sale: Some(row.id), ..profile.paid_time() };
    paid_time.append(change.actor.today(), rate, paid.day);
    if paid_time.stretches.len() > MOST_STRETCHES {
        let message = format!(
            "The paid time may change its service or price {MOST_STRETCHES} times at most."
        );
        return Err(Error::conflict("", message));
    }
    let mut after = Profile { paid_time: paid_time.to_stored(), ..profile.clone() };
    after.set_paid(Some(paid));
    post_to_subscriber(change, permit, &row, &before, after.clone())?;

    let describe = |day: Option<NaiveDate>, balance: Money| {
        let day = day.map(|day| day.to_string()).unwrap_or_default();
        values([("paid_until", day), ("balance", currency.plain(balance))])
    };
    let (old, new) =
        (describe(profile.paid_until, reseller.balance), describe(row.paid_until, row.balance));
    change.note(Action::Renew, accounts::lookup::target(change, profile), old, new);
    whatsapp::queue_receipt(change, permit, &after, &row, retail)?;
    Ok(row)
}

/// Extends the paid time for free. `version` stops a resubmitted form adding the days twice.
pub fn add_days(
    change: &mut Change<'_>,
    id: AccountId,
    days: &str,
    version: Option<i64>,
) -> Result<Record> {
    change.require::<subscribers::AddDays>()?;
    let (record, _) = subscriber_and_reseller(change, id)?;
    let today = change.actor.now.day(change.tx.rules.settings.zone);
    let days = digits::number(days).filter(|days| (1..=3660).contains(days));
    let paid = days
        .and_then(|days| PaidUntil::extend(record.profile.paid(), today, Period::Days(days), 1));
    let paid =
        paid.ok_or_else(|| Error::invalid("days", "Enter a whole number from 1 to 3660."))?;
    accounts::update(
        change,
        id,
        &AccountInput {
            paid_until: Some(paid.day.to_string()),
            version,
            ..AccountInput::default()
        },
    )
}
