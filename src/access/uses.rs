//! Collects the permissions that staff use, until a job stores them.

use std::sync::{Mutex, MutexGuard, PoisonError};

use chrono::NaiveDate;
use foldhash::HashMap;

use super::decide::Evaluator;
use super::permission::{Permission, PermissionSet};
use crate::domain::{AccountId, PermissionId, Timestamp};

pub type Use = (AccountId, PermissionId, NaiveDate);

#[derive(Default)]
pub struct Uses(Mutex<Today>);

#[derive(Default)]
struct Today {
    day: NaiveDate,
    ends: Option<Timestamp>,
    seen: HashMap<AccountId, PermissionSet>,
    unstored: Vec<Use>,
}

impl Uses {
    fn lock(&self) -> MutexGuard<'_, Today> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Notes an allowed permission, with the page and the wider permissions that it rests on.
    pub fn note(&self, evaluator: Evaluator<'_>, permission: &Permission) {
        let Evaluator { rules, account, at, .. } = evaluator;
        if !account.kind.is_staff() {
            return;
        }
        let Today { day, ends, seen, unstored } = &mut *self.lock();
        if ends.is_none_or(|ends| at >= ends) {
            *day = at.day(rules.settings.zone);
            *ends = Some(Timestamp::end_of(*day, rules.settings.zone));
            seen.clear();
        }
        let seen = seen.entry(account.id).or_default();
        if seen.contains(permission.id) {
            return;
        }
        let direct = [Some(permission.id), permission.required_page()].into_iter().flatten();
        let wideners = direct.clone().flat_map(|id| rules.catalog.wideners_of(id));
        for id in direct.chain(wideners.filter(|it| evaluator.allows(it, None)).map(|it| it.id)) {
            if !seen.contains(id) {
                seen.insert(id);
                unstored.push((account.id, id, *day));
            }
        }
    }

    /// Removes and returns up to `most` uses, the oldest first.
    pub fn take(&self, most: usize) -> Vec<Use> {
        let unstored = &mut self.lock().unstored;
        unstored.drain(..most.min(unstored.len())).collect()
    }

    pub fn put_back(&self, uses: Vec<Use>) {
        self.lock().unstored.extend(uses);
    }
}
