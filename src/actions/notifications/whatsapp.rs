//! Invoices and receipts, through each reseller's own Ultramsg account.

use chrono::{Days, TimeDelta};

use super::outbox;
use super::outbox::{Envelope, Text, worker};
use crate::access::{Actor, Scope, dangerously_unscoped, needs};
use crate::actions::billing::resellers;
use crate::actions::change::notes::{Action, Values, values};
use crate::actions::change::transaction::check_version;
use crate::actions::change::{Change, Permit};
use crate::actions::error::{Error, OnField, Problems, Result};
use crate::actions::panel::Panel;
use crate::actions::reader::Reader;
use crate::clients::whatsapp::Ultramsg;
use crate::domain::notifications::template;
use crate::domain::notifications::template::{INVOICE_FIELDS, RECEIPT_FIELDS};
use crate::domain::settings::ULTRAMSG_URL;
use crate::domain::{Channel, Money, Parsed, ResellerId, Settings, Timestamp, digits, phone};
use crate::store;
use crate::store::Db;
use crate::store::accounts::Profile;
use crate::store::billing::ledger::Transaction;
use crate::store::notifications::whatsapp::Setup;

const SEALED_AS: &str = "ultramsg token";
/// Keeps the transaction short, since every other change waits for it.
const INVOICES_AT_ONCE: i64 = 200;

/// An absent field stays as it is.
pub struct SetupInput {
    pub enabled: Option<bool>,
    pub instance: Option<String>,
    pub token: Option<String>,
    pub days_before: Option<String>,
    pub invoice_template: Option<String>,
    pub receipt_template: Option<String>,
    pub version: Option<i64>,
}

fn setup_of(db: &mut Db, scope: Scope, reseller_id: ResellerId) -> Result<Setup> {
    Ok(store::notifications::whatsapp::of(db, scope, reseller_id)?.unwrap_or_else(|| Setup {
        reseller_id,
        enabled: false,
        instance: String::new(),
        sealed_token: String::new(),
        days_before: 3,
        invoice_template: "Hello {name}, your subscription with {reseller} is paid until \
            {paid_until}. Renewing it costs {amount}."
            .into(),
        receipt_template: "Thank you, {name}. Receipt {receipt} from {reseller}: {amount}. \
            You are paid until {paid_until}."
            .into(),
        version: 0,
    }))
}

pub fn update(change: &mut Change<'_>, id: ResellerId, input: &SetupInput) -> Result<()> {
    let permit = change.require::<needs::resellers::WhatsApp>()?;
    let reseller = resellers::find_in_scope(change, id)?;
    let before = setup_of(&mut change.tx, change.actor.scope(), id)?;
    check_version(input.version, before.version)?;
    let mut setup = Setup { enabled: input.enabled.unwrap_or(before.enabled), ..before.clone() };
    let mut problems = Problems::default();
    problems.set("instance", &mut setup.instance, &input.instance, instance);
    problems.set("token", &mut setup.sealed_token, &input.token, |typed| match token(typed)? {
        "" => Ok(String::new()),
        token => Ok(change.key.seal(SEALED_AS, token.as_bytes())),
    });
    problems.set("days_before", &mut setup.days_before, &input.days_before, |typed| {
        let days = digits::number(typed).filter(|days| (0..=60).contains(days));
        days.ok_or("Enter a whole number from 0 to 60.".into())
    });
    problems.set("invoice_template", &mut setup.invoice_template, &input.invoice_template, |it| {
        template::parse(it, INVOICE_FIELDS)
    });
    problems.set("receipt_template", &mut setup.receipt_template, &input.receipt_template, |it| {
        template::parse(it, RECEIPT_FIELDS)
    });
    problems.into_result()?;
    if setup.enabled && (setup.instance.is_empty() || setup.sealed_token.is_empty()) {
        return Err(Error::invalid("enabled", "Sending needs an instance and a token."));
    }

    let (old, mut new) = (describe(&before), describe(&setup));
    if setup.sealed_token != before.sealed_token && !setup.sealed_token.is_empty() {
        new.insert("whatsapp token".into(), "(new)".into());
    }
    if old != new {
        setup.version += 1;
        store::notifications::whatsapp::save(change.tx.write(permit), &setup)?;
        change.note_difference(Action::Modify, resellers::target(change, &reseller), old, new);
    }
    Ok(())
}

/// The instance id becomes part of a URL path, so only `instance` followed by digits is stored.
fn instance(typed: &str) -> Parsed<String> {
    match typed.trim().trim_start_matches("instance") {
        _ if typed.trim().is_empty() => Ok(String::new()),
        digits
            if (1..=20).contains(&digits.len()) && digits.bytes().all(|it| it.is_ascii_digit()) =>
        {
            Ok(format!("instance{digits}"))
        }
        _ => Err("Enter the instance's ID, such as instance12345.".into()),
    }
}

/// Allows only characters that JSON does not escape, so that the token can be found and removed
/// from an error response.
fn token(typed: &str) -> Parsed<&str> {
    let is_plain = |c: char| c.is_ascii_graphic() && !"\"\\".contains(c);
    let token = Some(typed.trim()).filter(|it| it.len() <= 200 && it.chars().all(is_plain));
    token.ok_or("This is not a token. Copy it from the instance's page at Ultramsg.".into())
}

fn describe(setup: &Setup) -> Values {
    values([
        ("whatsapp", if setup.enabled { "on" } else { "off" }.into()),
        ("whatsapp instance", setup.instance.clone()),
        ("whatsapp token", if setup.sealed_token.is_empty() { "" } else { "(set)" }.into()),
        ("invoice days before", setup.days_before.to_string()),
        ("invoice message", setup.invoice_template.clone()),
        ("receipt message", setup.receipt_template.clone()),
    ])
}

pub(super) fn client(panel: &Panel, settings: &Settings, setup: &Setup) -> Option<Ultramsg> {
    Some(Ultramsg {
        base_url: Some(settings.get(ULTRAMSG_URL)).filter(|url| !url.is_empty())?.into(),
        instance: Some(setup.instance.clone()).filter(|it| !it.is_empty())?,
        token: String::from_utf8(panel.key.open(SEALED_AS, &setup.sealed_token)?).ok()?,
    })
}

/// Sends immediately instead of through the outbox, because the actor is waiting for the result.
pub fn send_test(panel: &Panel, actor: &Actor, id: ResellerId, to: &str) -> Result<()> {
    let (client, phone, name) = panel.change(actor, |change| {
        change.require::<needs::resellers::WhatsApp>()?;
        let reseller = resellers::find_in_scope(change, id)?;
        let phone = phone::dialable(to, change.tx.rules.settings.country()).on_field("to")?;
        let setup = setup_of(&mut change.tx, change.actor.scope(), id)?;
        let client = client(panel, &change.tx.rules.settings, &setup).ok_or_else(|| {
            Error::invalid(
                "",
                "Save an instance and a token first. The panel also needs Ultramsg's URL.",
            )
        })?;
        let new = values([("whatsapp test to", phone.clone())]);
        change.note(Action::Modify, resellers::target(change, &reseller), Values::new(), new);
        Ok((client, phone, reseller.name))
    })?;
    client
        .send(&phone, &format!("A test message from {name}."))
        .map_err(|failure| Error::Upstream(failure.why))
}

pub(in crate::actions) fn queue_receipt(
    change: &mut Change<'_>,
    permit: Permit,
    to: &Profile,
    row: &Transaction,
    amount: Money,
) -> Result<()> {
    let setup =
        store::notifications::whatsapp::of(&mut change.tx, change.actor.scope(), row.reseller_id)?;
    match setup.filter(|it| it.enabled && !it.receipt_template.is_empty() && !to.phone.is_empty()) {
        Some(setup) => {
            queue(change, permit, to, "Receipt", &setup.receipt_template, Some((row.id, amount)))
        }
        None => Ok(()),
    }
}

/// `receipt` is a receipt's number and amount. If it is `None`, the amount is the price of the next
/// period.
fn queue(
    change: &mut Change<'_>,
    permit: Permit,
    to: &Profile,
    topic: &'static str,
    wording: &str,
    receipt: Option<(i64, Money)>,
) -> Result<()> {
    let (rules, service) = (change.rules(), store::billing::services::of(&mut change.tx, to)?);
    let retail = store::billing::retail_prices::offered_to(&mut change.tx, to)?;
    let price =
        service.as_ref().map(|it| retail.get(&it.id).copied().unwrap_or(it.rate_for(to).price));
    let amount = receipt.map(|(_, amount)| amount).or(price);
    let or_dash = |value: Option<String>| value.unwrap_or_else(|| "-".into());
    let fields = [
        ("name", if to.full_name.is_empty() { &to.username } else { &to.full_name }.clone()),
        ("username", to.username.clone()),
        ("reseller", rules.resellers.name(to.reseller_id).into()),
        ("service", or_dash(service.map(|it| it.name))),
        ("amount", or_dash(amount.map(|it| rules.settings.currency.show(it)))),
        ("paid_until", or_dash(to.paid_until.map(|day| day.to_string()))),
        ("receipt", or_dash(receipt.map(|(number, _)| number.to_string()))),
    ];
    let envelope =
        Envelope { reseller: to.reseller_id, ..Envelope::to(to.id, Channel::WhatsApp, topic) };
    outbox::queue(change, permit, envelope, &Text::new(topic, template::fill(wording, &fields)))
}

/// Subscribers qualify from `days_before` days ahead through `paid_until`, so that none is missed
/// if the panel is down for a day.
fn to_invoice(db: &mut Db, reseller: ResellerId, now: Timestamp) -> Result<(Setup, Vec<Profile>)> {
    let (rules, setup) = (db.rules.clone(), setup_of(db, dangerously_unscoped(), reseller)?);
    let is_active = |id| rules.resellers.get(id).is_some_and(|it| it.active);
    let is_trading = is_active(reseller) && rules.parent_of(reseller).is_none_or(is_active);
    if !(is_trading && setup.enabled) || setup.invoice_template.is_empty() {
        return Ok((setup, Vec::new()));
    }
    let today = now.day(rules.settings.zone);
    let until = today + Days::new(setup.days_before as u64);
    Ok((
        setup,
        store::notifications::whatsapp::to_invoice(
            db,
            dangerously_unscoped(),
            reseller,
            today,
            until,
            INVOICES_AT_ONCE,
        )?,
    ))
}

pub fn queue_invoices(panel: &Panel) -> Result<()> {
    for Setup { reseller_id, .. } in panel
        .database
        .read(|db| store::notifications::whatsapp::enabled(db, dangerously_unscoped()))?
    {
        while !panel.read(|db| to_invoice(db, reseller_id, Timestamp::now()))?.1.is_empty() {
            // Query again under the lock, so that another node cannot invoice the same subscribers.
            panel.change(&worker(), |change| {
                let permit = change.actor.require_system()?;
                let now = change.actor.now;
                let (setup, due) = to_invoice(&mut change.tx, reseller_id, now)?;
                due.iter().try_for_each(|to| {
                    let period = to.paid_until.unwrap_or_default().to_string();
                    let forget_at = now.plus(TimeDelta::days(setup.days_before + 3));
                    store::notifications::reminders::note_given(
                        change.tx.write(permit),
                        to.id,
                        &period,
                        forget_at,
                    )?;
                    queue(change, permit, to, "Invoice", &setup.invoice_template, None)
                })
            })?;
        }
    }
    Ok(())
}

pub fn settings_of(reader: &mut Reader<'_>, id: ResellerId) -> Result<Setup> {
    setup_of(reader.db, reader.actor.scope(), id)
}
