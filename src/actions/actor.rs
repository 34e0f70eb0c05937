use std::{
    net::IpAddr,
    sync::{Arc, LazyLock},
};

use super::{Error, Refusal, Result};
use crate::domain::reserved;
use crate::{
    access::{
        Account, Judge, Permission, Place, Rules, Scope,
        delegation::{Giver, Lack},
        needs::Need,
    },
    domain::{AccountId, AccountType, Moment, SourceId},
    store::tokens::Token,
};

/// Who is asking, with the rules as they stood when the request arrived.
#[derive(Clone)]
pub struct Actor {
    pub account: Account,
    /// Who is impersonating `account`.
    pub real: Option<Account>,
    /// The token that the request came with. It can only narrow what the account may do.
    pub token: Option<Arc<Token>>,
    pub address: Option<IpAddr>,
    /// The method and path, for the record of a refusal.
    pub request: String,
    pub rules: Arc<Rules>,
    pub now: Moment,
}

static NO_RULES: LazyLock<Arc<Rules>> = LazyLock::new(Arc::default);

impl Actor {
    /// Held by no stored account.
    const NOBODY: AccountId = AccountId(0);

    pub fn new(account: Account, rules: Arc<Rules>, address: Option<IpAddr>) -> Self {
        Self {
            account,
            real: None,
            token: None,
            address,
            request: String::new(),
            rules,
            now: Moment::now(),
        }
    }

    /// The command line, or the panel itself: root, with no account behind it.
    pub fn system(name: &str) -> Self {
        Self::new(Account::bare(Self::NOBODY, name, AccountType::Root), NO_RULES.clone(), None)
    }

    /// Someone who has not signed in, and holds nothing.
    pub fn visitor(address: Option<IpAddr>) -> Self {
        Self::new(
            Account::bare(Self::NOBODY, reserved::VISITOR, AccountType::Anonymous),
            NO_RULES.clone(),
            address,
        )
    }

    pub fn stored_id(&self) -> Option<AccountId> {
        Some(self.account.id).filter(|&id| id != Self::NOBODY)
    }

    pub fn is_root(&self) -> bool {
        self.account.is_root()
    }

    /// Whether it belongs to a tenant, and so does not see everything.
    pub fn is_confined(&self) -> bool {
        self.place().is_confined()
    }

    /// The rules without the apps of other chains.
    pub fn visible_rules(&self) -> Arc<Rules> {
        self.rules.seen_from(self.place())
    }

    pub fn place(&self) -> Place {
        self.account.place()
    }

    pub fn scope(&self) -> Scope {
        self.place().scope()
    }

    /// The scope for reading one kind of row, which a `view_all` permission widens.
    pub fn reading_scope<N: Need>(&self) -> Scope {
        let mut permissions =
            N::codes().into_iter().filter_map(|code| self.rules.catalog.find(code));
        let is_widened = |permission: &Permission| {
            let mut wideners = self.rules.catalog.wideners_of(permission.id);
            self.is_allowed(permission, None) && wideners.any(|it| self.is_allowed(it, None))
        };
        if permissions.any(is_widened) { Scope::Everything } else { self.scope() }
    }

    pub fn judge(&self) -> Judge<'_> {
        Judge::new(&self.rules, &self.account, self.now)
    }

    pub fn giver(&self) -> Giver<'_> {
        Giver::new(&self.rules, &self.account, self.now)
    }

    pub fn manages(&self, target: Place) -> bool {
        self.giver().manages(&self.rules, target)
    }

    pub fn can<N: Need>(&self) -> bool {
        N::codes().into_iter().any(|code| self.can_code(code))
    }

    pub fn can_code(&self, code: &str) -> bool {
        let permission = self.rules.catalog.find(code).filter(|it| !it.per_source);
        permission.is_some_and(|permission| self.is_allowed(permission, None))
    }

    pub fn is_allowed(&self, permission: &Permission, source: Option<SourceId>) -> bool {
        self.token.as_ref().is_none_or(|token| token.covers(&permission.code))
            && self.judge().allows(permission, source)
    }

    pub fn require<N: Need>(&self) -> Result<()> {
        self.require_any(&N::codes())
    }

    pub fn require_any(&self, codes: &[&str]) -> Result<()> {
        if codes.iter().any(|code| self.can_code(code)) {
            return Ok(());
        }
        let judge = self.judge();
        let first = codes.first().and_then(|code| self.rules.catalog.find(code));
        Err(Error::Refused(Refusal {
            message: format!("This needs the permission {}.", codes.join(" or ")),
            why: first.map(|it| match judge.decide(it, None, None) {
                rule if rule.allows() => "Denied: it is outside the token's scope.".into(),
                rule => judge.verdict(it, rule).text,
            }),
        }))
    }

    pub fn require_root(&self, to: &str) -> Result<()> {
        if self.is_root() { Ok(()) } else { Err(Error::refused(format!("Only root can {to}."))) }
    }

    pub fn require_operator(&self, to: &str) -> Result<()> {
        if self.account.is_operator() {
            return Ok(());
        }
        Err(Error::refused(format!("Only staff who are tied to no reseller can {to}.")))
    }

    pub fn require_own_sign_in(&self, to: &str) -> Result<()> {
        match (&self.real, &self.token) {
            (Some(_), _) => Err(Error::refused(format!("You cannot {to} while impersonating."))),
            (_, Some(_)) => Err(Error::refused(format!("A token cannot {to}."))),
            (None, None) => Ok(()),
        }
    }

    pub fn require_rank_over(&self, rules: &Rules, target: &Account) -> Result<()> {
        if self.giver().manages(rules, target.place()) {
            return Ok(());
        }
        Err(Error::refused(match target.id == self.account.id {
            true => "You cannot do this to your own account.".into(),
            false => format!(
                "You manage only accounts of lower rank than yours, and {} is not one.",
                target.name
            ),
        }))
    }

    /// For whatever would let the actor sign in as `target`.
    pub fn require_no_takeover(&self, target: &Account) -> Result<()> {
        self.require_rank_over(&self.rules, target)?;
        match self.giver().lack_against(&self.rules, target) {
            Some(lack) => Err(Error::refused(format!(
                "{} holds {}, which you do not hold permanently, so you cannot take over that account.",
                target.name,
                self.name_of(lack)
            ))),
            None => Ok(()),
        }
    }

    pub(super) fn name_of(&self, lack: Lack<'_>) -> String {
        format!("{}{}", lack.permission.code, self.rules.on_source(lack.source))
    }
}
