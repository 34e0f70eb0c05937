//! The error type that every action returns, and a collector for validation problems.

use std::fmt;

use crate::domain::{Parsed, PermissionId};
use crate::store;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// Also returned for a row outside the actor's scope.
    #[error("There is no such thing here.")]
    NotFound,
    #[error("{}", .0.iter().map(Problem::to_string).collect::<Vec<_>>().join("\n"))]
    Invalid(Vec<Problem>),
    /// Valid input that conflicts with stored data, such as a taken name, a role in use or low
    /// funds.
    #[error("{0}")]
    Conflict(Problem),
    #[error("Someone else changed this after you opened it, so nothing was saved.")]
    Stale,
    #[error("{}", .0.message)]
    Refused(Refusal),
    #[error("{cause} Try again in {}.", crate::domain::text::count(*.seconds, "second"))]
    Throttled { cause: &'static str, seconds: i64 },
    /// Another service, such as the mail server, failed.
    #[error("{0}")]
    Upstream(String),
    #[error("The database is unavailable: {0}")]
    Unavailable(#[from] store::Error),
}

#[derive(Clone, Debug)]
pub struct Problem {
    /// A field's name, or a path such as `roles[1].expires`. Empty for the input as a whole.
    pub field: String,
    pub message: String,
}

#[derive(Clone, Debug)]
pub struct Refusal {
    pub message: String,
    /// For a missing permission, the rule that withheld it.
    pub why: Option<String>,
    pub missing: Option<PermissionId>,
}

impl Error {
    pub fn invalid(field: &str, message: impl Into<String>) -> Self {
        Self::Invalid(vec![Problem { field: field.into(), message: message.into() }])
    }

    pub fn conflict(field: &str, message: impl Into<String>) -> Self {
        Self::Conflict(Problem { field: field.into(), message: message.into() })
    }

    pub fn refused(message: impl Into<String>) -> Self {
        Self::Refused(Refusal { message: message.into(), why: None, missing: None })
    }

    pub fn too_many_attempts(seconds: i64) -> Self {
        Self::Throttled { cause: "Too many attempts.", seconds }
    }

    pub fn name_taken(field: &str, name: &str) -> Self {
        Self::conflict(field, format!("The name {} is taken.", crate::domain::text::quoted(name)))
    }

    /// Rewrites each problem's field path, for an input that is part of a larger one.
    pub fn map_fields(mut self, place: impl Fn(&str) -> String) -> Self {
        let problems = match &mut self {
            Self::Invalid(problems) => problems.as_mut_slice(),
            Self::Conflict(problem) => std::slice::from_mut(problem),
            _ => &mut [],
        };
        problems.iter_mut().for_each(|problem| problem.field = place(&problem.field));
        self
    }

    /// Reports every problem on `field` and moves its old path into the message. Used for a file
    /// that is one field of a form.
    pub fn told_on(self, field: &str) -> Self {
        let retold =
            |problem: Problem| Problem { field: field.into(), message: problem.to_string() };
        match self {
            Self::Invalid(problems) => Self::Invalid(problems.into_iter().map(retold).collect()),
            Self::Conflict(problem) => Self::Conflict(retold(problem)),
            other => other,
        }
    }

    pub fn within(self, parent: &str) -> Self {
        self.map_fields(|field| format!("{parent}.{field}").trim_end_matches('.').into())
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.field.as_str() {
            "" => formatter.write_str(&self.message),
            field => write!(formatter, "{field}: {}", self.message),
        }
    }
}

pub trait OnField<T> {
    fn on_field(self, field: &str) -> Result<T>;
}

impl<T> OnField<T> for Parsed<T> {
    fn on_field(self, field: &str) -> Result<T> {
        self.map_err(|message| Error::invalid(field, message))
    }
}

/// Collects all validation problems of an input, so that the user can fix them in one go.
#[derive(Default)]
pub struct Problems(Vec<Problem>);

impl Problems {
    /// Lists stop being checked after this many problems, because name suggestions are costly.
    const ENOUGH: usize = 20;
    /// The most problems that any response lists.
    pub const MOST: usize = 100;

    pub fn add(&mut self, field: impl fmt::Display, message: impl Into<String>) {
        if self.0.len() < Self::MOST {
            self.0.push(Problem { field: field.to_string(), message: message.into() });
        }
    }

    pub fn check<T>(&mut self, field: impl fmt::Display, parsed: Parsed<T>) -> Option<T> {
        parsed.map_err(|message| self.add(field, message)).ok()
    }

    /// Returns the items that parse, and records a problem at the index of each one that does not.
    pub fn each<T>(
        &mut self,
        field: &str,
        typed: &[String],
        parse: impl Fn(&str) -> Parsed<T>,
    ) -> Vec<T> {
        let mut parsed = Vec::new();
        for (index, typed) in typed.iter().enumerate() {
            if self.has_enough() {
                break;
            }
            parsed.extend(self.check(format_args!("{field}[{index}]"), parse(typed)));
        }
        parsed
    }

    /// Checks a list's length before it is processed. A stored list that is already longer than
    /// `most` may keep its length.
    pub fn fits(&mut self, field: &str, length: usize, stored: usize, most: usize) -> bool {
        let fits = length <= most.max(stored);
        if !fits {
            self.add(field, format!("List at most {most} entries; this has {length}."));
        }
        fits
    }

    /// Parses `typed` into `slot`. An absent field leaves the slot as it is.
    pub fn set<T>(
        &mut self,
        field: &str,
        slot: &mut T,
        typed: &Option<String>,
        parse: impl FnOnce(&str) -> Parsed<T>,
    ) {
        if let Some(value) = typed.as_deref().and_then(|typed| self.check(field, parse(typed))) {
            *slot = value;
        }
    }

    /// Like `set`, but an empty string clears the slot.
    pub fn set_or_clear<T>(
        &mut self,
        field: &str,
        slot: &mut Option<T>,
        typed: &Option<String>,
        parse: impl FnOnce(&str) -> Parsed<T>,
    ) {
        self.set(field, slot, typed, |typed| {
            if typed.trim().is_empty() { Ok(None) } else { parse(typed).map(Some) }
        });
    }

    pub fn has_enough(&self) -> bool {
        self.0.len() >= Self::ENOUGH
    }

    pub fn into_result(self) -> Result<()> {
        if self.0.is_empty() { Ok(()) } else { Err(Error::Invalid(self.0)) }
    }
}
