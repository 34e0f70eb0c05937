//! The pool, and the transactions through which everything is read and written.

use std::{
    collections::{BTreeMap, BTreeSet},
    ops::{Deref, DerefMut},
    sync::Arc,
};

use diesel::{
    connection::SimpleConnection,
    prelude::*,
    r2d2::{ManageConnection, NopErrorHandler, Pool, PooledConnection},
};
use parking_lot::MutexGuard;

use super::{
    Error, Result,
    audit::Head,
    backup,
    cache::{
        Memory, rules,
        rules::{Cache, Touch},
    },
    db::{
        backend::{Connection, Location, Mode, PATIENCE},
        bulk_load::Growth,
        schema::panel,
        write_behind::WriteBehind,
        writers::Writers,
    },
    derived::counters::Tallies,
};
use crate::{
    access::{Account, Rules},
    domain::{AccountId, secret},
};

const POOL_SIZE: u32 = 8;

pub struct Database {
    pub(super) location: Location,
    pool: Pool<Location>,
    pub memory: Memory,
    pub(super) cache: Cache,
    writers: Writers,
    /// Tells this installation from others on the same host.
    pub instance: String,
}

/// An open transaction, with the rules as it sees them. Dropping it rolls it back.
pub struct Db {
    conn: WriteBehind,
    pub rules: Arc<Rules>,
    open: bool,
    growth: Option<Growth>,
}

/// A transaction that may write. The store's functions that write ask for this, or for a `Tx`.
pub struct WriteDb(Db);

/// The one transaction that may change anything at this moment, on any node.
pub struct Tx<'a> {
    db: WriteDb,
    database: &'a Database,
    last_id: i64,
    touched: BTreeSet<Touch>,
    changed_accounts: BTreeMap<AccountId, AccountChange>,
    pub(super) tallies: Tallies,
    /// As this transaction last wrote it.
    pub(super) audit_head: Option<Head>,
    _turn: MutexGuard<'a, ()>,
}

pub struct AccountChange {
    pub before: Option<Account>,
    pub after: Option<Account>,
}

impl Database {
    pub fn open(location: &Location) -> Result<Self> {
        // Connecting in earnest writes to a file, so what is not ours to open is refused before.
        if let Some(file) = location.file()
            && let Some(mut conn) = location.peek()?
        {
            backup::refuse_as_database(&mut conn, file)?;
            conn.applied_migrations()?;
        }
        let mut conn = location.connect()?;
        conn.migrate()?;
        let instance = match panel::table.select(panel::instance).first(&mut conn).optional()? {
            Some(instance) => instance,
            None => {
                let instance = &secret::digest(secret::random_token())[..12];
                conn.batch_execute(&format!(
                    "INSERT INTO panel VALUES (1, '{instance}', '', 0, 0, 0, '', '') ON CONFLICT DO NOTHING"
                ))?;
                panel::table.select(panel::instance).first(&mut conn)?
            }
        };
        let pool = Pool::builder()
            .max_size(POOL_SIZE)
            .min_idle(Some(1))
            .connection_timeout(PATIENCE)
            .error_handler(Box::new(NopErrorHandler))
            .build(location.clone())?;
        let (cache, memory, writers) = Default::default();
        Ok(Self { location: location.clone(), pool, cache, memory, writers, instance })
    }

    /// Reads one instant of the database, in which every acknowledged change is present.
    pub fn read<T, E: From<Error>>(
        &self,
        work: impl FnOnce(&mut Db) -> std::result::Result<T, E>,
    ) -> std::result::Result<T, E> {
        let mut db = self.begin(Mode::Read)?;
        self.cache.catch_up(&mut db)?;
        work(&mut db)
    }

    pub fn write(&self) -> Result<Tx<'_>> {
        let turn = self.writers.take_turn()?;
        let mut db = WriteDb(self.begin(Mode::Write)?);
        db.conn().lock_panel()?;
        self.cache.catch_up(&mut db)?;
        let last_id = panel::table.select(panel::highest_id).first(db.conn())?;
        let (touched, changed_accounts, tallies, audit_head) = Default::default();
        Ok(Tx {
            db,
            database: self,
            last_id,
            touched,
            changed_accounts,
            tallies,
            audit_head,
            _turn: turn,
        })
    }

    /// For bookkeeping that changes nobody's rights, such as a session's last activity.
    pub fn write_aside<T>(&self, work: impl FnOnce(&mut WriteDb) -> Result<T>) -> Result<T> {
        let _turn = self.writers.take_turn()?;
        let mut db = WriteDb(self.begin(Mode::Write)?);
        let value = work(&mut db)?;
        db.commit()?;
        Ok(value)
    }

    /// For long work that can wait, so that short changes and sign-ins go first.
    pub fn let_other_writers_go_first(&self) {
        self.writers.wait_until_quiet();
    }

    /// Connections in use, and the most there can be.
    pub fn pool_use(&self) -> (u32, u32) {
        let state = self.pool.state();
        (state.connections - state.idle_connections, POOL_SIZE)
    }

    fn begin(&self, mode: Mode) -> Result<Db> {
        // Taken first, so that the rules are never newer than what the transaction sees.
        let rules = self.cache.current();
        let (conn, ()) = self.connect_and(|conn| conn.begin(mode))?;
        Ok(Db { conn: WriteBehind::new(conn), rules, open: true, growth: None })
    }

    /// Sends the first statement on a connection from the pool.
    pub(super) fn connect_and<T>(
        &self,
        send: impl Fn(&mut Connection) -> QueryResult<T>,
    ) -> Result<(PooledConnection<Location>, T)> {
        let mut conn = self.pool.get()?;
        let answer = match (send(&mut conn), &*conn) {
            // PostgreSQL has closed it since its last use. On SQLite, the lock is held.
            (Err(_), Connection::Postgres(_)) => {
                *conn = self.location.connect()?;
                send(&mut conn)?
            }
            (answer, _) => answer?,
        };
        Ok((conn, answer))
    }
}

impl Db {
    pub(super) fn conn(&mut self) -> &mut Connection {
        self.conn.get()
    }

    fn commit(&mut self) -> Result<()> {
        self.conn.wait()?;
        let conn = self.conn();
        conn.commit().map_err(|cause| match conn {
            // The server may have committed, and its answer been lost.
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
        if let Some(growth) = self.growth.take() {
            growth.end(self.conn());
        }
    }
}

impl Tx<'_> {
    /// An id that nothing has had before.
    pub fn next_id(&mut self) -> i64 {
        self.last_id += 1;
        self.last_id
    }

    /// Call it before adding rows by the thousand.
    pub fn plan_for_growth(&mut self) -> Result<()> {
        self.db.growth.get_or_insert_with(|| Growth::begin(&self.database.location));
        self.write_rows(Growth::before_each_batch)
    }

    /// After `plan_for_growth` it returns before the rows are written, and a failure comes out of
    /// a later call, of `wait_for_writes` or of the commit.
    pub(super) fn write_rows(
        &mut self,
        write: impl FnOnce(&mut Connection) -> Result<()> + Send + 'static,
    ) -> Result<()> {
        match self.db.growth {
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

    pub(super) fn mark(&mut self, touch: Touch) {
        self.touched.insert(touch);
    }

    /// The rules, for the caller to mirror what it has just written.
    pub(super) fn touch(&mut self, touch: Touch) -> &mut Rules {
        self.mark(touch);
        Arc::make_mut(&mut self.db.rules)
    }

    pub(super) fn note_account(
        &mut self,
        id: AccountId,
        before: Option<Account>,
        after: Option<Account>,
    ) {
        if before != after {
            self.touched.insert(Touch::Account(id));
            let first = AccountChange { before, after: None };
            self.changed_accounts.entry(id).or_insert(first).after = after;
        }
    }

    /// Remembers both sides of only those to `keep`. Other processes still learn of all.
    pub fn forget_accounts(&mut self, keep: impl Fn(&AccountChange) -> bool) {
        self.changed_accounts.retain(|_, change| keep(change));
        self.touched = rules::condensed(self.touched.iter().copied());
    }

    pub fn touched(&self) -> &BTreeSet<Touch> {
        &self.touched
    }

    pub fn changed_accounts(&self) -> &BTreeMap<AccountId, AccountChange> {
        &self.changed_accounts
    }

    pub fn commit(mut self) -> Result<()> {
        self.wait_for_writes()?;
        let revision = self.rules.revision + i64::from(!self.touched.is_empty());
        let counters = (panel::revision.eq(revision), panel::highest_id.eq(self.last_id));
        diesel::update(panel::table).set(counters).execute(self.db.conn())?;
        rules::log(&mut self.db, revision, &self.touched)?;
        self.tallies.write(&mut self.db)?;
        self.db.commit()?;
        if revision != self.rules.revision {
            Arc::make_mut(&mut self.db.rules).revision = revision;
            self.database.cache.offer(&self.db.rules);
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
