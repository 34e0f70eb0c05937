//! Records when sessions and tokens were last used. A single background thread does the writes, so
//! that responses never wait for the write lock.

use std::collections::BTreeMap;
use std::sync::Arc;

use parking_lot::Mutex;

use crate::actions::Panel;
use crate::actions::auth::{session_store, tokens};
use crate::domain::Timestamp;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum Of {
    /// Identified by the hash of its key.
    Session(String),
    Token(i64),
}

/// The pending writes, or `None` while no writer thread is running.
#[derive(Default)]
pub struct Unwritten(Mutex<Option<BTreeMap<Of, Timestamp>>>);

impl Unwritten {
    fn next(&self) -> Option<(Of, Timestamp)> {
        let mut unwritten = self.0.lock();
        let next = unwritten.as_mut()?.pop_first();
        unwritten.take_if(|_| next.is_none());
        next
    }
}

pub fn note(activity: &Arc<Unwritten>, panel: &Arc<Panel>, used: Of) {
    let mut unwritten = activity.0.lock();
    if unwritten.is_none() {
        let (activity, panel) = (activity.clone(), panel.clone());
        actix_web::rt::task::spawn_blocking(move || write_all(&activity, &panel));
    }
    unwritten.get_or_insert_default().insert(used, Timestamp::now());
}

fn write_all(activity: &Unwritten, panel: &Panel) {
    while let Some((used, at)) = activity.next() {
        let written = match &used {
            Of::Session(hash) => session_store::note_activity(panel, hash, at),
            Of::Token(id) => tokens::note_use(panel, *id, at),
        };
        if written.is_err() {
            // Drop the rest: they would fail too, and each is recorded again on its next use.
            *activity.0.lock() = None;
            return;
        }
    }
}
