//! The API's guards. They refuse in JSON, and never redirect.

use std::{marker::PhantomData, ops::Deref};

use actix_web::http::StatusCode;
use schemars::JsonSchema;
use serde::{Serialize, de::DeserializeOwned};

use crate::{
    access::needs::Need,
    actions::{
        Actor, Error, Problem, Result,
        policy::read_json,
        sign_in::{self, Hurdle, Resumed, tokens},
    },
    web::{
        errors::{self, Failure},
        guard::{Access, Gate, TurnedAway},
        reply::Reply,
        viewer::Viewer,
        visit::Visit,
    },
};

/// Needs a token that holds `N`, or any one of them. A browser's session will not do: these routes
/// have no CSRF token.
pub struct Api<N>(Viewer, PhantomData<N>);

/// For reading only: a token, a session, or the anonymous account while that is on.
/// With `N` other than `()`, the caller must hold it.
pub struct Caller<N = ()>(Viewer, PhantomData<N>);

/// Needs a token, holding `N` unless that is `()`. For permissions that are per source, which only
/// the action can judge.
pub struct Token<N = ()>(Viewer, PhantomData<N>);

/// RFC 9457.
#[derive(Serialize, JsonSchema)]
pub struct ProblemDetails {
    title: &'static str,
    status: u16,
    detail: String,
    errors: Vec<FieldProblem>,
}

#[derive(Serialize, JsonSchema)]
struct FieldProblem {
    field: String,
    detail: String,
}

fn problem_of(status: StatusCode, detail: String, fields: &[Problem]) -> Reply {
    let errors = fields
        .iter()
        .map(|it| FieldProblem { field: it.field.clone(), detail: it.message.clone() })
        .collect();
    let details = ProblemDetails {
        title: status.canonical_reason().unwrap_or_default(),
        status: status.as_u16(),
        detail,
        errors,
    };
    Reply::file("application/problem+json", serde_json::to_vec(&details).unwrap_or_default())
        .with_status(status)
}

pub fn problem(failure: Failure) -> Reply {
    let error = match failure {
        Failure::Action(error) => error,
        Failure::TooLarge { limit } => {
            return problem_of(
                StatusCode::PAYLOAD_TOO_LARGE,
                format!("The body is larger than the limit of {}.", errors::size(limit)),
                &[],
            );
        }
        Failure::Forged => Error::refused("The API takes a token, not a form."),
    };
    let (status, fields) = match &error {
        Error::Stale => (StatusCode::PRECONDITION_FAILED, &[][..]),
        Error::Invalid(problems) => (errors::status(&error), &problems[..]),
        Error::Conflict(problem) => (errors::status(&error), std::slice::from_ref(problem)),
        other => (errors::status(other), &[][..]),
    };
    problem_of(status, errors::message(&error), fields).retrying_after(errors::retry_after(&error))
}

/// `allowed` is the value of the `Allow` header.
pub fn wrong_method(allowed: &str) -> Reply {
    problem_of(StatusCode::METHOD_NOT_ALLOWED, format!("This path takes {allowed}."), &[])
        .with_header("allow", allowed)
}

pub enum Identity {
    Known(Box<Actor>),
    Held(Hurdle),
    Nobody,
}

/// A token that is wrong is nobody: it does not fall back on a cookie, or on the anonymous account.
pub fn identify(visit: &Visit, in_a_browser: bool) -> Result<Identity> {
    let resumed = visit.read(|db| match (&visit.bearer, &visit.ticket) {
        (Some(token), _) => tokens::resume(db, token, &visit.client),
        (None, _) if !in_a_browser => Ok(Resumed::Ended),
        (None, ticket) => match ticket
            .as_ref()
            .map(|ticket| sign_in::resume(db, ticket, &visit.client))
            .transpose()?
        {
            None | Some(Resumed::Ended) => {
                Ok(tokens::anonymous(db, &visit.client)?.map_or(Resumed::Ended, Resumed::Active))
            }
            Some(resumed) => Ok(resumed),
        },
    })?;
    match resumed {
        Resumed::Active(actor) => {
            actor
                .token
                .iter()
                .for_each(|token| visit.site.note_token_use(token.id, token.last_used_at));
            Ok(Identity::Known(Box::new(actor)))
        }
        Resumed::Refused(actor, refusal) => visit.panel().audit_if_refused(&actor, Err(refusal)),
        Resumed::Held(_, hurdle) => Ok(Identity::Held(hurdle)),
        Resumed::Ended => Ok(Identity::Nobody),
    }
}

fn admit(
    visit: Visit,
    in_a_browser: bool,
    needs: Option<&[&str]>,
) -> std::result::Result<Viewer, TurnedAway> {
    let refusal = match identify(&visit, in_a_browser) {
        Ok(Identity::Known(actor)) if needs.is_none() => {
            return Ok(Viewer { visit, actor: *actor });
        }
        Ok(Identity::Known(actor)) => {
            match visit
                .panel()
                .audit_if_refused(&actor, actor.require_any(needs.unwrap_or_default()))
            {
                Ok(()) => return Ok(Viewer { visit, actor: *actor }),
                Err(refusal) => problem(refusal.into()),
            }
        }
        Ok(Identity::Held(_) | Identity::Nobody) => {
            let detail = "Send a token that is valid, as Authorization: Bearer TOKEN.";
            problem_of(StatusCode::UNAUTHORIZED, detail.into(), &[])
                .with_header("www-authenticate", "Bearer")
        }
        Err(error) => problem(error.into()),
    };
    Err(Box::new((visit, refusal)))
}

macro_rules! api_gates {
    ($($gate:ident: $access:expr, in_a_browser: $in_a_browser:literal, may_need_nothing: $may_need_nothing:literal;)*) => {$(
        impl<N: Need> Gate for $gate<N> {
            const TAKES_JSON: bool = !$in_a_browser;

            fn access() -> Access {
                $access(N::codes())
            }

            fn admit(visit: Visit) -> std::result::Result<Self, TurnedAway> {
                let needs = Some(N::codes()).filter(|codes| !($may_need_nothing && codes.is_empty()));
                admit(visit, $in_a_browser, needs.as_deref()).map(|viewer| Self(viewer, PhantomData))
            }

            fn visit(&self) -> &Visit {
                &self.0.visit
            }

            fn visit_mut(&mut self) -> &mut Visit {
                &mut self.0.visit
            }

            fn failure(&self, failure: Failure) -> Reply {
                problem(failure)
            }
        }

        impl<N> Deref for $gate<N> {
            type Target = Viewer;

            fn deref(&self) -> &Viewer {
                &self.0
            }
        }
    )*};
}

api_gates! {
    Api: Access::Token, in_a_browser: false, may_need_nothing: false;
    Token: Access::Token, in_a_browser: false, may_need_nothing: true;
    Caller: Access::Caller, in_a_browser: true, may_need_nothing: true;
}

impl Viewer {
    /// No body is the same as an empty object.
    pub(super) fn body<T: DeserializeOwned>(&self) -> Result<T> {
        let text = std::str::from_utf8(&self.body)
            .map_err(|_| Error::invalid("", "The body is not UTF-8."))?;
        read_json(if text.trim().is_empty() { "{}" } else { text }, false)
    }
}
