//! The transaction that every action runs in.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::impersonator;
use super::notes::{Action, Note, Target, Values, values};
use super::permit::{GuardedTx, Permit};
use crate::access::needs::Need;
use crate::access::{Actor, Rules, dangerously_unscoped};
use crate::actions::accounts::Known;
use crate::actions::error::{Error, Result};
use crate::actions::metrics::Metrics;
use crate::actions::reader::Reader;
use crate::domain::secret::SecretKey;
use crate::domain::{AccountId, Timestamp};
use crate::store;
use crate::store::Tx;

/// A hook that a feature module runs at the end of every change.
pub type BeforeCommit = fn(&mut Change<'_>, Permit) -> Result<()>;

pub struct Change<'a> {
    pub(in crate::actions) tx: GuardedTx<'a>,
    pub(in crate::actions) key: &'a SecretKey,
    pub(in crate::actions) metrics: &'a Metrics,
    pub(in crate::actions) before_commit: &'a [BeforeCommit],
    /// The actor, reloaded under the write lock. Its rules are those from before the change.
    pub actor: Actor,
    pub(in crate::actions) notes: Vec<Note>,
    pub(in crate::actions) warnings: Vec<String>,
    pub(in crate::actions) known: Known,
    /// The accounts whose old sessions, tokens and links this change has ended.
    pub(in crate::actions) promoted: BTreeSet<AccountId>,
    pub(in crate::actions) has_exposed_credentials: bool,
    /// Whether it has written to the history of access.
    pub(super) has_history: bool,
}

impl<'a> Change<'a> {
    pub(in crate::actions) fn begin(
        mut tx: Tx<'a>,
        key: &'a SecretKey,
        metrics: &'a Metrics,
        before_commit: &'a [BeforeCommit],
        asker: Actor,
    ) -> Result<Self> {
        let mut actor = Actor { rules: tx.rules.clone(), now: Timestamp::now(), ..asker };
        // Reload the actor, in case its access was revoked while this request waited for the lock.
        if actor.stored_id().is_some() {
            for account in [Some(&mut actor.account), actor.real.as_mut()].into_iter().flatten() {
                let found = store::accounts::find(&mut tx, dangerously_unscoped(), account.id)?;
                *account =
                    found.ok_or_else(|| Error::refused("Your account is gone."))?.into_account();
            }
            if actor.evaluator().inactive().is_some() {
                return Err(Error::refused("Your account is inactive."));
            }
            if let Some(token) = &actor.token {
                let stored = store::auth::tokens::with_hash(&mut tx, &token.hash)?
                    .filter(|it| it.is_live(actor.now));
                stored.ok_or_else(|| Error::refused("The token is revoked or has expired."))?;
            }
            impersonator::check_still_allowed(&actor)?;
        }
        let (notes, warnings, known, promoted, has_exposed_credentials) = Default::default();
        Ok(Self {
            tx: GuardedTx(tx),
            key,
            metrics,
            before_commit,
            actor,
            notes,
            warnings,
            known,
            promoted,
            has_exposed_credentials,
            has_history: false,
        })
    }

    /// The rules with this change's writes so far.
    pub fn rules(&self) -> Arc<Rules> {
        self.tx.rules.clone()
    }

    /// Returns a reader whose queries see this change's writes.
    pub fn reader(&mut self) -> Reader<'_> {
        Reader { db: &mut self.tx, actor: &self.actor, key: self.key }
    }

    /// Returns the audit notes and the warnings collected so far.
    pub fn so_far(&self) -> (Vec<Note>, Vec<String>) {
        (self.notes.clone(), self.warnings.clone())
    }

    pub(in crate::actions) fn require<N: Need>(&self) -> Result<Permit> {
        self.actor.require::<N>()
    }
}

/// Fails if the input's version is stale. An input with none, such as a policy file's, overwrites.
pub(in crate::actions) fn check_version(seen: Option<i64>, stored: i64) -> Result<()> {
    if seen.is_some_and(|seen| seen != stored) { Err(Error::Stale) } else { Ok(()) }
}

impl Change<'_> {
    pub(in crate::actions) fn note(
        &mut self,
        action: Action,
        target: Target,
        old: Values,
        new: Values,
    ) {
        self.notes.push(Note { action, target, old, new });
    }

    /// Adds an audit note with the fields that differ, if there are any.
    pub(in crate::actions) fn note_difference(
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

    pub(in crate::actions) fn note_saved(
        &mut self,
        target: Target,
        old: Option<Values>,
        new: Values,
    ) {
        match old {
            Some(old) => self.note_difference(Action::Modify, target, old, new),
            None => self.note(Action::Create, target, Values::new(), new),
        }
    }

    /// Adds an audit note with no old value (there is none, or it is secret): "password",
    /// "changed".
    pub(in crate::actions) fn note_event(
        &mut self,
        target: Target,
        field: &str,
        what: impl Into<String>,
    ) {
        self.note(Action::Modify, target, Values::new(), values([(field, what.into())]));
    }

    pub(in crate::actions) fn note_deleted(&mut self, target: Target, old: Values) {
        self.note(Action::Delete, target, old, Values::new());
    }

    pub(in crate::actions) fn own_target(&self) -> Target {
        Target::account(&self.actor.account.name, self.actor.position(), &self.actor.rules)
    }
}
