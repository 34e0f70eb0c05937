//! An access question that refers to things by name, and step 1 of the decision: looking them up.

use super::account::{Account, Position};
use super::decide::{Evaluator, Reason};
use super::explain::Sentence;
use super::permission::Permission;
use super::rules::Rules;
use crate::domain::text::quoted;
use crate::domain::{SourceId, Timestamp};

#[derive(Clone, Copy)]
pub struct Question<'a> {
    /// `None` if no account has the requested name.
    pub account: Option<&'a Account>,
    pub permission: &'a str,
    pub source: Option<&'a str>,
    /// `Some(None)` if an owner was named and there is no such account.
    pub owner: Option<Option<Position>>,
    pub at: Timestamp,
}

pub struct Answer {
    pub reason: Reason,
    /// The checks that ran, ending with the one that decided.
    pub trace: Vec<Sentence>,
}

struct Resolved<'a> {
    evaluator: Evaluator<'a>,
    permission: &'a Permission,
    source: Option<SourceId>,
    owner: Option<Position>,
}

impl<'a> Question<'a> {
    pub fn reason(self, rules: &'a Rules) -> Reason {
        match self.resolve(rules) {
            Ok(it) => it.evaluator.decide(it.permission, it.source, it.owner).reason(),
            Err(reason) => reason,
        }
    }

    pub fn answer(self, rules: &'a Rules) -> Answer {
        let trace = match self.resolve(rules) {
            Ok(it) => it.evaluator.trace(it.permission, it.source, it.owner),
            Err(reason) => {
                vec![Sentence::plain(format!("Denied: {}", self.unknown(rules, reason)))]
            }
        };
        Answer { reason: self.reason(rules), trace }
    }

    fn resolve(self, rules: &'a Rules) -> Result<Resolved<'a>, Reason> {
        let account = self.account.ok_or(Reason::UnknownUser)?;
        let permission = rules
            .catalog
            .find(self.permission)
            .filter(|it| rules.exists_for(it.chain, account.position()))
            .ok_or(Reason::UnknownPermission)?;
        let source = match self.source {
            _ if !permission.per_source => None,
            None => return Err(Reason::SourceRequired),
            Some(name) => Some(rules.sources.find(name).ok_or(Reason::UnknownSource)?.id),
        };
        let owner = self.owner.map(|owner| owner.ok_or(Reason::UnknownOwner)).transpose()?;
        Ok(Resolved {
            evaluator: Evaluator::new(rules, account, self.at),
            permission,
            source,
            owner,
        })
    }

    fn unknown(self, rules: &Rules, reason: Reason) -> String {
        let code = self.permission;
        let is_retired = |it: &Permission| {
            it.retired
                && self.account.is_some_and(|asked| rules.exists_for(it.chain, asked.position()))
        };
        match reason {
            Reason::UnknownPermission
                if rules.catalog.find_even_retired(code).is_some_and(is_retired) =>
            {
                format!("{code} is retired.")
            }
            Reason::UnknownPermission => format!("there is no permission {}.", quoted(code)),
            Reason::SourceRequired => format!("{code} is decided for each source; name one."),
            Reason::UnknownSource => {
                format!("there is no source {}.", quoted(self.source.unwrap_or_default()))
            }
            Reason::UnknownOwner => "the owner is no known account.".into(),
            _ => "there is no such account.".into(),
        }
    }
}
