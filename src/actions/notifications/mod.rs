//! Messages to accounts. Each is queued in the transaction that causes it, and sent by `jobs`.

pub mod alerts;
pub mod choices;
pub mod destinations;
pub mod expiry;
pub mod inbox;
pub mod outbox;
pub mod sending;
pub mod wan;
pub mod whatsapp;

use chrono::TimeDelta;

use super::{Actor, Change, Panel, Permit, Result};
use crate::{
    domain::{
        Moment, Settings, reserved,
        settings::{KEEP_DAYS, SMTP_HOST},
    },
    store,
    store::accounts::Profile,
};

fn worker() -> Actor {
    Actor::system(reserved::NOTIFICATIONS)
}

/// Runs at the end of every change, so that no route to or from a grant can forget it.
pub(super) fn follow_access(change: &mut Change<'_>, permit: Permit) -> Result<()> {
    choices::drop_lost(change, permit)?;
    expiry::note_setters(change, permit)
}

pub fn can_mail(settings: &Settings, to: &Profile) -> bool {
    !settings.get(SMTP_HOST).is_empty() && !to.email.is_empty()
}

pub fn forget_old(panel: &Panel) -> Result<()> {
    let days = panel.read(|db| Ok(db.rules.settings.number(KEEP_DAYS)))?;
    let now = Moment::now();
    let before = now.plus(TimeDelta::days(-days.max(1)));
    Ok(panel.database.write_aside(|db| {
        store::notifications::inbox::forget_before(db, before)?;
        store::notifications::outbox::forget_before(db, before)?;
        store::notifications::outages::forget_before(db, before)?;
        store::uploads::forget_expired(db, now)?;
        store::notifications::reminders::forget_before(db, now)
    })?)
}
