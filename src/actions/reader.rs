//! How pages, the API and commands read: through queries that know who is asking.

use std::sync::Arc;

use super::{Actor, Panel, Result};
use crate::{access::Rules, store::Db};

/// One read transaction on behalf of an actor. Only `actions` can reach the database inside it.
pub struct Reader<'a> {
    pub(super) db: &'a mut Db,
    pub(super) panel: &'a Panel,
    pub actor: &'a Actor,
}

impl Reader<'_> {
    /// As the transaction sees them, which inside a change includes its writes.
    pub fn rules(&self) -> Arc<Rules> {
        self.db.rules.seen_from(self.actor.place())
    }
}

impl Panel {
    pub fn read_as<T>(
        &self,
        actor: &Actor,
        work: impl FnOnce(&mut Reader<'_>) -> Result<T>,
    ) -> Result<T> {
        self.read(|db| work(&mut Reader { db, panel: self, actor }))
    }
}
