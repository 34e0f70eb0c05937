//! The API's guards. They refuse in JSON, and never redirect.

use std::ops::Deref;

use actix_web::http::StatusCode;
use serde_json::json;

use crate::{
    actions::{
        Actor, Error,
        sign_in::{self, Resumed, tokens},
    },
    web::{
        errors::{self, Failure},
        guard::{Access, Gate, TurnedAway},
        reply::Reply,
        viewer::Viewer,
        visit::Visit,
    },
};

/// A token, a session, or else the anonymous account while that is on.
pub struct Caller(Viewer);

/// RFC 9457.
fn problem_of(status: StatusCode, detail: &str, fields: serde_json::Value) -> Reply {
    let body = json!({ "type": "about:blank", "title": status.canonical_reason(), "status": status.as_u16(), "detail": detail, "errors": fields });
    Reply::file("application/problem+json", body.to_string().into()).with_status(status)
}

pub fn problem(failure: Failure) -> Reply {
    let error = match failure {
        Failure::Action(error) => error,
        Failure::TooLarge { limit } => {
            return problem_of(
                StatusCode::PAYLOAD_TOO_LARGE,
                &format!("The body is larger than the limit of {}.", errors::size(limit)),
                json!([]),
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
    let fields =
        fields.iter().map(|it| json!({ "field": it.field, "detail": it.message })).collect();
    problem_of(status, &errors::message(&error), fields).retrying_after(errors::retry_after(&error))
}

fn unauthorized() -> Reply {
    let detail = "Send a token that is valid, as Authorization: Bearer TOKEN.";
    problem_of(StatusCode::UNAUTHORIZED, detail, json!([]))
        .with_header("www-authenticate", "Bearer")
}

/// Who is calling, if anyone. A token that is wrong is nobody: it does not fall back on a cookie.
pub fn identify(visit: &Visit, with_cookie: bool) -> crate::actions::Result<Option<Actor>> {
    let resumed =
        visit.read(|db| match (&visit.bearer, visit.ticket.as_ref().filter(|_| with_cookie)) {
            (Some(token), _) => tokens::resume(db, token, &visit.client),
            (None, Some(ticket)) => sign_in::resume(db, ticket, &visit.client),
            (None, None) => Ok(Resumed::Ended),
        })?;
    match resumed {
        Resumed::Active(actor) => {
            actor
                .token
                .iter()
                .for_each(|token| visit.site.note_token_use(token.id, token.last_used_at));
            Ok(Some(actor))
        }
        Resumed::Refused(actor, refusal) => visit.panel().audit_if_refused(&actor, Err(refusal)),
        Resumed::Ended | Resumed::Held(..) if with_cookie && visit.bearer.is_none() => {
            visit.read(|db| tokens::anonymous(db, &visit.client))
        }
        Resumed::Ended | Resumed::Held(..) => Ok(None),
    }
}

fn admit(visit: Visit, with_cookie: bool) -> Result<Viewer, TurnedAway> {
    match identify(&visit, with_cookie) {
        Ok(Some(actor)) => Ok(Viewer { visit, actor }),
        Ok(None) => Err(Box::new((visit, unauthorized()))),
        Err(error) => Err(Box::new((visit, problem(error.into())))),
    }
}

impl Gate for Caller {
    fn access() -> Access {
        Access::Caller
    }

    fn admit(visit: Visit) -> Result<Self, TurnedAway> {
        admit(visit, true).map(Self)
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

impl Deref for Caller {
    type Target = Viewer;

    fn deref(&self) -> &Viewer {
        &self.0
    }
}
