//! A form's values and validation errors, and its submission.

use actix_web::http::StatusCode;
use askama::Template;
use askama::filters::HtmlSafe;

use crate::actions::{Error, Problem, Result};
use crate::domain::secret;
use crate::web::http::context::RequestContext;
use crate::web::http::errors;
use crate::web::http::params::Params;
use crate::web::http::reply::Reply;

pub struct Form<'a> {
    pub context: &'a RequestContext,
    pub values: Params,
    pub(in crate::web) initial: Params,
    pub(in crate::web) problems: Vec<Problem>,
    status: StatusCode,
    retry_after: Option<i64>,
    is_stale: bool,
}

impl RequestContext {
    /// Creates a form with the `initial` values on a GET, and the submitted ones on a POST.
    pub fn form<'a, const N: usize>(&'a self, initial: [(&str, String); N]) -> Form<'a> {
        self.form_of(initial.into_iter().collect())
    }

    pub fn form_of(&self, initial: Params) -> Form<'_> {
        let values = if self.is_post { self.posted.clone() } else { initial.clone() };
        let expired = self.has_expired.then(|| Problem {
            field: String::new(),
            message: "That form had expired. Fill it in again.".into(),
        });
        Form {
            context: self,
            values,
            initial,
            problems: expired.into_iter().collect(),
            status: if self.has_expired { StatusCode::FORBIDDEN } else { StatusCode::OK },
            retry_after: None,
            is_stale: false,
        }
    }
}

/// A hidden field that makes a payment form charge only once if it is submitted twice.
pub fn idempotency_key() -> (&'static str, String) {
    ("idempotency_key", secret::random_token())
}

impl Form<'_> {
    /// Runs `work` if the form was submitted. Returns `None` when the form must be rendered: on
    /// first display, after an error, or on returning from a review.
    pub fn submit<T>(&mut self, work: impl FnOnce(&Params) -> Result<T>) -> Result<Option<T>> {
        if !self.context.is_post || self.values.find("revise").is_some() {
            return Ok(None);
        }
        self.check(work(&self.values))
    }

    /// Keeps an error to show with the form, and then returns `None`.
    pub fn check<T>(&mut self, result: Result<T>) -> Result<Option<T>> {
        let error = match result {
            Ok(value) => return Ok(Some(value)),
            Err(Error::NotFound) => return Err(Error::NotFound),
            Err(error) => error,
        };
        (self.status, self.retry_after) = (errors::status(&error), errors::retry_after(&error));
        self.is_stale = matches!(error, Error::Stale);
        self.problems = match error {
            Error::Invalid(problems) => problems,
            Error::Conflict(problem) => vec![problem],
            other => vec![Problem { field: String::new(), message: errors::message(&other) }],
        };
        let (name, fresh) = idempotency_key();
        if let Some(spent) = self.problems.iter_mut().find(|problem| problem.field == name) {
            *spent = Problem {
                field: String::new(),
                message: format!("{} Send it again to make this request as well.", spent.message),
            };
            self.values.set(name, fresh);
        }
        Ok(None)
    }

    pub fn has_problems(&self) -> bool {
        !self.problems.is_empty()
    }

    /// Sets the page's HTTP status from the form's error, if it has one.
    pub fn answer(&self, page: Result<Reply>) -> Result<Reply> {
        Ok(page?.with_status(self.status).retrying_after(self.retry_after))
    }

    pub fn start(&self) -> Start<'_> {
        Start { form: self }
    }
}

/// The start of every form: its hidden fields and its list of errors.
#[derive(Template)]
#[template(path = "components/form_start.html")]
pub struct Start<'a> {
    form: &'a Form<'a>,
}

impl HtmlSafe for Start<'_> {}

impl Start<'_> {
    /// Turns a field path into a label: `roles[1].expires` becomes "Expires".
    fn label(&self, field: &str) -> String {
        let words = field
            .rsplit('.')
            .next()
            .unwrap_or(field)
            .split('[')
            .next()
            .unwrap_or(field)
            .replace('_', " ");
        words.chars().take(1).flat_map(char::to_uppercase).chain(words.chars().skip(1)).collect()
    }
}
