//! The entry to the store: it opens the database, and keeps the caches in step with it.

use diesel::connection::SimpleConnection;
use diesel::prelude::*;
use diesel::r2d2::ManageConnection;

use super::accounts::{self, Filter, Listed};
use super::backup;
use super::cache::rules::catch_up;
use super::cache::{Line, Lookup, Memory};
use super::db::backend::{Connection, Location, Mode};
use super::db::error::{Error, Result};
use super::db::invalidation;
use super::db::listing::{Listing, Rows};
use super::db::pool::Pool;
use super::db::schema::panel;
use super::db::transaction::{Db, Tx, WriteDb};
use super::derived::text_index;
use crate::access::{Scope, dangerously_unscoped};
use crate::domain::{AccountType, secret};

pub struct Database {
    pub(super) pool: Pool,
    pub memory: Memory,

    /// A random id that distinguishes this installation from others on the same host.
    pub instance: String,
}

impl Database {
    pub fn open(location: &Location) -> Result<Self> {
        // A normal connection writes to the file, so first reject a backup or a newer schema.
        if let Some(file) = location.file()
            && let Some(mut conn) = location.peek()?
        {
            backup::refuse_as_database(&mut conn, file)?;
            conn.applied_migrations()?;
        }
        let mut conn = location.connect()?;
        conn.migrate()?;
        if let Err(error) = text_index::build_missing_indexes(&mut conn) {
            tracing::warn!("searches are slow, because their indexes cannot be built: {error}");
        }
        let instance = match panel::table.select(panel::instance).first(&mut conn).optional()? {
            Some(instance) => instance,
            None => {
                let instance = &secret::digest(secret::random_token())[..12];
                conn.batch_execute(&format!(
                    "INSERT INTO panel VALUES (1, '{instance}', '', 0, 0, 0, '', '', 0) ON CONFLICT DO NOTHING"
                ))?;
                panel::table.select(panel::instance).first(&mut conn)?
            }
        };
        Ok(Self { pool: Pool::new(location)?, memory: Memory::default(), instance })
    }

    /// Runs `work` on a consistent snapshot that includes every acknowledged change.
    pub fn read<T, E: From<Error>>(
        &self,
        work: impl FnOnce(&mut Db) -> std::result::Result<T, E>,
    ) -> std::result::Result<T, E> {
        let mut db = self.pool.begin(Mode::Read)?;
        catch_up(&self.pool.cache, &mut db)?;
        work(&mut db)
    }

    pub fn write(&self) -> Result<Tx<'_>> {
        let mut tx = self.pool.begin_change()?;
        catch_up(&self.pool.cache, &mut tx)?;
        Ok(tx)
    }

    /// For bookkeeping that changes nobody's rights, such as a session's last activity.
    pub fn write_unaudited<T>(&self, work: impl FnOnce(&mut WriteDb) -> Result<T>) -> Result<T> {
        self.pool.write_unaudited(work)
    }

    pub fn write_accounting<T>(&self, work: impl FnOnce(&mut WriteDb) -> Result<T>) -> Result<T> {
        self.pool.write_accounting(work)
    }

    /// Returns the number of connections in use, and the pool's maximum size.
    pub fn pool_use(&self) -> (u32, u32) {
        self.pool.pool_use()
    }

    /// Tries the one-statement default list before it opens a transaction.
    pub fn list_accounts(
        &self,
        scope: Scope,
        filter: Filter,
        listing: &Listing,
    ) -> Result<Rows<Listed>> {
        match accounts::list_in_one_statement(&self.pool, scope, filter, listing)? {
            Some(rows) => Ok(rows),
            None => self.read(|db| accounts::list(db, scope, filter, listing)),
        }
    }

    /// Waits for a lull in writes. Long work calls it so that short changes and sign-ins go first.
    pub fn let_other_writers_go_first(&self) {
        self.pool.writers.wait_until_quiet();
    }
}

impl Database {
    /// Runs `work` against the cache. Returns `None` on a miss, or if the cache is behind the
    /// newest revision that this process has seen.
    pub fn recall<T>(&self, work: impl FnOnce(&mut Lookup<'_>) -> T) -> Option<T> {
        let newest = self.pool.cache.current().revision;
        self.memory.consult(|lookup| (lookup.rules.revision >= newest).then(|| work(lookup)))?
    }

    /// Runs `work` against the database, and caches what it loads.
    pub fn look_up<T, E: From<Error>>(
        &self,
        work: impl FnOnce(&mut Lookup<'_>) -> std::result::Result<T, E>,
    ) -> std::result::Result<T, E> {
        self.read(|db| self.memory.consult_database(db, work))
    }

    /// Loads the subscribers into the cache, unless that has been done. After a power cut, the
    /// panel starts just as every line dials.
    pub fn preload_lines(&self) -> Result<()> {
        self.memory.wait_until_fresh();
        if !self.memory.take_turn_to_preload() {
            return Ok(());
        }
        let subscribers = Filter { kind: Some(AccountType::Subscriber), ..Filter::default() };
        let ids = self.read(|db| accounts::ids(db, dangerously_unscoped(), subscribers))?;
        for ids in ids.chunks(1000) {
            self.memory.wait_until_fresh();
            let has_room = self.read(|db| {
                let mut records = accounts::find_all(db, dangerously_unscoped(), ids)?;
                records.retain(|it| !it.profile.network_password.is_empty());
                Ok::<_, Error>(
                    self.memory.preload(db, records.into_iter().map(Line::from).collect()),
                )
            })?;
            if !has_room {
                break;
            }
        }
        Ok(())
    }

    /// The loop of the thread that refreshes `Memory`. It has its own connection, so that an
    /// exhausted pool does not block it.
    pub fn keep_cache_fresh(&self) -> ! {
        let (memory, mut connection, mut served) = (&self.memory, None, Vec::new());
        loop {
            memory.wait_for_requests(&mut served);
            let had_connection = connection.is_some();
            let refreshed = match self.refresh(&mut connection) {
                // Retry once: the database server may just have restarted since the last read.
                Err(_) if had_connection => self.refresh(&mut connection),
                result => result,
            };
            for waiter in served.drain(..) {
                let _ = waiter.send(refreshed.clone());
            }
        }
    }

    fn refresh(&self, connection: &mut Option<Connection>) -> Result<()> {
        let mut open =
            connection.take().map_or_else(|| self.pool.location.connect(), Ok::<_, Error>)?;
        let revision = invalidation::revision(&mut open)?;
        *connection = Some(open);
        if revision == self.memory.rules().revision {
            return Ok(());
        }
        self.read(|db| self.memory.catch_up(db))
    }
}
