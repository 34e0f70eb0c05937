//! Permission checks on the actor, and the `Permit` that a passed check returns.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Deref, DerefMut};

use crate::access::delegation::MissingPermission;
use crate::access::needs::Need;
use crate::access::{Account, Actor, Rules};
use crate::actions::error::{Error, Refusal, Result};
use crate::domain::{AccountId, SourceId, text};
use crate::store::{AccountChange, Db, Invalidation, Tx};

/// Proof that a check has passed. Only this module can create one, and every write requires one.
#[derive(Clone, Copy)]
pub struct Permit(());

impl Permit {
    /// For what the commit itself writes, after the action's own checks.
    pub(super) const FOR_COMMIT: Self = Self(());
}

/// A write transaction that allows only reads until it is given a `Permit`.
pub struct GuardedTx<'a>(pub(super) Tx<'a>);

impl<'a> GuardedTx<'a> {
    pub fn write(&mut self, _: Permit) -> &mut Tx<'a> {
        &mut self.0
    }

    pub fn next_id(&mut self) -> i64 {
        self.0.next_id()
    }

    pub fn invalidations(&self) -> &BTreeSet<Invalidation> {
        self.0.invalidations()
    }

    pub fn changed_accounts(&self) -> &BTreeMap<AccountId, AccountChange> {
        self.0.changed_accounts()
    }
}

impl Deref for GuardedTx<'_> {
    type Target = Db;

    fn deref(&self) -> &Db {
        &self.0
    }
}

impl DerefMut for GuardedTx<'_> {
    fn deref_mut(&mut self) -> &mut Db {
        &mut self.0
    }
}

impl Actor {
    pub fn require<N: Need>(&self) -> Result<Permit> {
        self.require_any(&N::codes())
    }

    pub fn require_any(&self, codes: &[&str]) -> Result<Permit> {
        if codes.iter().any(|code| self.can_code(code)) {
            self.uses.iter().for_each(|uses| self.note_uses(uses, codes));
            return Ok(Permit(()));
        }
        let evaluator = self.evaluator();
        let catalog = &self.rules.catalog;
        let first = codes.first().and_then(|code| catalog.of_panel(code));
        let codes: Vec<&str> =
            codes.iter().map(|&code| catalog.of_panel(code).map_or(code, |it| &it.code)).collect();
        Err(Error::Refused(Refusal {
            message: format!("This needs the permission {}.", codes.join(" or ")),
            missing: first.map(|it| it.id),
            why: first.map(|it| match evaluator.decide(it, None, None) {
                rule if rule.allows() => "Denied: it is outside the token's scope.".into(),
                rule => evaluator.verdict(it, rule).text,
            }),
        }))
    }

    /// Checks a per-source permission. `typed` is the source's name as entered, for the error.
    pub fn require_on(&self, code: &str, source: SourceId, typed: &str) -> Result<Permit> {
        if let Some(held) =
            self.rules.catalog.find(code).filter(|it| self.is_allowed(it, Some(source)))
        {
            self.uses.iter().for_each(|uses| self.note_use(uses, held));
            return Ok(Permit(()));
        }
        Err(Error::refused(format!("This needs the permission {code} on {}.", text::quoted(typed))))
    }

    pub fn require_root(&self, to: &str) -> Result<Permit> {
        if self.is_root() {
            Ok(Permit(()))
        } else {
            Err(Error::refused(format!("Only root can {to}.")))
        }
    }

    /// Passes only for the system actor, which runs jobs and acts on behalf of visitors.
    pub fn require_system(&self) -> Result<Permit> {
        match self.stored_id() {
            None => self.require_root("do the panel's own work"),
            Some(_) => Err(Error::refused("Only the panel itself does this.")),
        }
    }

    /// Checks only the token's scope, for a token that acts on its owner's account.
    pub fn require_token_for(&self, code: &str) -> Result<Permit> {
        match self.token.as_ref().is_some_and(|token| token.covers(code)) {
            true => Ok(Permit(())),
            false => Err(Error::refused(format!("This token's scope lacks {code}."))),
        }
    }

    pub fn require_operator(&self, to: &str) -> Result<Permit> {
        if self.account.is_operator() {
            return Ok(Permit(()));
        }
        Err(Error::refused(format!("Only staff who belong to no reseller can {to}.")))
    }

    pub fn require_own_sign_in(&self, to: &str) -> Result<Permit> {
        match (&self.real, &self.token) {
            (Some(_), _) => Err(Error::refused(format!("You cannot {to} while impersonating."))),
            (_, Some(_)) => Err(Error::refused(format!("A token cannot {to}."))),
            (None, None) => Ok(Permit(())),
        }
    }

    pub fn require_rank_over(&self, rules: &Rules, target: &Account) -> Result<Permit> {
        if self.grantor().manages(rules, target.position()) {
            return Ok(Permit(()));
        }
        Err(Error::refused(match target.id == self.account.id {
            true => "You cannot do this to your own account.".into(),
            false => format!(
                "You manage only accounts of lower rank than yours, and {} is not one.",
                target.name
            ),
        }))
    }

    /// Required for any action that would let the actor sign in as `target`.
    pub fn require_no_takeover(&self, target: &Account) -> Result<Permit> {
        self.require_rank_over(&self.rules, target)?;
        match self.grantor().missing_against(&self.rules, target) {
            Some(missing) => Err(Error::refused(format!(
                "{} holds {}, which you do not hold permanently, so you cannot take over that account.",
                target.name,
                self.name_of(missing)
            ))),
            None => Ok(Permit(())),
        }
    }

    pub(in crate::actions) fn name_of(&self, missing: MissingPermission<'_>) -> String {
        format!("{}{}", missing.permission.code, self.rules.on_source(missing.source))
    }
}
