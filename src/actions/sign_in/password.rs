use super::{Client, Ticket, admit};
use crate::{
    access::Scope,
    actions::{
        Actor, Error, OnField, Panel, Result,
        audit::{Action, Values, values},
        passwords::{self, NewPassword},
    },
    store,
};

/// An unknown name, an account with no password and a wrong password take the same steps.
pub fn with_password(
    panel: &Panel,
    client: &Client,
    username: &str,
    typed: &str,
) -> Result<Ticket> {
    let (id, stored, actor) = panel.read(|db| {
        let id =
            store::accounts::find_named(db, Scope::Everything, username)?.map(|it| it.profile.id);
        let stored = id.map(|id| store::passwords::of(db, id)).transpose()?.unwrap_or_default();
        Ok((id, stored, id.map(|id| client.actor(db, id)).transpose()?.flatten()))
    })?;
    match (passwords::verify(typed, &stored.hash)?, id) {
        (true, Some(id)) => admit(panel, client, id, stored.epoch, "password"),
        _ => {
            // An unknown name is not recorded: it is often a password typed into the wrong field.
            panel.audit_refusal(
                &actor.unwrap_or_else(|| client.visitor()),
                "A wrong username or password.",
            );
            Err(Error::invalid("", "The username or password is wrong."))
        }
    }
}

/// Ends all of the account's sessions, and returns the epoch under which this one may go on.
pub fn change_own_password(panel: &Panel, actor: &Actor, current: &str, new: &str) -> Result<i64> {
    panel.audit_if_refused(actor, actor.require_own_sign_in("change a password"))?;
    let id = actor.account.id;
    let stored = panel.read(|db| Ok(store::passwords::of(db, id)?))?;
    if !passwords::verify(current, &stored.hash)? {
        panel.audit_refusal(actor, "A wrong current password.");
        return Err(Error::invalid("current_password", "This is not your current password."));
    }
    let hash = NewPassword::hash(new)?.0.on_field("new_password")?;
    panel.change(actor, |change| {
        if store::passwords::of(&mut change.tx, id)?.epoch != stored.epoch {
            return Err(Error::Stale);
        }
        change.note(
            Action::Modify,
            change.own_target(),
            Values::new(),
            values([("password", "changed".into())]),
        );
        Ok(store::passwords::set(&mut change.tx, id, &hash)?.epoch)
    })
}
