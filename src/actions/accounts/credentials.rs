//! Replaces an account's password, and ends its sessions, links and tokens.

use crate::access::Token;
use crate::actions::accounts;
use crate::actions::change::notes::{Action, Values, values};
use crate::actions::change::{Change, Permit};
use crate::actions::error::Result;
use crate::domain::AccountId;
use crate::store;
use crate::store::accounts::Profile;
use crate::store::auth::credentials::Credentials;
use crate::store::notifications::destinations;

/// Ends all of the account's sessions and links, and returns the epoch for new sessions.
pub(in crate::actions) fn start_afresh(
    change: &mut Change<'_>,
    permit: Permit,
    id: AccountId,
    amend: impl FnOnce(&mut Credentials),
) -> Result<i64> {
    let mut credentials = store::auth::credentials::of(&mut change.tx, change.actor.scope(), id)?;
    amend(&mut credentials);
    credentials.epoch += 1;
    store::auth::credentials::save(change.tx.write(permit), id, &credentials)?;
    store::auth::credentials::void_links(change.tx.write(permit), &[id])?;
    store::auth::sessions::end_all_of(change.tx.write(permit), id)?;
    Ok(credentials.epoch)
}

pub(in crate::actions) fn store_password(
    change: &mut Change<'_>,
    permit: Permit,
    id: AccountId,
    hash: String,
) -> Result<i64> {
    start_afresh(change, permit, id, |it| {
        (it.password_hash, it.must_change_password) = (hash, false)
    })
}

/// Revokes the owner's tokens and router password. The caller must have checked the permission.
pub(in crate::actions) fn revoke_tokens(
    change: &mut Change<'_>,
    permit: Permit,
    owner: &Profile,
) -> Result<()> {
    let tokens = store::auth::tokens::of(&mut change.tx, change.actor.scope(), owner.id)?;
    tokens.iter().try_for_each(|token| delete_token(change, permit, owner, token))?;
    remove_router_password(change, permit, owner)
}

/// Removes the Apprise targets and push subscriptions, which an earlier holder may still read.
pub(in crate::actions) fn remove_destinations(
    change: &mut Change<'_>,
    permit: Permit,
    owner: &Profile,
) -> Result<()> {
    for it in destinations::of(&mut change.tx, change.actor.scope(), owner.id)? {
        destinations::delete(change.tx.write(permit), it.id)?;
        let old = values([(it.channel.name(), it.label)]);
        change.note(Action::Modify, accounts::lookup::target(change, owner), old, Values::new());
    }
    Ok(())
}

pub(in crate::actions) fn remove_router_password(
    change: &mut Change<'_>,
    permit: Permit,
    owner: &Profile,
) -> Result<()> {
    if store::network::router_passwords::delete(change.tx.write(permit), owner.id)? {
        change.note_event(accounts::lookup::target(change, owner), "router password", "removed");
    }
    Ok(())
}

pub(in crate::actions) fn delete_token(
    change: &mut Change<'_>,
    permit: Permit,
    owner: &Profile,
    token: &Token,
) -> Result<()> {
    store::auth::tokens::delete(change.tx.write(permit), token)?;
    change.note(
        Action::Revoke,
        accounts::lookup::target(change, owner),
        describe_token(token),
        Values::new(),
    );
    Ok(())
}

pub(in crate::actions) fn describe_token(token: &Token) -> Values {
    let scope = if token.scope.is_empty() {
        "all that its owner holds".into()
    } else {
        token.scope.replace('\n', ", ")
    };
    let until =
        token.expires_at.map_or("permanent".into(), |end| format!("until {}", end.rfc3339()));
    values([(&format!("token {}", token.name), format!("{until}: {scope}"))])
}
