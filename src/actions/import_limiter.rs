//! Limits what imports consume: memory for their files, and time under the write lock.

use std::sync::Arc;
use std::time::{Duration, Instant};

use foldhash::HashMap;
use parking_lot::Mutex;

use super::error::{Error, Result};
use crate::access::{Actor, Tenant};
use crate::domain::AccountId;

const FILES_AT_ONCE: usize = 4;
/// One slot is reserved for operators whose scope is everything.
const FILES_OF_TENANTS: usize = FILES_AT_ONCE - 1;
/// The most lock time that a tenant can accumulate. It refills at one second per ten seconds.
const SAVED_UP: Duration = Duration::from_secs(20);
const RECOVERY_FACTOR: u32 = 10;

/// The limits are per process, and not shared between nodes.
#[derive(Default)]
pub struct ImportLimiter {
    /// The accounts that hold a slot, each with its tenants.
    holders: Arc<Mutex<HashMap<AccountId, Vec<Tenant>>>>,
    /// When each budget will be full again.
    full_at: Mutex<HashMap<(Tenant, Budget), Instant>>,
}

/// Previews have a separate budget, so that a preview cannot cause its import to be refused.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Budget {
    Previews,
    Imports,
}

/// The right to process one file. It is released on drop.
pub struct Slot {
    holders: Arc<Mutex<HashMap<AccountId, Vec<Tenant>>>>,
    account: AccountId,
}

/// A chain gets twice a reseller's share, so that one of its resellers cannot use it all.
fn shares(tenant: Tenant) -> u32 {
    if matches!(tenant, Tenant::Chain(_)) { 2 } else { 1 }
}

impl ImportLimiter {
    pub fn slot(&self, actor: &Actor) -> Result<Slot> {
        let (account, tenants) = (actor.account.id, actor.position().tenants(&actor.rules));
        let mut holders = self.holders.lock();
        if holders.contains_key(&account) {
            return Err(Error::conflict("", "Your last import or preview is still running."));
        }
        let has_its_share = |&tenant: &Tenant| {
            holders.values().filter(|it| it.contains(&tenant)).count() >= shares(tenant) as usize
        };
        let of_tenants = holders.values().filter(|it| !it.is_empty()).count();
        if holders.len() >= FILES_AT_ONCE
            || (!tenants.is_empty() && of_tenants >= FILES_OF_TENANTS)
            || tenants.iter().any(has_its_share)
        {
            return Err(Error::conflict("", "Other imports are running. Try again in a minute."));
        }
        holders.insert(account, tenants);
        Ok(Slot { holders: self.holders.clone(), account })
    }

    /// Passes while any budget is left, because an import's duration is not known in advance.
    pub fn check_budget(&self, tenants: &[Tenant], budget: Budget, now: Instant) -> Result<()> {
        let full_at = self.full_at.lock();
        let latest = tenants.iter().filter_map(|&tenant| full_at.get(&(tenant, budget))).max();
        let owed = latest.map(|at| at.saturating_duration_since(now)).unwrap_or_default();
        match owed.checked_sub(SAVED_UP * RECOVERY_FACTOR) {
            Some(wait) => Err(Error::Throttled {
                cause: "Other people's changes wait for imports, and yours have used up their share of time.",
                seconds: wait.as_secs() as i64 + 1,
            }),
            None => Ok(()),
        }
    }

    pub fn charge(&self, tenants: &[Tenant], budget: Budget, used: Duration, now: Instant) {
        let mut full_at = self.full_at.lock();
        full_at.retain(|_, at| *at > now);
        for &tenant in tenants {
            *full_at.entry((tenant, budget)).or_insert(now) +=
                used * RECOVERY_FACTOR / shares(tenant);
        }
    }
}

impl Drop for Slot {
    fn drop(&mut self) {
        self.holders.lock().remove(&self.account);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::domain::ResellerId;

    #[test]
    fn a_tenant_that_has_used_its_time_waits_and_others_do_not() {
        let (limiter, start, seconds) =
            (ImportLimiter::default(), Instant::now(), Duration::from_secs);
        let in_chain = |id| [Tenant::Reseller(ResellerId(id)), Tenant::Chain(AccountId(1))];
        let may = |id, budget, at| {
            limiter.check_budget(&in_chain(id), budget, start + seconds(at)).is_ok()
        };
        limiter.charge(&in_chain(2), Budget::Imports, seconds(19), start);
        assert!(may(2, Budget::Imports, 0));
        limiter.charge(&in_chain(2), Budget::Imports, seconds(6), start);
        assert!(!may(2, Budget::Imports, 49) && may(2, Budget::Imports, 51));
        assert!(may(2, Budget::Previews, 0) && may(3, Budget::Imports, 0));

        // The chain's budget is shared, so adding resellers does not increase it.
        limiter.charge(&in_chain(3), Budget::Imports, seconds(19), start);
        assert!(!may(4, Budget::Imports, 0));
    }
}
