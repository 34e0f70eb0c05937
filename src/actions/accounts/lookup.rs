//! Finds the account that a change is about.

use crate::access::{Account, Actor};
use crate::actions::change::notes::Target;
use crate::actions::change::{Change, Permit};
use crate::actions::error::{Error, Result};
use crate::domain::{AccountId, AccountType};
use crate::store;
use crate::store::accounts::{Profile, Record};

/// Checks an action that would let the actor, or someone it chooses, sign in to another account.
pub fn check_may_hand_over(actor: &Actor, target: &Account, to: &str) -> Result<Permit> {
    actor.require_own_sign_in(to)?;
    if target.kind == AccountType::Anonymous {
        return Err(Error::conflict("", "Nobody signs in as the anonymous account."));
    }
    // Root passes the rank check on itself, which would let it skip confirming its own password.
    if target.id == actor.account.id {
        return Err(Error::refused("Do this on your own account page."));
    }
    actor.require_no_takeover(target)
}

pub(in crate::actions) fn find_in_scope(change: &mut Change<'_>, id: AccountId) -> Result<Record> {
    store::accounts::find(&mut change.tx, change.actor.scope(), id)?.ok_or(Error::NotFound)
}

pub(in crate::actions) fn find_managed(change: &mut Change<'_>, id: AccountId) -> Result<Record> {
    let record = find_in_scope(change, id)?;
    change.actor.require_rank_over(&change.tx.rules, &record.account())?;
    Ok(record)
}

pub(in crate::actions) fn target(change: &Change<'_>, profile: &Profile) -> Target {
    Target::account(&profile.username, profile.position(), &change.tx.rules)
}
