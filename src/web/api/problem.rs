//! The API's errors, as `application/problem+json`.

use actix_web::http::StatusCode;
use schemars::JsonSchema;
use serde::Serialize;

use crate::actions::{Error, Problem};
use crate::domain::size;
use crate::web::http::errors;
use crate::web::http::errors::{Failure, NO_VALID_TOKEN};
use crate::web::http::reply::Reply;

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
                format!("The body is larger than the limit of {}.", size::in_words(limit)),
                &[],
            );
        }
        Failure::TooSlow => {
            return problem_of(StatusCode::REQUEST_TIMEOUT, errors::TOO_SLOW.into(), &[]);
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

pub fn unauthenticated() -> Reply {
    problem_of(StatusCode::UNAUTHORIZED, NO_VALID_TOKEN.into(), &[])
        .with_header("www-authenticate", "Bearer")
}
