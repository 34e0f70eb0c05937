//! Why a service did not take a message, and whether to try again.

use std::fmt;

pub struct Failure {
    pub why: String,
    pub retry: Retry,
}

#[derive(Clone, Copy)]
pub enum Retry {
    Never,
    /// No sooner than in this many seconds.
    After(i64),
}

impl Failure {
    pub fn permanent(why: impl Into<String>) -> Self {
        Self { why: why.into(), retry: Retry::Never }
    }
}

/// A failure counts as passing unless the service says otherwise.
impl<T: Into<String>> From<T> for Failure {
    fn from(why: T) -> Self {
        Self { why: why.into(), retry: Retry::After(0) }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.why)
    }
}
