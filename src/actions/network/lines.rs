//! What staff do to a subscriber's line, beyond editing it: see its password, and reset its MAC address.

use super::grant::service_today;
use crate::access::Actor;
use crate::access::needs::subscribers;
use crate::actions::accounts::lookup::{find_managed, target};
use crate::actions::accounts::{Record, line, writes};
use crate::actions::change::{Change, Permit};
use crate::actions::error::{Error, Result};
use crate::domain::AccountId;
use crate::domain::network::Limits;

pub(super) fn find(change: &mut Change<'_>, id: AccountId) -> Result<Record> {
    Some(find_managed(change, id)?).filter(|it| it.profile.is_subscriber()).ok_or(Error::NotFound)
}

/// A change only so that it is audited.
pub fn reveal_password(change: &mut Change<'_>, id: AccountId) -> Result<String> {
    change.require::<subscribers::ViewPassword>()?;
    let subscriber = find(change, id)?.profile;
    let password = line::open_password(change.key, &subscriber.network_password)
        .ok_or_else(|| Error::conflict("", "No network password is set."))?;
    change.note_event(target(change, &subscriber), "network_password", "(revealed)");
    Ok(password)
}

/// The next device to log in is then bound.
pub fn reset_mac(change: &mut Change<'_>, id: AccountId) -> Result<()> {
    let permit = change.require::<subscribers::ResetMac>()?;
    let before = find(change, id)?;
    set_mac(change, permit, &before, "")
}

/// Binds a subscriber to the device that has just logged in, unless another came first.
pub(in crate::actions) fn bind(change: &mut Change<'_>, id: AccountId, mac: &str) -> Result<()> {
    let permit = change.actor.require_system()?;
    match find(change, id)? {
        before if before.profile.bind_mac && before.profile.mac.is_empty() => {
            set_mac(change, permit, &before, mac)
        }
        _ => Ok(()),
    }
}

fn set_mac(change: &mut Change<'_>, permit: Permit, before: &Record, mac: &str) -> Result<()> {
    let mut after = before.clone();
    after.profile.mac = mac.into();
    if after == *before {
        Ok(())
    } else {
        writes::write(change, permit, Some(before), after).map(drop)
    }
}

pub fn limits_today(actor: &Actor, subscriber: Record) -> Limits {
    service_today(&actor.rules, &subscriber.into(), actor.now).0
}
