//! Who is asking, and what they may see and do.

use std::collections::BTreeSet;
use std::net::IpAddr;
use std::sync::Arc;

use chrono::NaiveDate;

use super::account::{Account, Position};
use super::decide::Evaluator;
use super::delegation::Grantor;
use super::needs::Need;
use super::permission::Permission;
use super::rules::Rules;
use super::scope::Scope;
use super::token::Token;
use super::uses::Uses;
use crate::domain::{SourceId, Timestamp};

/// Who is asking, with the rules as they stood when the request arrived.
#[derive(Clone)]
pub struct Actor {
    pub account: Account,
    /// Who is impersonating `account`.
    pub real: Option<Account>,
    /// The token that the request came with. It can only narrow what the account may do.
    pub token: Option<Arc<Token>>,
    pub address: Option<IpAddr>,
    /// The method and path, for the audit entry if the request is refused.
    pub request: String,
    pub rules: Arc<Rules>,
    pub now: Timestamp,
    /// Set during a change, in which each check that passes counts as a use.
    pub uses: Option<Arc<Uses>>,
}

impl Actor {
    pub fn is_root(&self) -> bool {
        self.account.is_root()
    }

    /// Whether the actor is limited to a tenant, and so does not see everything.
    pub fn is_confined(&self) -> bool {
        self.position().is_confined()
    }

    /// The rules without the apps of other chains.
    pub fn visible_rules(&self) -> Arc<Rules> {
        self.rules.seen_from(self.position())
    }

    /// Today's date in the panel's time zone.
    pub fn today(&self) -> NaiveDate {
        self.now.day(self.rules.settings.zone)
    }

    pub fn position(&self) -> Position {
        self.account.position()
    }

    pub fn scope(&self) -> Scope {
        self.position().scope()
    }

    /// The actor's own rows and no others.
    pub fn own_scope(&self) -> Scope {
        Scope::only(self.account.id)
    }

    /// The scope for reading one kind of row, which a `view_all` permission widens.
    pub fn reading_scope<N: Need>(&self) -> Scope {
        let mut permissions =
            N::codes().into_iter().filter_map(|code| self.rules.catalog.find(code));
        let is_widened = |permission: &Permission| {
            let mut wideners = self.rules.catalog.wideners_of(permission.id);
            self.is_allowed(permission, None) && wideners.any(|it| self.is_allowed(it, None))
        };
        if permissions.any(is_widened) { Scope::EVERYTHING } else { self.scope() }
    }

    pub fn evaluator(&self) -> Evaluator<'_> {
        Evaluator::new(&self.rules, &self.account, self.now)
    }

    pub fn grantor(&self) -> Grantor<'_> {
        Grantor::new(&self.rules, &self.account, self.now)
    }

    pub fn manages(&self, target: Position) -> bool {
        self.grantor().manages(&self.rules, target)
    }

    pub fn can<N: Need>(&self) -> bool {
        N::codes().into_iter().any(|code| self.can_code(code))
    }

    pub fn can_code(&self, code: &str) -> bool {
        self.held(code).is_some()
    }

    fn held(&self, code: &str) -> Option<&Permission> {
        let catalog = &self.rules.catalog;
        let permission = catalog.of_panel(code).or_else(|| catalog.find(code));
        permission.filter(|it| !it.per_source && self.is_allowed(it, None))
    }

    /// What an impersonator does is no use by the account itself.
    pub fn note_use(&self, uses: &Uses, permission: &Permission) {
        if self.real.is_none() {
            uses.note(self.evaluator(), permission);
        }
    }

    /// Notes a use of each of the codes that the actor holds.
    pub fn note_uses(&self, uses: &Uses, codes: &[&str]) {
        codes.iter().filter_map(|code| self.held(code)).for_each(|it| self.note_use(uses, it));
    }

    /// The groups of the app's permissions that the actor holds, sorted. A group cannot name a source,
    /// so a permission that is decided per source must be held on all of them.
    pub fn groups_in(&self, app: &str) -> BTreeSet<&str> {
        self.group_permissions(app).map(|it| it.group.as_str()).collect()
    }

    pub fn group_permissions(&self, app: &str) -> impl Iterator<Item = &Permission> {
        let is_held = |it: &&Permission| {
            let sources = self.account.named_sources().filter(|_| it.per_source).map(Some);
            [None].into_iter().chain(sources).all(|source| self.is_allowed(it, source))
        };
        let named =
            self.rules.catalog.listed().filter(move |it| !it.group.is_empty() && it.app == app);
        named.filter(is_held)
    }

    pub fn is_allowed(&self, permission: &Permission, source: Option<SourceId>) -> bool {
        self.token.as_ref().is_none_or(|token| token.covers(&permission.code))
            && self.evaluator().allows(permission, source)
    }
}
