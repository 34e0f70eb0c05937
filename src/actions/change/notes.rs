//! What an action records for the audit trail.

use std::collections::{BTreeMap, BTreeSet};

use crate::access::{Position, Rules, Tenant};
use crate::domain::{AccountId, ResellerId};

/// Field names and their human-readable values. Must never contain a secret.
pub type Values = BTreeMap<String, String>;

pub fn values<const N: usize>(pairs: [(&str, String); N]) -> Values {
    let filled = pairs.into_iter().filter(|(_, value)| !value.is_empty());
    filled.map(|(field, value)| (field.into(), value)).collect()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Create,
    Modify,
    Delete,
    Grant,
    Revoke,
    Refuse,
    SignIn,
    SignOut,
    Impersonate,
    StopImpersonating,
    Renew,
    Upgrade,
    AddMoney,
    RecordPayment,
    WriteOff,
    Reverse,
    Import,
    Export,
}

impl Action {
    pub const ALL: [Self; 18] = [
        Self::Create,
        Self::Modify,
        Self::Delete,
        Self::Grant,
        Self::Revoke,
        Self::Refuse,
        Self::SignIn,
        Self::SignOut,
        Self::Impersonate,
        Self::StopImpersonating,
        Self::Renew,
        Self::Upgrade,
        Self::AddMoney,
        Self::RecordPayment,
        Self::WriteOff,
        Self::Reverse,
        Self::Import,
        Self::Export,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Create => "create",
            Self::Modify => "modify",
            Self::Delete => "delete",
            Self::Grant => "grant",
            Self::Revoke => "revoke",
            Self::Refuse => "refuse",
            Self::SignIn => "sign_in",
            Self::SignOut => "sign_out",
            Self::Impersonate => "impersonate",
            Self::StopImpersonating => "stop_impersonating",
            Self::Renew => "renew",
            Self::AddMoney => "add_money",
            Self::RecordPayment => "record_payment",
            Self::Upgrade => "upgrade",
            Self::WriteOff => "write_off",
            Self::Reverse => "reverse",
            Self::Import => "import",
            Self::Export => "export",
        }
    }

    /// Classifies a change of grants. Each step either grants (`true`) or revokes (`false`).
    pub(in crate::actions) fn of_grants(mut steps: impl Iterator<Item = bool>) -> Self {
        match steps.next() {
            Some(first) if steps.all(|step| step == first) => {
                if first {
                    Self::Grant
                } else {
                    Self::Revoke
                }
            }
            _ => Self::Modify,
        }
    }
}

/// What an entry is about, which determines the scopes that can see it.
#[derive(Clone, Debug)]
pub struct Target {
    pub kind: &'static str,
    pub name: String,
    pub(in crate::actions) account: Option<AccountId>,
    pub(in crate::actions) reseller: Option<ResellerId>,
    pub(in crate::actions) admin: Option<AccountId>,
}

impl Target {
    pub(in crate::actions) fn at(
        kind: &'static str,
        name: &str,
        tenant: Tenant,
        rules: &Rules,
    ) -> Self {
        Self { reseller: tenant.reseller(), admin: tenant.chain(rules), ..Self::global(kind, name) }
    }

    /// A target that is visible only to those who see every tenant.
    pub(in crate::actions) fn global(kind: &'static str, name: &str) -> Self {
        Self { kind, name: name.into(), account: None, reseller: None, admin: None }
    }

    pub(in crate::actions) fn chain(&self) -> Option<AccountId> {
        self.admin
    }

    pub(in crate::actions) fn is_account(&self, id: AccountId) -> bool {
        self.account == Some(id)
    }

    pub(in crate::actions) fn account(name: &str, position: Position, rules: &Rules) -> Self {
        Self { account: Some(position.id), ..Self::at("user", name, position.tenant(), rules) }
    }
}

/// An audit entry that has not yet been appended to the hash chain.
#[derive(Clone, Debug)]
pub struct Note {
    pub action: Action,
    pub target: Target,
    pub old: Values,
    pub new: Values,
}

/// Invalid JSON is returned as raw text, so that a tampered entry can still be shown.
pub fn stored_values(json: &str) -> Values {
    serde_json::from_str(json).unwrap_or_else(|_| values([("unreadable", json.into())]))
}

/// Each field with its old and its new value.
pub fn changes<'a>(
    old: &'a Values,
    new: &'a Values,
) -> Vec<(&'a str, Option<&'a str>, Option<&'a str>)> {
    let fields: BTreeSet<&String> = old.keys().chain(new.keys()).collect();
    let value = |values: &'a Values, field: &String| values.get(field).map(String::as_str);
    fields.into_iter().map(|field| (field.as_str(), value(old, field), value(new, field))).collect()
}
