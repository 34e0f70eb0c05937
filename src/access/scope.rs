//! Scopes: which tenants' rows an account may read.

use super::account::Position;
use super::network::Nas;
use super::rules::Rules;
use super::tenant::Tenant;
use crate::domain::{AccountId, AccountType, ResellerId};

/// The rows that someone may read. Store functions that read a tenant's rows require one.
///
/// The field is private, so a scope can only come from an `Actor` or `dangerously_unscoped`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scope(Extent);

/// Required instead of a `Scope` by reads that cannot be limited to one tenant.
#[derive(Clone, Copy)]
pub struct Unscoped(());

/// Returns a `Scope` or an `Unscoped` that reads every tenant's rows. It is for jobs, sign-in and
/// the checks before a commit. Never show what it reads to a tenant without an access check.
pub fn dangerously_unscoped<T: From<Unscoped>>() -> T {
    Unscoped(()).into()
}

impl From<Unscoped> for Scope {
    fn from(_: Unscoped) -> Self {
        Self(Extent::Everything)
    }
}

/// What a scope covers, for the store to turn into SQL.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    Everything,
    Chain(AccountId),
    /// A reseller and its direct sub-resellers.
    Reseller(ResellerId),
    Only(AccountId),
}

impl Position {
    pub(super) fn scope(self) -> Scope {
        match self.tenant() {
            _ if !self.kind.is_staff() => Scope::only(self.id),
            tenant => tenant.and_below(),
        }
    }

    /// Whether `other` is in this account's scope.
    pub fn oversees(self, rules: &Rules, other: Self) -> bool {
        self.scope().holds(rules, other)
    }

    pub fn oversees_tenant(self, rules: &Rules, tenant: Tenant) -> bool {
        self.scope().holds_tenant(rules, tenant)
    }

    pub fn tenant(self) -> Tenant {
        match (self.kind, self.reseller, self.admin) {
            (AccountType::Root, ..) => Tenant::Root,
            (AccountType::Admin, ..) => Tenant::Chain(self.id),
            (_, Some(reseller), _) => Tenant::Reseller(reseller),
            (_, None, Some(admin)) => Tenant::Chain(admin),
            (_, None, None) => Tenant::Company,
        }
    }

    pub fn is_confined(self) -> bool {
        self.scope().0 != Extent::Everything
    }

    /// The account's top-level reseller and then its chain, where it has them. Rate and import
    /// limits are shared within each of these tenants.
    pub fn tenants(self, rules: &Rules) -> Vec<Tenant> {
        let family = self.reseller.map(|id| Tenant::Reseller(rules.parent_of(id).unwrap_or(id)));
        family.into_iter().chain(self.tenant().chain(rules).map(Tenant::Chain)).collect()
    }

    pub fn sees(self, rules: &Rules, tenant: Tenant) -> bool {
        tenant.reaches(rules, self.tenant()) || self.scope().holds_tenant(rules, tenant)
    }

    /// Whether this account may log in to the NAS, given the permission. Sources are shared between
    /// chains, so a grant on one must not open another tenant's routers.
    pub fn may_open(self, rules: &Rules, nas: &Nas) -> bool {
        let is_own = |chain| self.tenant().chain(rules) == Some(chain);
        self.kind == AccountType::Root
            || (self.sees(rules, nas.tenant) && nas.tenant.chain(rules).is_none_or(is_own))
    }

    pub fn may_change(self, rules: &Rules, tenant: Tenant) -> bool {
        match tenant {
            Tenant::Root => self.kind == AccountType::Root,
            _ => self.scope().holds_tenant(rules, tenant),
        }
    }
}

impl Scope {
    pub(super) const EVERYTHING: Self = Self(Extent::Everything);

    pub(super) fn only(account: AccountId) -> Self {
        Self(Extent::Only(account))
    }

    pub fn extent(self) -> Extent {
        self.0
    }

    /// Returns a scope of just `account`, or `None` if the account is outside this scope.
    pub fn narrowed_to(self, rules: &Rules, account: Position) -> Option<Self> {
        self.holds(rules, account).then_some(Self::only(account.id))
    }

    pub fn holds(self, rules: &Rules, account: Position) -> bool {
        self == Self::only(account.id) || self.holds_tenant(rules, account.tenant())
    }

    /// Whether everything in `other` is also in this scope.
    pub fn contains(self, rules: &Rules, other: Self) -> bool {
        match other.0 {
            Extent::Everything => self.0 == Extent::Everything,
            Extent::Chain(admin) => self.holds_tenant(rules, Tenant::Chain(admin)),
            Extent::Reseller(id) => self.holds_reseller(rules, id),
            Extent::Only(_) => true,
        }
    }

    pub fn holds_reseller(self, rules: &Rules, reseller: ResellerId) -> bool {
        self.holds_tenant(rules, Tenant::Reseller(reseller))
    }

    pub fn holds_tenant(self, rules: &Rules, tenant: Tenant) -> bool {
        match (self.0, tenant) {
            (Extent::Everything, _) => true,
            (Extent::Chain(admin), _) => tenant.chain(rules) == Some(admin),
            (Extent::Reseller(own), Tenant::Reseller(other)) => {
                own == other || rules.parent_of(other) == Some(own)
            }
            _ => false,
        }
    }
}

impl Tenant {
    pub fn chain(self, rules: &Rules) -> Option<AccountId> {
        match self {
            Self::Root | Self::Company => None,
            Self::Chain(admin) => Some(admin),
            Self::Reseller(reseller) => rules.resellers.get(reseller)?.admin,
        }
    }

    /// The admin's or reseller's id, or 0 for neither. The ids cannot collide, because accounts and
    /// resellers share one sequence.
    pub fn id(self) -> i64 {
        match self {
            Self::Root | Self::Company => 0,
            Self::Chain(admin) => admin.0,
            Self::Reseller(reseller) => reseller.0,
        }
    }

    pub fn reseller(self) -> Option<ResellerId> {
        match self {
            Self::Reseller(reseller) => Some(reseller),
            _ => None,
        }
    }

    /// Whether what this tenant owns may be used by `other`: true for itself and tenants below it.
    pub fn reaches(self, rules: &Rules, other: Tenant) -> bool {
        self.and_below().holds_tenant(rules, other)
    }

    fn and_below(self) -> Scope {
        Scope(match self {
            Self::Root | Self::Company => Extent::Everything,
            Self::Chain(admin) => Extent::Chain(admin),
            Self::Reseller(reseller) => Extent::Reseller(reseller),
        })
    }
}
