//! The texts of all accounts in memory, so that a search meets its matches in the order of names
//! and stops when it has counted enough. SQLite's own index would have each match read and sorted.
//!
//! The first search has a thread read them. Until that is done, the database answers.

mod edition;
mod index;
mod sieve;

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use parking_lot::Mutex;

use self::edition::Edition;
pub use self::index::{Group, Search};
use super::{Database, Db, Result};

/// From one reading to the next, if it fails or finds the company too large.
const REST: Duration = Duration::from_secs(600);

#[derive(Default)]
pub struct Texts(Mutex<State>);

#[derive(Default)]
enum State {
    #[default]
    Unwanted,
    Due,
    ReadingSince(Instant),
    Kept(Arc<Edition>),
}

impl Texts {
    /// Also what is being read.
    pub fn forget(&self) {
        let mut state = self.0.lock();
        if !matches!(*state, State::Unwanted) {
            *state = State::Due;
        }
    }

    /// Unless another thread has replaced it already.
    fn replace(&self, kept: &Arc<Edition>, new: State) {
        let mut state = self.0.lock();
        if matches!(&*state, State::Kept(it) if Arc::ptr_eq(it, kept)) {
            *state = new;
        }
    }

    /// Of callers that ask at once, one is told to read, and when its turn began.
    fn take_turn_to_read(&self) -> Option<Instant> {
        let mut state = self.0.lock();
        let is_due = match *state {
            State::Due => true,
            State::ReadingSince(start) => start.elapsed() > REST,
            State::Unwanted | State::Kept(_) => false,
        };
        is_due.then(Instant::now).inspect(|&turn| *state = State::ReadingSince(turn))
    }

    fn kept(&self) -> Option<Arc<Edition>> {
        match &*self.0.lock() {
            State::Kept(edition) => Some(edition.clone()),
            _ => None,
        }
    }

    fn keep(&self, turn: Instant, edition: Edition) {
        let mut state = self.0.lock();
        if matches!(*state, State::ReadingSince(start) if start == turn) {
            *state = State::Kept(Arc::new(edition));
        }
    }

    fn read_in_background(self: Arc<Self>, turn: Instant, mut db: Db) {
        let read = move || match Edition::read(&mut db) {
            Ok(Some(edition)) => self.keep(turn, edition),
            Ok(None) => {}
            Err(error) => tracing::warn!("cannot index accounts for searches: {error}"),
        };
        if let Err(error) = std::thread::Builder::new().spawn(read) {
            tracing::warn!("cannot start a thread to index accounts for searches: {error}");
        }
    }
}

impl Database {
    /// Not on PostgreSQL, whose own index slows less, and where each node would keep a copy.
    pub fn search_in_memory(&self) {
        if self.location.file().is_some() {
            *self.cache.texts.0.lock() = State::Due;
        }
    }

    /// A transaction, and the texts as it sees them. Nothing while they are not in memory.
    pub(super) fn texts(&self) -> Result<Option<(Db, Arc<Edition>)>> {
        let texts = &self.cache.texts;
        // Taken first, so that they are never newer than what the transaction sees.
        if let Some(kept) = texts.kept() {
            let mut db = self.begin_reading()?;
            if kept.revision == db.rules.revision {
                return Ok(Some((db, kept)));
            }
            if let Some(revised) = kept.revised(&mut db)?.map(Arc::new) {
                texts.replace(&kept, State::Kept(revised.clone()));
                return Ok(Some((db, revised)));
            }
            texts.replace(&kept, State::Due);
        }
        if let Some(turn) = texts.take_turn_to_read() {
            let db = self.begin_reading().inspect_err(|_| texts.forget())?;
            texts.clone().read_in_background(turn, db);
        }
        Ok(None)
    }

    /// How many accounts there were when their texts were read, or 0 if none are kept.
    pub fn accounts_indexed(&self) -> usize {
        self.cache.texts.kept().map_or(0, |edition| edition.accounts())
    }
}
