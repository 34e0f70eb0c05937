//! Reads for other apps' authorization requests, served from the cache where possible.

use std::sync::Arc;

use tokio::sync::oneshot;

use super::who_can;
use crate::access::{Account, Actor, Permission, Rules};
use crate::actions::error::Result;
use crate::actions::panel::Panel;
use crate::store;
pub use crate::store::Bearer;
use crate::store::accounts::Record;
use crate::store::{Db, Line, Lookup};

/// Accounts and tokens as of one revision.
pub struct Snapshot<'a, 'b>(&'a mut Lookup<'b>);

impl<'b> Snapshot<'_, 'b> {
    pub fn rules(&self) -> &'b Arc<Rules> {
        self.0.rules
    }

    /// Finds a token and its owner, whether or not the token is still usable.
    pub fn bearer(&mut self, token: &str) -> Result<Option<Arc<Bearer>>> {
        Ok(self.0.bearer(token)?)
    }

    /// Returns `None` if the account does not exist or is outside the caller's scope.
    pub fn account(&mut self, caller: &Bearer, name: &str) -> Result<Option<Arc<Account>>> {
        let found = self.0.account(name)?;
        Ok(found
            .filter(|account| caller.owner.position().oversees(self.0.rules, account.position())))
    }

    /// Like `account`, with what a network login needs.
    pub(in crate::actions) fn line(
        &mut self,
        caller: &Bearer,
        name: &str,
    ) -> Result<Option<Arc<Line>>> {
        let found = self.0.line(name)?;
        Ok(found.filter(|it| caller.owner.position().oversees(self.0.rules, it.account.position())))
    }

    /// Returns `None` on the pass through the cache, whose result is then discarded.
    pub(in crate::actions) fn database(&mut self) -> Option<&mut Db> {
        self.0.database()
    }

    /// Returns a superset of the accounts in the caller's scope that hold the permission.
    pub fn candidates(&mut self, caller: &Bearer, permission: &Permission) -> Result<Vec<Account>> {
        let scope = Actor::new(caller.owner.clone(), self.0.rules.clone(), None).scope();
        let Some(db) = self.0.database() else { return Ok(Vec::new()) };
        let ids = who_can::candidates_for(db, permission)?;
        Ok(store::accounts::find_all(db, scope, &ids)?
            .into_iter()
            .map(Record::into_account)
            .collect())
    }
}

impl Panel {
    /// Runs `work` against the cache. Returns `None` on a cache miss.
    pub fn ask_cache<T>(&self, work: impl FnOnce(&mut Snapshot<'_, '_>) -> T) -> Option<T> {
        self.database.memory.consult(|lookup| work(&mut Snapshot(lookup)))
    }

    pub fn ask_database<T>(
        &self,
        work: impl FnOnce(&mut Snapshot<'_, '_>) -> Result<T>,
    ) -> Result<T> {
        self.database.look_up(|lookup| work(&mut Snapshot(lookup)))
    }

    pub fn cached_rules(&self) -> Arc<Rules> {
        self.database.memory.rules()
    }

    /// Subscribes to the cache's next refresh. The flag is true for the first subscriber, which
    /// must call `start_refresh`.
    pub fn join_refresh(&self) -> (oneshot::Receiver<store::Result<()>>, bool) {
        self.database.memory.join_next_read()
    }

    pub fn start_refresh(&self) {
        self.database.memory.start_read();
    }

    /// The main loop of the thread that refreshes the cache.
    pub fn keep_cache_fresh(&self) -> ! {
        self.database.keep_cache_fresh()
    }
}
