//! Flash messages, which confirm an action.

use serde::{Deserialize, Serialize};

use crate::domain::secret::SecretKey;

/// A confirmation shown on the next page, or in place with htmx.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Flash {
    pub text: String,
    /// A URL that undoes the action when it is POSTed to.
    pub undo: Option<String>,
}

impl Flash {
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
