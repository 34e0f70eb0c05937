//! The transactions through which everything is read and written.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use diesel::prelude::*;
use diesel::r2d2::PooledConnection;
use parking_lot::MutexGuard;

use super::backend::{Connection, Location};
use super::bulk_load::BulkLoad;
use super::counter_deltas::CounterDeltas;
use super::error::{Error, Result};
use super::invalidation;
use super::invalidation::Invalidation;
use super::schema::panel;
use super::shared_rules::Cache;
use crate::access::{Account, Rules};
use crate::domain::AccountId;

/// An open transaction, with the rules as it sees them. Dropping it rolls it back.
pub struct Db {
    conn: PooledConnection<Location>,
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

    _turn: MutexGuard<'a, ()>,
}

pub struct AccountChange {
    pub before: Option<Account>,
    pub after: Option<Account>,
}

impl Db {
    pub(super) fn new(conn: PooledConnection<Location>, rules: Arc<Rules>) -> Self {
        Self { conn, rules, open: true, bulk_load: None }
    }

    pub(in crate::store) fn conn(&mut self) -> &mut Connection {
        &mut self.conn
    }

    pub(super) fn commit(&mut self) -> Result<()> {
        let conn = self.conn();
        conn.commit().map_err(|cause| match conn {
            // The server may have committed even though its reply was lost.
            Connection::Postgres(_) => Error::in_doubt(cause),
            Connection::Sqlite(_) => cause.into(),
        })?;
        self.open = false;
        Ok(())
    }

    /// What the changes after revision `known` have made stale.
    pub fn invalidated_since(&mut self, known: i64) -> Result<BTreeSet<Invalidation>> {
        invalidation::logged_between(&mut self.conn, known, self.rules.revision)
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
        let (invalidations, changed_accounts, counters) = Default::default();
        Ok(Self {
            db,
            location,
            cache,
            last_id,
            invalidations,
            changed_accounts,
            counters,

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
        BulkLoad::before_each_batch(self.conn())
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
