//! Counts the statements that this process sends to the database.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use diesel::connection::InstrumentationEvent;

static SENT: AtomicU64 = AtomicU64::new(0);

pub fn sent() -> u64 {
    SENT.load(Relaxed)
}

pub(in crate::store) fn count(event: InstrumentationEvent<'_>) {
    if matches!(event, InstrumentationEvent::StartQuery { .. }) {
        SENT.fetch_add(1, Relaxed);
    }
}
