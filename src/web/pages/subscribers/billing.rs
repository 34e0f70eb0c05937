//! The forms that extend a subscriber's paid time, or upgrade its service.

use needs::subscribers;

use super::lookup::{find, url};
use super::payments;
use crate::actions::accounts::{AccountInput, Profile};
use crate::actions::billing::upgrade::Upgrade;
use crate::actions::billing::{Quote, Renewal, resellers, services, subscriptions, upgrade};
use crate::actions::{accounts, billing};
use crate::domain::Money;
use crate::web::http::errors;
use crate::web::pages::choices;
use crate::web::pages::prelude::*;
use crate::web::ui::form::idempotency_key;
use crate::web::ui::form_page::Preview;

fn paid_until(profile: &Profile) -> String {
    profile.paid_until.map_or("Not paid yet".into(), |day| day.to_string())
}

fn charged_to(viewer: &Viewer, it: &Profile) -> Result<String> {
    let reseller =
        viewer.read(|reader| resellers::find(reader, it.reseller_id.ok_or(Error::NotFound)?))?;
    Ok(format!("{}, which can still spend {}", reseller.name, viewer.money(&reseller.available())))
}

/// Returns false if the preview was for another value of `field`, so that the user sees the new
/// preview before the form is accepted.
fn is_previewed(values: &Params, field: &str) -> bool {
    values.find("previewed").is_none_or(|shown| shown == values.get(field).trim())
}

const NOT_YET: &str = "Nothing has been charged yet. Check the total, and send the form again.";

pub fn renew(guard: &Guard<subscribers::Renew>) -> Result<Reply> {
    let it = find(guard)?;
    let periods = guard.query.find("periods").unwrap_or("1");
    let mut form = guard.form([idempotency_key(), ("periods", periods.into())]);
    let quote_for = |periods: &str| guard.read(|reader| billing::quote(reader, &it, periods));
    let quote = quote_for(form.values.get("periods"));
    let is_held = quote.is_ok() && !is_previewed(&form.values, "periods");
    if !is_held
        && let Some(reply) =
            form.submit(|values| submit_renewal(guard, &it, quote.as_ref().ok(), values))?
    {
        return Ok(reply);
    }
    let (title, back) = (format!("Renew {}", it.username), guard.back_or(url(&it)));
    let rate = match quote_for("1") {
        Ok(one) => one.rate,
        Err(error) => {
            return form
                .page(title, "Renew")
                .unless(Some(errors::message(&error)))
                .show(guard, back);
        }
    };
    let mut preview = renewal_preview(guard, &it, &quote);
    preview.shown.extend([
        ("previewed", form.values.get("periods").trim().into()),
        ("price_shown", rate.price.0.to_string()),
    ]);
    if is_held && form.values.find("revise").is_none() {
        preview.note = NOT_YET.into();
    }
    let may_collect = guard.actor.can::<needs::transactions::RecordPayment>();
    let confirmation = payments::confirmation(guard, &mut form);
    let mut page = form
        .page(title, "Renew")
        .fact("Service", &rate.name)
        .fact("Price", format!("{} for {}", guard.money(&rate.price), rate.period))
        .fact("Paid until", paid_until(&it))
        .fact("Charged to", charged_to(guard, &it)?)
        .previewing(form.number("periods", "Periods").hint("From 1 to 120.").required(), preview);
    if may_collect {
        let amount =
            form.text("amount", &format!("Payment in {}", guard.rules().settings.currency.code));
        page = page
            .field(
                amount
                    .hint("Only if you take a payment, and it differs from the customer's price."),
            )
            .button("Renew and take payment", "then", "pay");
    }
    confirmation.into_iter().fold(page, |page, field| page.field(field)).show(guard, back)
}

fn renewal_preview(viewer: &Viewer, it: &Profile, quote: &Result<Quote>) -> Preview {
    let quote = match quote {
        Ok(quote) => quote,
        Err(error) => return Preview { note: errors::message(error), ..Preview::default() },
    };
    let mut facts = vec![
        (
            "Total charge",
            format!("{} for {}", viewer.money(&quote.cost), text::count(quote.periods, "period")),
        ),
        ("New last day", quote.paid.day.to_string()),
        ("Customer's price", viewer.money(&quote.retail)),
    ];
    if it.due != Money::ZERO {
        facts.push(("Due, with this", viewer.money(&Money::sum([it.due, quote.retail]))));
    }
    let retail = viewer.rules().settings.currency.plain(quote.retail);
    Preview { facts, shown: vec![("retail_shown", retail)], ..Preview::default() }
}

fn submit_renewal(
    viewer: &Viewer,
    it: &Profile,
    quote: Option<&Quote>,
    values: &Params,
) -> Result<Reply> {
    let renewal = Renewal {
        subscriber: it.id,
        periods: values.get("periods"),
        price_shown: values.get("price_shown").parse().ok().map(Money),
        key: values.get("idempotency_key"),
    };
    // A typed amount is recorded as a payment, whichever button submitted the form.
    if values.get("then") == "pay" || values.filled("amount").is_some() {
        let retail = quote.map_or(Money::ZERO, |quote| quote.retail);
        payments::check_size(viewer, values, Money::sum([it.due, retail]), retail)?;
        let amount = values.filled("amount").unwrap_or(values.get("retail_shown"));
        let is_outdated = values.filled("amount").is_none()
            && quote.is_some()
            && amount != viewer.rules().settings.currency.plain(retail);
        if is_outdated
            && !viewer.read(|reader| billing::ledger::is_key_used(reader, renewal.key))?
        {
            let price = viewer.money(&retail);
            let cause =
                format!("The customer's price has changed to {price}, so nothing was charged.");
            return Err(Error::conflict("", cause));
        }
        let row =
            viewer.change(|change| billing::renew_and_take_payment(change, &renewal, amount))?;
        let (until, amount) = (row.paid_until.unwrap_or_default(), viewer.money(&row.collected));
        let message = format!("Renewed {} until {until}, and recorded {amount}.", it.username);
        return Ok(payments::to_receipt(viewer, &row).saying(message));
    }
    let row = viewer.change(|change| billing::renew(change, &renewal))?;
    let (until, cost) = (row.paid_until.unwrap_or_default(), viewer.money(&row.amount.negated()));
    Ok(Reply::redirect(viewer.back_or(url(it))).saying(format!(
        "Renewed {} until {until}, for {cost}. The balance of {} is {}.",
        it.username,
        row.reseller_name,
        viewer.money(&row.balance)
    )))
}

pub fn upgrade(guard: &Guard<subscribers::Renew>) -> Result<Reply> {
    let it = find(guard)?;
    let subscription = guard.read(|reader| subscriptions::of(reader, &it))?;
    let waiting = subscription.switches().last().map(|&(name, _)| name);
    let service = guard.query.find("service").or(waiting).unwrap_or_default();
    let mut form = guard.form([idempotency_key(), ("service", service.into())]);
    let is_held = form.values.filled("service").is_some() && !is_previewed(&form.values, "service");
    if !is_held && let Some(reply) = form.submit(|values| submit_upgrade(guard, &it, values))? {
        return Ok(reply);
    }
    let mut preview = upgrade_preview(guard, &it, form.values.get("service").trim())?;
    if is_held && form.values.find("revise").is_none() {
        preview.note = format!("{} {NOT_YET}", preview.note);
    }
    let field =
        form.select("service", "New service", choices::services(guard)?).or_none("Choose one");
    form.page(format!("Upgrade {}", it.username), "Upgrade now")
        .note("The remaining paid days switch at once, for the difference in price. The next renewal buys the new service too.")
        .fact("Service today", subscription.current().unwrap_or("None"))
        .fact("Paid until", paid_until(&it))
        .fact("Charged to", charged_to(guard, &it)?)
        .previewing(field.required(), preview).unless(subscription.current().is_none().then(|| format!("{} has no paid days of a service to upgrade. Change the service instead.", it.username)))
        .show(guard, url(&it))
}

fn upgrade_preview(viewer: &Viewer, it: &Profile, name: &str) -> Result<Preview> {
    let mut preview = Preview { shown: vec![("previewed", name.into())], ..Preview::default() };
    let quote = viewer.read(|reader| {
        let service = services::list(reader)?.into_iter().find(|service| service.name == name);
        Ok(service.map(|service| upgrade::quote(reader, it, &service)))
    })?;
    match quote {
        None => preview.note = "Choose a service to see the cost.".into(),
        Some(Err(error)) => preview.note = errors::message(&error),
        Some(Ok(quote)) => {
            preview.shown.push(("cost_shown", quote.cost.0.to_string()));
            if quote.days == 0 {
                preview.note = format!(
                    "No paid day would switch, since none is of a cheaper service. {name} starts with the next renewal."
                );
            } else {
                preview.facts = vec![
                    (
                        "Total charge",
                        format!(
                            "{} for {}",
                            viewer.money(&quote.cost),
                            text::count(quote.days, "day")
                        ),
                    ),
                    ("Customer's price", viewer.money(&quote.retail)),
                ];
            }
        }
    }
    Ok(preview)
}

fn submit_upgrade(viewer: &Viewer, it: &Profile, values: &Params) -> Result<Reply> {
    let (name, service) = (&it.username, values.get("service"));
    let request = Upgrade {
        subscriber: it.id,
        service,
        cost_shown: values.get("cost_shown").parse().ok().map(Money),
        key: values.get("idempotency_key"),
    };
    let message = match viewer.change(|change| upgrade::upgrade(change, &request))? {
        row if !upgrade::switched_nothing(&row) => format!(
            "Upgraded {name} to {service}, for {}. The balance of {} is {}.",
            viewer.money(&row.amount.negated()),
            row.reseller_name,
            viewer.money(&row.balance)
        ),
        _ => format!("Nothing was charged. The next renewal of {name} buys {service}."),
    };
    Ok(Reply::redirect(url(it)).saying(message))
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
