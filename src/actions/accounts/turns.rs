//! Limits how many threads do a costly kind of work at once. The others wait for their turn.

use parking_lot::{Condvar, Mutex};

use crate::actions::error::{Error, Result};

/// The queue is bounded because each waiter holds a blocking thread, which pages also need.
const MOST_WAITING: usize = 64;

pub struct Turns {
    most_running: usize,
    counts: Mutex<Counts>,
    freed: Condvar,
}

struct Counts {
    running: usize,
    waiting: usize,
}

/// Gives the turn back when it is dropped, even by a panic.
struct Turn<'a>(&'a Turns);

impl Turns {
    pub const fn new(most_running: usize) -> Self {
        let counts = Mutex::new(Counts { running: 0, waiting: 0 });
        Self { most_running, counts, freed: Condvar::new() }
    }

    pub fn run<T>(&self, work: impl FnOnce() -> T) -> Result<T> {
        let mut counts = self.counts.lock();
        if counts.waiting >= MOST_WAITING {
            return Err(Error::too_many_attempts(2));
        }
        counts.waiting += 1;
        self.freed.wait_while(&mut counts, |it| it.running >= self.most_running);
        counts.waiting -= 1;
        counts.running += 1;
        drop(counts);
        let _turn = Turn(self);
        Ok(work())
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        self.0.counts.lock().running -= 1;
        self.0.freed.notify_one();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::AtomicUsize;
    use std::sync::atomic::Ordering::SeqCst;

    use super::*;

    #[test]
    fn no_more_run_at_once_than_there_are_turns() {
        let (turns, running) = (Turns::new(2), AtomicUsize::new(0));
        let work = || {
            assert!(running.fetch_add(1, SeqCst) < 2);
            std::thread::sleep(std::time::Duration::from_millis(5));
            running.fetch_sub(1, SeqCst);
        };
        std::thread::scope(|threads| {
            for _ in 0..12 {
                threads.spawn(|| turns.run(work).unwrap());
            }
        });
    }
}
