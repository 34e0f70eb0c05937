//! A form's values and problems, from first showing to refusal or success.

use actix_web::http::StatusCode;
use askama::{Template, filters::HtmlSafe};

use super::{field::Field, viewer::Viewer};
use crate::{
    actions::{Error, Problem, Result},
    domain::secret,
    web::http::{context::Visit, errors, params::Params, reply::Reply},
};

pub struct Form<'a> {
    pub visit: &'a Visit,
    pub values: Params,
    pub(in crate::web) initial: Params,
    pub(in crate::web) problems: Vec<Problem>,
    status: StatusCode,
    retry_after: Option<i64>,
    is_stale: bool,
}

impl Visit {
    /// Holds `initial` when it is first shown, and what was typed when it comes back.
    pub fn form<'a, const N: usize>(&'a self, initial: [(&str, String); N]) -> Form<'a> {
        self.form_of(initial.into_iter().collect())
    }

    pub fn form_of(&self, initial: Params) -> Form<'_> {
        let values = if self.is_post { self.posted.clone() } else { initial.clone() };
        Form {
            visit: self,
            values,
            initial,
            problems: Vec::new(),
            status: StatusCode::OK,
            retry_after: None,
            is_stale: false,
        }
    }
}

/// Lets a form for money be sent twice and charged once.
pub fn idempotency_key() -> (&'static str, String) {
    ("idempotency_key", secret::random_token())
}

impl Form<'_> {
    /// Runs `work` if the form was sent. Nothing comes back if it is to be shown, again or at last.
    pub fn submit<T>(&mut self, work: impl FnOnce(&Params) -> Result<T>) -> Result<Option<T>> {
        if !self.visit.is_post || self.values.find("revise").is_some() {
            return Ok(None);
        }
        let error = match work(&self.values) {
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

    /// Gives the page that shows this form the status of its refusal, if it was refused.
    pub fn answer(&self, page: Result<Reply>) -> Result<Reply> {
        Ok(page?.with_status(self.status).retrying_after(self.retry_after))
    }

    pub fn start(&self) -> Start<'_> {
        Start { form: self }
    }
}

/// What opens every form: its hidden fields, and all that is wrong with it.
#[derive(Template)]
#[template(path = "components/form_start.html")]
pub struct Start<'a> {
    form: &'a Form<'a>,
}

impl HtmlSafe for Start<'_> {}

impl Start<'_> {
    /// `roles[1].expires` is "Expires".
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

/// A page that is one form and little else: most of the panel's are.
#[derive(Template)]
#[template(path = "components/form_page.html")]
pub struct FormPage<'a> {
    form: &'a Form<'a>,
    title: String,
    notes: Vec<String>,
    facts: Vec<(&'static str, String)>,
    fields: Vec<Field>,
    /// None where the page only says why the step cannot be taken.
    submit: Option<String>,
    other_buttons: Vec<(&'static str, &'static str, &'static str)>,
    links: Vec<(String, String)>,
    is_destructive: bool,
    cancel: Option<String>,
}

impl<'a> Form<'a> {
    pub fn page(&'a self, title: impl Into<String>, submit: impl Into<String>) -> FormPage<'a> {
        FormPage {
            form: self,
            title: title.into(),
            notes: Vec::new(),
            facts: Vec::new(),
            fields: Vec::new(),
            submit: Some(submit.into()),
            other_buttons: Vec::new(),
            links: Vec::new(),
            is_destructive: false,
            cancel: None,
        }
    }

    /// Asks before `name` is deleted, and says what follows.
    pub fn deletion(&'a self, name: &str, consequence: impl Into<String>) -> FormPage<'a> {
        self.page(format!("Delete {name}?"), format!("Delete {name}"))
            .note(consequence)
            .destructive()
    }
}

impl FormPage<'_> {
    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub fn fact(mut self, label: &'static str, value: impl ToString) -> Self {
        self.facts.push((label, value.to_string()));
        self
    }

    pub fn field(mut self, field: impl Into<Option<Field>>) -> Self {
        self.fields.extend(field.into());
        self
    }

    pub fn button(mut self, label: &'static str, name: &'static str, value: &'static str) -> Self {
        self.other_buttons.push((label, name, value));
        self
    }

    /// Its label and URL.
    pub fn link(mut self, link: Option<(String, String)>) -> Self {
        self.links.extend(link);
        self
    }

    pub fn destructive(self) -> Self {
        Self { is_destructive: true, ..self }
    }

    /// Says what stands in the way, in place of the button.
    pub fn unless(self, obstacle: Option<String>) -> Self {
        match obstacle.filter(|_| self.form.problems.is_empty()) {
            Some(obstacle) => {
                Self { notes: vec![obstacle], submit: None, fields: Vec::new(), ..self }
            }
            None => self,
        }
    }

    pub fn show(self, viewer: &Viewer, cancel: impl Into<String>) -> Result<Reply> {
        let page = Self { cancel: Some(cancel.into()), ..self };
        page.form.answer(viewer.page(&page.title, &page))
    }

    pub fn show_plain(self) -> Result<Reply> {
        self.form.answer(self.form.visit.plain_page(&self.title, &self))
    }
}
