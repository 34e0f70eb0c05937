//! The queue of writers. They wait here without holding a pooled connection, so reads can continue.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use parking_lot::{Mutex, MutexGuard};

use super::backend::TIMEOUT;
use super::error::{Error, Result};

/// Each waiting writer blocks a thread that readers need, so any beyond this many time out quickly.
const MOST_WAITING_LONG: usize = 96;
const BRIEFLY: Duration = Duration::from_secs(1);

const QUIET_FOR: Duration = Duration::from_millis(10);

#[derive(Default)]
pub struct Writers {
    turn: Mutex<()>,
    waiting: AtomicUsize,
    turns_taken: AtomicUsize,
}

impl Writers {
    pub fn take_turn(&self) -> Result<MutexGuard<'_, ()>> {
        let ahead = self.waiting.fetch_add(1, Ordering::Relaxed);
        let turn =
            self.turn.try_lock_for(if ahead < MOST_WAITING_LONG { TIMEOUT * 2 } else { BRIEFLY });
        self.waiting.fetch_sub(1, Ordering::Relaxed);
        self.turns_taken.fetch_add(1, Ordering::Relaxed);
        turn.ok_or_else(|| Error("the database is busy".into()))
    }

    /// Waits until no writer has been active or waiting for a moment, or until `TIMEOUT`. This lets
    /// a sign-in, which writes several times in a row, finish all of its writes first.
    pub fn wait_until_quiet(&self) {
        let (began, taken) = (Instant::now(), || self.turns_taken.load(Ordering::Relaxed));
        while began.elapsed() < TIMEOUT {
            let before = taken();
            std::thread::sleep(QUIET_FOR);
            if taken() == before
                && self.waiting.load(Ordering::Relaxed) == 0
                && !self.turn.is_locked()
            {
                return;
            }
        }
    }
}
