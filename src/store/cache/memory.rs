//! Caches accounts, tokens and page frames, so that a request need not query for them.
//!
//! To avoid stale answers, a request first waits for a read of the revision that began after it
//! arrived. One thread does these reads, and all waiting requests share each one.

use std::sync::Arc;

use foldhash::HashMap;
use parking_lot::{Condvar, Mutex, RwLock};
use tokio::sync::oneshot;

use super::entries::{Bearer, Frame, Line, Login};
use crate::access::{Account, Directory, Rules};
use crate::domain::AccountId;
use crate::store::db::error::Result;
use crate::store::db::invalidation;
use crate::store::db::invalidation::Invalidation;
use crate::store::db::transaction::Db;

/// At this size the cached accounts are all evicted, and then reloaded on demand.
const MOST_ACCOUNTS: usize = 100_000;

/// The same limit for accounts that RADIUS asks about, which all dial at once after a power cut.
const MOST_LINES: usize = 250_000;

/// The same limit for cached logins and frames.
const MOST_LOGINS: usize = 10_000;

#[derive(Default)]
pub struct Memory {
    pub(super) known: RwLock<Known>,
    waiting: Mutex<Vec<oneshot::Sender<Result<()>>>>,
    someone_waits: Condvar,
}

/// The cache's contents, all as of `rules.revision`.
#[derive(Default)]
pub(super) struct Known {
    pub(super) rules: Arc<Rules>,
    pub(super) accounts: Directory<AccountId, Arc<Account>>,
    pub(super) lines: Directory<AccountId, Arc<Line>>,
    /// Whether the subscribers have been loaded in advance since the cache was last emptied.
    pub(super) has_preloaded: bool,
    pub(super) tokens: HashMap<[u8; 32], Arc<Bearer>>,
    pub(super) logins: HashMap<AccountId, Arc<Login>>,
    pub(super) frames: HashMap<AccountId, Arc<Frame>>,
}

impl Memory {
    /// Joins the next read of the revision. The flag is true for the first caller to join, who must
    /// make sure that `start_read` is called.
    pub fn join_next_read(&self) -> (oneshot::Receiver<Result<()>>, bool) {
        let ((sender, receiver), mut waiting) = (oneshot::channel(), self.waiting.lock());
        waiting.push(sender);
        (receiver, waiting.len() == 1)
    }

    pub fn start_read(&self) {
        self.someone_waits.notify_one();
    }

    /// Blocks until a request is waiting for a read, then moves all waiting requests into `served`.
    pub(in crate::store) fn wait_for_requests(
        &self,
        served: &mut Vec<oneshot::Sender<Result<()>>>,
    ) {
        let mut waiting = self.waiting.lock();
        self.someone_waits.wait_while(&mut waiting, |waiting| waiting.is_empty());
        std::mem::swap(&mut *waiting, served);
    }

    pub fn rules(&self) -> Arc<Rules> {
        self.known.read().rules.clone()
    }

    pub(super) fn remember(&self, db: &Db, add: impl FnOnce(&mut Known)) {
        let mut known = self.known.write();
        if known.accounts.len() >= MOST_ACCOUNTS {
            known.accounts = Directory::default();
        }
        if known.lines.len() >= MOST_LINES {
            known.lines = Directory::default();
        }
        if known.logins.len().max(known.frames.len()) >= MOST_LOGINS {
            (known.logins, known.frames) = Default::default();
        }
        if known.rules.revision == db.rules.revision {
            add(&mut known);
        }
    }

    /// Returns true once after each time that the cache was emptied.
    pub(in crate::store) fn take_turn_to_preload(&self) -> bool {
        !self.known.read().has_preloaded
            && !std::mem::replace(&mut self.known.write().has_preloaded, true)
    }

    /// Leaves room below the limit, so that preloading never evicts. Returns false once it is full.
    pub(in crate::store) fn preload(&self, db: &Db, lines: Vec<Line>) -> bool {
        let has_room = self.known.read().lines.len() < MOST_LINES * 4 / 5;
        self.remember(db, |known| {
            for it in lines.into_iter().filter(|_| has_room) {
                known.lines.insert(it.account.id, it.account.name.clone(), Arc::new(it));
            }
        });
        has_room
    }

    /// Blocks until the cache has every change that was acknowledged before this call.
    pub(in crate::store) fn wait_until_fresh(&self) {
        let (refreshed, _) = self.join_next_read();
        self.start_read();
        drop(refreshed.blocking_recv());
    }

    pub(in crate::store) fn catch_up(&self, db: &mut Db) -> Result<()> {
        let (from, to) = (self.known.read().rules.revision, db.rules.revision);
        let invalidations = invalidation::logged_between(db.conn(), from, to)?;
        let mut known = self.known.write();
        for invalidation in invalidations {
            match invalidation {
                Invalidation::Everything | Invalidation::Accounts => *known = Known::default(),
                Invalidation::Frames | Invalidation::Reseller(_) => known.frames.clear(),
                Invalidation::Account(id) => {
                    known.accounts.remove(id);
                    known.lines.remove(id);
                    known.logins.remove(&id);
                    known.frames.remove(&id);
                    known.tokens.retain(|_, bearer| bearer.owner.id != id);
                }
                Invalidation::Catalog
                | Invalidation::Sources
                | Invalidation::Settings
                | Invalidation::Network
                | Invalidation::Role(_) => {}
            }
        }
        known.rules = db.rules.clone();
        Ok(())
    }
}
