//! Changes an account's roles, overrides and blocks, one override or one source at a time.

use super::grant_input::{OverrideInput, RoleInput, parse_assignments, parse_override};
use super::lookup::find_managed;
use super::writes::save;
use crate::access::needs::users;
use crate::access::{Evaluator, Override, State};
use crate::actions::change::Change;
use crate::actions::change::transaction::check_version;
use crate::actions::error::{Error, Problems, Result};
use crate::domain::{AccountId, PermissionId, SourceId, Timestamp};
use crate::store::accounts::Record;

/// Changes to an account's access on one source. Anything omitted is left unchanged.
#[derive(Default)]
pub struct SourceAccess {
    pub roles: Option<Vec<RoleInput>>,
    pub blocked: Option<bool>,
    pub read_only: Option<bool>,
    /// `State::Inherit` removes the override.
    pub states: Vec<(PermissionId, State)>,
    /// `reason` and `expires` apply only to the overrides that this changes.
    pub reason: String,
    pub expires: String,
    pub version: Option<i64>,
}

/// Adds an override, or replaces the one for the same permission and source.
pub fn set_override(
    change: &mut Change<'_>,
    id: AccountId,
    input: &OverrideInput,
) -> Result<Record> {
    change.require::<users::Override>()?;
    let before = find_managed(change, id)?;
    let mut problems = Problems::default();
    let parsed = parse_override(change, &mut problems, "", input);
    problems.into_result()?;
    let mut after = before.clone();
    if let Some(added) = parsed {
        check_not_past(change, "expires", added.expires)?;
        put(&mut after, added.permission, added.source, Some(added));
    }
    save(change, &before, after, None)
        .map(|(record, _)| record)
        .map_err(|error| error.map_fields(|field| field.rsplit('.').next().unwrap_or(field).into()))
}

/// Like `set_override`. If a feature would then not work for want of its page, also allows the page
/// for the same time, and returns it. A page that something denies on purpose is left alone.
pub fn set_override_with_page(
    change: &mut Change<'_>,
    id: AccountId,
    input: &OverrideInput,
) -> Result<Option<PermissionId>> {
    let (account, rules) = (set_override(change, id, input)?.into_account(), change.rules());
    let evaluator = Evaluator::new(&rules, &account, change.actor.now);
    let source = rules.sources.find(&input.source).map(|it| it.id);
    let saved = rules
        .catalog
        .named(&input.permission)
        .ok()
        .and_then(|it| account.override_of(it.id, source));
    let Some(page) = saved.and_then(|it| evaluator.page_to_allow_with(it)) else { return Ok(None) };
    set_override(change, id, &OverrideInput { permission: page.code.clone(), ..input.clone() })?;
    Ok(Some(page.id))
}

pub fn remove_override(
    change: &mut Change<'_>,
    id: AccountId,
    permission: PermissionId,
    source: Option<SourceId>,
) -> Result<Record> {
    change.require::<users::Override>()?;
    let before = find_managed(change, id)?;
    let mut after = before.clone();
    put(&mut after, permission, source, None);
    save(change, &before, after, None).map(|(record, _)| record)
}

/// If `source` is `None`, the states are global: they apply on any source without its own override.
pub fn set_source_access(
    change: &mut Change<'_>,
    id: AccountId,
    source: Option<SourceId>,
    access: &SourceAccess,
) -> Result<Record> {
    let (before, rules) =
        (find_managed(change, id)?, change.rules().seen_from(change.actor.position()));
    check_version(access.version, before.profile.version)?;
    let (mut after, mut problems) = (before.clone(), Problems::default());
    let source_name = source.map(|id| rules.sources.get(id).ok_or(Error::NotFound)).transpose()?;
    let source_name = source_name.map(|source| source.name.clone()).unwrap_or_default();
    if let Some(roles) = &access.roles {
        let here = |role: &RoleInput| RoleInput { source: source_name.clone(), ..role.clone() };
        let roles: Vec<RoleInput> = roles.iter().map(here).collect();
        let chosen = parse_assignments(change, &mut problems, &roles, &before.assignments);
        after.assignments.retain(|it| it.source != source);
        after.assignments.extend(chosen);
        after.assignments.sort_unstable();
    }
    for (wanted, ids) in
        [(access.blocked, &mut after.blocks), (access.read_only, &mut after.read_only)]
    {
        if let (Some(source), Some(wanted)) = (source, wanted) {
            ids.retain(|&other| other != source);
            ids.extend(wanted.then_some(source));
            ids.sort_unstable();
        }
    }
    for &(permission, state) in &access.states {
        let input = OverrideInput {
            permission: rules.catalog.code(permission).into(),
            state: state.name().into(),
            source: source_name.clone(),
            expires: access.expires.clone(),
            reason: access.reason.clone(),
        };
        let live = before.overrides.iter().filter(|it| it.is_live(change.actor.now));
        let stored = live.into_iter().find(|it| (it.permission, it.source) == (permission, source));
        if stored.map_or("inherit", Override::state) == state.name() {
            continue;
        }
        let added = (state != State::Inherit)
            .then(|| parse_override(change, &mut problems, "", &input))
            .flatten();
        check_not_past(change, "expires", added.as_ref().and_then(|it| it.expires))?;
        put(&mut after, permission, source, added);
    }
    problems.into_result()?;
    save(change, &before, after, None).map(|(record, _)| record)
}

/// Rejects a past expiry. A file may contain expired grants, but in a form such a date is a typo.
fn check_not_past(change: &Change<'_>, field: &str, expires: Option<Timestamp>) -> Result<()> {
    match expires {
        Some(end) if end <= change.actor.now => {
            Err(Error::invalid(field, "This time has passed already."))
        }
        _ => Ok(()),
    }
}

fn put(
    record: &mut Record,
    permission: PermissionId,
    source: Option<SourceId>,
    replacement: Option<Override>,
) {
    record.overrides.retain(|it| (it.permission, it.source) != (permission, source));
    record.overrides.extend(replacement);
    record.overrides.sort_unstable_by_key(|it| (it.permission, it.source));
}
