//! Flash messages, which confirm an action.

use serde::{Deserialize, Serialize};

use crate::domain::secret::SecretKey;

/// A confirmation shown on the next page, or in place with htmx.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Flash {
    pub text: String,
    /// A URL that undoes the action when it is POSTed to.
    pub undo: Option<String>,
    /// The label and URL of a likely next step.
    #[serde(default)]
    pub next: Option<(String, String)>,
    /// The action was done, but will not do all that was meant.
    #[serde(default)]
    pub is_warning: bool,
}

impl Flash {
    pub fn warning(mut self, warnings: &[String]) -> Self {
        if let [first, others @ ..] = warnings {
            let more = if others.is_empty() {
                String::new()
            } else {
                format!(" And {} more.", others.len())
            };
            (self.text, self.is_warning) = (format!("{} {first}{more}", self.text), true);
        }
        self
    }

    pub fn open(key: &SecretKey, sealed: &str) -> Option<Self> {
        serde_json::from_slice(&key.open("flash", sealed)?).ok()
    }

    /// Truncates and encrypts the message. Browsers drop a cookie larger than 4 kB.
    pub(super) fn seal(mut self, key: &SecretKey) -> String {
        self.text.truncate(self.text.floor_char_boundary(1200));
        self.undo = self.undo.filter(|url| url.len() < 1200);
        key.seal("flash", &serde_json::to_vec(&self).unwrap_or_default())
    }
}
