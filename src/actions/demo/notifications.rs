//! Sample alerts, outages and deliveries. The results are made up: the demo sends and probes
//! nothing.

use chrono::TimeDelta;

use super::sellers::reseller;
use crate::actions::change::{Change, Permit};
use crate::actions::error::{Error, Result};
use crate::actions::notifications::wan::Finding;
use crate::actions::notifications::{alerts, wan};
use crate::actions::settings;
use crate::domain::settings::WAN_RANGES;
use crate::domain::{AccountId, Channel};
use crate::store;
use crate::store::notifications::outbox::{DROPPED, Delivery, FAILED, SENT};

const ALERTS: [(&str, &str, &str); 3] = [
    (
        "harbour",
        "Battery low on Pier 4",
        "The node reports 14%.\nIts panel has been shaded since Friday.",
    ),
    ("north-ridge", "Ridge repeater is silent", "Nothing heard for 30 minutes."),
    ("north-ridge", "Ridge repeater is back", ""),
];

const DELIVERIES: [(&str, Channel, &str, &str, &str); 5] = [
    ("nadia", Channel::Mail, "Invitation", SENT, ""),
    ("ada.brook", Channel::WhatsApp, "Receipt", SENT, ""),
    ("elif.brook", Channel::WhatsApp, "Invoice", FAILED, "No answer within 10 seconds."),
    ("ines", Channel::Apprise, "Alert", SENT, ""),
    (
        "nadia",
        Channel::Push,
        "Alert",
        DROPPED,
        "The account no longer receives this source's alerts.",
    ),
];

pub fn populate(change: &mut Change<'_>) -> Result<()> {
    let permit = change.actor.require_system()?;
    let now = change.actor.now;
    for (source, title, body) in ALERTS {
        alerts::publish(change, source, title, body)?;
    }
    settings::set(change, &[(WAN_RANGES, "198.51.100.0/24")])?;
    wan::switch(change, reseller(change, "Alder Broadband")?, true)?;
    watch(change, permit, "ada.brook", "198.51.100.10", &[false, false, false, false, true, true])?;
    watch(
        change,
        permit,
        "elif.brook",
        "198.51.100.14",
        &[true, true, false, false, false, false],
    )?;

    for (name, channel, topic, state, error) in DELIVERIES {
        let delivery = Delivery {
            state: state.into(),
            attempts: if state == FAILED { 8 } else { 1 },
            error: error.into(),
            created_at: now.plus(TimeDelta::hours(-11)),
            ..Delivery::new(change.tx.next_id(), Some(account(change, name)?), channel, topic, now)
        };
        store::notifications::outbox::insert(change.tx.write(permit), &delivery)?;
    }
    Ok(())
}

fn account(change: &mut Change<'_>, name: &str) -> Result<AccountId> {
    store::accounts::id_named(&mut change.tx, name)?.ok_or(Error::NotFound)
}

/// Simulates router checks five minutes apart, ending now.
fn watch(
    change: &mut Change<'_>,
    permit: Permit,
    name: &str,
    address: &str,
    checks: &[bool],
) -> Result<()> {
    let id = account(change, name)?;
    wan::set_router(change, id, address, "443")?;
    change.actor.now = change.actor.now.plus(TimeDelta::minutes(-5 * checks.len() as i64));
    for &is_up in checks {
        change.actor.now = change.actor.now.plus(TimeDelta::minutes(5));
        let words = match is_up {
            true => "It answers ping. Port 443 is open.",
            false => "It does not answer ping. None of its ports is open.",
        };
        let router = store::notifications::routers::of(&mut change.tx, change.actor.scope(), id)?
            .ok_or(Error::NotFound)?;
        wan::record(change, permit, &router, Finding { is_up: Some(is_up), words: words.into() })?;
    }
    Ok(())
}
