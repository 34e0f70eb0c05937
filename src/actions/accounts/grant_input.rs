//! Parses the roles and overrides that come from forms, commands and files.

use crate::access::{Assignment, Override, Role, Rules, State};
use crate::actions::change::Change;
use crate::actions::error::Problems;
use crate::domain::{Parsed, SourceId, Timestamp, text};

/// An empty source or expiry means none.
#[derive(Clone, Default, PartialEq)]
pub struct RoleInput {
    pub role: String,
    pub source: String,
    pub expires: String,
}

#[derive(Clone, Default)]
pub struct OverrideInput {
    pub permission: String,
    pub state: String,
    pub source: String,
    pub expires: String,
    pub reason: String,
}

impl RoleInput {
    pub fn named(role: &str) -> Self {
        Self { role: role.into(), ..Self::default() }
    }
}

fn parse_source(rules: &Rules, typed: &str) -> Parsed<Option<SourceId>> {
    (!typed.trim().is_empty())
        .then(|| rules.source_named(typed).map(|source| source.id))
        .transpose()
}

/// Returns the assignments sorted, so that reordering the input does not count as a change.
pub(super) fn parse_assignments(
    change: &Change<'_>,
    problems: &mut Problems,
    inputs: &[RoleInput],
    held: &[Assignment],
) -> Vec<Assignment> {
    let (rules, viewer) = (&change.tx.rules, change.actor.position());
    let visible =
        |role: &Role| viewer.sees(rules, role.tenant) || held.iter().any(|it| it.role == role.id);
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
        let expires = Timestamp::parse_expiry(&input.expires, rules.settings.zone);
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
    let catalog = &change.rules().seen_from(change.actor.position()).catalog;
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
    // Keep dormant overrides: exports omit them, so their absence is not a request to remove them.
    let is_hidden = |it: &&Override| catalog.is_dormant(it);
    let kept =
        stored.iter().filter(is_hidden).filter(|it| !parsed.iter().any(|new| same_place(it, new)));
    parsed.extend(kept.cloned().collect::<Vec<_>>());
    parsed.sort_unstable_by_key(|it| (it.permission, it.source));
    parsed
}

pub(super) fn parse_override(
    change: &Change<'_>,
    problems: &mut Problems,
    place: &str,
    input: &OverrideInput,
) -> Option<Override> {
    let rules = &change.rules().seen_from(change.actor.position());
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
    let expires = Timestamp::parse_expiry(&input.expires, rules.settings.zone);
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
