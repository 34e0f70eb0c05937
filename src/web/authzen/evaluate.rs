//! The AuthZEN evaluation endpoints, for one decision or a batch.

use std::sync::Arc;

use actix_web::web::Bytes;
use serde_json::{Value, json};

use super::asker::Asker;
use super::request;
use super::request::{Batch, Request, Resource};
use super::wanted::Wanted;
use crate::access::{Account, Evaluator, NoRoute, Position, Question};
use crate::actions::{Error, Result};

const MOST_ITEMS: usize = 1000;

impl Asker<'_, '_, '_> {
    /// Returns `None` if the account does not exist or is outside the caller's scope.
    pub(super) fn account(&mut self, name: Option<&str>) -> Result<Option<Arc<Account>>> {
        name.map_or(Ok(None), |name| self.snapshot.account(self.caller, name))
    }

    pub(super) fn owner(&mut self, resource: Resource<'_>) -> Result<Option<Option<Position>>> {
        resource
            .owner
            .map(|name| Ok(self.account(Some(name))?.map(|owner| owner.position())))
            .transpose()
    }

    pub(super) fn allows(
        &self,
        account: Option<&Account>,
        wanted: &Wanted<'_>,
        owner: Option<Option<Position>>,
    ) -> bool {
        let question = self.question(account, wanted, owner);
        question.is_ok_and(|question| question.reason(self.snapshot.rules()).allows())
    }

    fn question<'q>(
        &self,
        account: Option<&'q Account>,
        wanted: &'q Wanted<'_>,
        owner: Option<Option<Position>>,
    ) -> std::result::Result<Question<'q>, NoRoute> {
        let base = Question { account, permission: "", source: None, owner, at: self.now };
        wanted.deciding(self.snapshot.rules(), base)
    }

    /// Returns the decision, and its explanation if requested. A field of `item` replaces the same
    /// field of `defaults` entirely; they are not merged.
    fn evaluate(
        &mut self,
        item: &Request<'_>,
        defaults: &Request<'_>,
    ) -> Result<(bool, Option<Value>)> {
        let subject =
            request::subject(item.subject.as_deref().or(defaults.subject.as_deref()), true)?;
        let action = request::action(item.action.as_deref().or(defaults.action.as_deref()))?;
        let resource =
            request::resource(item.resource.as_deref().or(defaults.resource.as_deref()), true)?;
        let (account, owner, rules) =
            (self.account(subject)?, self.owner(resource)?, self.snapshot.rules());
        let wanted = Wanted::of(rules, self.caller.owner.position(), action, resource);
        let allowed = self.allows(account.as_deref(), &wanted, owner);
        self.answered[usize::from(allowed)] += 1;
        let explains = item
            .context
            .as_deref()
            .or(defaults.context.as_deref())
            .is_some_and(|it| it.explain == true);
        if let Some(account) =
            account.as_deref().filter(|it| allowed && !explains && it.kind.is_staff())
        {
            let evaluator = Evaluator::new(rules, account, self.now);
            wanted
                .codes()
                .filter_map(|code| rules.catalog.find(code))
                .for_each(|it| self.uses.note(evaluator, it));
        }
        let context = explains.then(|| match self.question(account.as_deref(), &wanted, owner) {
            Ok(question) => {
                let answer = question.answer(rules);
                let trace: Vec<_> = answer.trace.iter().map(|it| &it.text).collect();
                json!({ "reason": answer.reason.name(), "trace": trace })
            }
            Err(why) => json!({ "reason": why.name(), "trace": [why.sentence()] }),
        });
        Ok((allowed, context))
    }
}

fn decision((allowed, context): (bool, Option<Value>)) -> Bytes {
    match (context, allowed) {
        (Some(context), _) => json!({ "decision": allowed, "context": context }).to_string().into(),
        (None, true) => Bytes::from_static(br#"{"decision":true}"#),
        (None, false) => Bytes::from_static(br#"{"decision":false}"#),
    }
}

pub fn single(asker: &mut Asker<'_, '_, '_>, body: &[u8]) -> Result<Bytes> {
    let request = request::parse(body)?;
    asker.evaluate(&request, &request).map(decision)
}

pub fn batch(asker: &mut Asker<'_, '_, '_>, body: &[u8]) -> Result<Bytes> {
    let (request, evaluations, options) = request::parse::<Batch<'_>>(body)?.split();
    let stops_at = match options.as_ref().and_then(|it| it.evaluations_semantic.as_deref()) {
        None | Some("execute_all") => None,
        Some("deny_on_first_deny") => Some(false),
        Some("permit_on_first_permit") => Some(true),
        Some(_) => {
            return Err(Error::invalid(
                "",
                "evaluations_semantic is execute_all, deny_on_first_deny or permit_on_first_permit.",
            ));
        }
    };
    let items = match evaluations.as_deref().unwrap_or_default() {
        [] => return asker.evaluate(&request, &request).map(decision),
        items if items.len() > MOST_ITEMS => {
            return Err(Error::invalid(
                "",
                format!("A batch has {MOST_ITEMS} evaluations at most."),
            ));
        }
        items => items,
    };
    let mut answers = Vec::with_capacity(items.len());
    for item in items {
        let answer = match asker.evaluate(item, &request) {
            Err(missing @ Error::Invalid(_)) => {
                (false, Some(json!({ "error": { "status": 400, "message": missing.to_string() } })))
            }
            answer => answer?,
        };
        let is_last = stops_at == Some(answer.0);
        answers.push(decision(answer));
        if is_last {
            break;
        }
    }
    Ok([br#"{"evaluations":["#, &answers.join(&b","[..])[..], b"]}"].concat().into())
}
