use super::fold::fold;

/// What was typed into a search box, for a list that is in memory. An empty one finds everything.
pub struct Search(String);

impl Search {
    pub fn new(typed: &str) -> Self {
        Self(fold(typed))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// In any case or Unicode form, as the database's lists search.
    pub fn finds(&self, text: &str) -> bool {
        self.is_empty() || fold(text).contains(&self.0)
    }
}
