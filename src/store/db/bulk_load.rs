//! What each database needs while one transaction adds rows by the thousand.

use std::sync::mpsc;
use std::sync::mpsc::{RecvTimeoutError, Sender};
use std::thread;
use std::thread::JoinHandle;
use std::time::Duration;

use diesel::connection::SimpleConnection;
use diesel::r2d2::ManageConnection;

use super::backend::{Connection, Location, USUAL_CACHE};
use super::error::Result;

/// Each search reads all trigrams that still wait to be merged into PostgreSQL's index.
const MERGE_TRIGRAMS: &str = "SELECT gin_clean_pending_list(to_regclass('accounts_by_trigram'))";
const MERGED_EVERY: Duration = Duration::from_secs(1);

pub struct BulkLoad {
    /// It ends when the sender is dropped.
    merger: Option<(Sender<()>, JoinHandle<()>)>,
}

impl BulkLoad {
    /// A second connection merges trigrams meanwhile, which takes a fifth of the work off the first.
    pub fn begin(location: &Location) -> Self {
        let (location, (sender, receiver)) = (location.clone(), mpsc::channel());
        let is_postgres = location.file().is_none();
        let merge = move || {
            let mut conn = None;
            while receiver.recv_timeout(MERGED_EVERY) == Err(RecvTimeoutError::Timeout) {
                // What is left unmerged here, the transaction merges itself.
                conn = conn.or_else(|| location.connect().ok());
                conn.take_if(|conn: &mut Connection| conn.batch_execute(MERGE_TRIGRAMS).is_err());
            }
        };
        let thread = is_postgres.then(|| thread::Builder::new().spawn(merge).ok()).flatten();
        Self { merger: thread.map(|thread| (sender, thread)) }
    }

    /// PostgreSQL keeps the plans that it made while a table was small. One that checks a foreign
    /// key by reading the whole table would then read it again for each row that is added.
    /// SQLite, with its usual cache, would write each page of an index many times over.
    pub fn before_each_batch(conn: &mut Connection) -> Result<()> {
        Ok(conn.batch_execute(match conn {
            Connection::Sqlite(_) => "PRAGMA cache_size = -65536",
            Connection::Postgres(_) => {
                "SET LOCAL enable_seqscan = off; DISCARD PLANS; \
                 SET LOCAL gin_pending_list_limit = '64MB'; SET LOCAL work_mem = '32MB'"
            }
        })?)
    }

    /// After the transaction, whose outcome a failure here does not change.
    pub fn end(self, conn: &mut Connection) {
        if let Some((sender, thread)) = self.merger {
            drop(sender);
            let _ = thread.join();
        }
        let _ = conn.batch_execute(match conn {
            Connection::Sqlite(_) => USUAL_CACHE,
            Connection::Postgres(_) => MERGE_TRIGRAMS,
        });
    }
}
