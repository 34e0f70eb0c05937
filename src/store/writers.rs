//! Writers queue here, not on pooled connections, so that reads go on meanwhile.

use std::{
    sync::atomic::{AtomicUsize, Ordering},
    time::Duration,
};

use parking_lot::{Mutex, MutexGuard};

use super::{Error, Result, backend::PATIENCE};

/// Each holds a thread while it waits, and readers need threads too. So any more wait only briefly.
const MOST_WAITING_LONG: usize = 96;
const BRIEFLY: Duration = Duration::from_secs(1);

#[derive(Default)]
pub struct Writers {
    turn: Mutex<()>,
    waiting: AtomicUsize,
}

impl Writers {
    pub fn take_turn(&self) -> Result<MutexGuard<'_, ()>> {
        let ahead = self.waiting.fetch_add(1, Ordering::Relaxed);
        let turn =
            self.turn.try_lock_for(if ahead < MOST_WAITING_LONG { PATIENCE * 2 } else { BRIEFLY });
        self.waiting.fetch_sub(1, Ordering::Relaxed);
        turn.ok_or_else(|| Error("the database is busy".into()))
    }
}
