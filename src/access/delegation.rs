//! Limits on what anyone but root may grant: rank, "give only what you hold" and "no takeover".

use std::collections::BTreeSet;

use super::account::{Account, Position};
use super::decide::Evaluator;
use super::permission::{Permission, PermissionSet};
use super::role::Role;
use super::rules::Rules;
use crate::domain::{AccountType, ResellerId, SourceId, Timestamp};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Subscriber,
    Staff,
    SubReseller,
    TopReseller,
    Admin,
    Root,
}

fn rank_of_reseller(rules: &Rules, reseller: Option<ResellerId>) -> Rank {
    match reseller.and_then(|id| rules.parent_of(id)) {
        Some(_) => Rank::SubReseller,
        None => Rank::TopReseller,
    }
}

fn rank(rules: &Rules, account: Position) -> Rank {
    match account.kind {
        // Every visitor gets the anonymous account's permissions, so only root may change them.
        AccountType::Root | AccountType::Anonymous => Rank::Root,
        AccountType::Admin => Rank::Admin,
        AccountType::Reseller => rank_of_reseller(rules, account.reseller),
        AccountType::Support | AccountType::Collector | AccountType::Readonly => Rank::Staff,
        AccountType::Subscriber => Rank::Subscriber,
    }
}

/// Whether an account has risen in rank, or its scope covers something that it did not before.
pub fn is_promotion(old: &Rules, before: Position, new: &Rules, after: Position) -> bool {
    rank(new, after) > rank(old, before) || !before.scope().contains(new, after.scope())
}

/// A permission, and the source on which the actor lacks it.
#[derive(Clone, Copy, Debug)]
pub struct MissingPermission<'a> {
    pub permission: &'a Permission,
    pub source: Option<SourceId>,
}

/// Checks what an account may grant to others, and whom it may manage.
pub struct Grantor<'a> {
    evaluator: Evaluator<'a>,
    instants: BTreeSet<Timestamp>,
}

impl<'a> Grantor<'a> {
    pub fn new(rules: &'a Rules, account: &'a Account, now: Timestamp) -> Self {
        let evaluator = Evaluator::new(rules, account, now).as_if_active();
        Self { evaluator, instants: from_now(now, account.expiries()) }
    }

    fn is_root(&self) -> bool {
        self.evaluator.account.is_root()
    }

    fn outranks(&self, other: Rank) -> bool {
        let own = self.evaluator.account.position();
        own.kind.is_staff() && rank(self.evaluator.rules, own) > other
    }

    /// Whether `target` is in scope and of lower rank. `rules` must include the target's reseller,
    /// which may have just been created.
    pub fn manages(&self, rules: &Rules, target: Position) -> bool {
        let scope = self.evaluator.account.position().scope();
        self.is_root() || (scope.holds(rules, target) && self.outranks(rank(rules, target)))
    }

    pub fn manages_reseller(&self, reseller: ResellerId) -> bool {
        let (rules, scope) = (self.evaluator.rules, self.evaluator.account.position().scope());
        scope.holds_reseller(rules, reseller)
            && self.outranks(rank_of_reseller(rules, Some(reseller)))
    }

    pub fn may_create_reseller(&self, under_a_parent: bool) -> bool {
        self.outranks(if under_a_parent { Rank::SubReseller } else { Rank::TopReseller })
    }

    /// Whether the grantor outranks the lowest-ranking account that this type can have.
    pub fn may_create(&self, kind: AccountType) -> bool {
        let lowest = match kind {
            AccountType::Anonymous => return false,
            AccountType::Reseller => Rank::SubReseller,
            _ => rank(self.evaluator.rules, Position { kind, ..self.evaluator.account.position() }),
        };
        self.is_root() || self.outranks(lowest)
    }

    /// Whether the grantor holds the permission now, and still will as its own grants expire.
    pub fn holds(&self, permission: &Permission, source: Option<SourceId>) -> bool {
        self.holds_in(permission.retired, permission, source)
    }

    fn holds_in(&self, revived: bool, permission: &Permission, source: Option<SourceId>) -> bool {
        if permission.is_roots_to_give() && !self.is_root() {
            return false;
        }
        // Those who oversee all chains are exempt, so one chain's app cannot restrict them.
        let is_exempt =
            permission.chain.is_some() && !self.evaluator.account.position().is_confined();
        is_exempt
            || self.instants.iter().all(|&at| {
                self.evaluator.reviving_retired(revived).at(at).allows(permission, source)
            })
    }

    /// Whether it is held on at least one source. That is enough to add it to a role, because what
    /// the role's holders gain is checked when they gain it.
    pub fn holds_somewhere(&self, permission: &Permission) -> bool {
        self.sources().any(|on| self.holds(permission, on))
    }

    /// Whether it is held right now on at least one source. That is enough to put it in a token's
    /// scope, because the owner's permissions are checked each time the token is used.
    pub fn holds_now_somewhere(&self, permission: &Permission) -> bool {
        self.sources().any(|on| self.evaluator.allows(permission, on))
    }

    fn sources(&self) -> impl Iterator<Item = Option<SourceId>> {
        [None].into_iter().chain(self.evaluator.account.named_sources().map(Some))
    }

    /// Returns the first permission that the account would gain, now or after an expiry, and that
    /// the grantor lacks. `among` limits the search to permissions that the change can affect.
    pub fn missing_for_gain<'b>(
        &self,
        before: Option<Evaluator<'_>>,
        after: Evaluator<'b>,
        among: Option<&PermissionSet>,
    ) -> Option<MissingPermission<'b>> {
        if self.is_root() {
            return None;
        }
        let before = before.filter(|&before| !is_reactivation(before, after));
        // Check with and without retired permissions separately. Otherwise a retired permission
        // that widens a live one would count as holding the live one today.
        let any_retired = after.rules.catalog.has_retired();
        let mut worlds = [false, true].into_iter().filter(|&revived| !revived || any_retired);
        worlds.find_map(|revived| {
            let before = before.map(|before| before.as_if_active().reviving_retired(revived));
            self.missing_in_one_state(
                before,
                after.as_if_active().reviving_retired(revived),
                among,
                revived,
            )
        })
    }

    fn missing_in_one_state<'b>(
        &self,
        before: Option<Evaluator<'_>>,
        after: Evaluator<'b>,
        among: Option<&PermissionSet>,
        revived: bool,
    ) -> Option<MissingPermission<'b>> {
        let accounts = || before.iter().map(|it| it.account).chain([after.account]);
        let instants = from_now(self.evaluator.at, accounts().flat_map(Account::expiries));
        let sources = telling_sources(accounts().chain([self.evaluator.account]));
        let plain_subscriber = after
            .rules
            .builtin(AccountType::Subscriber)
            .filter(|_| after.account.kind == AccountType::Subscriber)
            .map(|role| after.account.with_only(role.id));
        let comes_free = |permission: &Permission, source: Option<SourceId>| {
            let evaluator = |plain| {
                Evaluator::new(after.rules, plain, after.at)
                    .as_if_active()
                    .reviving_retired(revived)
            };
            plain_subscriber
                .as_ref()
                .is_some_and(|plain| evaluator(plain).allows(permission, source))
        };
        let gains = |permission: &Permission, source: Option<SourceId>| {
            instants.iter().any(|&at| {
                after.at(at).allows(permission, source)
                    && !before.is_some_and(|before| before.at(at).allows(permission, source))
            })
        };
        let mut candidates = after.candidates();
        if let Some(among) = among {
            candidates.keep_only(among);
        }
        let mut permissions = candidates.iter().filter_map(|id| after.rules.catalog.get(id));
        permissions.find_map(|permission| {
            let beyond = |&on: &Option<SourceId>| {
                !self.holds_in(revived, permission, on)
                    && gains(permission, on)
                    && !comes_free(permission, on)
            };
            sources_of(permission, &sources)
                .find(beyond)
                .map(|source| MissingPermission { permission, source })
        })
    }

    /// Returns the first permission that `target` holds, now or later, and the grantor lacks.
    ///
    /// Scopes need no comparison: an account that is in scope and of lower rank
    /// never has a wider scope.
    pub fn missing_against<'b>(
        &self,
        rules: &'b Rules,
        target: &'b Account,
    ) -> Option<MissingPermission<'b>> {
        self.missing_for_gain(None, Evaluator::new(rules, target, self.evaluator.at), None)
    }

    /// Returns the code of a permission that stops the grantor from giving `role` to an account
    /// like `holder`, so that a role picker can say why it is not offered.
    pub fn missing_for_role(&self, holder: &Account, role: &Role) -> Option<String> {
        if self.is_root() {
            return None;
        }
        let holder = holder.with_only(role.id);
        let missing = self.missing_against(self.evaluator.rules, &holder)?;
        // If the grantor holds it on some source, the role can still be given on that source.
        (!self.holds_somewhere(missing.permission)).then(|| missing.permission.code.clone())
    }

    /// Returns the first permission that the grantor lacks for renaming `source`.
    ///
    /// Other apps refer to a source by name. A new source may take the freed name, or `source` may
    /// take another's. Under that name, `holder` then swaps its rights on `source` for its rights
    /// on other sources, or the reverse.
    pub fn missing_for_source_swap<'b>(
        &self,
        holder: Evaluator<'b>,
        source: SourceId,
    ) -> Option<MissingPermission<'b>> {
        let (holder, sides) = (
            holder.as_if_active().reviving_retired(true),
            [Some(source), Some(SourceId::ANY_OTHER)],
        );
        let instants = from_now(self.evaluator.at, holder.account.expiries());
        let differs = |permission: &Permission| {
            instants.iter().any(|&at| {
                let [here, elsewhere] = sides.map(|on| holder.at(at).allows(permission, on));
                here != elsewhere
            })
        };
        let per_source = holder.rules.catalog.even_retired().filter(|it| it.per_source);
        per_source.filter(|permission| differs(permission)).find_map(|permission| {
            let source = sides.into_iter().find(|&on| !self.holds(permission, on))?;
            Some(MissingPermission { permission, source })
        })
    }
}

/// Reactivating a staff account counts as granting it everything that it holds.
fn is_reactivation(before: Evaluator<'_>, after: Evaluator<'_>) -> bool {
    let is_switched_on = after.account.active && !before.account.active;
    let is_let_back_in = before.inactive().is_some() && after.inactive().is_none();
    after.account.kind.is_staff() && (is_switched_on || is_let_back_in)
}

fn from_now(now: Timestamp, expiries: impl Iterator<Item = Timestamp>) -> BTreeSet<Timestamp> {
    expiries.filter(|&end| end > now).chain([now]).collect()
}

/// The sources worth checking: each one that these accounts name, and one for all the rest.
pub(super) fn telling_sources<'a>(
    accounts: impl Iterator<Item = &'a Account>,
) -> BTreeSet<SourceId> {
    accounts.flat_map(Account::named_sources).chain([SourceId::ANY_OTHER]).collect()
}

pub(super) fn sources_of(
    permission: &Permission,
    sources: &BTreeSet<SourceId>,
) -> impl Iterator<Item = Option<SourceId>> {
    let per_source = permission.per_source;
    let each = sources.iter().rev().filter(move |_| per_source).map(|&source| Some(source));
    each.chain((!per_source).then_some(None))
}
