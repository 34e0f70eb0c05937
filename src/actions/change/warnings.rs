//! Warns of the grants that a change has left without effect.

use foldhash::HashSet;

use super::Change;
use crate::access::{Account, Evaluator, Rules};
use crate::store::{AccountChange, Invalidation};

const MOST_WARNINGS: usize = 100;

impl Change<'_> {
    pub fn warn(&mut self, warning: String) {
        self.warnings.push(warning);
    }

    /// Adds a warning for each changed role or account in scope, and returns those. A grant that
    /// already had no effect is not repeated.
    pub fn warn_of_grants_without_effect(&mut self) -> Vec<String> {
        let (position, now) = (self.actor.position(), self.actor.now);
        let (old, new) = (self.actor.visible_rules(), self.rules().seen_from(position));
        let of_role = |rules: &Rules, id| -> Vec<String> {
            let Some(role) = rules.roles.get(id) else { return Vec::new() };
            role.allows_without_effect(&rules.catalog)
                .map(|it| format!("In the role {}: {it}", role.name))
                .collect()
        };
        let of_account = |rules: &Rules, account: &Option<Account>| -> Vec<String> {
            let Some(account) =
                account.as_ref().filter(|it| self.actor.scope().holds(rules, it.position()))
            else {
                return Vec::new();
            };
            let found = Evaluator::new(rules, account, now).grants_without_effect();
            found
                .map(|it| format!("For {}: {}", account.name, it.with_advice(&rules.catalog)))
                .collect()
        };
        let roles = self.tx.invalidations().iter().filter_map(|it| match *it {
            Invalidation::Role(id) => Some((of_role(&old, id), of_role(&new, id))),
            _ => None,
        });
        let accounts =
            self.tx.changed_accounts().values().map(|AccountChange { before, after }| {
                (of_account(&old, before), of_account(&new, after))
            });
        let fresh = roles.chain(accounts).flat_map(|(before, after)| {
            let known: HashSet<String> = before.into_iter().collect();
            after.into_iter().filter(move |it| !known.contains(it))
        });
        let mut fresh: Vec<String> = fresh.take(MOST_WARNINGS + 1).collect();
        if let Some(surplus) = fresh.get_mut(MOST_WARNINGS) {
            *surplus = format!("More grants have no effect. Only {MOST_WARNINGS} are listed.");
        }
        self.warnings.extend_from_slice(&fresh);
        fresh
    }
}
