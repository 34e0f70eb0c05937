//! Steps 2 to 11 of an access decision. Step 1, which looks up the names, is in `question`.

use super::account::{Account, Override, Position};
use super::permission::{Effect, Permission, PermissionSet};
use super::role::{Role, State};
use super::rules::{Reseller, Rules};
use crate::domain::{AccountType, PermissionId, SourceId, Timestamp};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reason {
    UnknownUser,
    UnknownPermission,
    SourceRequired,
    UnknownSource,
    UnknownOwner,
    Inactive,
    Root,
    Ceiling,
    Unpaid,
    SourceBlocked,
    SourceReadOnly,
    OverrideAllow,
    OverrideDeny,
    ResellerCap,
    RoleDeny,
    RoleAllow,
    Default,
    NoGrant,
    PageDenied,
    OutOfScope,
    Widened,
}

impl Reason {
    pub fn allows(self) -> bool {
        use Reason::*;
        matches!(self, Root | OverrideAllow | RoleAllow | Default | Widened)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::UnknownUser => "unknown_user",
            Self::UnknownPermission => "unknown_permission",
            Self::SourceRequired => "source_required",
            Self::UnknownSource => "unknown_source",
            Self::UnknownOwner => "unknown_owner",
            Self::Inactive => "inactive",
            Self::Root => "root",
            Self::Ceiling => "ceiling",
            Self::Unpaid => "unpaid",
            Self::SourceBlocked => "source_blocked",
            Self::SourceReadOnly => "source_read_only",
            Self::OverrideAllow => "override_allow",
            Self::OverrideDeny => "override_deny",
            Self::ResellerCap => "reseller_cap",
            Self::RoleDeny => "role_deny",
            Self::RoleAllow => "role_allow",
            Self::Default => "default",
            Self::NoGrant => "no_grant",
            Self::PageDenied => "page_denied",
            Self::OutOfScope => "out_of_scope",
            Self::Widened => "widened",
        }
    }
}

/// The rule that decided.
#[derive(Clone, Copy, Debug)]
pub enum Rule<'a> {
    Retired,
    /// The permission belongs to another chain's app.
    Foreign,
    /// Holds the inactive reseller, or `None` if the account itself counts as inactive.
    Inactive(Option<&'a Reseller>),
    Root,
    Ceiling,
    Unpaid,
    Blocked(SourceId),
    ReadOnly(SourceId),
    Override(&'a Override),
    Capped(&'a Reseller),
    RoleDenies(&'a Role),
    RoleAllows(&'a Role),
    Default(&'a Role),
    NoGrant,
    PageDenied(PermissionId),
    OutOfScope,
    Widened(&'a Permission),
}

impl Rule<'_> {
    pub fn reason(self) -> Reason {
        match self {
            Self::Retired | Self::Foreign => Reason::UnknownPermission,
            Self::Inactive(_) => Reason::Inactive,
            Self::Root => Reason::Root,
            Self::Ceiling => Reason::Ceiling,
            Self::Unpaid => Reason::Unpaid,
            Self::Blocked(_) => Reason::SourceBlocked,
            Self::ReadOnly(_) => Reason::SourceReadOnly,
            Self::Override(Override { allow: true, .. }) => Reason::OverrideAllow,
            Self::Override(_) => Reason::OverrideDeny,
            Self::Capped(_) => Reason::ResellerCap,
            Self::RoleDenies(_) => Reason::RoleDeny,
            Self::RoleAllows(_) => Reason::RoleAllow,
            Self::Default(_) => Reason::Default,
            Self::NoGrant => Reason::NoGrant,
            Self::PageDenied(_) => Reason::PageDenied,
            Self::OutOfScope => Reason::OutOfScope,
            Self::Widened(_) => Reason::Widened,
        }
    }

    pub fn allows(self) -> bool {
        self.reason().allows()
    }
}

/// Evaluates permissions for one account at one point in time.
#[derive(Clone, Copy)]
pub struct Evaluator<'a> {
    pub rules: &'a Rules,
    pub account: &'a Account,
    pub at: Timestamp,
    ignores_inactivity: bool,
    ignores_payment: bool,
    revives_retired: bool,
}

impl<'a> Evaluator<'a> {
    pub fn new(rules: &'a Rules, account: &'a Account, at: Timestamp) -> Self {
        Self {
            rules,
            account,
            at,
            ignores_inactivity: false,
            ignores_payment: false,
            revives_retired: false,
        }
    }

    /// Also judges a subscriber as if it had paid.
    pub fn as_if_active(self) -> Self {
        Self { ignores_inactivity: true, ..self.as_if_paid() }
    }

    pub fn as_if_paid(self) -> Self {
        Self { ignores_payment: true, ..self }
    }

    pub fn reviving_retired(self, revives_retired: bool) -> Self {
        Self { revives_retired, ..self }
    }

    pub fn at(self, at: Timestamp) -> Self {
        Self { at, ..self }
    }

    pub fn allows(self, permission: &Permission, source: Option<SourceId>) -> bool {
        self.decide(permission, source, None).allows()
    }

    /// If the permission is per source and `source` is `None`, it is evaluated as on a source
    /// that no rule names.
    pub fn decide(
        self,
        permission: &Permission,
        source: Option<SourceId>,
        owner: Option<Position>,
    ) -> Rule<'a> {
        let source = source.filter(|_| permission.per_source);
        let rule = match self.unadjusted(permission, source) {
            Rule::Root => return Rule::Root,
            granted if granted.allows() => {
                self.narrowed(permission, source, owner).unwrap_or(granted)
            }
            denied => denied,
        };
        if !matches!(rule, Rule::NoGrant | Rule::Capped(_) | Rule::OutOfScope) {
            return rule;
        }
        self.widener_of(permission).map_or(rule, Rule::Widened)
    }

    pub fn widener_of(self, permission: &Permission) -> Option<&'a Permission> {
        self.rules.catalog.wideners_of(permission.id).find(|widener| self.allows(widener, None))
    }

    /// Steps 2 to 8: returns the first rule that applies, before page, scope and widening checks.
    pub(super) fn unadjusted(self, permission: &Permission, source: Option<SourceId>) -> Rule<'a> {
        let account = self.account;
        if !self.rules.exists_for(permission.chain, account.position()) {
            return Rule::Foreign;
        }
        if permission.retired && !self.revives_retired {
            return Rule::Retired;
        }
        if let Some(inactive) = self.inactive().filter(|_| !self.ignores_inactivity) {
            return inactive;
        }
        if account.is_root() {
            return Rule::Root;
        }
        if permission.is_above(account) {
            return Rule::Ceiling;
        }
        if permission.paid_only && self.is_unpaid() {
            return Rule::Unpaid;
        }
        if let Some(blocked) = source.filter(|source| account.blocks.contains(source)) {
            return Rule::Blocked(blocked);
        }
        let is_limited =
            |on: &SourceId| permission.effect == Effect::Write && account.read_only.contains(on);
        if let Some(limited) = source.filter(is_limited) {
            return Rule::ReadOnly(limited);
        }
        let live = |on| account.override_of(permission.id, on).filter(|it| it.is_live(self.at));
        if let Some(found) = source.and_then(|on| live(Some(on))).or_else(|| live(None)) {
            return Rule::Override(found);
        }
        if let Some(reseller) = self.capped_by(permission) {
            return Rule::Capped(reseller);
        }
        self.by_roles(permission, source)
    }

    /// Steps 9 and 10: returns a denial if the required page is denied or the
    /// owner is out of scope.
    fn narrowed(
        self,
        permission: &Permission,
        source: Option<SourceId>,
        owner: Option<Position>,
    ) -> Option<Rule<'a>> {
        if let Some(page) = permission.required_page()
            && !self.rules.catalog.get(page).is_some_and(|page| self.allows(page, source))
        {
            return Some(Rule::PageDenied(page));
        }
        let outside = |owner| !self.account.position().scope().holds(self.rules, owner);
        (permission.widens.is_none() && owner.is_some_and(outside)).then_some(Rule::OutOfScope)
    }

    fn is_unpaid(self) -> bool {
        let is_paid = |last_day| self.at.day(self.rules.settings.zone) <= last_day;
        self.account.kind == AccountType::Subscriber
            && !self.ignores_payment
            && !self.account.paid_until.is_some_and(is_paid)
    }

    pub fn inactive(self) -> Option<Rule<'a>> {
        let account = self.account;
        let shut_out =
            account.kind == AccountType::Anonymous && !self.rules.settings.anonymous_access;
        let orphaned = account.reseller.is_some() && self.resellers().next().is_none();
        if !account.active || shut_out || orphaned {
            return Some(Rule::Inactive(None));
        }
        self.resellers().find(|reseller| !reseller.active).map(|it| Rule::Inactive(Some(it)))
    }

    /// The account's reseller, followed by that reseller's parent.
    pub(super) fn resellers(self) -> impl Iterator<Item = &'a Reseller> {
        let find = move |id: Option<_>| self.rules.resellers.get(id?);
        let own = find(self.account.reseller);
        own.into_iter().chain(own.and_then(|own| find(own.parent)))
    }

    fn capped_by(self, permission: &Permission) -> Option<&'a Reseller> {
        let allows =
            |group| self.rules.roles.get(group).is_some_and(|it| it.allow.contains(permission.id));
        let caps = |reseller: &&Reseller| reseller.group.is_some_and(|group| !allows(group));
        self.resellers().find(caps).filter(|_| self.account.kind.is_staff())
    }

    /// The reseller's group, which an account of type `Reseller` holds as if it were a role.
    pub(super) fn own_group(self) -> Option<&'a Role> {
        let reseller =
            self.account.reseller.filter(|_| self.account.kind == AccountType::Reseller)?;
        self.rules.roles.get(self.rules.resellers.get(reseller)?.group?)
    }

    pub(super) fn roles_held(self, source: Option<SourceId>) -> impl Iterator<Item = &'a Role> {
        let assignments = self.account.assignments.iter();
        assignments
            .filter(move |it| it.is_live(self.at) && (it.source.is_none() || it.source == source))
            .filter_map(move |it| self.rules.roles.get(it.role))
            .chain(self.own_group())
    }

    /// The default grants of a chain's app apply only to accounts in that chain.
    pub(super) fn has_by_default(self, role: &Role, permission: &Permission) -> bool {
        let is_in = |chain| self.account.position().tenant().chain(self.rules) == Some(chain);
        role.has_by_default(permission) && permission.chain.is_none_or(is_in)
    }

    fn by_roles(self, permission: &Permission, source: Option<SourceId>) -> Rule<'a> {
        let mut best = Rule::NoGrant;
        for role in self.roles_held(source) {
            best = match (role.state(permission.id), best) {
                (State::Deny, _) => return Rule::RoleDenies(role),
                (State::Allow, Rule::NoGrant | Rule::Default(_)) => Rule::RoleAllows(role),
                (State::Inherit, Rule::NoGrant) if self.has_by_default(role, permission) => {
                    Rule::Default(role)
                }
                _ => best,
            };
        }
        best
    }

    /// A cheap superset of the permissions that the account is allowed at any time, on any source.
    pub fn candidates(self) -> PermissionSet {
        let (catalog, account) = (&self.rules.catalog, self.account);
        let mut set = PermissionSet::default();
        if account.is_root() {
            catalog.even_retired().for_each(|permission| set.insert(permission.id));
        }
        let assigned = account.assignments.iter().filter_map(|it| self.rules.roles.get(it.role));
        for role in assigned.chain(self.own_group()) {
            set.add_all(&role.allow);
            if let Some(kind) = role.builtin {
                set.add_all(catalog.defaults_of(kind));
            }
        }
        account.overrides.iter().for_each(|it| set.insert(it.permission));
        catalog.add_widened(&mut set);
        set
    }
}
