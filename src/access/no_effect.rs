//! Finds grants that do not give what they say, so that none of them looks like a success.

use super::account::{Assignment, Override};
use super::catalog::Catalog;
use super::decide::{Evaluator, Rule};
use super::grant::Granted;
use super::permission::{Effect, Permission};
use super::role::{Outcome, Role, State};
use crate::domain::{AccountType, PermissionId, SourceId, Timestamp, text};

#[derive(PartialEq)]
pub struct NoEffect {
    /// Names the grant, and says why.
    pub text: String,
    pub fix: Option<Fix>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Fix {
    AllowPage {
        page: PermissionId,
        source: Option<SourceId>,
        expires: Option<Timestamp>,
    },
    /// Change the account's level on a source.
    SetLevel(SourceId),
}

impl NoEffect {
    /// With the fix in words, for where there is no button.
    pub fn with_advice(&self, catalog: &Catalog) -> String {
        match self.fix {
            Some(Fix::AllowPage { page, .. }) => {
                format!("{} Allow {} for the same time.", self.text, catalog.code(page))
            }
            Some(Fix::SetLevel(_)) => format!(
                "{} Change that on the Sources tab, or in read_only_sources and blocked_sources.",
                self.text
            ),
            None => self.text.clone(),
        }
    }
}

impl<'a> Evaluator<'a> {
    /// An inactive or unpaid account is judged as it will be afterwards.
    pub fn grants_without_effect(self) -> impl Iterator<Item = NoEffect> {
        let of_roles =
            self.account.assignments.iter().filter_map(move |it| self.no_effect_of_role(it));
        of_roles.chain(
            self.account.overrides.iter().filter_map(move |it| self.no_effect_of_override(it)),
        )
    }

    /// The rule that denies a grant on `source`. One that names no source must be denied on all.
    fn denial(self, permission: &Permission, source: Option<SourceId>) -> Option<Rule<'a>> {
        let this = self.as_if_active();
        let is_everywhere = source.is_none() && permission.per_source;
        let works_somewhere = is_everywhere
            && self.account.named_sources().any(|on| this.allows(permission, Some(on)));
        Some(this.decide(permission, source, None))
            .filter(|rule| !rule.allows() && !works_somewhere)
    }

    /// The first instant before the override ends at which it is denied, and the rule that denies it.
    fn first_denial(self, it: &Override) -> Option<(Timestamp, &'a Permission, Rule<'a>)> {
        let catalog = &self.rules.catalog;
        let permission =
            catalog.get(it.permission).filter(|_| it.allow && !catalog.is_dormant(it))?;
        let instants =
            self.account.expiries().chain([self.at]).filter(|&at| at >= self.at && it.is_live(at));
        let denials = instants
            .filter_map(|at| Some((at, permission, self.at(at).denial(permission, it.source)?)));
        denials.min_by_key(|&(at, ..)| at)
    }

    pub fn no_effect_of_override(self, it: &Override) -> Option<NoEffect> {
        let (at, permission, rule) = self.first_denial(it)?;
        let when = match at == self.at {
            true => String::new(),
            false => format!(" from {}", at.local(self.rules.settings.zone)),
        };
        let text = format!(
            "Allowing {}{} has no effect{when}: {}.",
            permission.code,
            self.rules.on_source(it.source),
            self.because(permission, rule).text
        );
        Some(NoEffect { text, fix: self.fix(rule, it.source, it.expires) })
    }

    /// The page that the override needs, if nothing grants it and nothing denies it on purpose.
    pub fn page_to_allow_with(self, it: &Override) -> Option<&'a Permission> {
        let (at, _, Rule::PageDenied(page)) = self.first_denial(it)? else { return None };
        let page = self.rules.catalog.get(page)?;
        matches!(self.at(at).denial(page, it.source)?, Rule::NoGrant | Rule::Capped(_))
            .then_some(page)
    }

    fn fix(
        self,
        rule: Rule<'_>,
        source: Option<SourceId>,
        expires: Option<Timestamp>,
    ) -> Option<Fix> {
        match rule {
            Rule::PageDenied(page) => {
                let is_possible = !self.rules.catalog.get(page)?.is_above(self.account);
                let source =
                    source.filter(|_| self.rules.catalog.get(page).is_some_and(|it| it.per_source));
                is_possible.then_some(Fix::AllowPage { page, source, expires })
            }
            Rule::Blocked(source) | Rule::ReadOnly(source) => Some(Fix::SetLevel(source)),
            _ => None,
        }
    }

    pub fn no_effect_of_role(self, it: &Assignment) -> Option<NoEffect> {
        let catalog = &self.rules.catalog;
        let role = self.rules.roles.get(it.role).filter(|_| it.is_live(self.at))?;
        let name = format!("The role {}{}", role.name, self.rules.on_source(it.source));
        if let Some(source) = it.source.filter(|_| role.builtin == Some(AccountType::Readonly))
            && self.may_write_on(source)
        {
            let text = format!(
                "{name} limits nothing, and has no effect on writing: roles only add, so {} may still write there.",
                self.account.name
            );
            return Some(NoEffect { text, fix: Some(Fix::SetLevel(source)) });
        }
        let applying = |id: PermissionId| {
            catalog
                .get(id)
                .filter(|found| !found.retired && (it.source.is_none() || found.per_source))
        };
        let mut given = Granted::Role(role.id).gives(self.rules, it.source);
        given.retain(|found| self.rules.exists_for(found.chain, self.account.position()));
        if given.is_empty() && it.source.is_some() && role.deny.iter().find_map(applying).is_none()
        {
            // The limit does the work of Read-only, even where there is nothing to read yet.
            let is_part_of_limit = it.source.is_some_and(|on| self.account.read_only.contains(&on));
            let text =
                format!("{name} has no effect: it sets no permission that is decided per source.");
            return (!is_part_of_limit).then_some(NoEffect { text, fix: None });
        }
        let mut denied: Vec<_> = given
            .iter()
            .filter_map(|&found| Some((found, self.denial(found, it.source)?)))
            .collect();
        let is_whole = denied.len() == given.len();
        if !is_whole {
            // A deny is meant, and so is a limit on the broad built-in roles.
            denied.retain(|(_, rule)| {
                role.builtin.is_none()
                    && matches!(rule, Rule::Ceiling | Rule::Capped(_) | Rule::PageDenied(_))
            });
        }
        // The review of a group already says what it takes from a built-in role.
        let is_usual = role.builtin.is_some() && it.source.is_none();
        let &(permission, rule) =
            denied.first().filter(|it| !(is_usual && matches!(it.1, Rule::Capped(_))))?;
        let extent = if is_whole {
            String::new()
        } else {
            format!(" for {}", text::count(denied.len(), "permission"))
        };
        let text = format!(
            "{name} has no effect{extent}. For {}, {}.",
            permission.code,
            self.because(permission, rule).text
        );
        Some(NoEffect { text, fix: self.fix(rule, it.source, it.expires) })
    }

    fn may_write_on(self, source: SourceId) -> bool {
        let mut writes =
            self.rules.catalog.listed().filter(|it| it.per_source && it.effect == Effect::Write);
        writes.any(|it| self.as_if_active().allows(it, Some(source)))
    }
}

impl Role {
    /// Says why the role's Allow does nothing for an account that holds only this role.
    pub fn no_effect_of(&self, catalog: &Catalog, permission: &Permission) -> Option<String> {
        if self.state(permission.id) != State::Allow || permission.retired {
            return None;
        }
        let why = match (self.outcome(catalog, permission), permission.page) {
            (Outcome::NeedsPage, Some(page)) => format!(
                " without its page. Allow {} too, unless another role does",
                catalog.code(page)
            ),
            (Outcome::AboveType, _) => {
                format!(" on {} accounts, which can never hold it", self.name)
            }
            _ => return None,
        };
        Some(format!("Allowing {} has no effect{why}.", permission.code))
    }

    pub fn allows_without_effect(&self, catalog: &Catalog) -> impl Iterator<Item = String> {
        self.allow.iter().filter_map(|id| self.no_effect_of(catalog, catalog.get(id)?))
    }
}
