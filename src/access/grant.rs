//! A role assignment or an allowing override, as requests and reviews handle both.

use serde::Serialize;

use super::account::Account;
use super::permission::Permission;
use super::role::State;
use super::rules::Rules;
use crate::domain::text::name_in_notice;
use crate::domain::{PermissionId, RoleId, SourceId, Timestamp};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum Granted {
    Role(RoleId),
    Permission(PermissionId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Grant {
    pub what: Granted,
    pub source: Option<SourceId>,
    pub expires: Option<Timestamp>,
}

impl Granted {
    pub fn either(permission: Option<PermissionId>, role: Option<RoleId>) -> Option<Self> {
        permission.map(Self::Permission).or(role.map(Self::Role))
    }

    pub fn permission(self) -> Option<PermissionId> {
        if let Self::Permission(id) = self { Some(id) } else { None }
    }

    pub fn role(self) -> Option<RoleId> {
        if let Self::Role(id) = self { Some(id) } else { None }
    }

    /// Such as "role NOC on north".
    pub fn words(self, rules: &Rules, source: Option<SourceId>) -> String {
        let on = rules.on_source(source);
        match self {
            Self::Role(id) => format!("role {}{on}", rules.roles.name(id)),
            Self::Permission(id) => format!("permission {}{on}", rules.catalog.code(id)),
        }
    }

    /// Like `words`, with names quoted and shortened, for a message that may leave the panel.
    pub fn words_in_notice(self, rules: &Rules, source: Option<SourceId>) -> String {
        let on = source.map(|id| format!(" on {}", name_in_notice(rules.sources.name(id))));
        let on = on.unwrap_or_default();
        match self {
            Self::Role(id) => format!("role {}{on}", name_in_notice(rules.roles.name(id))),
            Self::Permission(id) => format!("permission {}{on}", rules.catalog.code(id)),
        }
    }

    /// The permissions that it allows, whatever else may deny them.
    pub fn gives(self, rules: &Rules, source: Option<SourceId>) -> Vec<&Permission> {
        let catalog = &rules.catalog;
        let ids: Vec<PermissionId> = match (self, self.role().and_then(|id| rules.roles.get(id))) {
            (Self::Permission(id), _) => vec![id],
            (_, Some(role)) => {
                let defaults =
                    role.builtin.into_iter().flat_map(|it| catalog.defaults_of(it).iter());
                role.allow
                    .iter()
                    .chain(defaults.filter(|&id| role.state(id) == State::Inherit))
                    .collect()
            }
            (_, None) => Vec::new(),
        };
        let found = ids.into_iter().filter_map(|id| catalog.get(id));
        found.filter(|it| !it.retired && (source.is_none() || it.per_source)).collect()
    }
}

impl Account {
    /// The grants that have not expired by `at`.
    pub fn grants(&self, at: Timestamp) -> impl Iterator<Item = Grant> {
        let roles =
            self.assignments.iter().map(|it| (Granted::Role(it.role), it.source, it.expires));
        let allowed = self.overrides.iter().filter(|it| it.allow);
        roles
            .chain(allowed.map(|it| (Granted::Permission(it.permission), it.source, it.expires)))
            .map(|(what, source, expires)| Grant { what, source, expires })
            .filter(move |it| it.expires.is_none_or(|end| at < end))
    }

    pub fn grant_of(
        &self,
        what: Granted,
        source: Option<SourceId>,
        at: Timestamp,
    ) -> Option<Grant> {
        self.grants(at).find(|it| (it.what, it.source) == (what, source))
    }
}
