//! A queue whose items one thread stores in batches, telling each sender when its item is stored.

use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex};
use tokio::sync::oneshot;

const MOST_WAITING: usize = 50_000;
const LARGEST_BATCH: usize = 1000;
/// After this long on one batch, such as behind an import, new senders are not kept waiting.
const STALLED_AFTER: Duration = Duration::from_millis(500);

pub struct Queue<T> {
    state: Mutex<State<T>>,
    has_items: Condvar,
}

struct State<T> {
    waiting: Vec<(T, oneshot::Sender<()>)>,
    busy_since: Option<Instant>,
}

pub enum Queued {
    /// The receiver completes once the item is stored, and fails if it could not be.
    Soon(oneshot::Receiver<()>),
    /// The item is kept, and will be stored when the database is free.
    Later,
    /// The queue is full.
    Dropped,
}

/// Confirms a batch to its senders. Dropping it tells them that it was not stored.
pub struct Receipts(Vec<oneshot::Sender<()>>);

impl<T> Default for Queue<T> {
    fn default() -> Self {
        Self {
            state: Mutex::new(State { waiting: Vec::new(), busy_since: None }),
            has_items: Condvar::new(),
        }
    }
}

impl<T> Queue<T> {
    pub fn push(&self, item: T) -> Queued {
        let ((sender, receiver), mut state) = (oneshot::channel(), self.state.lock());
        if state.waiting.len() >= MOST_WAITING {
            return Queued::Dropped;
        }
        state.waiting.push((item, sender));
        self.has_items.notify_one();
        match state.busy_since {
            Some(since) if since.elapsed() > STALLED_AFTER => Queued::Later,
            _ => Queued::Soon(receiver),
        }
    }

    /// Blocks until there is something to store.
    pub fn wait(&self) {
        let mut state = self.state.lock();
        if state.waiting.is_empty() {
            state.busy_since = None;
        }
        self.has_items.wait_while(&mut state, |it| it.waiting.is_empty());
        state.busy_since.get_or_insert_with(Instant::now);
    }

    /// Call this only once the database is ready, so that a wait for its lock loses nothing.
    pub fn take(&self) -> (Vec<T>, Receipts) {
        let mut state = self.state.lock();
        let size = state.waiting.len().min(LARGEST_BATCH);
        let (items, senders) = state.waiting.drain(..size).unzip();
        (items, Receipts(senders))
    }

    pub fn confirm(&self, receipts: Receipts) {
        self.state.lock().busy_since = None;
        for sender in receipts.0 {
            // The sender may have stopped waiting.
            let _ = sender.send(());
        }
    }
}
