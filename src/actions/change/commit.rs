//! Runs an action, then the checks that come before every commit, and then commits.

use super::notes::Note;
use super::permit::Permit;
use super::transaction::Change;
use super::{escalation, hash_chain, invariants};
use crate::access::impact::Impact;
use crate::actions::error::Result;
use crate::store::governance::history;

/// The result of a change that was either committed or rolled back.
pub struct Attempt<T> {
    pub value: T,
    pub impact: Impact,
    pub notes: Vec<Note>,
    pub warnings: Vec<String>,
    pub committed: bool,
}

impl Change<'_> {
    pub(in crate::actions) fn run<T>(
        mut self,
        work: impl FnOnce(&mut Change<'_>) -> Result<T>,
    ) -> Result<T> {
        let value = work_and_check(&mut self, work, None)?;
        commit(self)?;
        Ok(value)
    }

    pub(in crate::actions) fn attempt<T>(
        mut self,
        keep: impl FnOnce(&Impact) -> bool,
        work: impl FnOnce(&mut Change<'_>) -> Result<T>,
    ) -> Result<Attempt<T>> {
        let mut impact = Impact::default();
        let value = work_and_check(&mut self, work, Some(&mut impact))?;
        impact.has_promotion = !self.promoted.is_empty();
        impact.has_exposed_credentials = self.has_exposed_credentials;
        let (committed, warnings) = (keep(&impact), std::mem::take(&mut self.warnings));
        let notes = if committed { commit(self)? } else { self.notes };
        Ok(Attempt { value, impact, notes, warnings, committed })
    }

    /// Checks and audits the account changes so far and then drops them, so that a long change uses
    /// no more memory than a short one. Use it only in a change that modifies nothing but accounts.
    pub(in crate::actions) fn settle(&mut self) -> Result<()> {
        check_accounts(self, None)?;
        let notes = std::mem::take(&mut self.notes);
        hash_chain::write(&mut self.tx.0, self.key, &self.actor, &notes)?;
        self.has_history |= history::record_accounts(&mut self.tx.0)?;
        self.tx.0.forget_accounts(invariants::needs_at_the_end);
        Ok(())
    }
}

fn work_and_check<T>(
    change: &mut Change<'_>,
    work: impl FnOnce(&mut Change<'_>) -> Result<T>,
    impact: Option<&mut Impact>,
) -> Result<T> {
    work(change).and_then(|value| check(change, impact).map(|()| value))
}

/// Checks that run before every commit, so that no action has to call them itself.
fn check(change: &mut Change<'_>, impact: Option<&mut Impact>) -> Result<()> {
    check_accounts(change, impact)?;
    invariants::check(change)
}

/// The checks that apply to each account separately, and so can run before the change ends.
fn check_accounts(change: &mut Change<'_>, impact: Option<&mut Impact>) -> Result<()> {
    escalation::check(change, impact)?;
    change.before_commit.iter().try_for_each(|step| step(change, Permit::FOR_COMMIT))
}

pub(super) fn commit(mut change: Change<'_>) -> Result<Vec<Note>> {
    hash_chain::write(&mut change.tx.0, change.key, &change.actor, &change.notes)?;
    let tx = &mut change.tx.0;
    let recorded = [
        change.has_history,
        history::record_accounts(tx)?,
        history::record_rules(tx, &change.actor.rules)?,
    ];
    if recorded.contains(&true) {
        history::stamp_change(tx)?;
    }
    change.tx.0.commit()?;
    Ok(change.notes)
}
