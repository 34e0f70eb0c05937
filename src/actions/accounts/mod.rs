//! Accounts of every type. Whatever the route, a change passes `check`.

mod batch;
mod demands;
mod describe;
mod grants;
mod input;
pub mod passwords;
mod permits;
mod queries;
pub mod turns;

pub(super) use self::batch::{Batch, create_all};
use self::passwords::NewPassword;
pub use self::{
    demands::{Demands, demands_version, set_demands},
    grants::{SourceAccess, remove_override, set_override, set_source_access},
    input::{AccountInput, MOST_ROLES, OverrideInput, RoleInput},
    queries::*,
};
pub use super::auth::exposure::{Exposed, clear_exposed, exposed};
use super::{
    Actor, Change, Error, OnField, Permit, Result,
    audit::{Action, Target, Values, values},
    auth,
    change::{check_version, ownership},
};
pub(super) use super::{auth::exposure::exposed_in, change::known::Known};
pub use crate::store::accounts::{Filter, Listed, Profile, Record, Standing};
use crate::{
    access::{
        Account, Assignment, Judge,
        needs::{subscribers, users},
    },
    domain::{AccountId, AccountType, reserved},
    store,
    store::Db,
};

pub fn create(change: &mut Change<'_>, input: &AccountInput) -> Result<Record> {
    let (record, permit) = draft(change, input)?;
    add(change, permit, record, input.password.as_ref())
}

fn draft(change: &mut Change<'_>, input: &AccountInput) -> Result<(Record, Permit)> {
    let record = input.new_record(change)?;
    let permit = match record.profile.is_subscriber() {
        true => change.require::<subscribers::Create>()?,
        false => change.require::<users::Create>()?,
    };
    Ok((record, permit))
}

fn note_created(change: &mut Change<'_>, record: &Record) -> Result<()> {
    let new = describe::whole(change, record)?;
    change.note_saved(target(change, &record.profile), None, new);
    Ok(())
}

/// Staff who will choose their own password, or sign in at the provider.
pub fn create_invited(change: &mut Change<'_>, input: &AccountInput) -> Result<Record> {
    let permit = change.require::<users::Invite>()?;
    let record = input.new_record(change)?;
    if record.profile.is_subscriber() {
        change.require::<subscribers::Create>()?;
    }
    add(change, permit, record, None)
}

/// For whatever gives the actor, or someone of its choosing, a way into another's account.
pub fn check_may_hand_over(actor: &Actor, target: &Account, to: &str) -> Result<Permit> {
    actor.require_own_sign_in(to)?;
    if target.kind == AccountType::Anonymous {
        return Err(Error::conflict("", "Nobody signs in as the anonymous account."));
    }
    // Root outranks itself, and must not get round being asked for its own password.
    if target.id == actor.account.id {
        return Err(Error::refused("Do this on your own account page."));
    }
    actor.require_no_takeover(target)
}

/// Part of creating a reseller, under that permission.
pub(super) fn create_first_login(
    change: &mut Change<'_>,
    permit: Permit,
    reseller: &str,
    input: &AccountInput,
) -> Result<Record> {
    let kind = Some(AccountType::Reseller.name().into());
    let input = AccountInput { kind, reseller: Some(reseller.into()), ..input.clone() };
    let record = input.new_record(change)?;
    add(change, permit, record, input.password.as_ref())
}

pub fn update(change: &mut Change<'_>, id: AccountId, input: &AccountInput) -> Result<Record> {
    let before = find_managed(change, id)?;
    check_version(input.version, before.profile.version)?;
    let after = input.applied_to(change, &before)?;
    warn_of_kept_role(change, &before, &after);
    let (after, permit) = save(change, &before, after, input.password.as_ref())?;
    if input.revoke_tokens && input.password.is_some() {
        auth::tokens::revoke_all(change, permit, &after.profile)?;
    }
    Ok(after)
}

fn warn_of_kept_role(change: &mut Change<'_>, before: &Record, after: &Record) {
    let old_role = change.tx.rules.builtin(before.profile.kind).map(|role| role.id);
    if before.profile.kind != after.profile.kind
        && after.assignments.iter().any(|it| Some(it.role) == old_role)
    {
        change.warnings.push(format!(
            "{} is now of type {}, and still holds the role {}.",
            after.profile.username, after.profile.kind, before.profile.kind
        ));
    }
}

pub fn delete(change: &mut Change<'_>, id: AccountId) -> Result<Record> {
    let record = find_managed(change, id)?;
    let permit = match record.profile.kind {
        AccountType::Anonymous => {
            return Err(Error::conflict("", "The anonymous account is built in."));
        }
        AccountType::Subscriber => change.require::<subscribers::Delete>()?,
        _ => change.require::<users::Delete>()?,
    };
    remove(change, permit, &record)?;
    Ok(record)
}

/// For callers that have checked their own permission.
pub(super) fn remove(change: &mut Change<'_>, permit: Permit, record: &Record) -> Result<()> {
    let old = describe::whole(change, record)?;
    change.note_deleted(target(change, &record.profile), old);
    Ok(store::accounts::delete(change.tx.write(permit), record)?)
}

pub(super) fn find_in_scope(change: &mut Change<'_>, id: AccountId) -> Result<Record> {
    store::accounts::find(&mut change.tx, change.actor.scope(), id)?.ok_or(Error::NotFound)
}

pub(super) fn find_managed(change: &mut Change<'_>, id: AccountId) -> Result<Record> {
    let record = find_in_scope(change, id)?;
    change.actor.require_rank_over(&change.tx.rules, &record.account())?;
    Ok(record)
}

pub(super) fn target(change: &Change<'_>, profile: &Profile) -> Target {
    Target::account(&profile.username, profile.place(), &change.tx.rules)
}

fn add(
    change: &mut Change<'_>,
    permit: Permit,
    record: Record,
    password: Option<&NewPassword>,
) -> Result<Record> {
    check(change, None, &record, password.is_some(), store::accounts::id_named)?;
    write_with_password(change, permit, None, record, password)
}

fn save(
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
        auth::store_password(change, permit, after.profile.id, hash.clone().on_field("password")?)?;
        if before.is_some() {
            let new = values([("password", "changed".into())]);
            change.note(Action::Modify, target(change, &after.profile), Values::new(), new);
        }
    }
    Ok(after)
}

/// All that an account must pass, alone or in a batch. `holder_of` says who has a name.
fn check(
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

    if account.is_root()
        && !(after.assignments.is_empty() && after.overrides.is_empty() && after.blocks.is_empty())
    {
        return Err(Error::invalid(
            "",
            "Root passes every check, so it holds no roles, overrides or blocks.",
        ));
    }
    for (index, added) in after.overrides.iter().enumerate() {
        let is_new = !before.is_some_and(|before| before.overrides.contains(added));
        let permission = rules.catalog.get(added.permission).filter(|it| it.is_above(&account));
        if let Some(permission) = permission.filter(|_| is_new && added.allow) {
            let why = Judge::new(&rules, &account, change.actor.now).ceiling(permission);
            let message = format!("Allowing {} would have no effect: {why}.", permission.code);
            return Err(Error::invalid(&format!("overrides[{index}].permission"), message));
        }
    }
    ownership::check_reach(&rules, after, change.known.service(&mut change.tx, profile.service_id)?)
}

/// Stores and audits, for callers that have checked their own permission.
pub(super) fn write(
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

/// Each account as it was and as it is to be.
fn store_changes(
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

fn note_changed(change: &mut Change<'_>, before: &Record, after: &Record) -> Result<()> {
    let (was_at, target) = (target(change, &before.profile), target(change, &after.profile));
    // The entry below goes to the new chain, so the old one needs its own.
    if was_at.chain().is_some_and(|old| Some(old) != target.chain()) {
        change.note_event(was_at, "moved", "out of this chain");
    }
    let old = describe::profile(change, &before.profile)?;
    let new = describe::profile(change, &after.profile)?;
    change.note_saved(target.clone(), Some(old), new);
    let (old, new) =
        (describe::grants(&change.tx.rules, before), describe::grants(&change.tx.rules, after));
    change.note_difference(describe::action(&old, &new), target, old, new);
    Ok(())
}

pub(super) fn install_anonymous(change: &mut Change<'_>, permit: Permit) -> Result<()> {
    let kind = AccountType::Anonymous;
    if store::accounts::id_named(&mut change.tx, kind.name())?.is_none() {
        let mut record = input::blank(change, kind);
        record.profile.username = kind.name().into();
        record
            .assignments
            .extend(change.tx.rules.builtin(kind).map(|it| Assignment::permanent(it.id)));
        write(change, permit, None, record)?;
    }
    Ok(())
}
