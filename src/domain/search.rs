//! Text search over lists that are held in memory.

use super::fold::fold;

/// A search term for an in-memory list. An empty term matches everything.
pub struct Search(String);

impl Search {
    pub fn new(typed: &str) -> Self {
        Self(fold(typed))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Ignores case and Unicode form, as searches in the database do.
    pub fn finds(&self, text: &str) -> bool {
        self.is_empty() || fold(text).contains(&self.0)
    }
}
