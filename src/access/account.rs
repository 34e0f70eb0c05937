//! An account as the access engine sees it, with its role assignments, overrides and blocks.

use chrono::NaiveDate;
use serde::{Deserialize, Serialize};

use crate::domain::{
    AccountId, AccountType, PermissionId, ResellerId, RoleId, SourceId, Timestamp,
};

/// All that a decision needs to know about an account.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Account {
    pub id: AccountId,
    pub name: String,
    pub kind: AccountType,
    pub reseller: Option<ResellerId>,
    /// The admin whose chain this account is in, for staff who are tied to no reseller. A tied
    /// account is in its reseller's chain.
    pub admin: Option<AccountId>,
    pub active: bool,
    /// The last day that a subscriber has paid for.
    pub paid_until: Option<NaiveDate>,
    pub assignments: Vec<Assignment>,
    pub overrides: Vec<Override>,
    pub blocks: Vec<SourceId>,
    /// The sources on which it may not write, whatever it is granted.
    pub read_only: Vec<SourceId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Assignment {
    pub role: RoleId,
    pub source: Option<SourceId>,
    pub expires: Option<Timestamp>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Override {
    pub permission: PermissionId,
    pub source: Option<SourceId>,
    pub allow: bool,
    pub expires: Option<Timestamp>,
    pub reason: String,
    pub set_by: String,
}

/// An account's type and tenant, which is enough to work out its scope and rank.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub id: AccountId,
    pub kind: AccountType,
    pub reseller: Option<ResellerId>,
    pub admin: Option<AccountId>,
}

impl Account {
    /// An active account with no reseller and no grants.
    pub fn bare(id: AccountId, name: &str, kind: AccountType) -> Self {
        Self {
            id,
            name: name.into(),
            kind,
            reseller: None,
            admin: None,
            active: true,
            paid_until: None,
            assignments: Vec::new(),
            overrides: Vec::new(),
            blocks: Vec::new(),
            read_only: Vec::new(),
        }
    }

    /// A copy of this account, in the same position, whose only grant is `role`.
    pub fn with_only(&self, role: RoleId) -> Self {
        Self {
            reseller: self.reseller,
            admin: self.admin,
            paid_until: self.paid_until,
            assignments: vec![Assignment::permanent(role)],
            ..Self::bare(self.id, &self.name, self.kind)
        }
    }

    pub fn position(&self) -> Position {
        Position { id: self.id, kind: self.kind, reseller: self.reseller, admin: self.admin }
    }

    pub fn is_root(&self) -> bool {
        self.kind == AccountType::Root
    }

    pub fn is_operator(&self) -> bool {
        self.kind.is_staff() && self.reseller.is_none()
    }

    pub fn override_of(
        &self,
        permission: PermissionId,
        source: Option<SourceId>,
    ) -> Option<&Override> {
        self.overrides.iter().find(|it| it.permission == permission && it.source == source)
    }

    /// The times at which a grant expires, so that decisions can change without any edit.
    pub fn expiries(&self) -> impl Iterator<Item = Timestamp> {
        let of_roles = self.assignments.iter().filter_map(|it| it.expires);
        of_roles.chain(self.overrides.iter().filter_map(|it| it.expires))
    }

    /// The sources that one of its assignments, overrides, blocks or limits names.
    pub fn named_sources(&self) -> impl Iterator<Item = SourceId> {
        let of_roles = self.assignments.iter().filter_map(|it| it.source);
        let of_overrides = self.overrides.iter().filter_map(|it| it.source);
        of_roles.chain(of_overrides).chain(self.blocks.iter().chain(&self.read_only).copied())
    }
}

impl Assignment {
    pub fn permanent(role: RoleId) -> Self {
        Self { role, source: None, expires: None }
    }

    pub fn is_live(&self, at: Timestamp) -> bool {
        self.expires.is_none_or(|end| at < end)
    }
}

impl Override {
    pub fn is_live(&self, at: Timestamp) -> bool {
        self.expires.is_none_or(|end| at < end)
    }

    pub fn state(&self) -> &'static str {
        if self.allow { "allow" } else { "deny" }
    }
}
