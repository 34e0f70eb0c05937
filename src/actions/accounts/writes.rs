//! Checks, stores and audits an account. Every way of changing one goes through `check`.

use super::lookup::target;
use super::passwords::NewPassword;
use super::{credentials, describe, permits};
use crate::access::Evaluator;
use crate::actions::change::notes::{Action, Values, values};
use crate::actions::change::{Change, Permit, ownership};
use crate::actions::error::{Error, OnField, Result};
use crate::domain::{AccountId, reserved};
use crate::store;
use crate::store::Db;
use crate::store::accounts::Record;

pub(super) fn note_created(change: &mut Change<'_>, record: &Record) -> Result<()> {
    let new = describe::whole(change, record)?;
    change.note_saved(target(change, &record.profile), None, new);
    Ok(())
}

/// For callers that have checked their own permission.
pub(in crate::actions) fn remove(
    change: &mut Change<'_>,
    permit: Permit,
    record: &Record,
) -> Result<()> {
    let old = describe::whole(change, record)?;
    change.note_deleted(target(change, &record.profile), old);
    Ok(store::accounts::delete(change.tx.write(permit), record)?)
}

pub(super) fn add(
    change: &mut Change<'_>,
    permit: Permit,
    record: Record,
    password: Option<&NewPassword>,
) -> Result<Record> {
    check(change, None, &record, password.is_some(), store::accounts::id_named)?;
    write_with_password(change, permit, None, record, password)
}

pub(super) fn save(
    change: &mut Change<'_>,
    before: &Record,
    after: Record,
    password: Option<&NewPassword>,
) -> Result<(Record, Permit)> {
    let permit =
        check(change, Some(before), &after, password.is_some(), store::accounts::id_named)?;
    Ok((write_with_password(change, permit, Some(before), after, password)?, permit))
}

fn write_with_password(
    change: &mut Change<'_>,
    permit: Permit,
    before: Option<&Record>,
    mut after: Record,
    password: Option<&NewPassword>,
) -> Result<Record> {
    if before != Some(&after) {
        after = write(change, permit, before, after)?;
    }
    if let Some(NewPassword(hash)) = password {
        credentials::store_password(
            change,
            permit,
            after.profile.id,
            hash.clone().on_field("password")?,
        )?;
        if before.is_some() {
            let new = values([("password", "changed".into())]);
            change.note(Action::Modify, target(change, &after.profile), Values::new(), new);
        }
    }
    Ok(after)
}

/// Every check on an account, whether saved alone or in a batch. `holder_of` looks up which account
/// has a username.
pub(super) fn check(
    change: &mut Change<'_>,
    before: Option<&Record>,
    after: &Record,
    sets_password: bool,
    holder_of: impl FnOnce(&mut Db, &str) -> store::Result<Option<AccountId>>,
) -> Result<Permit> {
    let permit = permits::check(change, before, after, sets_password)?;
    if before == Some(after) {
        return Ok(permit);
    }
    let name = &after.profile.username;
    let stored_name = before.map(|before| before.profile.username.as_str());
    reserved::check(reserved::FOR_ACCOUNTS, stored_name, name).on_field("username")?;
    if holder_of(&mut change.tx, name)?.is_some_and(|id| id != after.profile.id) {
        return Err(Error::name_taken("username", name));
    }
    check_fit(change, before, after).map(|()| permit)
}

fn check_fit(change: &mut Change<'_>, before: Option<&Record>, after: &Record) -> Result<()> {
    let (profile, rules, account) = (&after.profile, change.rules(), after.account());

    if account.is_root() && (!after.assignments.is_empty() || after.has_own_rules()) {
        return Err(Error::invalid(
            "",
            "Root passes every check, so it holds no roles, overrides or blocks.",
        ));
    }
    for (index, added) in after.overrides.iter().enumerate() {
        let is_new = !before.is_some_and(|before| before.overrides.contains(added));
        let permission = rules.catalog.get(added.permission).filter(|it| it.is_above(&account));
        if let Some(permission) = permission.filter(|_| is_new && added.allow) {
            let why = Evaluator::new(&rules, &account, change.actor.now).ceiling(permission);
            let message = format!("Allowing {} would have no effect: {why}.", permission.code);
            return Err(Error::invalid(&format!("overrides[{index}].permission"), message));
        }
    }
    ownership::check_reach(&rules, after, change.known.service(&mut change.tx, profile.service_id)?)
}

/// Stores and audits, for callers that have checked their own permission.
pub(in crate::actions) fn write(
    change: &mut Change<'_>,
    permit: Permit,
    before: Option<&Record>,
    mut after: Record,
) -> Result<Record> {
    after.profile.version += 1;
    match before {
        Some(before) => {
            store_changes(change, permit, &[(before, &after)])?;
            note_changed(change, before, &after)?;
        }
        None => {
            store::accounts::insert_all(change.tx.write(permit), std::slice::from_ref(&after))?;
            note_created(change, &after)?;
        }
    }
    Ok(after)
}

/// `changes` holds each account's record before and after.
pub(super) fn store_changes(
    change: &mut Change<'_>,
    permit: Permit,
    changes: &[(&Record, &Record)],
) -> Result<()> {
    let mut readdressed = Vec::new();
    for (Record { profile: was, .. }, Record { profile: is, .. }) in changes {
        change.known.forget_account(is.id);
        if (&was.email, was.kind) != (&is.email, is.kind) {
            readdressed.push(is.id);
        }
    }
    store::auth::credentials::void_links(change.tx.write(permit), &readdressed)?;
    Ok(store::accounts::update_all(change.tx.write(permit), changes)?)
}

pub(super) fn note_changed(change: &mut Change<'_>, before: &Record, after: &Record) -> Result<()> {
    let (was_at, target) = (target(change, &before.profile), target(change, &after.profile));
    // The entry below is listed in the new chain, so the old chain needs its own.
    if was_at.chain().is_some_and(|old| Some(old) != target.chain()) {
        change.note_event(was_at, "moved", "away from this admin");
    }
    let old = describe::profile(change, &before.profile)?;
    let mut new = describe::profile(change, &after.profile)?;
    let [was, is] = [before, after].map(|it| &it.profile.network_password);
    if was != is && !was.is_empty() && !is.is_empty() {
        new.insert("network_password".into(), "(changed)".into());
    }
    change.note_saved(target.clone(), Some(old), new);
    if permits::switches_paid_time(&before.profile, &after.profile) {
        change.note_event(target.clone(), "paid time", "switched to its service, with no charge");
    }
    let (old, new) =
        (describe::grants(&change.tx.rules, before), describe::grants(&change.tx.rules, after));
    change.note_difference(describe::action(&old, &new), target, old, new);
    Ok(())
}
