//! Roles, and the state (allow, deny or inherit) that a role has for each permission.

use serde::{Deserialize, Serialize};

use super::catalog::Catalog;
use super::permission::{Permission, PermissionSet};
use super::tenant::Tenant;
use crate::domain::{AccountType, Parsed, PermissionId, RoleId, text};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Role {
    pub id: RoleId,
    pub name: String,
    pub title: String,
    pub description: String,
    pub builtin: Option<AccountType>,
    pub tenant: Tenant,
    pub version: i64,
    pub allow: PermissionSet,
    pub deny: PermissionSet,
}

/// Ordered from least to most permissive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum State {
    Deny,
    Inherit,
    Allow,
}

impl State {
    pub const ALL: [Self; 3] = [Self::Allow, Self::Deny, Self::Inherit];

    pub fn parse(typed: &str) -> Parsed<Self> {
        text::one_of("state", typed, Self::ALL, Self::name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Allow => "allow",
            Self::Deny => "deny",
            Self::Inherit => "inherit",
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Allow => "Allow",
            Self::Deny => "Deny",
            Self::Inherit => "Inherit",
        }
    }
}

/// The effective result of a role's state, for an account that holds only that role.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Allowed,
    Widened,
    Denied,
    NotGranted,
    NeedsPage,
    AboveType,
}

impl Outcome {
    pub fn is_allowed(self) -> bool {
        matches!(self, Self::Allowed | Self::Widened)
    }

    pub fn words(self) -> &'static str {
        match self {
            Self::Allowed => "allowed",
            Self::Widened => "allowed by a wider permission",
            Self::Denied => "denied",
            Self::NotGranted => "not granted",
            Self::NeedsPage => "denied without its page",
            Self::AboveType => "never for this type",
        }
    }
}

impl Role {
    /// A custom role that has no name and sets nothing.
    pub fn blank(id: RoleId, tenant: Tenant) -> Self {
        let (name, title, description, allow, deny) = Default::default();
        Self { id, name, title, description, builtin: None, tenant, version: 0, allow, deny }
    }

    pub fn is_root(&self) -> bool {
        self.builtin == Some(AccountType::Root)
    }

    pub fn state(&self, permission: PermissionId) -> State {
        match (self.deny.contains(permission), self.allow.contains(permission)) {
            (true, _) => State::Deny,
            (_, true) => State::Allow,
            _ => State::Inherit,
        }
    }

    pub fn set(&mut self, permission: PermissionId, state: State) {
        self.allow.set(permission, state == State::Allow);
        self.deny.set(permission, state == State::Deny);
    }

    /// The permissions whose state differs from that in `other`, or from inherit if it is `None`.
    pub fn differences_from(&self, other: Option<&Self>) -> PermissionSet {
        let (none, mut changed) = (PermissionSet::default(), PermissionSet::default());
        changed.add_difference(&self.allow, other.map_or(&none, |it| &it.allow));
        changed.add_difference(&self.deny, other.map_or(&none, |it| &it.deny));
        changed
    }

    pub fn has_by_default(&self, permission: &Permission) -> bool {
        self.builtin.is_some_and(|kind| permission.default_for.contains(&kind))
    }

    pub fn outcome(&self, catalog: &Catalog, permission: &Permission) -> Outcome {
        let allows =
            |other: &Permission| !other.retired && self.outcome(catalog, other).is_allowed();
        let above = |kind: AccountType| permission.is_above_type(kind, kind.is_always_tied());
        let lacks_page = |page: PermissionId| !catalog.get(page).is_some_and(allows);
        match self.state(permission.id) {
            _ if self.is_root() => Outcome::Allowed,
            _ if self.builtin.is_some_and(above) => Outcome::AboveType,
            State::Deny => Outcome::Denied,
            State::Inherit if !self.has_by_default(permission) => {
                match catalog.wideners_of(permission.id).any(allows) {
                    true => Outcome::Widened,
                    false => Outcome::NotGranted,
                }
            }
            _ if permission.required_page().is_some_and(lacks_page) => Outcome::NeedsPage,
            _ => Outcome::Allowed,
        }
    }
}
