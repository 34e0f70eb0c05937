//! A sample company, made by the same actions as a real one.

mod governance;
mod network;
mod notifications;
mod sellers;

use chrono::{Days, TimeDelta};

use self::sellers::reseller;
use super::accounts::AccountInput;
use super::accounts::passwords::NewPassword;
use super::billing::banners::BannerInput;
use super::billing::brands::BrandInput;
use super::billing::contact::Contact;
use super::billing::services::ServiceInput;
use super::billing::{Renewal, banners, brands, contact, retail_prices, services};
use super::change::Change;
use super::error::{Error, Result};
use super::panel::Panel;
use super::policy_file::{Format, PolicyFile, presets};
use super::{accounts, billing, policy_file, settings};
use crate::access::Actor;
use crate::domain::settings::COMPANY;
use crate::domain::{AccountId, reserved};
use crate::store;

/// The demo's usernames, each with a description.
pub const LOGINS: [(&str, &str); 8] = [
    ("root", "the owner"),
    ("ines", "an admin, who sees only her own resellers"),
    ("alder", "a reseller with two sub-resellers and its own branding"),
    ("marina", "a sub-reseller in the group JR-SALES"),
    ("nadia", "support, with temporary grants and per-source access"),
    ("carlos", "a collector"),
    ("auditor", "read-only"),
    ("ada.brook", "a subscriber"),
];

/// Each with its price, and its download and upload speeds in kbit/s.
const SERVICES: [[&str; 4]; 3] = [
    ["Home 50", "19.90", "50000", "10000"],
    ["Fibre 300", "34.50", "300000", "50000"],
    ["Business 1G", "89.00", "1000000", "1000000"],
];
const SELLERS: [&str; 7] = [
    "Alder Broadband",
    "Brightwave",
    "Alder Uplands",
    "Copperline",
    "Alder Broadband",
    "Brightwave",
    "Alder Marina",
];
const FIRST_NAMES: [&str; 12] = [
    "Ada", "Bruno", "Chloe", "Dmitri", "Elif", "Farid", "Grace", "Hugo", "Iris", "Jonas", "Keiko",
    "Liam",
];
const LAST_NAMES: [&str; 10] =
    ["Brook", "Costa", "Novak", "Okafor", "Petit", "Quinn", "Rossi", "Sato", "Tanner", "Vega"];

pub fn populate(panel: &Panel, password: &str) -> Result<()> {
    let password = NewPassword::hash(password)?;
    panel.change(&Actor::system(reserved::PANEL), |change| {
        settings::set(change, &[(COMPANY, "Northwind Networks")])?;
        ["isp", "mesh"].into_iter().try_for_each(|preset| presets::add(change, preset))?;
        policy_file::apply(change, &company(change)?)?;
        trade(change)?;
        decorate(change)?;
        LOGINS.into_iter().try_for_each(|(name, _)| {
            let id = store::accounts::id_named(&mut change.tx, name)?.ok_or(Error::NotFound)?;
            accounts::update(
                change,
                id,
                &AccountInput { password: Some(password.clone()), ..AccountInput::default() },
            )
            .map(drop)
        })
    })?;
    // A separate change, because an actor is checked against the sources that existed when its
    // change began.
    panel.change(&Actor::system(reserved::PANEL), |change| {
        network::populate(change)?;
        notifications::populate(change)
    })?;
    governance::populate(panel)
}

fn company(change: &Change<'_>) -> Result<PolicyFile> {
    let mut text = include_str!("company.toml").to_owned();
    for days in [5, 3, -12] {
        let day = change.actor.now.plus(TimeDelta::days(days)).day(change.tx.rules.settings.zone);
        text = text.replace(&format!("{{{days:+}}}"), &day.to_string());
    }
    PolicyFile::read(text.as_bytes(), Format::Toml)
}

/// Simulates a month of business by setting the actor's clock back.
fn trade(change: &mut Change<'_>) -> Result<()> {
    let today = change.actor.now;
    change.actor.now = today.plus(TimeDelta::days(-30));
    for service in SERVICES {
        let ([name, price, download_kbps, upload_kbps], months) =
            (service.map(|it| Some(it.into())), Some("1".into()));
        services::create(
            change,
            &ServiceInput {
                name,
                price,
                months,
                download_kbps,
                upload_kbps,
                ..ServiceInput::default()
            },
        )?;
    }
    for (name, amount) in [
        ("Alder Broadband", "2400"),
        ("Brightwave", "1500"),
        ("Alder Uplands", "900"),
        ("Copperline", "700"),
        ("Alder Marina", "850"),
    ] {
        billing::add_money(change, reseller(change, name)?, amount, "Bank transfer", name)?;
    }
    let alder = reseller(change, "Alder Broadband")?;
    retail_prices::set(change, alder, &[("Home 50", "25"), ("Fibre 300", "42")], None)?;
    let (phone, email) = ("+1 202 555 0199".into(), "help@alder.example".into());
    contact::set(change, alder, Contact { phone, email, address: "12 Mill Lane".into() }, None)?;
    let mut renewals = Vec::new();
    for number in 0..FIRST_NAMES.len() * LAST_NAMES.len() {
        let id = subscriber(change, number)?;
        renewals.extend((number % 7 != 5).then_some((number * number * 7 % 29 + number % 2, id)));
    }
    renewals.sort_unstable_by(|one, other| other.cmp(one));
    for (days_ago, id) in renewals {
        change.actor.now = today.plus(TimeDelta::days(-(days_ago as i64)));
        let row = billing::renew(
            change,
            &Renewal {
                subscriber: id,
                periods: "1",
                price_shown: None,
                key: &format!("renew {id}"),
            },
        )?;
        let paid = change.tx.rules.settings.currency.plain(row.due_change);
        if id.0 % 4 != 0 {
            billing::record_payment(
                change,
                id,
                &paid,
                "Cash at the counter",
                &format!("pay {id}"),
            )?;
        }
    }
    change.actor.now = today;
    Ok(())
}

fn subscriber(change: &mut Change<'_>, number: usize) -> Result<AccountId> {
    let (first, last) =
        (FIRST_NAMES[number % FIRST_NAMES.len()], LAST_NAMES[number / FIRST_NAMES.len()]);
    let username = format!("{first}.{last}").to_lowercase();
    let input = AccountInput {
        kind: Some("subscriber".into()),
        full_name: Some(format!("{first} {last}")),
        email: Some(format!("{username}@example.net")),
        phone: Some(format!("+1 202 555 01{:02}", number % 100)),
        reseller: Some(SELLERS[number % SELLERS.len()].into()),
        service: Some(SERVICES[[0, 1, 0, 1, 0, 0, 1, 0, 2][number % 9]][0].into()),
        paid_until: Some(
            (change.actor.now.day(change.tx.rules.settings.zone) - Days::new(1)).to_string(),
        ),
        active: Some(number % 31 != 17),
        username: Some(username),
        ..AccountInput::default()
    };
    Ok(accounts::create(change, &input)?.profile.id)
}

fn decorate(change: &mut Change<'_>) -> Result<()> {
    let boxes = [
        ("Local support", "People who know your street."),
        ("No contract", "Renew month by month."),
    ];
    let brand = BrandInput {
        enabled: Some(true),
        colour: Some("#0b6e4f".into()),
        tagline: Some("Fast internet for the valley.".into()),
        features: Some(boxes.map(|(title, text)| (title.into(), text.into())).into()),
        domain: Some("alder.localhost".into()),
        ..BrandInput::default()
    };
    brands::update(change, reseller(change, "Alder Broadband")?, &brand, "")?;
    let ends = change.actor.now.plus(TimeDelta::days(6)).rfc3339();
    let message = "Maintenance on the valley link on Sunday, from 02:00 to 04:00.";
    banners::post(
        change,
        &BannerInput { reseller: "Alder Broadband", level: "info", message, ends: &ends },
    )
}
