//! Storage for the session middleware. A session is found by the hash of its secret key.

use super::sessions::{Session, limits};
use crate::actions::error::Result;
use crate::actions::panel::Panel;
use crate::domain::Timestamp;
use crate::store::auth::sessions;

/// Returns the session, even if it has expired, with the database's current revision.
pub fn find(panel: &Panel, key_hash: &str) -> Result<Option<(Session, i64)>> {
    Ok(sessions::find_with_revision(&panel.database, key_hash)?)
}

/// Stores a new session, ends the one that it replaces, and deletes expired ones.
pub fn open(panel: &Panel, session: &Session, replaced: Option<&str>) -> Result<()> {
    Ok(panel.database.write_unaudited(|db| {
        let limits = limits(&db.rules.settings, session.last_seen_at);
        sessions::forget_ended(db, limits)?;
        replaced.map(|key_hash| sessions::end(db, key_hash)).transpose()?;
        sessions::open(db, session)
    })?)
}

pub fn set_state(panel: &Panel, key_hash: &str, state: &str) -> Result<()> {
    Ok(panel.database.write_unaudited(|db| sessions::set_state(db, key_hash, state))?)
}

pub fn note_activity(panel: &Panel, key_hash: &str, at: Timestamp) -> Result<()> {
    Ok(panel.database.write_unaudited(|db| sessions::note_activity(db, key_hash, at))?)
}

pub fn end(panel: &Panel, key_hash: &str) -> Result<()> {
    Ok(panel.database.write_unaudited(|db| sessions::end(db, key_hash))?)
}
