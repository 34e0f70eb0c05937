//! An in-memory collection indexed by id and by name.

use std::hash::Hash;
use std::sync::{Arc, OnceLock};

use foldhash::HashMap;

use crate::domain::{Parsed, fold, text};

/// Items with unique names, looked up by id or by name, ignoring case and Unicode form.
#[derive(Clone, Debug)]
pub struct Directory<Id, T> {
    by_id: HashMap<Id, Arc<(String, T)>>,
    by_key: HashMap<String, Id>,
    /// The ids sorted by folded name, computed on first use.
    order: OnceLock<Vec<Id>>,
}

impl<Id, T> Default for Directory<Id, T> {
    fn default() -> Self {
        Self { by_id: HashMap::default(), by_key: HashMap::default(), order: OnceLock::new() }
    }
}

impl<Id: Copy + Eq + Hash, T> Directory<Id, T> {
    pub fn get(&self, id: Id) -> Option<&T> {
        self.by_id.get(&id).map(|entry| &entry.1)
    }

    /// Returns "" for `None` or an unknown id. An input also uses "" to clear a reference.
    pub fn name(&self, id: impl Into<Option<Id>>) -> &str {
        id.into().and_then(|id| self.by_id.get(&id)).map_or("", |entry| &entry.0)
    }

    pub fn find(&self, name: &str) -> Option<&T> {
        // Try the name as given first: most are already folded, and folding allocates.
        self.get(*self.by_key.get(name).or_else(|| self.by_key.get(&fold(name)))?)
    }

    /// An item that is not `visible` gets the same error as a missing one, and is never suggested.
    pub fn find_among(&self, what: &str, name: &str, visible: impl Fn(&T) -> bool) -> Parsed<&T> {
        self.find(name).filter(|found| visible(found)).ok_or_else(|| {
            let known = self.by_id.values().filter(|entry| visible(&entry.1));
            text::unknown(what, name, known.map(|entry| &entry.0))
        })
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.by_id.values().map(|entry| &entry.1)
    }

    pub fn sorted(&self) -> Vec<&T> {
        self.in_order().collect()
    }

    pub fn in_order(&self) -> impl Iterator<Item = &T> {
        let order = self.order.get_or_init(|| {
            let mut keys: Vec<(&String, &Id)> = self.by_key.iter().collect();
            keys.sort_unstable_by_key(|&(key, _)| key);
            keys.into_iter().map(|(_, &id)| id).collect()
        });
        order.iter().filter_map(|&id| self.get(id))
    }

    pub fn len(&self) -> usize {
        self.by_id.len()
    }

    pub fn is_empty(&self) -> bool {
        self.by_id.is_empty()
    }

    pub fn insert(&mut self, id: Id, name: String, value: T) {
        self.remove(id);
        self.by_key.insert(fold(&name), id);
        self.by_id.insert(id, Arc::new((name, value)));
    }

    pub fn remove(&mut self, id: Id) {
        self.order.take();
        let Some(entry) = self.by_id.remove(&id) else { return };
        let key = fold(&entry.0);
        // Another item may have taken this name in the same batch of changes.
        if self.by_key.get(&key) == Some(&id) {
            self.by_key.remove(&key);
        }
    }
}
