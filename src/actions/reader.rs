//! Read access for pages, the API and commands. Every query runs on behalf of an actor.

use std::sync::Arc;

use crate::access::{Actor, Rules};
use crate::domain::secret::SecretKey;
use crate::store::Db;

/// One read transaction on behalf of an actor. Only `actions` can reach the database inside it.
pub struct Reader<'a> {
    pub(super) db: &'a mut Db,
    pub(super) key: &'a SecretKey,
    pub actor: &'a Actor,
}

impl Reader<'_> {
    /// The rules visible to the actor. Inside a change, they include its uncommitted writes.
    pub fn rules(&self) -> Arc<Rules> {
        self.db.rules.seen_from(self.actor.position())
    }
}
