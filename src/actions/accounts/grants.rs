//! Roles, overrides and blocks: reading them from an input, and changing one at a time.

use super::{OverrideInput, RoleInput, find_managed, save};
use crate::{
    access::{Assignment, Override, Role, Rules, State, needs::users},
    actions::{Change, Error, Problems, Result, change::check_version},
    domain::{AccountId, Moment, Parsed, PermissionId, SourceId, text},
    store::accounts::Record,
};

/// An account's standing on one source. What is absent stays as it is.
#[derive(Default)]
pub struct SourceAccess {
    pub roles: Option<Vec<RoleInput>>,
    pub blocked: Option<bool>,
    /// Inherit removes the override.
    pub states: Vec<(PermissionId, State)>,
    /// For the overrides that this changes, as is `expires`.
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

/// With no source, the states apply wherever no override on a source says otherwise.
pub fn set_source_access(
    change: &mut Change<'_>,
    id: AccountId,
    source: Option<SourceId>,
    access: &SourceAccess,
) -> Result<Record> {
    let (before, rules) =
        (find_managed(change, id)?, change.rules().seen_from(change.actor.place()));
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
    if let (Some(source), Some(blocked)) = (source, access.blocked) {
        after.blocks.retain(|&other| other != source);
        after.blocks.extend(blocked.then_some(source));
        after.blocks.sort_unstable();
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

/// A file may hold grants that have expired; typed into a form, such a date is a slip.
fn check_not_past(change: &Change<'_>, field: &str, expires: Option<Moment>) -> Result<()> {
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

fn parse_source(rules: &Rules, typed: &str) -> Parsed<Option<SourceId>> {
    (!typed.trim().is_empty())
        .then(|| rules.source_named(typed).map(|source| source.id))
        .transpose()
}

/// Sorted, so that the order in which they are given changes nothing.
pub(super) fn parse_assignments(
    change: &Change<'_>,
    problems: &mut Problems,
    inputs: &[RoleInput],
    held: &[Assignment],
) -> Vec<Assignment> {
    let (rules, viewer) = (&change.tx.rules, change.actor.place());
    let visible =
        |role: &Role| viewer.sees(rules, role.home) || held.iter().any(|it| it.role == role.id);
    let mut parsed: Vec<Assignment> = Vec::new();
    for (index, input) in inputs.iter().enumerate() {
        if problems.has_enough() {
            break;
        }
        let role = rules.roles.find_among("role", &input.role, visible).and_then(|role| match role
            .is_root()
        {
            true => {
                Err("The root role cannot be assigned. Make the account's type root instead."
                    .into())
            }
            false => Ok(role),
        });
        let role = problems.check(format_args!("roles[{index}].role"), role);
        let source = problems
            .check(format_args!("roles[{index}].source"), parse_source(rules, &input.source));
        let expires = Moment::parse_expiry(&input.expires, rules.settings.zone);
        let expires = problems.check(format_args!("roles[{index}].expires"), expires);
        let (Some(role), Some(source), Some(expires)) = (role, source, expires) else { continue };
        if parsed.iter().any(|it| (it.role, it.source) == (role.id, source)) {
            let twice =
                format!("The role {}{} is listed twice.", role.name, rules.on_source(source));
            problems.add(format_args!("roles[{index}].role"), twice);
        }
        parsed.push(Assignment { role: role.id, source, expires });
    }
    parsed.sort_unstable();
    parsed
}

pub(super) fn parse_overrides(
    change: &Change<'_>,
    problems: &mut Problems,
    inputs: &[OverrideInput],
    stored: &[Override],
) -> Vec<Override> {
    let catalog = &change.rules().seen_from(change.actor.place()).catalog;
    let same_place = |one: &Override, other: &Override| {
        (one.permission, one.source) == (other.permission, other.source)
    };
    let mut parsed: Vec<Override> = Vec::new();
    for (index, input) in inputs.iter().enumerate() {
        if problems.has_enough() {
            break;
        }
        let place = format!("overrides[{index}].");
        let Some(new) = parse_override(change, problems, &place, input) else { continue };
        if parsed.iter().any(|it| same_place(it, &new)) {
            problems.add(
                format_args!("{place}permission"),
                format!("{} is overridden twice.", input.permission),
            );
        }
        let unchanged =
            stored.iter().find(|&it| *it == Override { set_by: it.set_by.clone(), ..new.clone() });
        parsed.push(unchanged.cloned().unwrap_or(new));
    }
    // Dormant ones are not exported, so a list cannot have meant to drop them.
    let is_hidden = |it: &&Override| catalog.is_dormant(it);
    let kept =
        stored.iter().filter(is_hidden).filter(|it| !parsed.iter().any(|new| same_place(it, new)));
    parsed.extend(kept.cloned().collect::<Vec<_>>());
    parsed.sort_unstable_by_key(|it| (it.permission, it.source));
    parsed
}

fn parse_override(
    change: &Change<'_>,
    problems: &mut Problems,
    place: &str,
    input: &OverrideInput,
) -> Option<Override> {
    let rules = &change.rules().seen_from(change.actor.place());
    let permission =
        problems.check(format_args!("{place}permission"), rules.catalog.named(&input.permission));
    let state = text::one_of("state", &input.state, [State::Allow, State::Deny], State::name);
    let state = problems.check(format_args!("{place}state"), state);
    let source = parse_source(rules, &input.source).and_then(|source| match permission {
        Some(it) if source.is_some() && !it.per_source => {
            Err(format!("{} is the same on every source, so it takes none.", it.code))
        }
        _ => Ok(source),
    });
    let source = problems.check(format_args!("{place}source"), source);
    let expires = Moment::parse_expiry(&input.expires, rules.settings.zone);
    let expires = problems.check(format_args!("{place}expires"), expires);
    let reason = problems.check(format_args!("{place}reason"), text::paragraph(&input.reason, 500));
    Some(Override {
        permission: permission?.id,
        source: source?,
        allow: state? == State::Allow,
        expires: expires?,
        reason: reason?,
        set_by: change.actor.account.name.clone(),
    })
}
