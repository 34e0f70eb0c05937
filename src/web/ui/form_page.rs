//! A page that holds one form.

use askama::Template;
use askama::filters::HtmlSafe;

use super::field::Field;
use super::form::Form;
use super::viewer::Viewer;
use crate::actions::Result;
use crate::web::http::reply::Reply;

/// A page with one form and little else, like most of the panel's pages.
#[derive(Template)]
#[template(path = "components/form_page.html")]
pub struct FormPage<'a> {
    form: &'a Form<'a>,
    title: String,
    notes: Vec<String>,
    facts: Vec<(String, String)>,
    previewed: Option<(Field, Preview)>,
    fields: Vec<Field>,
    /// The submit button's label, or `None` if the page only explains why the action is
    /// unavailable.
    submit: Option<String>,
    other_buttons: Vec<(&'static str, &'static str, &'static str)>,
    links: Vec<(String, String)>,
    is_destructive: bool,
    cancel: Option<String>,
}

/// A preview of the effect of one field's value. With JavaScript, it updates as the value changes.
#[derive(Default, Template)]
#[template(path = "components/_preview.html")]
pub struct Preview {
    pub facts: Vec<(&'static str, String)>,
    pub note: String,
    /// Hidden fields with the previewed amounts, so that a different amount is never charged.
    pub shown: Vec<(&'static str, String)>,
}

impl HtmlSafe for Preview {}

impl FormPage<'_> {
    /// This field comes first, with the preview below it.
    pub fn previewing(self, field: Field, preview: Preview) -> Self {
        Self { previewed: Some((field, preview)), ..self }
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub fn fact(mut self, label: &str, value: impl ToString) -> Self {
        self.facts.push((label.into(), value.to_string()));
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

    /// Adds a link, given as its label and URL.
    pub fn link(mut self, link: Option<(String, String)>) -> Self {
        self.links.extend(link);
        self
    }

    pub fn without_submit(self) -> Self {
        Self { submit: None, ..self }
    }

    pub fn destructive(self) -> Self {
        Self { is_destructive: true, ..self }
    }

    /// If there is an obstacle, shows it instead of the fields and the submit button.
    pub fn unless(self, obstacle: Option<String>) -> Self {
        match obstacle.filter(|_| self.form.problems.is_empty()) {
            Some(obstacle) => Self {
                notes: vec![obstacle],
                submit: None,
                previewed: None,
                fields: Vec::new(),
                ..self
            },
            None => self,
        }
    }

    pub fn show(self, viewer: &Viewer, cancel: impl Into<String>) -> Result<Reply> {
        if let (Some((_, preview)), Some("preview")) =
            (&self.previewed, viewer.only_header("hx-target"))
        {
            return Ok(Reply::fragment(preview));
        }
        let page = Self { cancel: Some(cancel.into()), ..self };
        page.form.answer(viewer.page(&page.title, &page))
    }

    pub fn show_plain(self) -> Result<Reply> {
        self.form.answer(self.form.context.plain_page(&self.title, &self))
    }
}

impl<'a> Form<'a> {
    pub fn page(&'a self, title: impl Into<String>, submit: impl Into<String>) -> FormPage<'a> {
        FormPage {
            form: self,
            title: title.into(),
            notes: Vec::new(),
            facts: Vec::new(),
            previewed: None,
            fields: Vec::new(),
            submit: Some(submit.into()),
            other_buttons: Vec::new(),
            links: Vec::new(),
            is_destructive: false,
            cancel: None,
        }
    }

    /// A page that confirms the deletion of `name`, and explains the consequence.
    pub fn deletion(&'a self, name: &str, consequence: impl Into<String>) -> FormPage<'a> {
        self.page(format!("Delete {name}?"), format!("Delete {name}"))
            .note(consequence)
            .destructive()
    }
}
