//! Stores what FreeRADIUS reports, on threads of its own, so that no login waits for a write.

use chrono::TimeDelta;

use super::accounting::{self};
use super::queues::{Event, StaffLogin, StaffOutcome, Unaudited};
use super::{lines, logins};
use crate::access::Actor;
use crate::actions::change::notes::{Action, Values, values};
use crate::actions::error::{Error, Result};
use crate::actions::panel::Panel;
use crate::actions::redaction::ROUTER_LOGIN;
use crate::domain::settings::KEEP_CONNECTION_DAYS;
use crate::domain::{Timestamp, reserved};
use crate::store::network::{connections, nas, refusals, traffic};

/// Waits for accounting records and refusals, and stores one batch of them.
pub fn store_unaudited(panel: &Panel) -> Result<()> {
    let queue = &panel.reports.unaudited;
    queue.wait();
    let (outdated, receipts) = panel.database.write_accounting(|db| {
        let ((items, receipts), mut records) = (queue.take(), Vec::new());
        for item in items {
            match item {
                Unaudited::Accounting(record) => records.push(record),
                Unaudited::Refused(login) => refusals::add(db, &login)?,
                Unaudited::Heard(id, at) => nas::note_heard(db, id, at)?,
            }
        }
        Ok((accounting::store_all(db, &panel.key, &records)?, receipts))
    })?;
    panel.reports.outdated.lock().extend(outdated);
    queue.confirm(receipts);
    Ok(())
}

/// Waits for staff logins and first MAC addresses, and stores those that have arrived.
pub fn store_audited(panel: &Panel) -> Result<()> {
    let queue = &panel.reports.audited;
    queue.wait();
    // The events stay in the queue for as long as an import holds the lock.
    drop(panel.database.write()?);
    let (events, receipts) = queue.take();
    for event in &events {
        let stored = match event {
            Event::FirstMac(id, mac) => {
                panel.change(&worker(), |change| lines::bind(change, *id, mac))
            }
            Event::Staff(login) => store_staff_login(panel, login),
        };
        if let Err(error @ Error::Unavailable(_)) = stored {
            tracing::error!("a login to a router could not be recorded: {error}");
        }
    }
    queue.confirm(receipts);
    Ok(())
}

pub(super) fn worker() -> Actor {
    Actor::system(reserved::PANEL)
}

fn store_staff_login(panel: &Panel, login: &StaffLogin) -> Result<()> {
    let StaffLogin { account, router, station, .. } = login;
    let actor = Actor::new(account.clone(), panel.rules()?, station.parse().ok());
    let actor = Actor { request: format!("{ROUTER_LOGIN}{router}"), ..actor };
    let throttle = logins::throttle(account.id, login.nas, station);
    match &login.outcome {
        StaffOutcome::Refused(why) => panel.audit_refusal(&actor, why),
        StaffOutcome::WrongPassword => {
            panel.audit_refusal(&actor, "The router password was wrong.");
            throttle.settle(panel, false)?;
        }
        StaffOutcome::Accepted(level) => {
            panel.change(&actor, |change| {
                let new = values([("router", router.clone()), ("level", level.name().into())]);
                change.note(Action::SignIn, change.own_target(), Values::new(), new);
                Ok(())
            })?;
            actor
                .rules
                .catalog
                .of_panel(level.code())
                .into_iter()
                .for_each(|it| actor.note_use(&panel.uses, it));
            throttle.settle(panel, true)?;
        }
    }
    Ok(())
}

/// Deletes in small steps, so that accounting goes on in between.
pub fn forget_old(panel: &Panel) -> Result<()> {
    let settings = panel.rules()?.settings.clone();
    let before =
        Timestamp::now().plus(TimeDelta::days(-settings.number(KEEP_CONNECTION_DAYS).max(1)));
    let database = &panel.database;
    while database.write_accounting(|db| connections::forget_some(db, before))? {}
    while database.write_accounting(|db| traffic::forget_some(db, before.day(settings.zone)))? {}
    Ok(database.write_accounting(|db| refusals::forget_before(db, before))?)
}
