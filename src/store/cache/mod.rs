//! Accounts, tokens and the frames of pages in memory, so that a request need not query for them.
//!
//! A question first waits for a read of the revision that began after it arrived. One thread makes
//! those reads, and all the questions that are waiting share each one.

mod lookup;
pub mod rules;

use std::sync::Arc;

use diesel::r2d2::ManageConnection;
use foldhash::HashMap;
use parking_lot::{Condvar, Mutex, RwLock};
use tokio::sync::oneshot;

use self::lookup::{Backing, Login};
pub use self::lookup::{Bearer, Frame, Lookup};
use super::{Database, Db, Error, Result, Touch, db::backend::Connection};
use crate::{
    access::{Account, Directory, Rules},
    domain::AccountId,
};

/// Past this many, all are forgotten and fetched again as they are asked about.
const MOST_ACCOUNTS: usize = 100_000;
/// The same for those who are signed in.
const MOST_LOGINS: usize = 10_000;

#[derive(Default)]
pub struct Memory {
    known: RwLock<Known>,
    waiting: Mutex<Vec<oneshot::Sender<Result<()>>>>,
    someone_waits: Condvar,
}

/// All of it is as of `rules.revision`.
#[derive(Default)]
struct Known {
    rules: Arc<Rules>,
    accounts: Directory<AccountId, Arc<Account>>,
    tokens: HashMap<[u8; 32], Arc<Bearer>>,
    logins: HashMap<AccountId, Arc<Login>>,
    frames: HashMap<AccountId, Arc<Frame>>,
}

impl Memory {
    /// Joins the next read of the revision. The first to join must see to `start_read`.
    pub fn join_next_read(&self) -> (oneshot::Receiver<Result<()>>, bool) {
        let ((sender, receiver), mut waiting) = (oneshot::channel(), self.waiting.lock());
        waiting.push(sender);
        (receiver, waiting.len() == 1)
    }

    pub fn start_read(&self) {
        self.someone_waits.notify_one();
    }

    pub fn rules(&self) -> Arc<Rules> {
        self.known.read().rules.clone()
    }

    /// Nothing, if `work` asked for something that is not in memory: its result is then worthless.
    pub fn consult<T>(&self, work: impl FnOnce(&mut Lookup<'_>) -> T) -> Option<T> {
        let known = self.known.read();
        let mut lookup = Lookup {
            rules: &known.rules,
            backing: Backing::Memory { known: &known, missed: false },
        };
        let value = work(&mut lookup);
        matches!(lookup.backing, Backing::Memory { missed: false, .. }).then_some(value)
    }

    /// Asks the database, and keeps what it says for next time.
    pub fn consult_database<T>(&self, db: &mut Db, work: impl FnOnce(&mut Lookup<'_>) -> T) -> T {
        work(&mut Lookup {
            rules: &db.rules.clone(),
            backing: Backing::Database { db, memory: self },
        })
    }

    fn remember(&self, db: &Db, add: impl FnOnce(&mut Known)) {
        let mut known = self.known.write();
        if known.accounts.len() >= MOST_ACCOUNTS {
            known.accounts = Directory::default();
        }
        if known.logins.len().max(known.frames.len()) >= MOST_LOGINS {
            (known.logins, known.frames) = Default::default();
        }
        if known.rules.revision == db.rules.revision {
            add(&mut known);
        }
    }

    fn catch_up(&self, db: &mut Db) -> Result<()> {
        let from = self.known.read().rules.revision;
        let touched = rules::touched_between(db, from, db.rules.revision)?;
        let mut known = self.known.write();
        for touch in touched {
            match touch {
                Touch::Everything | Touch::Accounts => *known = Known::default(),
                Touch::Frames | Touch::Reseller(_) => known.frames.clear(),
                Touch::Account(id) => {
                    known.accounts.remove(id);
                    known.logins.remove(&id);
                    known.frames.remove(&id);
                    known.tokens.retain(|_, bearer| bearer.owner.id != id);
                }
                Touch::Catalog | Touch::Sources | Touch::Settings | Touch::Role(_) => {}
            }
        }
        known.rules = db.rules.clone();
        Ok(())
    }
}

impl Database {
    /// From memory, unless that lacks something or is behind what this process has seen.
    pub fn recall<T>(&self, work: impl FnOnce(&mut Lookup<'_>) -> T) -> Option<T> {
        let newest = self.cache.current().revision;
        self.memory.consult(|lookup| (lookup.rules.revision >= newest).then(|| work(lookup)))?
    }

    /// From the database as it is now.
    pub fn look_up<T, E: From<Error>>(
        &self,
        work: impl FnOnce(&mut Lookup<'_>) -> std::result::Result<T, E>,
    ) -> std::result::Result<T, E> {
        self.read(|db| self.memory.consult_database(db, work))
    }

    /// The thread behind `Memory`. It has a connection of its own, so a full pool does not hold it up.
    pub fn keep_memory_fresh(&self) -> ! {
        let (memory, mut connection, mut served) = (&self.memory, None, Vec::new());
        loop {
            let mut waiting = memory.waiting.lock();
            memory.someone_waits.wait_while(&mut waiting, |waiting| waiting.is_empty());
            std::mem::swap(&mut *waiting, &mut served);
            drop(waiting);
            let had_connection = connection.is_some();
            let refreshed = match self.refresh(&mut connection) {
                // The server may only have restarted since the last read.
                Err(_) if had_connection => self.refresh(&mut connection),
                result => result,
            };
            for waiter in served.drain(..) {
                let _ = waiter.send(refreshed.clone());
            }
        }
    }

    fn refresh(&self, connection: &mut Option<Connection>) -> Result<()> {
        let mut open = connection.take().map_or_else(|| self.location.connect(), Ok::<_, Error>)?;
        let revision = rules::revision(&mut open)?;
        *connection = Some(open);
        if revision == self.memory.known.read().rules.revision {
            return Ok(());
        }
        self.read(|db| self.memory.catch_up(db))
    }
}
