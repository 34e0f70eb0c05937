use needs::subscribers;

use super::lookup::{find, url};
use crate::actions::accounts::{AccountInput, Profile};
use crate::actions::billing::Renewal;
use crate::actions::{accounts, billing};
use crate::domain::Money;
use crate::web::http::errors;
use crate::web::pages::prelude::*;
use crate::web::ui::form::idempotency_key;

fn paid_until(profile: &Profile) -> String {
    profile.paid_until.map_or("Not paid yet".into(), |day| day.to_string())
}

pub fn renew(guard: &Guard<subscribers::Renew>) -> Result<Reply> {
    let it = find(guard)?;
    let (quote, reseller) = guard.read(|reader| {
        let reseller =
            actions::billing::resellers::find(reader, it.reseller_id.ok_or(Error::NotFound)?)?;
        Ok((billing::quote(reader, &it, "1"), reseller))
    })?;
    let mut form = guard.form([idempotency_key(), ("periods", "1".into())]);
    let renewed = form.submit(|values| {
        let price_shown = values.get("price_shown").parse().ok().map(Money);
        let renewal = Renewal {
            subscriber: it.id,
            periods: values.get("periods"),
            price_shown,
            key: values.get("idempotency_key"),
        };
        guard.change(|change| billing::renew(change, &renewal))
    })?;
    if let Some(row) = renewed {
        let (until, cost, balance) = (
            row.paid_until.unwrap_or_default(),
            guard.money(&row.amount.negated()),
            guard.money(&row.balance),
        );
        return Ok(Reply::redirect(url(&it)).saying(format!(
            "Renewed {} until {until}, for {cost}. The balance of {} is {balance}.",
            it.username, row.reseller_name
        )));
    }
    let title = format!("Renew {}", it.username);
    let quote = match quote {
        Ok(quote) => quote,
        Err(error) => {
            return form
                .page(title, "Renew")
                .unless(Some(errors::message(&error)))
                .show(guard, url(&it));
        }
    };
    form.values.set("price_shown", quote.price.0);
    form.page(title, "Renew")
        .fact("Service", &quote.service.name)
        .fact("Price", format!("{} for {}", guard.money(&quote.price), quote.service.period))
        .fact("Paid until", format!("{}; after one period, {}", paid_until(&it), quote.paid.day))
        .fact(
            "Charged to",
            format!(
                "{}, which can still spend {}",
                reseller.name,
                guard.money(&reseller.available())
            ),
        )
        .field(form.number("periods", "Periods").hint("From 1 to 120.").required())
        .field(form.hidden("price_shown"))
        .show(guard, url(&it))
}

pub fn add_days(guard: &Guard<subscribers::AddDays>) -> Result<Reply> {
    let it = find(guard)?;
    let mut form = guard.form([("version", it.version.to_string())]);
    let saved = form.submit(|values| {
        guard.change(|change| match (values.filled("days"), values.filled("paid_until")) {
            (Some(_), Some(_)) => {
                Err(Error::invalid("paid_until", "Give a number of days or a date, not both."))
            }
            (_, Some(day)) => accounts::update(
                change,
                it.id,
                &AccountInput {
                    paid_until: Some(day.into()),
                    version: values.version(),
                    ..AccountInput::default()
                },
            ),
            (days, None) => {
                billing::add_days(change, it.id, days.unwrap_or_default(), values.version())
            }
        })
    })?;
    if let Some(record) = saved {
        return Ok(Reply::redirect(url(&it)).saying(format!(
            "{} is now paid until {}.",
            it.username,
            paid_until(&record.profile)
        )));
    }
    form.page(format!("Add days to {}", it.username), "Save")
        .note("Nobody is charged.")
        .fact("Paid until", paid_until(&it))
        .field(
            form.number("days", "Days to add")
                .hint("Counted from today if the paid time has run out."),
        )
        .field(form.date("paid_until", "Or the new last day"))
        .show(guard, url(&it))
}

pub fn record_payment(guard: &Guard<needs::transactions::RecordPayment>) -> Result<Reply> {
    let (it, currency) = (find(guard)?, &guard.rules().settings.currency);
    let usual = it.own_price.or(guard
        .read(|reader| actions::billing::services::of(reader, &it))?
        .map(|service| service.price));
    let mut form = guard.form([
        idempotency_key(),
        ("amount", usual.map(|price| currency.plain(price)).unwrap_or_default()),
    ]);
    let recorded = form.submit(|values| {
        guard.change(|change| {
            billing::record_payment(
                change,
                it.id,
                values.get("amount"),
                values.get("note"),
                values.get("idempotency_key"),
            )
        })
    })?;
    if let Some(row) = recorded {
        return Ok(Reply::redirect(format!("/transactions/{}", row.id)).saying(format!(
            "Recorded {} from {}.",
            guard.money(&row.collected),
            it.username
        )));
    }
    form.page(format!("Record a payment from {}", it.username), "Record payment")
        .note("Money that was collected. It changes neither the reseller's balance nor the paid time.")
        .field(form.text("amount", &format!("Amount in {}", currency.code)).required())
        .field(form.text("note", "Note").hint("Printed on the receipt."))
        .show(guard, url(&it))
}
