//! What FreeRADIUS reports, and the queues in which it waits to be stored.

use foldhash::{HashMap, HashSet};
use parking_lot::Mutex;

use super::accounting::Record;
use crate::access::Account;
use crate::actions::queue::{Queue, Queued};
use crate::domain::network::Level;
use crate::domain::{AccountId, NasId, Timestamp};
use crate::store::network::refusals::RefusedLogin;

const HEARD_NOTED_EVERY_SECONDS: i64 = 30;

pub enum Report {
    Refused(RefusedLogin),
    Audited(Event),
}

/// What happened at a login, and belongs in the audit trail.
pub enum Event {
    FirstMac(AccountId, String),
    Staff(Box<StaffLogin>),
}

pub struct StaffLogin {
    pub account: Account,
    pub nas: NasId,
    /// The router's name, or a stand-in if the account's tenant may not know it.
    pub router: String,
    pub station: String,
    pub outcome: StaffOutcome,
}

pub enum StaffOutcome {
    Accepted(Level),
    WrongPassword,
    Refused(String),
}

#[derive(Default)]
pub struct Reports {
    pub(super) unaudited: Queue<Unaudited>,
    pub(super) audited: Queue<Event>,
    last_heard: Mutex<HashMap<NasId, Timestamp>>,
    /// Subscribers who have just connected on terms that no longer hold.
    pub(super) outdated: Mutex<HashSet<AccountId>>,
}

pub(super) enum Unaudited {
    Accounting(Record),
    Refused(RefusedLogin),
    Heard(NasId, Timestamp),
}

impl Reports {
    pub fn add(&self, report: Report) -> Queued {
        // The audit entry may wait for an import, and is lost if the panel stops meanwhile.
        if let Report::Audited(Event::Staff(login)) = &report
            && let StaffOutcome::Accepted(level) = login.outcome
        {
            let (name, level) = (&login.account.name, level.name());
            tracing::info!("{name:?} logs in to NAS {} at the level {level}", login.nas);
        }
        match report {
            Report::Refused(login) => self.unaudited.push(Unaudited::Refused(login)),
            Report::Audited(event) => self.audited.push(event),
        }
    }

    pub fn add_record(&self, record: Record) -> Queued {
        self.unaudited.push(Unaudited::Accounting(record))
    }

    pub fn note_heard(&self, nas: NasId, now: Timestamp) {
        let mut last_heard = self.last_heard.lock();
        if last_heard.get(&nas).is_none_or(|last| now.0 - last.0 >= HEARD_NOTED_EVERY_SECONDS) {
            last_heard.insert(nas, now);
            self.unaudited.push(Unaudited::Heard(nas, now));
        }
    }
}
