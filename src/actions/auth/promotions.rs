//! Ends an account's tokens, links and sessions when its rank rises or its scope widens, because
//! they may be held by someone who was trusted only with the old position.

use crate::access::dangerously_unscoped;
use crate::access::delegation::is_promotion;
use crate::actions::accounts::credentials;
use crate::actions::change::{Change, Permit};
use crate::actions::error::Result;
use crate::domain::{AccountId, ResellerId};
use crate::store;
use crate::store::accounts::Record;
use crate::store::{AccountChange, Invalidation};

/// Runs before every commit. Each account is handled once, even if this is called again.
pub(in crate::actions) fn end_old_access(change: &mut Change<'_>, permit: Permit) -> Result<()> {
    for record in newly_promoted(change)? {
        let (id, name) = (record.profile.id, &record.profile.username);
        change.promoted.insert(id);
        credentials::start_afresh(change, permit, id, |_| {})?;
        credentials::revoke_tokens(change, permit, &record.profile)?;
        credentials::remove_destinations(change, permit, &record.profile)?;
        change.warnings.push(format!(
            "{name} rises in rank or scope, which ends its sessions, tokens and links, \
             and removes any router password and notification targets."
        ));
        let exposed = crate::actions::auth::exposure::exposed_in(change, &record)?;
        change.has_exposed_credentials |= !exposed.is_empty();
        change.warnings.extend(exposed.iter().map(|it| it.warning(name)));
    }
    Ok(())
}

/// Clears promoted accounts' credentials that were set by someone who now has less access.
pub fn clear_exposed_credentials(change: &mut Change<'_>) -> Result<()> {
    let promoted = newly_promoted(change)?;
    promoted
        .iter()
        .try_for_each(|it| crate::actions::auth::exposure::clear_exposed(change, it.profile.id))
}

fn newly_promoted(change: &mut Change<'_>) -> Result<Vec<Record>> {
    let (old, new) = (change.actor.rules.clone(), change.rules());
    let mut ids: Vec<AccountId> = Vec::new();
    for (&id, AccountChange { before, after }) in change.tx.changed_accounts() {
        if let (Some(before), Some(after)) = (before, after)
            && is_promotion(&old, before.position(), &new, after.position())
        {
            ids.push(id);
        }
    }
    // A sub-reseller that becomes top-level promotes its staff too.
    let has_risen = |invalidation: &Invalidation| match *invalidation {
        Invalidation::Reseller(id)
            if old.parent_of(id).is_some() && new.parent_of(id).is_none() =>
        {
            Some(id)
        }
        _ => None,
    };
    let risen: Vec<ResellerId> = change.tx.invalidations().iter().filter_map(has_risen).collect();
    let staff = store::accounts::holders::staff_of(&mut change.tx, &risen)?;
    for place in store::accounts::positions(&mut change.tx, dangerously_unscoped(), &staff)? {
        ids.extend(is_promotion(&old, place, &new, place).then_some(place.id));
    }
    ids.retain(|id| !change.promoted.contains(id));
    let ids = store::accounts::holders::distinct(ids);
    Ok(store::accounts::find_all(&mut change.tx, dangerously_unscoped(), &ids)?)
}
