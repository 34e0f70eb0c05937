//! The notice that says what was just done.

use serde::{Deserialize, Serialize};

use crate::domain::secret::SecretKey;

/// Says what was just done, on the next page or in place.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Flash {
    pub text: String,
    /// The URL to which a POST takes it back.
    pub undo: Option<String>,
}

impl Flash {
    pub fn open(key: &SecretKey, sealed: &str) -> Option<Self> {
        serde_json::from_slice(&key.open("flash", sealed)?).ok()
    }

    /// Browsers drop a cookie of more than 4 kB.
    pub(super) fn seal(mut self, key: &SecretKey) -> String {
        self.text.truncate(self.text.floor_char_boundary(1200));
        self.undo = self.undo.filter(|url| url.len() < 1200);
        key.seal("flash", &serde_json::to_vec(&self).unwrap_or_default())
    }
}
