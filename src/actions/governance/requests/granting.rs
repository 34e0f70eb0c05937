//! Works out the account that approving a request would leave.

use chrono::TimeDelta;

use crate::access::impact::Impact;
use crate::access::{
    Account, Actor, Assignment, Evaluator, Grant, Granted, Override, Permission, Rule, Rules,
};
use crate::actions::change::ownership;
use crate::actions::error::{Error, Result};
use crate::domain::{SourceId, Timestamp};
use crate::store::accounts::Record;
use crate::store::governance::requests::Request;

pub struct Approval<'a> {
    pub rules: &'a Rules,
    pub request: &'a Request,
    pub by: &'a str,
    pub now: Timestamp,
    pub until: Timestamp,
}

impl<'a> Approval<'a> {
    pub fn by(actor: &'a Actor, rules: &'a Rules, request: &'a Request, hours: i64) -> Self {
        Self {
            rules,
            request,
            by: &actor.account.name,
            now: actor.now,
            until: actor.now.plus(TimeDelta::hours(hours)),
        }
    }

    /// Fails, with the reason, if the grant would have no effect or would undo a deny.
    pub fn applied_to(&self, before: &Record) -> Result<Record> {
        let mut after = before.clone();
        let (field, no_effect) = match self.request.what() {
            Granted::Permission(id) => {
                let permission = self.rules.catalog.get(id).filter(|it| {
                    !it.retired && (it.per_source || self.request.source_id.is_none())
                });
                let permission = permission.ok_or_else(|| {
                    Error::conflict(
                        "permission",
                        "Its app no longer has this permission in this form.",
                    )
                })?;
                let wanted = self.allow(&mut after, permission)?;
                if let Some(page) = Evaluator::new(self.rules, &after.account(), self.now)
                    .page_to_allow_with(&wanted)
                    .cloned()
                {
                    self.allow(&mut after, &page)?;
                }
                (
                    "permission",
                    Evaluator::new(self.rules, &after.account(), self.now)
                        .no_effect_of_override(&wanted),
                )
            }
            Granted::Role(role) => {
                let wanted =
                    Assignment { role, source: self.request.source_id, expires: Some(self.until) };
                if !self.is_outlasted(before, Granted::Role(role), wanted.source) {
                    after.assignments.retain(|it| (it.role, it.source) != (role, wanted.source));
                    after.assignments.push(wanted);
                    after.assignments.sort_unstable();
                }
                ownership::check_reach(self.rules, &after, None)
                    .map_err(|error| error.map_fields(|_| "role".into()))?;
                let account = after.account();
                let evaluator = Evaluator::new(self.rules, &account, self.now).as_if_active();
                let given = Granted::Role(role).gives(self.rules, wanted.source);
                if given.is_empty() {
                    return Err(Error::invalid(
                        "role",
                        format!(
                            "The {} would allow nothing.",
                            self.request.what().words(self.rules, wanted.source)
                        ),
                    ));
                }
                self.check_adds_something(&before.account(), evaluator, &given)?;
                let works = given.iter().any(|it| evaluator.allows(it, wanted.source));
                ("role", evaluator.no_effect_of_role(&wanted).filter(|_| !works))
            }
        };
        no_effect.map_or(Ok(after), |it| Err(Error::invalid(field, it.text)))
    }

    /// Refuses a role if all that the account lacks of it is beyond its type or its reseller's group.
    fn check_adds_something(
        &self,
        before: &Account,
        after: Evaluator<'_>,
        given: &[&Permission],
    ) -> Result<()> {
        let (source, last) = (self.request.source_id, self.last_instant());
        let before = Evaluator::new(self.rules, before, last).as_if_active();
        let is_gained =
            |it: &&Permission| after.at(last).allows(it, source) && !before.allows(it, source);
        let rules = given.iter().map(|it| (it, after.decide(it, source, None)));
        match rules.into_iter().find(|it| matches!(it.1, Rule::Ceiling | Rule::Capped(_))) {
            Some((it, rule)) if !given.iter().any(is_gained) => {
                let why = after.verdict(it, rule).text;
                Err(Error::invalid(
                    "role",
                    format!("It would have no effect. For {}: {why}", it.code),
                ))
            }
            _ => Ok(()),
        }
    }

    pub fn last_instant(&self) -> Timestamp {
        Timestamp(self.until.0 - 1)
    }

    pub fn impact_at(&self, at: Timestamp, before: &Record, after: &Record) -> Impact {
        let ([was, is], mut impact) = ([before, after].map(Record::account), Impact::default());
        let [was, is] = [&was, &is].map(|it| Evaluator::new(self.rules, it, at));
        impact.add(Some(was), is, None);
        impact
    }

    fn is_outlasted(&self, record: &Record, what: Granted, source: Option<SourceId>) -> bool {
        let held = record.account().grant_of(what, source, self.now);
        held.is_some_and(|it| it.expires.is_none_or(|end| end >= self.until))
    }

    /// Adds the override unless a longer one is there, and returns it either way.
    fn allow(&self, record: &mut Record, permission: &Permission) -> Result<Override> {
        let source = self.request.source_id.filter(|_| permission.per_source);
        // An allow on a source would outrank a deny that is everywhere.
        let is_undone = |it: &&Override| {
            it.permission == permission.id
                && (it.source == source || it.source.is_none())
                && !it.allow
                && it.is_live(self.now)
        };
        if let Some(deny) = record.overrides.iter().find(is_undone) {
            let denied = format!("{}{}", permission.code, self.rules.on_source(deny.source));
            let message = format!(
                "An override denies {denied} to {}, and a request never replaces a deny.",
                record.profile.username
            );
            return Err(Error::conflict("permission", message));
        }
        let wanted = Override {
            permission: permission.id,
            source,
            allow: true,
            expires: Some(self.until),
            reason: format!("Request {}: {}", self.request.id, self.request.reason),
            set_by: self.by.into(),
        };
        if !self.is_outlasted(record, Granted::Permission(permission.id), source) {
            record.overrides.retain(|it| (it.permission, it.source) != (permission.id, source));
            record.overrides.push(wanted.clone());
            record.overrides.sort_unstable_by_key(|it| (it.permission, it.source));
        }
        Ok(wanted)
    }
}

/// A permission of the new grants that the approver lacks. It counts even if the asker has it
/// already, because the new grant would outlast a revocation of the old one.
pub fn beyond_approver(approver: &Actor, before: &Record, after: &Record) -> Option<String> {
    let ([was, is], grantor) = ([before, after].map(Record::account), approver.grantor());
    let (rules, now) = (&approver.rules, approver.now);
    let evaluator = Evaluator::new(rules, &is, now).as_if_active();
    let old: Vec<Grant> = was.grants(now).collect();
    is.grants(now).filter(|it| !old.contains(it)).find_map(|Grant { what, source, .. }| {
        let is_lacked =
            |it: &&Permission| evaluator.allows(it, source) && !grantor.holds(it, source);
        what.gives(rules, source).into_iter().find(is_lacked).map(|it| it.code.clone())
    })
}
