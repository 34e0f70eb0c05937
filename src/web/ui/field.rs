//! One labelled form control, with its hint and its error message.

use askama::Template;
use askama::filters::HtmlSafe;

use super::form::Form;
use crate::domain::parse_date;

/// A list longer than this gets a search box instead of a `<select>`.
const LONGEST_SELECT: usize = 400;
pub const SUGGESTIONS: usize = 50;
const SENT_WITH_PAGE: usize = 450;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Control {
    Input(&'static str),
    Password,
    Area,
    Select,
    Radios,
    /// Checkboxes that share a name.
    Checks,
    /// A text box that suggests values, fetched from this URL as one types.
    Search(&'static str),
    Switch,
    Hidden,
}

#[derive(Clone, Default)]
pub struct Choice {
    pub value: String,
    pub label: String,
    pub group: String,
    pub disabled: bool,
}

impl Choice {
    pub fn new(value: impl ToString, label: impl ToString) -> Self {
        Self { value: value.to_string(), label: label.to_string(), ..Self::default() }
    }

    pub fn named(name: impl ToString) -> Self {
        Self::new(name.to_string(), name)
    }
}

#[derive(Template)]
#[template(path = "components/field.html")]
pub struct Field {
    control: Control,
    id: String,
    name: String,
    label: String,
    value: String,
    initial: String,
    /// The heading of the form section that starts at this field.
    heading: &'static str,
    hint: String,
    problem: String,
    choices: Vec<Choice>,
    autocomplete: &'static str,
    input_mode: &'static str,
    example: &'static str,
    is_required: bool,
    is_disabled: bool,
}

impl HtmlSafe for Field {}

impl Form<'_> {
    /// Ids are prefixed, because a dialog's fields may share names with those on the page behind
    /// it.
    pub(in crate::web) fn id_of(&self, name: &str) -> String {
        let place = if self.context.in_dialog { "dialog" } else { "field" };
        format!("{place}-{}", name.replace(|c: char| !c.is_ascii_alphanumeric(), "-"))
    }

    fn field(&self, control: Control, name: &str, label: &str) -> Field {
        let problem = self.problems.iter().find(|problem| problem.field == name);
        Field {
            control,
            id: self.id_of(name),
            name: name.into(),
            label: label.into(),
            value: self.values.get(name).into(),
            initial: self.initial.get(name).into(),
            heading: "",
            hint: String::new(),
            problem: problem.map(|problem| problem.message.clone()).unwrap_or_default(),
            choices: Vec::new(),
            autocomplete: "off",
            input_mode: "",
            example: "",
            is_required: false,
            is_disabled: false,
        }
    }

    pub fn text(&self, name: &str, label: &str) -> Field {
        self.field(Control::Input("text"), name, label)
    }

    pub fn search(&self, label: &str) -> Field {
        self.field(Control::Input("search"), "q", label)
    }

    /// Uses a text input, because browsers reject some valid addresses in `type=email`.
    pub fn email(&self, name: &str, label: &str) -> Field {
        Field { input_mode: "email", ..self.text(name, label) }
    }

    pub fn number(&self, name: &str, label: &str) -> Field {
        Field { input_mode: "numeric", ..self.text(name, label) }
    }

    /// Falls back to a text input for a value that a date picker would drop, such as a timestamp.
    pub fn date(&self, name: &str, label: &str) -> Field {
        let value = self.values.get(name);
        let fits_picker =
            value.is_empty() || parse_date(value).is_ok_and(|day| day.to_string() == value);
        self.field(Control::Input(if fits_picker { "date" } else { "text" }), name, label)
    }

    /// A browser with no month picker shows a text box, which takes `2031-03`.
    pub fn month(&self, name: &str, label: &str) -> Field {
        self.field(Control::Input("month"), name, label)
    }

    pub fn file(&self, name: &str, label: &str) -> Field {
        self.field(Control::Input("file"), name, label)
    }

    /// The typed password is never sent back to the browser.
    pub fn password(&self, name: &str, label: &str) -> Field {
        Field {
            value: String::new(),
            autocomplete: "current-password",
            ..self.field(Control::Password, name, label)
        }
    }

    pub fn new_password(&self, name: &str, label: &str) -> Field {
        self.password(name, label).completing("new-password").hint("12 characters or more.")
    }

    pub fn area(&self, name: &str, label: &str) -> Field {
        self.field(Control::Area, name, label)
    }

    pub fn switch(&self, name: &str, label: &str) -> Field {
        self.field(Control::Switch, name, label)
    }

    pub fn hidden(&self, name: &str) -> Field {
        self.field(Control::Hidden, name, "")
    }

    /// Adds the current value to the choices if it is missing, or saving would silently change it.
    pub fn select(
        &self,
        name: &str,
        label: &str,
        choices: impl IntoIterator<Item = Choice>,
    ) -> Field {
        let mut field = Field {
            choices: choices.into_iter().collect(),
            ..self.field(Control::Select, name, label)
        };
        match field.choices.iter_mut().find(|choice| choice.value == field.value) {
            Some(chosen) => chosen.disabled = false,
            None if field.value.is_empty() => {}
            None => field.choices.push(Choice::named(&field.value)),
        }
        field
    }

    pub fn radios(
        &self,
        name: &str,
        label: &str,
        choices: impl IntoIterator<Item = Choice>,
    ) -> Field {
        Field { control: Control::Radios, ..self.select(name, label, choices) }
    }

    /// Unlike `radios`, it does not offer the current value if that is not among the choices.
    pub fn radios_only(
        &self,
        name: &str,
        label: &str,
        choices: impl IntoIterator<Item = Choice>,
    ) -> Field {
        Field { choices: choices.into_iter().collect(), ..self.field(Control::Radios, name, label) }
    }

    /// Its value is a list with commas. `Params::list` reads it back.
    pub fn checks(
        &self,
        name: &str,
        label: &str,
        choices: impl IntoIterator<Item = Choice>,
    ) -> Field {
        Field {
            value: self.values.list(name).join(","),
            choices: choices.into_iter().collect(),
            ..self.field(Control::Checks, name, label)
        }
    }

    /// Always a search box. The first choices come with the page, so it also searches without script.
    pub fn search_among(
        &self,
        name: &str,
        label: &str,
        url: &'static str,
        mut choices: Vec<Choice>,
    ) -> Field {
        choices.truncate(SENT_WITH_PAGE);
        self.searching(name, label, url, choices)
    }

    pub fn picker(
        &self,
        name: &str,
        label: &str,
        search_url: &'static str,
        choices: &[Choice],
    ) -> Field {
        if choices.len() <= LONGEST_SELECT {
            return self.select(name, label, choices.to_vec());
        }
        self.searching(name, label, search_url, choices[..SUGGESTIONS].to_vec())
    }

    /// A filter above a list. It is sent with every page of the list, so it switches to a search
    /// box at fewer choices than `picker` does.
    pub fn facet(
        &self,
        name: &str,
        label: &str,
        search_url: &'static str,
        mut choices: impl Iterator<Item = Choice>,
    ) -> Field {
        let first: Vec<Choice> = choices.by_ref().take(SUGGESTIONS).collect();
        match choices.next() {
            Some(_) => self.searching(name, label, search_url, first),
            None => self.select(name, label, first),
        }
    }

    fn searching(&self, name: &str, label: &str, url: &'static str, first: Vec<Choice>) -> Field {
        Field { choices: first, ..self.field(Control::Search(url), name, label) }
    }
}

impl Field {
    pub fn hint(self, hint: impl ToString) -> Self {
        Self { hint: hint.to_string(), ..self }
    }

    pub fn with_example(self, example: &'static str) -> Self {
        Self { example, ..self }
    }

    pub fn with_problem(self, problem: &str) -> Self {
        Self { problem: problem.into(), ..self }
    }

    pub fn starting_part(self, heading: &'static str) -> Self {
        Self { heading, ..self }
    }

    pub fn emptied(self) -> Self {
        Self { value: String::new(), ..self }
    }

    fn is_ticked(&self, choice: &Choice) -> bool {
        self.value.split(',').any(|it| it.trim() == choice.value)
    }

    pub fn required(self) -> Self {
        Self { is_required: true, ..self }
    }

    /// Browsers do not submit a disabled control, so its stored value is left unchanged.
    pub fn enabled_if(self, enabled: impl std::borrow::Borrow<bool>) -> Self {
        if *enabled.borrow() {
            self
        } else {
            Self { is_disabled: true, value: self.initial.clone(), ..self }
        }
    }

    pub fn completing(self, autocomplete: &'static str) -> Self {
        Self { autocomplete, ..self }
    }

    /// Adds a first choice with an empty value.
    pub fn or_none(mut self, label: &str) -> Self {
        if self.control == Control::Select {
            self.choices.insert(0, Choice::new("", label));
        }
        self
    }

    fn groups(&self) -> impl Iterator<Item = &[Choice]> {
        self.choices.chunk_by(|one, other| one.group == other.group)
    }
}
