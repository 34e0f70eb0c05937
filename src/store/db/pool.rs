//! The connection pool, and how a transaction begins.

use diesel::r2d2::{ManageConnection, NopErrorHandler, PooledConnection};
use diesel::{QueryResult, r2d2};

use super::backend::{Connection, Location, Mode, TIMEOUT};
use super::error::Result;
use super::shared_rules::Cache;
use super::transaction::{Db, Tx, WriteDb};
use super::writers::Writers;

const POOL_SIZE: u32 = 8;

pub struct Pool {
    pub location: Location,
    pub cache: Cache,
    pub writers: Writers,
    connections: r2d2::Pool<Location>,
}

impl Pool {
    pub fn new(location: &Location) -> Result<Self> {
        let connections = r2d2::Pool::builder()
            .max_size(POOL_SIZE)
            .min_idle(Some(1))
            .connection_timeout(TIMEOUT)
            .error_handler(Box::new(NopErrorHandler))
            .build(location.clone())?;
        let (cache, writers) = Default::default();
        Ok(Self { location: location.clone(), cache, writers, connections })
    }

    pub fn begin(&self, mode: Mode) -> Result<Db> {
        // Read the cache first, so that the rules are never newer than the transaction's snapshot.
        let rules = self.cache.current();
        let (conn, ()) = self.connect_and(|conn| conn.begin(mode))?;
        Ok(Db::new(conn, rules))
    }

    /// Begins a write transaction, waiting for the write lock.
    pub fn begin_change(&self) -> Result<Tx<'_>> {
        let turn = self.writers.take_turn()?;
        let mut db = WriteDb::new(self.begin(Mode::Write)?);
        db.conn().lock_panel()?;
        Tx::new(db, &self.location, &self.cache, turn)
    }

    /// For bookkeeping that changes nobody's rights, such as a session's last activity.
    pub fn write_unaudited<T>(&self, work: impl FnOnce(&mut WriteDb) -> Result<T>) -> Result<T> {
        let _turn = self.writers.take_turn()?;
        let mut db = WriteDb::new(self.begin(Mode::Write)?);
        let value = work(&mut db)?;
        db.commit()?;
        Ok(value)
    }

    /// For network accounting. PostgreSQL runs this beside any change, and SQLite has one writer.
    pub fn write_accounting<T>(&self, work: impl FnOnce(&mut WriteDb) -> Result<T>) -> Result<T> {
        if self.location.file().is_some() {
            return self.write_unaudited(work);
        }
        let mut db = WriteDb::new(self.begin(Mode::Write)?);
        db.conn().lock_accounting()?;
        let value = work(&mut db)?;
        db.commit()?;
        Ok(value)
    }

    /// Returns the number of connections in use, and the pool's maximum size.
    pub fn pool_use(&self) -> (u32, u32) {
        let state = self.connections.state();
        (state.connections - state.idle_connections, POOL_SIZE)
    }

    /// Takes a connection from the pool and runs its first statement, reconnecting if it is dead.
    pub fn connect_and<T>(
        &self,
        send: impl Fn(&mut Connection) -> QueryResult<T>,
    ) -> Result<(PooledConnection<Location>, T)> {
        let mut conn = self.connections.get()?;
        let answer = match (send(&mut conn), &*conn) {
            // PostgreSQL may have closed the idle connection. On SQLite an error means that the
            // database is locked, so reconnecting would not help.
            (Err(_), Connection::Postgres(_)) => {
                *conn = self.location.connect()?;
                send(&mut conn)?
            }
            (answer, _) => answer?,
        };
        Ok((conn, answer))
    }
}
