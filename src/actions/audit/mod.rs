//! The audit trail: what actions note, how it is chained, and how refusals join it.

mod queries;

use std::collections::{BTreeMap, BTreeSet};

pub use self::queries::{Entry, Filter, find, list, page};
use super::Change;
pub use super::change::hash_chain::{Verdict, verify};
pub(super) use super::change::hash_chain::{begin, write};
use crate::{
    access::{Home, Place, Rules},
    domain::{AccountId, ResellerId},
};

/// Field names and their values as people read them. Never a secret.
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
    AddMoney,
    RecordPayment,
    Import,
    Export,
}

impl Action {
    pub const ALL: [Self; 15] = [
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
        Self::AddMoney,
        Self::RecordPayment,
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
            Self::Import => "import",
            Self::Export => "export",
        }
    }

    /// For a change of grants, each step of which gives (`true`) or takes (`false`).
    pub(super) fn of_grants(mut steps: impl Iterator<Item = bool>) -> Self {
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

/// What an entry is about, and so whose scope it follows.
#[derive(Clone, Debug)]
pub struct Target {
    pub kind: &'static str,
    pub name: String,
    pub(super) account: Option<AccountId>,
    pub(super) reseller: Option<ResellerId>,
    pub(super) admin: Option<AccountId>,
}

impl Target {
    pub(super) fn at(kind: &'static str, name: &str, home: Home, rules: &Rules) -> Self {
        Self { reseller: home.reseller(), admin: home.chain(rules), ..Self::global(kind, name) }
    }

    /// Seen only by those whose scope is everything.
    pub(super) fn global(kind: &'static str, name: &str) -> Self {
        Self { kind, name: name.into(), account: None, reseller: None, admin: None }
    }

    pub(super) fn chain(&self) -> Option<AccountId> {
        self.admin
    }

    pub(super) fn is_account(&self, id: AccountId) -> bool {
        self.account == Some(id)
    }

    pub(super) fn account(name: &str, place: Place, rules: &Rules) -> Self {
        Self { account: Some(place.id), ..Self::at("user", name, place.home(), rules) }
    }
}

/// An entry before it has its place in the chain.
#[derive(Clone, Debug)]
pub struct Note {
    pub action: Action,
    pub target: Target,
    pub old: Values,
    pub new: Values,
}

/// An entry that was tampered with is still shown, as far as it goes.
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

impl Change<'_> {
    pub(super) fn note(&mut self, action: Action, target: Target, old: Values, new: Values) {
        self.notes.push(Note { action, target, old, new });
    }

    /// Notes the fields that differ, if any do.
    pub(super) fn note_difference(
        &mut self,
        action: Action,
        target: Target,
        mut old: Values,
        mut new: Values,
    ) {
        old.retain(|field, value| new.get(field) != Some(value) || new.remove(field).is_none());
        if !(old.is_empty() && new.is_empty()) {
            self.note(action, target, old, new);
        }
    }

    pub(super) fn note_saved(&mut self, target: Target, old: Option<Values>, new: Values) {
        match old {
            Some(old) => self.note_difference(Action::Modify, target, old, new),
            None => self.note(Action::Create, target, Values::new(), new),
        }
    }

    /// For what has no old value to show, or only a secret one: "password", "changed".
    pub(super) fn note_event(&mut self, target: Target, field: &str, what: impl Into<String>) {
        self.note(Action::Modify, target, Values::new(), values([(field, what.into())]));
    }

    pub(super) fn note_deleted(&mut self, target: Target, old: Values) {
        self.note(Action::Delete, target, old, Values::new());
    }

    pub(super) fn own_target(&self) -> Target {
        Target::account(&self.actor.account.name, self.actor.place(), &self.actor.rules)
    }
}
