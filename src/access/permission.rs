//! One permission, and sets of them.

use fixedbitset::FixedBitSet;
use serde::{Deserialize, Serialize};

use super::account::Account;
use super::needs::{PANEL_APP, RADIUS_SERVE};
use crate::domain::{AccountId, AccountType, Parsed, PermissionId, Search, text};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Permission {
    pub id: PermissionId,
    pub app: String,
    pub code: String,
    pub title: String,
    pub description: String,
    pub category: String,
    pub page: Option<PermissionId>,
    pub independent: bool,
    pub effect: Effect,
    pub audience: Audience,
    pub per_source: bool,
    /// A subscriber holds it only while paid.
    pub paid_only: bool,
    /// What forward auth calls its holders in `Remote-Groups`. Empty for nothing.
    pub group: String,
    pub widens: Option<PermissionId>,
    pub default_for: Vec<AccountType>,
    pub routes: Vec<String>,
    /// Its index in the app's manifest.
    pub position: i64,
    pub retired: bool,
    /// The chain that its app belongs to, filled in by `Catalog::new`.
    pub chain: Option<AccountId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Effect {
    Read,
    Write,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Audience {
    Everyone,
    Staff,
    Operators,
}

impl Effect {
    pub fn parse(typed: &str) -> Parsed<Self> {
        text::one_of("effect", typed, [Self::Read, Self::Write], Self::name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Read => "read",
            Self::Write => "write",
        }
    }
}

impl Audience {
    pub fn parse(typed: &str) -> Parsed<Self> {
        text::one_of("audience", typed, [Self::Everyone, Self::Staff, Self::Operators], Self::name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Everyone => "everyone",
            Self::Staff => "staff",
            Self::Operators => "operators",
        }
    }
}

impl Permission {
    /// Whether the account's type or reseller rules out this permission, whatever it is granted.
    pub fn is_above(&self, account: &Account) -> bool {
        self.is_above_type(account.kind, account.reseller.is_some())
    }

    pub fn is_above_type(&self, kind: AccountType, tied: bool) -> bool {
        let in_audience = match self.audience {
            Audience::Everyone => true,
            Audience::Staff => kind.is_staff(),
            Audience::Operators => kind.is_staff() && !tied,
        };
        !in_audience || (self.effect == Effect::Write && !kind.may_write())
    }

    /// FreeRADIUS's permission reads network passwords, so its holders cannot pass it on.
    pub fn is_roots_to_give(&self) -> bool {
        self.code.ends_with(RADIUS_SERVE) && self.app == PANEL_APP
    }

    /// The page permission that must also be allowed for this one to take effect.
    pub fn required_page(&self) -> Option<PermissionId> {
        self.page.filter(|_| !self.independent)
    }

    pub fn matches(&self, wanted: &Search) -> bool {
        [&self.code, &self.title, &self.category].iter().any(|text| wanted.finds(text))
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(from = "Vec<PermissionId>", into = "Vec<PermissionId>")]
pub struct PermissionSet(FixedBitSet);

impl From<Vec<PermissionId>> for PermissionSet {
    fn from(ids: Vec<PermissionId>) -> Self {
        Self(ids.into_iter().map(PermissionId::bit).collect())
    }
}

impl From<PermissionSet> for Vec<PermissionId> {
    fn from(set: PermissionSet) -> Self {
        set.iter().collect()
    }
}

impl PermissionSet {
    pub fn contains(&self, id: PermissionId) -> bool {
        self.0.contains(id.bit())
    }

    pub fn insert(&mut self, id: PermissionId) {
        self.0.grow_and_insert(id.bit());
    }

    pub fn set(&mut self, id: PermissionId, present: bool) {
        self.0.grow(id.bit() + 1);
        self.0.set(id.bit(), present);
    }

    pub fn add_all(&mut self, other: &Self) {
        self.0.union_with(&other.0);
    }

    /// Adds the symmetric difference of `one` and `other`.
    pub fn add_difference(&mut self, one: &Self, other: &Self) {
        let mut difference = one.0.clone();
        difference.symmetric_difference_with(&other.0);
        self.0.union_with(&difference);
    }

    pub fn keep_only(&mut self, other: &Self) {
        self.0.intersect_with(&other.0);
    }

    pub fn len(&self) -> usize {
        self.0.count_ones(..)
    }

    pub fn iter(&self) -> impl Iterator<Item = PermissionId> {
        self.0.ones().map(|bit| PermissionId(bit as i64))
    }
}
