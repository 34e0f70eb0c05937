//! Lists and ends sessions, signs out, and stops impersonation.

use chrono::TimeDelta;

use super::client::{Client, Ticket};
use super::impersonation;
use crate::access::Actor;
use crate::access::needs::sessions;
use crate::actions::accounts;
use crate::actions::change::notes::{Action, Values, values};
use crate::actions::change::{Change, Permit};
use crate::actions::error::{Error, Result};
use crate::actions::panel::Panel;
use crate::actions::reader::Reader;
use crate::domain::settings::{SESSION_IDLE_MINUTES, SESSION_MAX_MINUTES};
use crate::domain::{Settings, Timestamp, secret};
use crate::store;
use crate::store::accounts::Profile;
use crate::store::auth::sessions::Limits;
pub use crate::store::auth::sessions::Session;
use crate::store::{Listing, Rows};

pub fn limits(settings: &Settings, now: Timestamp) -> Limits {
    let ago = |key: &str| now.plus(-TimeDelta::minutes(settings.number(key)));
    Limits { opened_after: ago(SESSION_MAX_MINUTES), seen_after: ago(SESSION_IDLE_MINUTES) }
}

/// Checks that the actor may end the owner's sessions or tokens, as the owner or as its manager.
pub fn check_may_revoke(actor: &Actor, owner: &Profile) -> Result<Permit> {
    if owner.id == actor.account.id {
        return actor.require_own_sign_in("end this account's sessions or tokens");
    }
    let permit = actor.require::<sessions::Revoke>()?;
    match actor.manages(owner.position()) {
        true => Ok(permit),
        false => Err(Error::refused(format!(
            "You manage only accounts of lower rank than yours, and {} is not one.",
            owner.username
        ))),
    }
}

/// Returns the session and its owner, if the actor may end it.
pub fn find_revocable(reader: &mut Reader<'_>, key_hash: &str) -> Result<(Session, Profile)> {
    let (db, actor) = (&mut *reader.db, reader.actor);
    let limits = limits(&db.rules.settings, actor.now);
    let session = store::auth::sessions::find_live(db, key_hash, limits)?.ok_or(Error::NotFound)?;
    let owner = store::accounts::find(db, actor.scope(), session.account_id)?;
    let owner = owner.ok_or(Error::NotFound)?.profile;
    check_may_revoke(actor, &owner)?;
    Ok((session, owner))
}

pub fn end(change: &mut Change<'_>, key_hash: &str) -> Result<()> {
    let (session, owner) = find_revocable(&mut change.reader(), key_hash)?;
    let permit = check_may_revoke(&change.actor, &owner)?;
    store::auth::sessions::end(change.tx.write(permit), key_hash)?;
    let old = values([
        ("session opened", session.created_at.rfc3339()),
        ("session from", session.address),
    ]);
    change.note(Action::SignOut, accounts::lookup::target(change, &owner), old, Values::new());
    Ok(())
}

/// Runs a change as the session's real user, ignoring any impersonation.
fn as_real(
    panel: &Panel,
    ticket: &Ticket,
    client: &Client,
    work: impl FnOnce(&mut Change<'_>) -> Result<()>,
) -> Result<()> {
    match panel.read(|db| client.actor(db, ticket.account))? {
        Some(actor) if actor.evaluator().inactive().is_none() && !ticket.awaits_code => {
            panel.change(&actor, work)
        }
        _ => Ok(()),
    }
}

pub fn stop_impersonating(panel: &Panel, ticket: &Ticket, client: &Client) -> Result<Ticket> {
    if let Some(id) = ticket.acting_as {
        as_real(panel, ticket, client, |change| impersonation::stop(change, id))?;
    }
    Ok(Ticket { acting_as: None, csrf: secret::random_token(), ..ticket.clone() })
}

pub fn sign_out(panel: &Panel, ticket: &Ticket, client: &Client) -> Result<()> {
    as_real(panel, ticket, client, |change| {
        ticket.acting_as.map(|id| impersonation::stop(change, id)).transpose()?;
        change.note(Action::SignOut, change.own_target(), Values::new(), Values::new());
        Ok(())
    })
}

pub fn list(reader: &mut Reader<'_>, listing: &Listing) -> Result<Rows<(Session, Profile)>> {
    let limits = limits(&reader.actor.rules.settings, reader.actor.now);
    Ok(store::auth::sessions::list(
        reader.db,
        reader.actor.reading_scope::<sessions::View>(),
        limits,
        listing,
    )?)
}

pub fn list_of(
    reader: &mut Reader<'_>,
    owner: &Profile,
    listing: &Listing,
) -> Result<Rows<(Session, Profile)>> {
    let actor = reader.actor;
    let scope = actor.scope().narrowed_to(&actor.rules, owner.position()).ok_or(Error::NotFound)?;
    Ok(store::auth::sessions::list(
        reader.db,
        scope,
        limits(&actor.rules.settings, actor.now),
        listing,
    )?)
}
