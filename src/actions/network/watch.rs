//! Finds connections whose terms no longer hold, and has them disconnected.
//!
//! It follows the log of invalidations, so it sees a change that came by any route or node, and no
//! action has to remember to disconnect anyone.

use std::time::{Duration, Instant};

use chrono::{NaiveDate, TimeDelta};
use foldhash::HashMap;

use super::disconnects::{OUT_OF_RANGE, latest_of, queue, reason_to_end};
use super::reports::worker;
use crate::access::dangerously_unscoped;
use crate::actions::error::Result;
use crate::actions::panel::Panel;
use crate::domain::{AccountId, Timestamp};
use crate::store;
use crate::store::network::connections;
use crate::store::network::connections::Connection;
use crate::store::notifications::outbox::{DROPPED, Delivery, FAILED};
use crate::store::{Db, Invalidation, Line};

/// A look at every connection also catches what time alone changes, such as an expiring override.
const LOOK_AT_ALL_EVERY: Duration = Duration::from_secs(300);
const TRY_AGAIN_AFTER: TimeDelta = TimeDelta::hours(1);

pub struct Watch {
    revision: i64,
    day: NaiveDate,
    all_are_due: Instant,
    /// Keeps looks at every connection to a small share of the time.
    rests_until: Instant,
}

impl Default for Watch {
    fn default() -> Self {
        let now = Instant::now();
        Self { revision: 0, day: NaiveDate::MIN, all_are_due: now, rests_until: now }
    }
}

impl Watch {
    pub fn turn(&mut self, panel: &Panel) -> Result<()> {
        let (rules, changes) = panel.read(|db| {
            let is_idle = db.rules.network.nas.is_empty() || db.rules.revision == self.revision;
            let changes = (!is_idle).then(|| db.invalidated_since(self.revision)).transpose()?;
            Ok((db.rules.clone(), changes.unwrap_or_default()))
        })?;
        let (began, today) = (Instant::now(), Timestamp::now().day(rules.settings.zone));
        let mut accounts: Vec<AccountId> = panel.reports.outdated.lock().drain().collect();
        for change in changes {
            match change {
                Invalidation::Account(id) => accounts.push(id),
                Invalidation::Frames | Invalidation::Sources => {}
                _ => self.all_are_due = began,
            }
        }
        if today != self.day {
            self.all_are_due = began;
        }
        for ids in accounts.chunks(connections::AT_ONCE as usize) {
            check(panel, |db| connections::open_of(db, dangerously_unscoped(), ids))?;
        }
        (self.revision, self.day) = (rules.revision, today);
        if began >= self.all_are_due.max(self.rests_until) && !rules.network.nas.is_empty() {
            let mut last = None;
            while let Some(next) = check(panel, |db| {
                connections::open_after(db, dangerously_unscoped(), last.as_ref())
            })? {
                last = Some(next);
            }
            (self.all_are_due, self.rests_until) =
                (began + LOOK_AT_ALL_EVERY, began + 10 * began.elapsed());
            panel.database.preload_lines()?;
        }
        Ok(())
    }
}

/// Checks the connections that `load` finds, and returns the last of them.
fn check(
    panel: &Panel,
    load: impl FnOnce(&mut Db) -> store::Result<Vec<Connection>>,
) -> Result<Option<Connection>> {
    let (last, outdated) = panel.read(|db| {
        let open = load(db)?;
        Ok((open.last().cloned(), outdated_among(db, open)?))
    })?;
    if !outdated.is_empty() {
        panel.change(&worker(), |change| {
            let permit = change.actor.require_system()?;
            // Another node may have queued them meanwhile.
            let still = outdated_among(
                &mut change.tx,
                outdated.into_iter().map(|it| it.connection).collect(),
            )?;
            still.iter().try_for_each(|it| {
                queue(change, permit, &it.connection, it.account, it.reason).map(drop)
            })
        })?;
    }
    Ok(last)
}

struct Outdated {
    connection: Connection,
    /// `None` if the subscriber has been deleted.
    account: Option<AccountId>,
    reason: &'static str,
}

/// Those that must end, and have no Disconnect under way.
fn outdated_among(db: &mut Db, mut open: Vec<Connection>) -> Result<Vec<Outdated>> {
    let (rules, now) = (db.rules.clone(), Timestamp::now());
    let ids: Vec<AccountId> = open.iter().map(|it| it.account_id).collect();
    let found = store::accounts::find_all(db, dangerously_unscoped(), &ids)?;
    let lines: HashMap<AccountId, Line> =
        found.into_iter().map(|it| (it.profile.id, it.into())).collect();
    let reason = |it: &Connection| reason_to_end(&rules, it, lines.get(&it.account_id), now);
    open.retain(|it| reason(it).is_some());
    let latest = latest_of(db, &open)?;
    open.retain(|connection| {
        let is_over = |it: &Delivery| {
            let is_in_range = rules
                .network
                .nas
                .get(connection.nas_id)
                .is_some_and(|it| it.is_in_range(&rules.settings));
            let has_waited = it.error == OUT_OF_RANGE || it.due_at.plus(TRY_AGAIN_AFTER) <= now;
            let may_retry = connection.is_online(now) && is_in_range && has_waited;
            it.state == DROPPED || (it.state == FAILED && may_retry)
        };
        latest.get(&connection.id).is_none_or(is_over)
    });
    let outdated = |connection: Connection| {
        let account = Some(connection.account_id).filter(|id| lines.contains_key(id));
        Some(Outdated { reason: reason(&connection)?, account, connection })
    };
    Ok(open.into_iter().filter_map(outdated).collect())
}
