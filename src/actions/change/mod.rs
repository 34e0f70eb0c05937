//! The transaction that every action runs in.

pub mod escalation;
pub mod hash_chain;
pub mod invariants;
pub mod known;
pub mod ownership;
mod permit;
mod refusals;

use std::{collections::BTreeSet, sync::Arc};

use self::permit::GuardedTx;
pub use self::permit::Permit;
use super::{
    Actor, Error, Panel, Reader, Result, accounts::Known, audit, audit::Note, auth::impersonation,
};
use crate::{
    access::{Rules, dangerously_unscoped, impact::Impact, needs::Need},
    domain::{AccountId, Moment},
    store,
};

pub struct Change<'a> {
    pub(super) tx: GuardedTx<'a>,
    pub(super) panel: &'a Panel,
    /// Read again under the lock. Its rules are those from before the change.
    pub actor: Actor,
    pub(super) notes: Vec<Note>,
    pub(super) warnings: Vec<String>,
    pub(super) known: Known,
    /// The accounts whose old sessions, tokens and links this change has ended.
    pub(super) promoted: BTreeSet<AccountId>,
    pub(super) has_exposed_credentials: bool,
}

/// A change that was made, or only tried.
pub struct Attempt<T> {
    pub value: T,
    pub impact: Impact,
    pub notes: Vec<Note>,
    pub warnings: Vec<String>,
    pub committed: bool,
}

impl Change<'_> {
    /// The rules with this change's writes so far.
    pub fn rules(&self) -> Arc<Rules> {
        self.tx.rules.clone()
    }

    /// For the queries, which then see this change's writes.
    pub fn reader(&mut self) -> Reader<'_> {
        Reader { db: &mut self.tx, actor: &self.actor, panel: self.panel }
    }

    /// What has been noted for the audit trail, and what the actor should be warned of.
    pub fn so_far(&self) -> (Vec<Note>, Vec<String>) {
        (self.notes.clone(), self.warnings.clone())
    }

    /// Checks and audits what has been done to accounts so far, and lets go of it, so that a long
    /// change needs no more memory than a short one. Only for a change to accounts alone.
    pub(super) fn settle(&mut self) -> Result<()> {
        check_accounts(self, None)?;
        let notes = std::mem::take(&mut self.notes);
        audit::write(&mut self.tx.0, &self.panel.key, &self.actor, &notes)?;
        self.tx.0.forget_accounts(invariants::needs_at_the_end);
        Ok(())
    }

    pub(super) fn require<N: Need>(&self) -> Result<Permit> {
        self.actor.require::<N>()
    }
}

/// An input that carries no version, such as a policy file's, overwrites.
pub(super) fn check_version(seen: Option<i64>, stored: i64) -> Result<()> {
    if seen.is_some_and(|seen| seen != stored) { Err(Error::Stale) } else { Ok(()) }
}

impl Panel {
    /// Runs `work` and commits it with its audit entries, or does nothing but audit a refusal.
    pub fn change<T>(
        &self,
        actor: &Actor,
        work: impl FnOnce(&mut Change<'_>) -> Result<T>,
    ) -> Result<T> {
        let made = self.begin(actor).and_then(|mut change| {
            let value = work_and_check(&mut change, work, None)?;
            commit(change)?;
            Ok(value)
        });
        self.audit_if_refused(actor, made)
    }

    /// Like `change`, and finds who gains and loses what. It commits only if `keep` says so.
    pub fn attempt<T>(
        &self,
        actor: &Actor,
        keep: impl FnOnce(&Impact) -> bool,
        work: impl FnOnce(&mut Change<'_>) -> Result<T>,
    ) -> Result<Attempt<T>> {
        let tried = self.begin(actor).and_then(|mut change| {
            let mut impact = Impact::default();
            let value = work_and_check(&mut change, work, Some(&mut impact))?;
            impact.has_promotion = !change.promoted.is_empty();
            impact.has_exposed_credentials = change.has_exposed_credentials;
            let (committed, warnings) = (keep(&impact), std::mem::take(&mut change.warnings));
            let notes = if committed { commit(change)? } else { change.notes };
            Ok(Attempt { value, impact, notes, warnings, committed })
        });
        self.audit_if_refused(actor, tried)
    }

    fn begin(&self, asker: &Actor) -> Result<Change<'_>> {
        let mut tx = self.database.write()?;
        let mut actor = Actor { rules: tx.rules.clone(), now: Moment::now(), ..asker.clone() };
        // A right that was revoked while this request waited for the lock must not act.
        if actor.stored_id().is_some() {
            for account in [Some(&mut actor.account), actor.real.as_mut()].into_iter().flatten() {
                let found = store::accounts::find(&mut tx, dangerously_unscoped(), account.id)?;
                *account =
                    found.ok_or_else(|| Error::refused("Your account is gone."))?.into_account();
            }
            if actor.judge().inactive().is_some() {
                return Err(Error::refused("Your account is inactive."));
            }
            if let Some(token) = &actor.token {
                let stored = store::auth::tokens::with_hash(&mut tx, &token.hash)?
                    .filter(|it| it.is_live(actor.now));
                stored.ok_or_else(|| Error::refused("The token is revoked or has expired."))?;
            }
            impersonation::check_still_allowed(&actor)?;
        }
        let (notes, warnings, known, promoted, has_exposed_credentials) = Default::default();
        Ok(Change {
            tx: GuardedTx(tx),
            panel: self,
            actor,
            notes,
            warnings,
            known,
            promoted,
            has_exposed_credentials,
        })
    }
}

fn work_and_check<T>(
    change: &mut Change<'_>,
    work: impl FnOnce(&mut Change<'_>) -> Result<T>,
    impact: Option<&mut Impact>,
) -> Result<T> {
    let checked = work(change).and_then(|value| check(change, impact).map(|()| value));
    // A write that failed in the background is the cause of whatever went wrong after it.
    change.tx.0.wait_for_writes()?;
    checked
}

/// What no action can forget, because none is asked to remember it.
fn check(change: &mut Change<'_>, impact: Option<&mut Impact>) -> Result<()> {
    check_accounts(change, impact)?;
    invariants::check(change)
}

/// The part that holds for each account by itself, and so need not wait for the change's end.
fn check_accounts(change: &mut Change<'_>, impact: Option<&mut Impact>) -> Result<()> {
    escalation::oversee(change, impact)?;
    let permit = Permit::FOR_COMMIT;
    super::auth::promotions::end_old_access(change, permit)?;
    super::notifications::follow_access(change, permit)
}

fn commit(mut change: Change<'_>) -> Result<Vec<Note>> {
    audit::write(&mut change.tx.0, &change.panel.key, &change.actor, &change.notes)?;
    change.tx.0.commit()?;
    Ok(change.notes)
}
