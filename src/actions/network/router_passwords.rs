//! The generated passwords with which staff log in to routers.
//!
//! Routers need the NT hash, which is quick to guess from, so the panel's own password is never used.

use md4::{Digest, Md4};

use crate::access::needs::users;
use crate::access::{Account, Actor};
use crate::actions::accounts::credentials;
use crate::actions::accounts::lookup::{check_may_hand_over, find_in_scope, target};
use crate::actions::auth::Confirmed;
use crate::actions::change::{Change, Permit};
use crate::actions::error::{Error, Result};
use crate::actions::reader::Reader;
use crate::domain::network::random_password;
use crate::domain::secret::SecretKey;
use crate::domain::{AccountId, Timestamp};
use crate::store;
use crate::store::network::router_passwords::RouterPassword;

/// Whose password to make or remove.
#[derive(Clone, Copy)]
pub enum Owner<'a> {
    Own(#[expect(dead_code, reason = "having it is the proof")] &'a Confirmed),
    Other(AccountId),
}

pub fn check_may_manage(actor: &Actor, owner: &Account) -> Result<Permit> {
    actor.require::<users::ResetPassword>()?;
    check_may_hand_over(actor, owner, "change a router password")
}

fn find(change: &mut Change<'_>, owner: Owner<'_>) -> Result<(store::accounts::Profile, Permit)> {
    let (record, permit) = match owner {
        Owner::Own(_) => {
            let permit = change.actor.require_own_sign_in("change a router password")?;
            (find_in_scope(change, change.actor.account.id)?, permit)
        }
        Owner::Other(id) => {
            let record = find_in_scope(change, id)?;
            let permit = check_may_manage(&change.actor, &record.account())?;
            (record, permit)
        }
    };
    match record.profile.kind.is_staff() {
        true => Ok((record.profile, permit)),
        false => Err(Error::conflict("", "Only staff log in to routers.")),
    }
}

/// Replaces any earlier password, and returns the new one.
pub fn make(change: &mut Change<'_>, owner: Owner<'_>) -> Result<String> {
    let (owner, permit) = find(change, owner)?;
    let password = random_password::<20>();
    let hash = Md4::digest(Vec::from_iter(password.encode_utf16().flat_map(u16::to_le_bytes)));
    let sealed_hash = change.key.seal(&purpose(owner.id), &hash);
    let row = RouterPassword { account_id: owner.id, sealed_hash, created_at: change.actor.now };
    store::network::router_passwords::save(change.tx.write(permit), &row)?;
    change.note_event(target(change, &owner), "router password", "made");
    Ok(password)
}

pub fn remove(change: &mut Change<'_>, owner: Owner<'_>) -> Result<()> {
    let (owner, permit) = find(change, owner)?;
    credentials::remove_router_password(change, permit, &owner)
}

/// Returns `None` if the account has no router password.
pub fn made_at(reader: &mut Reader<'_>, owner: AccountId) -> Result<Option<Timestamp>> {
    let found = store::network::router_passwords::of(reader.db, reader.actor.scope(), owner)?;
    Ok(found.map(|it| it.created_at))
}

pub(super) fn nt_hash(key: &SecretKey, stored: &RouterPassword) -> Option<Vec<u8>> {
    key.open(&purpose(stored.account_id), &stored.sealed_hash)
}

fn purpose(owner: AccountId) -> String {
    format!("router password of {owner}")
}
