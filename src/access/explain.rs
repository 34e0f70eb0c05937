//! Explains access decisions in plain sentences.

use super::account::{Override, Position};
use super::decide::{Evaluator, Rule};
use super::permission::{Audience, Effect, Permission};
use super::role::{Role, State};
use crate::domain::{AccountId, AccountType, PermissionId, ResellerId, RoleId, SourceId};

#[derive(Clone, Debug)]
pub struct Sentence {
    pub text: String,
    pub link: Option<Link>,
}

/// What a sentence links to: the record that holds the rule it describes.
#[derive(Clone, Copy, Debug)]
pub enum Link {
    Account(AccountId),
    Overrides(AccountId),
    Source(AccountId, SourceId),
    Reseller(ResellerId),
    State(RoleId, PermissionId),
    Permission(PermissionId),
}

impl Sentence {
    pub(super) fn plain(text: String) -> Self {
        Self { text, link: None }
    }

    fn about(link: Link, text: String) -> Self {
        Self { text, link: Some(link) }
    }
}

impl<'a> Evaluator<'a> {
    /// The decision in one sentence: "Denied: Acme's group JR-SALES does not include it."
    pub fn verdict(self, permission: &Permission, rule: Rule<'_>) -> Sentence {
        let Sentence { text, link } = self.because(permission, rule);
        let answer = if rule.allows() { "Allowed" } else { "Denied" };
        Sentence { text: format!("{answer}: {text}."), link }
    }

    pub fn trace(
        self,
        permission: &Permission,
        source: Option<SourceId>,
        owner: Option<Position>,
    ) -> Vec<Sentence> {
        let source = source.filter(|_| permission.per_source);
        let first = self.unadjusted(permission, source);
        let last = self.decide(permission, source, owner);
        let mut trace = self.steps_before(first, permission, source);
        if first.reason() != last.reason() {
            let Sentence { text, link } = self.because(permission, first);
            let so_far = if first.allows() { "allowed" } else { "denied" };
            trace.push(Sentence { text: format!("So far {so_far}: {text}."), link });
        }
        let page = permission.required_page().and_then(|page| self.rules.catalog.get(page));
        if let Some(page) = page.filter(|_| first.allows() && !self.account.is_root()) {
            let Sentence { text, link } = self.verdict(page, self.decide(page, source, None));
            trace
                .push(Sentence { text: format!("It needs its page, {}. {text}", page.code), link });
        }
        trace.push(self.verdict(permission, last));
        trace
    }

    /// Describes the checks that ran before `rule` and did not decide.
    fn steps_before(
        self,
        rule: Rule<'_>,
        permission: &Permission,
        source: Option<SourceId>,
    ) -> Vec<Sentence> {
        let account = self.account;
        if matches!(rule, Rule::Retired | Rule::Foreign | Rule::Inactive(_) | Rule::Root) {
            return Vec::new();
        }
        let is_active = format!("{} is an active {} account.", account.name, account.kind);
        let mut steps = vec![Sentence::about(Link::Account(account.id), is_active)];
        if matches!(rule, Rule::Ceiling | Rule::Unpaid | Rule::Blocked(_) | Rule::ReadOnly(_)) {
            return steps;
        }
        let applies = |on: Option<SourceId>| on.is_none() || on == source;
        let overrides = account.overrides.iter().filter(|it| it.permission == permission.id);
        for expired in overrides.filter(|it| applies(it.source) && !it.is_live(self.at)) {
            let text = format!("An override has expired: {}.", self.terms(expired));
            steps.push(Sentence::about(Link::Overrides(account.id), text));
        }
        if matches!(rule, Rule::Override(_)) {
            return steps;
        }
        steps.push(Sentence::plain("No override is in force.".into()));
        if matches!(rule, Rule::Capped(_)) {
            return steps;
        }
        for reseller in self.resellers().filter(|_| account.kind.is_staff()) {
            let Some(group) = reseller.group else { continue };
            let name = self.rules.roles.name(group);
            let text = format!("{}'s group {name} includes it.", reseller.name);
            steps.push(Sentence::about(Link::State(group, permission.id), text));
        }
        for expired in
            account.assignments.iter().filter(|it| applies(it.source) && !it.is_live(self.at))
        {
            let text = format!("The role {} has expired.", self.rules.roles.name(expired.role));
            steps.push(Sentence::about(Link::Account(account.id), text));
        }
        steps.extend(self.roles_held(source).map(|role| role_says(self, role, permission)));
        steps
    }

    pub(super) fn because(self, permission: &Permission, rule: Rule<'_>) -> Sentence {
        let (rules, account) = (self.rules, self.account);
        let (name, own) = (&account.name, Link::Account(account.id));
        let state = |role: &Role| Link::State(role.id, permission.id);
        let (link, text) = match rule {
            Rule::Retired => (Link::Permission(permission.id), "it is retired".into()),
            Rule::Foreign => (own, format!("it does not exist for {name}")),
            Rule::Inactive(Some(reseller)) => {
                (Link::Reseller(reseller.id), format!("the reseller {} is inactive", reseller.name))
            }
            Rule::Inactive(None) if account.kind == AccountType::Anonymous && account.active => {
                (own, "anonymous access is off".into())
            }
            Rule::Inactive(None) => (own, format!("{name} is inactive")),
            Rule::Root => (own, format!("{name} is root")),
            Rule::Ceiling => (Link::Permission(permission.id), self.ceiling(permission)),
            Rule::Unpaid => match account.paid_until {
                Some(day) => {
                    (own, format!("it needs paid time, and that of {name} ended on {day}"))
                }
                None => (own, format!("it needs paid time, and {name} has none")),
            },
            Rule::Blocked(source) => (
                Link::Source(account.id, source),
                format!("{name} is blocked from {}", rules.sources.name(source)),
            ),
            Rule::ReadOnly(source) => (
                Link::Source(account.id, source),
                format!("{name} is limited to reading on {}", rules.sources.name(source)),
            ),
            Rule::Override(found) => {
                (Link::Overrides(account.id), format!("an override says {}", self.terms(found)))
            }
            Rule::Capped(reseller) => (
                reseller.group.map_or(own, |group| Link::State(group, permission.id)),
                format!(
                    "{}'s group {} does not include it",
                    reseller.name,
                    rules.roles.name(reseller.group)
                ),
            ),
            Rule::RoleDenies(role) => (state(role), format!("the role {} denies it", role.name)),
            Rule::RoleAllows(role) => (state(role), format!("the role {} allows it", role.name)),
            Rule::Default(role) => {
                (state(role), format!("the role {} has it by default", role.name))
            }
            Rule::NoGrant => (own, format!("no role of {name} grants it")),
            Rule::PageDenied(page) => (
                Link::Permission(page),
                format!("its page, {}, is denied", rules.catalog.code(page)),
            ),
            Rule::OutOfScope => (own, format!("the owner is outside the scope of {name}")),
            Rule::Widened(wider) => {
                (Link::Permission(wider.id), format!("{} is allowed, and widens it", wider.code))
            }
        };
        Sentence::about(link, text)
    }

    pub fn ceiling(self, permission: &Permission) -> String {
        let kind = self.account.kind;
        match permission.audience {
            _ if permission.effect == Effect::Write && !kind.may_write() => {
                format!("{kind} accounts never hold a write permission")
            }
            Audience::Operators => "it is only for staff who belong to no reseller".into(),
            Audience::Staff | Audience::Everyone => "it is only for staff".into(),
        }
    }

    fn terms(self, found: &Override) -> String {
        let zone = self.rules.settings.zone;
        let until = found.expires.map(|end| format!(" until {}", end.as_expiry(zone)));
        let on = self.rules.on_source(found.source);
        format!("{}{on}{}", found.state(), until.unwrap_or_default())
    }
}

fn role_says(evaluator: Evaluator<'_>, role: &Role, permission: &Permission) -> Sentence {
    let says = match role.state(permission.id) {
        State::Allow => "allows it",
        State::Deny => "denies it",
        State::Inherit if evaluator.has_by_default(role, permission) => "has it by default",
        State::Inherit => "says nothing about it",
    };
    Sentence::about(Link::State(role.id, permission.id), format!("The role {} {says}.", role.name))
}
