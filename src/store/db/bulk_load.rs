//! Database tuning for a transaction that inserts thousands of rows.

use std::sync::mpsc;
use std::sync::mpsc::{RecvTimeoutError, Sender};
use std::thread;
use std::thread::JoinHandle;
use std::time::Duration;

use diesel::connection::SimpleConnection;
use diesel::r2d2::ManageConnection;

use super::backend::{Connection, DEFAULT_CACHE, Location};
use super::error::Result;

/// Merges the pending list of PostgreSQL's trigram index, which every search has to read in full.
const MERGE_TRIGRAMS: &str = "SELECT gin_clean_pending_list(to_regclass('accounts_by_trigram'))";
const MERGED_EVERY: Duration = Duration::from_secs(1);

pub struct BulkLoad {
    /// The merging thread, which stops when the sender is dropped.
    merger: Option<(Sender<()>, JoinHandle<()>)>,
}

impl BulkLoad {
    /// On PostgreSQL, starts a thread that merges trigrams on a second connection. That takes a
    /// fifth of the work off the loading connection.
    pub fn begin(location: &Location) -> Self {
        let (location, (sender, receiver)) = (location.clone(), mpsc::channel());
        let is_postgres = location.file().is_none();
        let merge = move || {
            let mut conn = None;
            while receiver.recv_timeout(MERGED_EVERY) == Err(RecvTimeoutError::Timeout) {
                // Errors are ignored: the loading connection merges whatever is left.
                conn = conn.or_else(|| location.connect().ok());
                conn.take_if(|conn: &mut Connection| conn.batch_execute(MERGE_TRIGRAMS).is_err());
            }
        };
        let thread = is_postgres.then(|| thread::Builder::new().spawn(merge).ok()).flatten();
        Self { merger: thread.map(|thread| (sender, thread)) }
    }

    /// PostgreSQL keeps plans made while a table was small, so a foreign key check planned as a
    /// table scan would repeat that scan for every new row. SQLite, with its default cache size,
    /// would write each index page many times.
    pub fn before_each_batch(conn: &mut Connection) -> Result<()> {
        Ok(conn.batch_execute(match conn {
            Connection::Sqlite(_) => "PRAGMA cache_size = -65536",
            Connection::Postgres(_) => {
                "SET LOCAL enable_seqscan = off; DISCARD PLANS; \
                 SET LOCAL gin_pending_list_limit = '64MB'; SET LOCAL work_mem = '32MB'"
            }
        })?)
    }

    /// Cleans up after the transaction. Errors are ignored, as they cannot change its outcome.
    pub fn end(self, conn: &mut Connection) {
        if let Some((sender, thread)) = self.merger {
            drop(sender);
            let _ = thread.join();
        }
        let _ = conn.batch_execute(match conn {
            Connection::Sqlite(_) => DEFAULT_CACHE,
            Connection::Postgres(_) => MERGE_TRIGRAMS,
        });
    }
}
