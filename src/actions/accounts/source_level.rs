//! The usual levels of access to one source, each a fixed set of an account's rules there.

use super::lookup::find_managed;
use super::writes::save;
use crate::access::{Assignment, Rules};
use crate::actions::change::Change;
use crate::actions::change::transaction::check_version;
use crate::actions::error::{Error, Result};
use crate::domain::{AccountType, Parsed, SourceId, text};
use crate::store::accounts::Record;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SourceLevel {
    /// No rule on the source.
    AsEverywhere,
    /// The role `admin`.
    Admin,
    /// The role `readonly`, which gives the reads, and the limit, which takes the writes away.
    ReadOnly,
    Blocked,
}

impl SourceLevel {
    pub const ALL: [Self; 4] = [Self::AsEverywhere, Self::Admin, Self::ReadOnly, Self::Blocked];

    pub fn parse(typed: &str) -> Parsed<Self> {
        text::one_of("level", typed, Self::ALL, Self::name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::AsEverywhere => "everywhere",
            Self::Admin => "admin",
            Self::ReadOnly => "read-only",
            Self::Blocked => "blocked",
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::AsEverywhere => "As everywhere",
            Self::Admin => "Admin",
            Self::ReadOnly => "Read-only",
            Self::Blocked => "Blocked",
        }
    }

    /// The account with this level in place of all its rules on the source.
    pub fn applied_to(self, rules: &Rules, record: &Record, source: SourceId) -> Record {
        let mut after = record.clone();
        after.clear_source(source);
        let role = match self {
            Self::Admin => rules.builtin(AccountType::Admin),
            Self::ReadOnly => rules.builtin(AccountType::Readonly),
            Self::AsEverywhere | Self::Blocked => None,
        };
        after.assignments.extend(role.map(|it| Assignment {
            role: it.id,
            source: Some(source),
            expires: None,
        }));
        after.blocks.extend((self == Self::Blocked).then_some(source));
        after.read_only.extend((self == Self::ReadOnly).then_some(source));
        after.assignments.sort_unstable();
        after.blocks.sort_unstable();
        after.read_only.sort_unstable();
        after
    }

    /// The level that the account's rules on the source are exactly, if there is one.
    pub fn exactly(rules: &Rules, record: &Record, source: SourceId) -> Option<Self> {
        Self::ALL.into_iter().find(|level| level.applied_to(rules, record, source) == *record)
    }

    /// Like `exactly`, but a block hides any other rule, and a limit alone is read-only too.
    pub fn nearest(rules: &Rules, record: &Record, source: SourceId) -> Option<Self> {
        let rules_here = record.account().named_sources().filter(|&it| it == source).count();
        if record.blocks.contains(&source) {
            Some(Self::Blocked)
        } else if record.read_only.contains(&source) && rules_here == 1 {
            Some(Self::ReadOnly)
        } else {
            Self::exactly(rules, record, source)
        }
    }
}

/// Fails if the account has changed since `seen`.
pub fn set_source_level(
    change: &mut Change<'_>,
    seen: &Record,
    source: SourceId,
    level: SourceLevel,
) -> Result<Record> {
    let (before, rules) = (find_managed(change, seen.profile.id)?, change.rules());
    check_version(Some(seen.profile.version), before.profile.version)?;
    rules.sources.get(source).ok_or(Error::NotFound)?;
    save(change, &before, level.applied_to(&rules, &before, source), None).map(|(record, _)| record)
}
