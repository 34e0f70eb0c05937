//! Creates, changes and deletes accounts of every type.

use super::input::AccountInput;
use super::lookup::find_managed;
use super::writes::{add, remove, save, write};
use super::{credentials, input};
use crate::access::Assignment;
use crate::access::needs::{subscribers, users};
use crate::actions::change::transaction::check_version;
use crate::actions::change::{Change, Permit};
use crate::actions::error::{Error, Result};
use crate::domain::{AccountId, AccountType, phone};
use crate::store;
use crate::store::accounts::Record;

pub fn create(change: &mut Change<'_>, input: &AccountInput) -> Result<Record> {
    let (record, permit) = draft(change, input)?;
    warn_of_phone(change, &record);
    add(change, permit, record, input.password.as_ref())
}

pub(super) fn draft(change: &mut Change<'_>, input: &AccountInput) -> Result<(Record, Permit)> {
    let record = input.new_record(change)?;
    let permit = match record.profile.is_subscriber() {
        true => change.require::<subscribers::Create>()?,
        false => change.require::<users::Create>()?,
    };
    Ok((record, permit))
}

/// Creates an account with no password, for staff who will choose their own or use single sign-on.
pub fn create_invited(change: &mut Change<'_>, input: &AccountInput) -> Result<Record> {
    let permit = change.require::<users::Invite>()?;
    let record = input.new_record(change)?;
    if record.profile.is_subscriber() {
        change.require::<subscribers::Create>()?;
    }
    add(change, permit, record, None)
}

/// Creates a new reseller's first account, under the permit for creating the reseller.
pub(in crate::actions) fn create_first_login(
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
    if before.profile.phone != after.profile.phone {
        warn_of_phone(change, &after);
    }
    let (after, permit) = save(change, &before, after, input.password.as_ref())?;
    if input.revoke_tokens && input.password.is_some() {
        credentials::revoke_tokens(change, permit, &after.profile)?;
    }
    Ok(after)
}

fn warn_of_phone(change: &mut Change<'_>, record: &Record) {
    change
        .warnings
        .extend(phone::warning(&record.profile.phone, change.tx.rules.settings.country()));
}

pub(super) fn warn_of_kept_role(change: &mut Change<'_>, before: &Record, after: &Record) {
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

pub(in crate::actions) fn install_anonymous(change: &mut Change<'_>, permit: Permit) -> Result<()> {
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
