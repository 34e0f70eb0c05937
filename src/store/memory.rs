//! Accounts and tokens in memory, for questions that must not wait for a query of their own.
//!
//! A question first waits for a read of the revision that began after it arrived. One thread makes
//! those reads, and all the questions that are waiting share each one.

use std::sync::{
    Arc,
    atomic::{AtomicI64, Ordering},
};

use diesel::r2d2::ManageConnection;
use foldhash::HashMap;
use parking_lot::{Condvar, Mutex, RwLock};
use tokio::sync::oneshot;

use super::{
    Database, Db, Error, Result, Touch,
    accounts::{self, Record},
    backend::Connection,
    snapshot,
    tokens::{self, Token},
};
use crate::{
    access::{Account, Directory, Rules, Scope},
    domain::{AccountId, Moment, secret},
};

/// Past this many, all are forgotten and fetched again as they are asked about.
const MOST_ACCOUNTS: usize = 100_000;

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
}

pub struct Bearer {
    pub token: Token,
    pub owner: Account,
    last_noted: AtomicI64,
}

impl Bearer {
    /// Whether its use is due to be written down. Of callers that ask at once, one is told so.
    pub fn take_turn_to_note(&self, now: Moment, every_seconds: i64) -> bool {
        let is_due = |last: i64| (now.0 - last >= every_seconds).then_some(now.0);
        self.last_noted.fetch_update(Ordering::Relaxed, Ordering::Relaxed, is_due).is_ok()
    }
}

/// Finds accounts and tokens as of one revision.
pub struct Lookup<'a> {
    pub rules: &'a Arc<Rules>,
    backing: Backing<'a>,
}

enum Backing<'a> {
    Memory { known: &'a Known, missed: bool },
    Database { db: &'a mut Db, memory: &'a Memory },
}

impl Lookup<'_> {
    pub fn account(&mut self, name: &str) -> Result<Option<Arc<Account>>> {
        match &mut self.backing {
            Backing::Memory { known, missed } => {
                let found = known.accounts.find(name).cloned();
                *missed |= found.is_none();
                Ok(found)
            }
            Backing::Database { db, memory } => {
                let found = accounts::find_named(db, Scope::Everything, name)?
                    .map(|it| Arc::new(it.into_account()));
                found.iter().for_each(|it| {
                    memory.remember(db, |known| {
                        known.accounts.insert(it.id, it.name.clone(), it.clone())
                    })
                });
                Ok(found)
            }
        }
    }

    pub fn bearer(&mut self, token: &str) -> Result<Option<Arc<Bearer>>> {
        let hash = secret::sha256(token);
        match &mut self.backing {
            Backing::Memory { known, missed } => {
                let found = known.tokens.get(&hash).cloned();
                *missed |= found.is_none();
                Ok(found)
            }
            Backing::Database { db, memory } => {
                let Some(token) = tokens::with_hash(db, &secret::digest(token))? else {
                    return Ok(None);
                };
                let owner = accounts::find(db, Scope::Everything, token.account_id)?
                    .map(Record::into_account);
                let last_noted = AtomicI64::new(token.last_used_at.map_or(0, |at| at.0));
                let found = owner.map(|owner| Arc::new(Bearer { token, owner, last_noted }));
                found.iter().for_each(|it| {
                    memory.remember(db, |known| drop(known.tokens.insert(hash, it.clone())))
                });
                Ok(found)
            }
        }
    }

    /// For a search, which memory alone cannot answer.
    pub fn database(&mut self) -> Option<&mut Db> {
        match &mut self.backing {
            Backing::Memory { missed, .. } => {
                *missed = true;
                None
            }
            Backing::Database { db, .. } => Some(db),
        }
    }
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
        if known.rules.revision == db.rules.revision {
            add(&mut known);
        }
    }

    fn catch_up(&self, db: &mut Db) -> Result<()> {
        let from = self.known.read().rules.revision;
        let touched = snapshot::touched_between(db, from, db.rules.revision)?;
        let mut known = self.known.write();
        for touch in touched {
            match touch {
                Touch::Everything | Touch::Accounts => {
                    (known.accounts, known.tokens) = Default::default()
                }
                Touch::Account(id) => {
                    known.accounts.remove(id);
                    known.tokens.retain(|_, bearer| bearer.owner.id != id);
                }
                _ => {}
            }
        }
        known.rules = db.rules.clone();
        Ok(())
    }
}

impl Database {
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
        let revision = snapshot::revision(&mut open)?;
        *connection = Some(open);
        if revision == self.memory.known.read().rules.revision {
            return Ok(());
        }
        self.read(|db| self.memory.catch_up(db))
    }
}
