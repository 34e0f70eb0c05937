//! The sidebar's entries.

use crate::actions::Actor;

#[derive(Clone)]
pub struct MenuEntry {
    pub path: &'static str,
    /// Added to the path in the entry's link.
    pub query: &'static str,
    pub group: &'static str,
    pub label: &'static str,
    pub icon: &'static str,
    /// The route's guard requires one of these permissions. Empty if it requires none.
    pub codes: Vec<&'static str>,
    /// An extra condition for showing the entry, beyond the guard's.
    pub only_for: fn(&Actor) -> bool,
}

impl MenuEntry {
    pub fn is_for(&self, actor: &Actor) -> bool {
        let opens = self.codes.is_empty() || self.codes.iter().any(|code| actor.can_code(code));
        opens && (self.only_for)(actor)
    }
}
