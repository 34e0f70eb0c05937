//! The transactions through which everything is read and written.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use diesel::prelude::*;
use diesel::r2d2::PooledConnection;
use parking_lot::MutexGuard;

use super::audit_head::Head;
use super::backend::{Connection, Location};
use super::bulk_load::BulkLoad;
use super::counter_deltas::CounterDeltas;
use super::error::{Error, Result};
use super::invalidation;
use super::invalidation::Invalidation;
use super::schema::panel;
use super::shared_rules::Cache;
use super::write_behind::WriteBehind;
use crate::access::{Account, Rules};
use crate::domain::AccountId;

/// An open transaction, with the rules as it sees them. Dropping it rolls it back.
pub struct Db {
    conn: WriteBehind,
    pub rules: Arc<Rules>,
    open: bool,
    bulk_load: Option<BulkLoad>,
}

/// A transaction that may write. The store's functions that write ask for this, or for a `Tx`.
pub struct WriteDb(Db);

/// A transaction that holds the write lock. Only one exists at a time, across all nodes.
pub struct Tx<'a> {
    db: WriteDb,
    location: &'a Location,
    cache: &'a Cache,
    last_id: i64,
    invalidations: BTreeSet<Invalidation>,
    changed_accounts: BTreeMap<AccountId, AccountChange>,
    pub(in crate::store) counters: CounterDeltas,
    /// The head of the audit chain, as this transaction last wrote it.
    pub(in crate::store) audit_head: Option<Head>,
    _turn: MutexGuard<'a, ()>,
}

pub struct AccountChange {
    pub before: Option<Account>,
    pub after: Option<Account>,
}

impl Db {
    pub(super) fn new(conn: PooledConnection<Location>, rules: Arc<Rules>) -> Self {
        Self { conn: WriteBehind::new(conn), rules, open: true, bulk_load: None }
    }

    pub(in crate::store) fn conn(&mut self) -> &mut Connection {
        self.conn.get()
    }

    pub(super) fn commit(&mut self) -> Result<()> {
        self.conn.wait()?;
        let conn = self.conn();
        conn.commit().map_err(|cause| match conn {
            // The server may have committed even though its reply was lost.
            Connection::Postgres(_) => Error::in_doubt(cause),
            Connection::Sqlite(_) => cause.into(),
        })?;
        self.open = false;
        Ok(())
    }

    /// Empty until a secret key is first used with this database.
    pub fn key_check(&mut self) -> Result<String> {
        Ok(panel::table.select(panel::key_check).first(self.conn())?)
    }
}

impl Drop for Db {
    fn drop(&mut self) {
        if self.open {
            // If this fails, the pool finds the connection broken and replaces it.
            let _ = self.conn().roll_back();
        }
        if let Some(bulk_load) = self.bulk_load.take() {
            bulk_load.end(self.conn());
        }
    }
}

impl WriteDb {
    pub(super) fn new(db: Db) -> Self {
        Self(db)
    }
}

impl<'a> Tx<'a> {
    pub(super) fn new(
        mut db: WriteDb,
        location: &'a Location,
        cache: &'a Cache,
        turn: MutexGuard<'a, ()>,
    ) -> Result<Self> {
        let last_id = panel::table.select(panel::last_used_id).first(db.conn())?;
        let (invalidations, changed_accounts, counters, audit_head) = Default::default();
        Ok(Self {
            db,
            location,
            cache,
            last_id,
            invalidations,
            changed_accounts,
            counters,
            audit_head,
            _turn: turn,
        })
    }

    /// Allocates an id that has never been used.
    pub fn next_id(&mut self) -> i64 {
        self.last_id += 1;
        self.last_id
    }

    /// Call this before inserting thousands of rows.
    pub fn begin_bulk_load(&mut self) -> Result<()> {
        self.db.bulk_load.get_or_insert_with(|| BulkLoad::begin(self.location));
        self.write_rows(BulkLoad::before_each_batch)
    }

    /// Runs a write. After `begin_bulk_load` the write is only queued, so its error comes from a
    /// later call, from `wait_for_writes` or from the commit.
    pub(in crate::store) fn write_rows(
        &mut self,
        write: impl FnOnce(&mut Connection) -> Result<()> + Send + 'static,
    ) -> Result<()> {
        match self.db.bulk_load {
            Some(_) => self.db.conn.queue(Box::new(write)),
            None => write(self.conn()),
        }
    }

    pub fn wait_for_writes(&mut self) -> Result<()> {
        self.db.conn.wait()
    }

    pub fn set_key_check(&mut self, check: &str) -> Result<()> {
        diesel::update(panel::table).set(panel::key_check.eq(check)).execute(self.conn())?;
        Ok(())
    }

    pub(in crate::store) fn mark(&mut self, invalidation: Invalidation) {
        self.invalidations.insert(invalidation);
    }

    /// Logs the invalidation and returns the rules, which the caller must update
    /// to match its write.
    pub(in crate::store) fn invalidate(&mut self, invalidation: Invalidation) -> &mut Rules {
        self.mark(invalidation);
        Arc::make_mut(&mut self.db.rules)
    }

    pub(in crate::store) fn note_account(
        &mut self,
        id: AccountId,
        before: Option<Account>,
        after: Option<Account>,
    ) {
        if before != after {
            self.invalidations.insert(Invalidation::Account(id));
            let first = AccountChange { before, after: None };
            self.changed_accounts.entry(id).or_insert(first).after = after;
        }
    }

    /// Drops the before and after records of accounts that `keep` rejects. Other processes still
    /// invalidate every changed account.
    pub fn forget_accounts(&mut self, keep: impl Fn(&AccountChange) -> bool) {
        self.changed_accounts.retain(|_, change| keep(change));
        self.invalidations = invalidation::condensed(self.invalidations.iter().copied());
    }

    pub fn invalidations(&self) -> &BTreeSet<Invalidation> {
        &self.invalidations
    }

    pub fn changed_accounts(&self) -> &BTreeMap<AccountId, AccountChange> {
        &self.changed_accounts
    }

    pub fn commit(mut self) -> Result<()> {
        self.wait_for_writes()?;
        let revision = self.rules.revision + i64::from(!self.invalidations.is_empty());
        let counters = (panel::revision.eq(revision), panel::last_used_id.eq(self.last_id));
        diesel::update(panel::table).set(counters).execute(self.db.conn())?;
        invalidation::log(self.db.conn(), revision, &self.invalidations)?;
        self.counters.write(self.db.conn())?;
        self.db.commit()?;
        if revision != self.rules.revision {
            Arc::make_mut(&mut self.db.rules).revision = revision;
            self.cache.offer(&self.db.rules);
        }
        Ok(())
    }
}

impl Deref for Tx<'_> {
    type Target = WriteDb;

    fn deref(&self) -> &WriteDb {
        &self.db
    }
}

impl DerefMut for Tx<'_> {
    fn deref_mut(&mut self) -> &mut WriteDb {
        &mut self.db
    }
}

impl Deref for WriteDb {
    type Target = Db;

    fn deref(&self) -> &Db {
        &self.0
    }
}

impl DerefMut for WriteDb {
    fn deref_mut(&mut self) -> &mut Db {
        &mut self.0
    }
}
