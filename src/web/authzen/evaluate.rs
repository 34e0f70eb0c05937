use std::sync::Arc;

use actix_web::web::Bytes;
use serde_json::{Value, json};

use super::{
    Asker,
    request::{self, Request, Resource},
};
use crate::{
    access::{Account, NoRoute, Place, Question, RequestPath, Rules},
    actions::{Error, Result},
};

const MOST_ITEMS: usize = 1000;

/// What a resource and an action come to in the catalog's terms.
pub enum Wanted<'a> {
    Code(&'a str, Option<&'a str>),
    /// A request to another app, which needs every one of these codes, each on its source.
    Route(Vec<(&'a str, Option<String>)>),
    Unmatched(NoRoute),
}

impl<'a> Wanted<'a> {
    pub fn of(rules: &'a Rules, action: &'a str, resource: Resource<'a>) -> Self {
        let catalog = &rules.catalog;
        if resource.kind == "route" {
            let Some(path) = RequestPath::parse(resource.id) else {
                return Self::Unmatched(NoRoute::AmbiguousPath);
            };
            let named = |(id, source): (_, Option<&str>)| {
                (catalog.code(id), source.or(resource.source).map(String::from))
            };
            return catalog
                .demands(resource.app, action, &path)
                .map_or_else(Self::Unmatched, |all| {
                    Self::Route(all.into_iter().map(named).collect())
                });
        }
        let qualified =
            || catalog.find(&format!("{}.{action}", resource.kind)).map(|it| it.code.as_str());
        // A retired code is still that code: it must not come to mean another.
        let code = if catalog.find_even_retired(action).is_some() {
            action
        } else {
            qualified().unwrap_or(action)
        };
        Self::Code(
            code,
            if resource.kind == "source" { Some(resource.id) } else { resource.source },
        )
    }

    /// The question that decides: the first that is denied, or else the last.
    fn deciding<'q>(
        &'q self,
        rules: &Rules,
        base: Question<'q>,
    ) -> std::result::Result<Question<'q>, NoRoute> {
        match self {
            &Self::Code(permission, source) => Ok(Question { permission, source, ..base }),
            Self::Route(demands) => {
                let mut questions = demands.iter().map(|(permission, source)| Question {
                    permission,
                    source: source.as_deref(),
                    ..base
                });
                questions
                    .clone()
                    .find(|it| !it.reason(rules).allows())
                    .or(questions.next_back())
                    .ok_or(NoRoute::NoMatch)
            }
            &Self::Unmatched(why) => Err(why),
        }
    }

    pub fn first_code(&self) -> Option<(&str, Option<&str>)> {
        match self {
            &Self::Code(code, source) => Some((code, source)),
            Self::Route(demands) => {
                demands.first().map(|(code, source)| (*code, source.as_deref()))
            }
            Self::Unmatched(_) => None,
        }
    }
}

impl Asker<'_, '_> {
    /// One that is outside the caller's scope is unknown.
    pub(super) fn account(&mut self, name: Option<&str>) -> Result<Option<Arc<Account>>> {
        let found = name.map(|name| self.lookup.account(name)).transpose()?.flatten();
        Ok(found.filter(|account| self.scope.holds(self.lookup.rules, account.place())))
    }

    pub(super) fn owner(&mut self, resource: Resource<'_>) -> Result<Option<Option<Place>>> {
        resource
            .owner
            .map(|name| Ok(self.account(Some(name))?.map(|owner| owner.place())))
            .transpose()
    }

    pub(super) fn allows(
        &self,
        account: Option<&Account>,
        wanted: &Wanted<'_>,
        owner: Option<Option<Place>>,
    ) -> bool {
        let (rules, base) = (
            self.lookup.rules,
            Question { account, permission: "", source: None, owner, at: self.now },
        );
        wanted.deciding(rules, base).is_ok_and(|question| question.reason(rules).allows())
    }

    /// The decision, and its context if that was asked for. An item's member replaces the default whole.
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
            (self.account(subject)?, self.owner(resource)?, self.lookup.rules);
        let wanted = Wanted::of(rules, action, resource);
        let allowed = self.allows(account.as_deref(), &wanted, owner);
        self.answered[usize::from(allowed)] += 1;
        let explains = item
            .context
            .as_deref()
            .or(defaults.context.as_deref())
            .is_some_and(|it| it.explain == true);
        let base = Question {
            account: account.as_deref(),
            permission: "",
            source: None,
            owner,
            at: self.now,
        };
        let context = explains.then(|| match wanted.deciding(rules, base).map(|question| question.answer(rules)) {
            Ok(answer) => json!({ "reason": answer.reason.name(), "trace": answer.trace.iter().map(|it| &it.text).collect::<Vec<_>>() }),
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

pub fn single(asker: &mut Asker<'_, '_>, body: &[u8]) -> Result<Bytes> {
    let request = request::parse(body)?;
    asker.evaluate(&request, &request).map(decision)
}

pub fn batch(asker: &mut Asker<'_, '_>, body: &[u8]) -> Result<Bytes> {
    let request = request::parse(body)?;
    let stops_at = match request.options.as_ref().and_then(|it| it.evaluations_semantic.as_deref())
    {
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
    let items = match request.evaluations.as_deref().unwrap_or_default() {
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
            Err(lack @ Error::Invalid(_)) => {
                (false, Some(json!({ "error": { "status": 400, "message": lack.to_string() } })))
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
