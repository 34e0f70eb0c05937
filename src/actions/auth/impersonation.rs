//! Starts and stops impersonation, and records both in the audit trail.

use crate::actions::change::Change;
use crate::actions::change::impersonator::check;
use crate::actions::change::notes::{Action, Target, Values};
use crate::actions::error::{Error, Result};
use crate::domain::AccountId;
use crate::store;

/// Returns the name of the account that the actor's session may now act as.
pub fn start(change: &mut Change<'_>, id: AccountId) -> Result<String> {
    let found = store::accounts::find(&mut change.tx, change.actor.scope(), id)?;
    let account = found.ok_or(Error::NotFound)?.into_account();
    check(&change.actor, &account)?;
    let target = Target::account(&account.name, account.position(), &change.actor.rules);
    change.note(Action::Impersonate, target, Values::new(), Values::new());
    Ok(account.name)
}

/// The change's actor must be the real user, not the impersonated account.
pub fn stop(change: &mut Change<'_>, id: AccountId) -> Result<()> {
    let target = match store::accounts::find(&mut change.tx, change.actor.scope(), id)? {
        Some(it) => {
            Target::account(&it.profile.username, it.profile.position(), &change.actor.rules)
        }
        None => change.own_target(),
    };
    change.note(Action::StopImpersonating, target, Values::new(), Values::new());
    Ok(())
}
