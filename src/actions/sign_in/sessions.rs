//! Ending sessions: one's own, another's, and an impersonation.

use chrono::TimeDelta;

use super::{Client, Ticket};
use crate::{
    access::needs::sessions,
    actions::{
        Actor, Change, Error, Panel, Result, accounts,
        audit::{Action, Values, values},
        impersonation,
    },
    domain::{
        Moment, Settings, secret,
        settings::{SESSION_IDLE_MINUTES, SESSION_MAX_MINUTES},
    },
    store::{self, accounts::Profile, sessions::Limits},
};

pub fn limits(settings: &Settings, now: Moment) -> Limits {
    let ago = |key: &str| now.plus(-TimeDelta::minutes(settings.number(key)));
    Limits { opened_after: ago(SESSION_MAX_MINUTES), seen_after: ago(SESSION_IDLE_MINUTES) }
}

/// For sessions and tokens: their owner may end them, and so may whoever manages the owner.
pub fn check_may_revoke(actor: &Actor, owner: &Profile) -> Result<()> {
    if owner.id == actor.account.id {
        return actor.require_own_sign_in("end this account's sessions or tokens");
    }
    actor.require::<sessions::Revoke>()?;
    match actor.manages(owner.place()) {
        true => Ok(()),
        false => Err(Error::refused(format!(
            "You manage only accounts of lower rank than yours, and {} is not one.",
            owner.username
        ))),
    }
}

pub fn end(change: &mut Change<'_>, key_hash: &str) -> Result<()> {
    let limits = limits(&change.tx.rules.settings, change.actor.now);
    let session =
        store::sessions::find_live(&mut change.tx, key_hash, limits)?.ok_or(Error::NotFound)?;
    let owner = accounts::find_in_scope(change, session.account_id)?.profile;
    check_may_revoke(&change.actor, &owner)?;
    store::sessions::end(&mut change.tx, key_hash)?;
    let old = values([
        ("session opened", session.created_at.rfc3339()),
        ("session from", session.address),
    ]);
    change.note(Action::SignOut, accounts::target(change, &owner), old, Values::new());
    Ok(())
}

/// Runs a change as the person behind a session, whomever they are impersonating.
fn as_real(
    panel: &Panel,
    ticket: &Ticket,
    client: &Client,
    work: impl FnOnce(&mut Change<'_>) -> Result<()>,
) -> Result<()> {
    match panel.read(|db| client.actor(db, ticket.account))? {
        Some(actor) if actor.judge().inactive().is_none() && !ticket.awaits_code => {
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
