//! A caller that has passed the guard.

use crate::access::Uses;
use crate::actions::policy::decisions::{Bearer, Snapshot};
use crate::domain::Timestamp;

/// A caller who holds `decisions.ask`.
pub struct Asker<'a, 'b, 'c> {
    pub(super) snapshot: &'a mut Snapshot<'b, 'c>,
    pub(super) caller: &'a Bearer,
    pub(super) now: Timestamp,
    pub(super) uses: &'a Uses,
    /// The number of decisions so far, as `[denied, allowed]`.
    pub(super) answered: [u64; 2],
}
