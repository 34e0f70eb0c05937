//! Signs in with a password, confirms it before sensitive actions, and changes it.

use chrono::TimeDelta;

use super::admission::admit;
use super::client::{Client, Ticket};
use super::throttle::Throttle;
use crate::access::{Actor, dangerously_unscoped};
use crate::actions::accounts::credentials::store_password;
use crate::actions::accounts::passwords::NewPassword;
use crate::actions::accounts::{imported_hash, passwords};
use crate::actions::change::notes::Target;
use crate::actions::error::{Error, OnField, Result};
use crate::actions::panel::Panel;
use crate::domain::reserved;
use crate::store;
use crate::store::auth::credentials::Credentials;

/// An account with no password counts as confirmed if it signed in this recently.
const RECENT_SIGN_IN: TimeDelta = TimeDelta::minutes(10);

/// Proof that the user has just re-authenticated.
pub struct Confirmed(());

impl Confirmed {
    /// Commands need no confirmation: whoever runs one already has the database and its key.
    pub fn by_command_line() -> Self {
        Self(())
    }
}

/// Signs in with a password. An unknown name, an account with no password and a wrong password all
/// take the same steps, so they cannot be told apart.
pub fn with_password(
    panel: &Panel,
    client: &Client,
    username: &str,
    typed: &str,
) -> Result<Ticket> {
    let (actor, stored, throttle) = panel.read(|db| {
        let id = store::accounts::id_named(db, username)?;
        let throttle = Throttle::of_sign_in(panel, db, client, username, id)?;
        throttle.check(db)?;
        let stored = id
            .map(|id| store::auth::credentials::of(db, dangerously_unscoped(), id))
            .transpose()?
            .unwrap_or_default();
        Ok((id.map(|id| client.actor(db, id)).transpose()?.flatten(), stored, throttle))
    })?;
    let is_right = passwords::verify(typed, &stored.password_hash)?;
    throttle.settle(panel, is_right)?;
    match actor {
        Some(actor) if is_right => {
            if imported_hash::is_imported(&stored.password_hash) {
                replace_imported_hash(panel, &actor, &stored.password_hash, typed)?;
            }
            admit(panel, client, actor.account.id, stored.epoch, "password")
        }
        actor => {
            panel.metrics.count_login(false);
            // An unknown name is not recorded: it is often a password typed into the wrong field.
            panel.audit_refusal(
                &actor.unwrap_or_else(|| client.visitor()),
                "A wrong username or password.",
            );
            Err(Error::invalid("", "The username or password is wrong."))
        }
    }
}

/// The password stays the same, so no session or link ends.
fn replace_imported_hash(panel: &Panel, owner: &Actor, imported: &str, typed: &str) -> Result<()> {
    let (id, password_hash) = (owner.account.id, passwords::rehash(typed)?);
    panel.change(&Actor::system(reserved::PANEL), |change| {
        let permit = change.actor.require_system()?;
        let stored = store::auth::credentials::of(&mut change.tx, dangerously_unscoped(), id)?;
        if stored.password_hash == imported {
            store::auth::credentials::save(
                change.tx.write(permit),
                id,
                &Credentials { password_hash, ..stored },
            )?;
            let target = Target::account(&owner.account.name, owner.position(), &change.tx.rules);
            change.note_event(target, "imported hash", "replaced");
        }
        Ok(())
    })
}

pub fn confirm(panel: &Panel, actor: &Actor, ticket: &Ticket, typed: &str) -> Result<Confirmed> {
    panel.audit_if_refused(actor, actor.require_own_sign_in("change how this account signs in"))?;
    let throttle = Throttle::of_account("confirmations", actor.account.id);
    let stored = panel.read(|db| {
        throttle.check(db).and_then(|()| {
            Ok(store::auth::credentials::of(db, actor.own_scope(), actor.account.id)?)
        })
    })?;
    if !stored.has_password() {
        return match ticket.opened_at.plus(RECENT_SIGN_IN) > actor.now {
            true => Ok(Confirmed(())),
            false => Err(Error::invalid(
                "",
                "You have no password to confirm this with. Sign out and in again, and do it within 10 minutes.",
            )),
        };
    }
    let is_right = passwords::verify(typed, &stored.password_hash)?;
    throttle.settle(panel, is_right)?;
    if !is_right {
        panel.audit_refusal(actor, "A wrong current password.");
        return Err(Error::invalid("current_password", "This is not your current password."));
    }
    Ok(Confirmed(()))
}

/// Ends the account's other sessions, and returns the new ticket for this one.
pub fn change_own_password(
    panel: &Panel,
    actor: &Actor,
    ticket: &Ticket,
    _: &Confirmed,
    new: &str,
) -> Result<Ticket> {
    let (id, hash) = (actor.account.id, NewPassword::hash(new)?.0.on_field("new_password")?);
    panel.change(actor, |change| {
        let permit = change.actor.require_own_sign_in("change a password")?;
        if store::auth::credentials::of(&mut change.tx, change.actor.scope(), id)?.epoch
            != ticket.epoch
        {
            return Err(Error::Stale);
        }
        change.note_event(change.own_target(), "password", "changed");
        Ok(Ticket { epoch: store_password(change, permit, id, hash)?, ..ticket.clone() })
    })
}

/// Makes a password change that a manager required. The new password must differ from the old.
pub fn change_forced_password(
    panel: &Panel,
    actor: &Actor,
    ticket: &Ticket,
    current: &str,
    new: &str,
) -> Result<Ticket> {
    let confirmed = confirm(panel, actor, ticket, current)?;
    if current == new {
        return Err(Error::invalid(
            "new_password",
            "Choose another password than the present one.",
        ));
    }
    change_own_password(panel, actor, ticket, &confirmed, new)
}
