use chrono::NaiveDate;

use super::posting::{Request, check_funds, next_row};
use super::resellers;
use crate::access::needs::subscribers;
use crate::actions::accounts;
use crate::actions::accounts::AccountInput;
use crate::actions::change::Change;
use crate::actions::change::notes::{Action, values};
use crate::actions::error::{Error, Result};
use crate::actions::notifications::whatsapp;
use crate::actions::reader::Reader;
use crate::domain::ledger_kind::RENEWAL;
use crate::domain::{AccountId, Money, PaidUntil, Period};
use crate::store;
use crate::store::accounts::{Profile, Record};
use crate::store::billing::ledger::Transaction;
use crate::store::billing::services::Service;

pub struct Renewal<'a> {
    pub subscriber: AccountId,
    pub periods: &'a str,
    /// The price of one period as the actor was shown it.
    pub price_shown: Option<Money>,
    pub key: &'a str,
}

pub struct Quote {
    pub service: Service,
    pub price: Money,
    pub periods: u32,
    pub cost: Money,
    pub paid: PaidUntil,
}

pub fn quote(reader: &mut Reader<'_>, subscriber: &Profile, periods: &str) -> Result<Quote> {
    let today = reader.actor.now.day(reader.db.rules.settings.zone);
    let db = &mut *reader.db;

    let periods = periods.trim().parse().ok().filter(|periods| (1..=120).contains(periods));
    let periods: u32 =
        periods.ok_or_else(|| Error::invalid("periods", "Enter a whole number from 1 to 120."))?;
    let service = store::billing::services::of(db, subscriber)?.ok_or_else(|| {
        Error::invalid(
            "",
            format!("{} has no service yet, so there is nothing to renew.", subscriber.username),
        )
    })?;
    let price = subscriber.own_price.unwrap_or(service.price);
    let too_many = || Error::invalid("periods", "That is too many periods.");
    let cost = price.times(periods.into()).ok_or_else(too_many)?;
    let paid = PaidUntil::extend(subscriber.paid(), today, service.period, periods)
        .ok_or_else(too_many)?;
    Ok(Quote { service, price, periods, cost, paid })
}

pub fn renew(change: &mut Change<'_>, renewal: &Renewal<'_>) -> Result<Transaction> {
    let permit = change.require::<subscribers::Renew>()?;
    let request = Request::new(
        renewal.key,
        &format!("renew {} {}", renewal.subscriber, renewal.periods.trim()),
    )?;
    if let Some(first) = request.earlier_result(change)? {
        return Ok(first);
    }
    let (before, reseller) = subscriber_and_reseller(change, renewal.subscriber)?;
    let (settings, profile) = (change.tx.rules.settings.clone(), &before.profile);
    let quote = quote(&mut change.reader(), profile, renewal.periods)?;
    if renewal.price_shown.is_some_and(|shown| shown != quote.price) {
        let price = settings.currency.show(quote.price);
        return Err(Error::conflict(
            "",
            format!("The price has changed to {price} a period, so nothing was charged."),
        ));
    }
    check_funds(change, &reseller, quote.cost)?;
    let row = request.mark(Transaction {
        subscriber_id: Some(profile.id),
        subscriber_name: profile.username.clone(),
        paid_until: Some(quote.paid.day),
        details: format!("{}, {} × {}", quote.service.name, quote.periods, quote.service.period),
        ..next_row(change, RENEWAL, &reseller, quote.cost.negated())?
    });
    store::billing::ledger::append(change.tx.write(permit), &row)?;
    let mut after = before.clone();
    after.profile.set_paid(Some(quote.paid));
    after.profile.version += 1;
    store::accounts::update_all(change.tx.write(permit), &[(&before, &after)])?;
    let describe = |day: Option<NaiveDate>, balance: Money| {
        let day = day.map(|day| day.to_string()).unwrap_or_default();
        values([("paid_until", day), ("balance", settings.currency.plain(balance))])
    };
    let (old, new) =
        (describe(profile.paid_until, reseller.balance), describe(row.paid_until, row.balance));
    change.note(Action::Renew, accounts::lookup::target(change, profile), old, new);
    whatsapp::queue_receipt(change, permit, &after.profile, &row, quote.cost)?;
    Ok(row)
}

/// Extends the paid time with no charge. `version` keeps a repeated form from adding twice.
pub fn add_days(
    change: &mut Change<'_>,
    id: AccountId,
    days: &str,
    version: Option<i64>,
) -> Result<Record> {
    change.require::<subscribers::AddDays>()?;
    let (record, _) = subscriber_and_reseller(change, id)?;
    let today = change.actor.now.day(change.tx.rules.settings.zone);
    let days = days.trim().parse().ok().filter(|days| (1..=3660).contains(days));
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

pub(super) fn subscriber_and_reseller(
    change: &mut Change<'_>,
    id: AccountId,
) -> Result<(Record, store::billing::resellers::Record)> {
    let record = accounts::lookup::find_in_scope(change, id)?;
    let reseller = record.profile.reseller_id.filter(|_| record.profile.is_subscriber());
    let reseller = resellers::find_in_scope(change, reseller.ok_or(Error::NotFound)?)?;
    Ok((record, reseller))
}
