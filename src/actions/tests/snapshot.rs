//! A snapshot of everything that the moves can change, as one panel sees it.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::access::{Role, Rules, Scope, dangerously_unscoped};
use crate::actions::Panel;
use crate::domain::{AccountId, ResellerId};
use crate::store;
use crate::store::accounts::{Filter, Record};

pub struct Snapshot {
    pub rules: Arc<Rules>,
    /// The roles, resellers and sources of `rules`, in a form that can be compared.
    pub rules_text: Vec<String>,
    pub accounts: BTreeMap<AccountId, Record>,
    pub passwords: BTreeMap<AccountId, i64>,
    pub resellers: BTreeMap<ResellerId, store::billing::resellers::Record>,
    pub audit_length: i64,
}

impl Snapshot {
    pub fn of(panel: &Panel) -> Self {
        let taken = panel.read(|db| {
            let ids = store::accounts::ids(db, dangerously_unscoped(), Filter::default())?;
            let accounts = store::accounts::find_all(db, dangerously_unscoped(), &ids)?;
            let resellers = store::billing::resellers::all(db, dangerously_unscoped())?;
            let passwords = ids.iter().map(|&id| {
                Ok((id, store::auth::credentials::of(db, dangerously_unscoped(), id)?.epoch))
            });
            Ok(Self {
                passwords: passwords.collect::<store::Result<_>>()?,
                rules: db.rules.clone(),
                rules_text: text_of(&db.rules),
                accounts: accounts.into_iter().map(|it| (it.profile.id, it)).collect(),
                resellers: resellers.into_iter().map(|it| (it.id, it)).collect(),
                audit_length: store::audit::head(db)?.audit_length,
            })
        });
        taken.unwrap()
    }

    pub fn named(&self, name: &str) -> &Record {
        self.accounts.values().find(|it| it.profile.username == name).unwrap()
    }

    /// Compares everything except the audit trail.
    pub fn is_same_as(&self, other: &Self) -> bool {
        (&self.rules_text, &self.accounts, &self.passwords, &self.resellers)
            == (&other.rules_text, &other.accounts, &other.passwords, &other.resellers)
    }
}

fn text_of(rules: &Rules) -> Vec<String> {
    let role = |it: &Role| {
        let states = [&it.allow, &it.deny].map(|set| set.iter().collect::<Vec<_>>());
        format!("{:?}", (it.id, &it.name, &it.title, it.builtin, it.tenant, it.version, states))
    };
    let mut text: Vec<String> = rules.roles.sorted().into_iter().map(role).collect();
    text.extend(rules.resellers.sorted().iter().map(|it| format!("{it:?}")));
    text.extend(rules.sources.sorted().iter().map(|it| format!("{it:?}")));
    text
}

pub fn scope_of(viewer: &Record) -> Scope {
    crate::actions::Actor::new(viewer.account(), Default::default(), None).scope()
}
