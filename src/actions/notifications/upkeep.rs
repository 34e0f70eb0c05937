//! Keeps notifications in step with changes of access, and deletes old ones.

use chrono::TimeDelta;

use super::{choices, expiry};
use crate::actions::change::{Change, Permit};
use crate::actions::error::Result;
use crate::actions::panel::Panel;
use crate::domain::Timestamp;
use crate::domain::settings::KEEP_DAYS;
use crate::store;

/// Runs at the end of every change, so that it covers every way of gaining or losing a grant.
pub fn follow_access(change: &mut Change<'_>, permit: Permit) -> Result<()> {
    choices::drop_lost(change, permit)?;
    expiry::note_setters(change, permit)
}

pub fn forget_old(panel: &Panel) -> Result<()> {
    let days = panel.read(|db| Ok(db.rules.settings.number(KEEP_DAYS)))?;
    let now = Timestamp::now();
    let before = now.plus(TimeDelta::days(-days.max(1)));
    Ok(panel.database.write_unaudited(|db| {
        store::notifications::inbox::forget_before(db, before)?;
        store::notifications::outbox::forget_before(db, before)?;
        store::notifications::outages::forget_before(db, before)?;
        store::uploads::forget_expired(db, now)?;
        store::notifications::reminders::forget_before(db, now)
    })?)
}
