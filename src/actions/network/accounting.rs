//! Applies routers' accounting records to connections and daily traffic.
//!
//! Records may be repeated, lost or out of order. Counters are totals since a session began, so
//! only a rise above the highest seen counts as traffic.

use std::collections::BTreeMap;
use std::sync::Arc;

use chrono::{NaiveDate, TimeDelta};
use foldhash::{HashMap, HashSet};

use super::grant::{Grant, is_served, read_class};
use crate::access::{Rules, dangerously_unscoped};
use crate::domain::secret::SecretKey;
use crate::domain::settings::INTERIM_SECONDS;
use crate::domain::{AccountId, NasId, Timestamp, fold};
use crate::store;
use crate::store::network::connections;
use crate::store::network::connections::Connection;
pub use crate::store::network::traffic::{MOST_BYTES, Traffic};
use crate::store::{Db, Line, Result, WriteDb};

const MISSED_UPDATES: i64 = 3;
const USUAL_INTERIM_SECONDS: i64 = 300;
/// How far behind its event a record is assumed to arrive at most, beyond the delay that it states.
const LATENESS: TimeDelta = TimeDelta::seconds(60);
const RESTARTED: &str = "The router restarted";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Start,
    Update,
    Stop,
    /// Accounting-On or Accounting-Off: every earlier session of the NAS is over.
    Restart,
}

pub struct Record {
    pub nas: NasId,
    pub status: Status,
    /// Its arrival less its stated delay, because routers' clocks are often wrong.
    pub at: Timestamp,
    pub session_id: Vec<u8>,
    pub user_name: Vec<u8>,
    pub classes: Vec<Vec<u8>>,
    pub address: String,
    pub mac: String,
    pub session_seconds: i64,
    pub totals: Traffic,
    pub end_cause: String,
}

impl Record {
    /// A session's id is unique only on one NAS, and only for a while.
    fn connection_id(&self, key: &SecretKey) -> i64 {
        let numbers = [self.nas.0, self.session_id.len() as i64].map(i64::to_be_bytes).concat();
        let hash =
            key.derive("connection", &[&numbers[..], &self.session_id, &self.user_name].concat());
        i64::from_be_bytes(std::array::from_fn(|index| hash[index])) & i64::MAX
    }

    fn started_at(&self) -> Timestamp {
        Timestamp(self.at.0 - self.session_seconds)
    }

    fn class(&self) -> Option<(AccountId, &str)> {
        self.classes.iter().find_map(|class| read_class(class))
    }

    fn name(&self) -> Option<&str> {
        str::from_utf8(&self.user_name).ok().filter(|name| !name.contains(char::is_control))
    }

    fn has_totals_of(&self, known: &Connection) -> bool {
        (self.totals.download, self.totals.upload) == (known.download, known.upload)
    }

    /// Whether the NAS has used the id of `known` again, for a later session.
    fn follows(&self, known: &Connection) -> bool {
        let (began, is_start) = (self.started_at(), self.status == Status::Start);
        match known.ended_at {
            _ if !is_start && self.session_seconds == 0 => false,
            // A Stop that is sent again with no Acct-Delay-Time seems to have begun later.
            Some(_) if self.status == Status::Stop && self.has_totals_of(known) => false,
            Some(end) if is_start && known.end_cause == RESTARTED => began >= end,
            Some(end) => began >= end && self.at > end.plus(LATENESS),
            None => began > known.seen_at.plus(LATENESS),
        }
    }
}

/// Stores the records in order. Returns the subscribers with a new connection on outdated terms.
pub(in crate::actions) fn store_all(
    db: &mut WriteDb,
    key: &SecretKey,
    records: &[Record],
) -> Result<Vec<AccountId>> {
    let mut outdated = Vec::new();
    for run in records
        .chunk_by(|one, next| one.status != Status::Restart && next.status != Status::Restart)
    {
        match run {
            [it] if it.status == Status::Restart => {
                connections::end(db, it.nas, None, it.at, RESTARTED)?
            }
            _ => outdated.extend(store_run(db, key, run)?),
        }
    }
    Ok(outdated)
}

fn store_run(db: &mut WriteDb, key: &SecretKey, records: &[Record]) -> Result<Vec<AccountId>> {
    let ids: Vec<i64> = records.iter().map(|it| it.connection_id(key)).collect();
    let mut batch = Batch { rules: db.rules.clone(), ..Batch::default() };
    batch.remember(connections::with_ids(db, dangerously_unscoped(), &ids)?);
    let new = ids.iter().zip(records).filter(|(id, record)| batch.is_new(**id, record));
    let new: Vec<&Record> = new.map(|(_, record)| record).collect();
    if !new.is_empty() {
        batch.load_subscribers(db, &new)?;
    }
    ids.iter().zip(records).for_each(|(&id, record)| batch.apply(id, record));
    let changed = batch.changed.iter().filter_map(|id| batch.connections.remove(id));
    connections::save_all(db, &Vec::from_iter(changed))?;
    store::network::traffic::add_all(db, &batch.traffic)?;
    Ok(batch.outdated)
}

#[derive(Default)]
struct Batch {
    rules: Arc<Rules>,
    connections: HashMap<i64, Connection>,
    changed: HashSet<i64>,
    ids_by_name: HashMap<String, AccountId>,
    lines: HashMap<AccountId, Line>,
    traffic: BTreeMap<(NaiveDate, AccountId), Traffic>,
    outdated: Vec<AccountId>,
}

impl Batch {
    fn remember(&mut self, connections: Vec<Connection>) {
        self.connections.extend(connections.into_iter().map(|it| (it.id, it)));
    }

    fn is_new(&self, id: i64, record: &Record) -> bool {
        self.connections.get(&id).is_none_or(|known| record.follows(known))
    }

    /// `Class` finds a subscriber that was renamed after it logged in.
    fn account_of(&self, record: &Record) -> Option<AccountId> {
        record
            .class()
            .map(|it| it.0)
            .or_else(|| self.ids_by_name.get(&fold(record.name()?)).copied())
    }

    fn load_subscribers(&mut self, db: &mut Db, new: &[&Record]) -> Result<()> {
        let names = new.iter().filter(|it| it.class().is_none()).filter_map(|it| it.name());
        self.ids_by_name = store::accounts::ids_named(db, &Vec::from_iter(names))?;
        let ids: Vec<AccountId> = new.iter().filter_map(|it| self.account_of(it)).collect();
        let found = store::accounts::find_all(db, dangerously_unscoped(), &ids)?;
        self.lines = found.into_iter().map(|it| (it.profile.id, it.into())).collect();
        self.remember(connections::open_of(db, dangerously_unscoped(), &ids)?);
        Ok(())
    }

    /// Returns `None` if the record is not about a subscriber that its NAS serves.
    fn open(&mut self, id: i64, record: &Record) -> Option<Connection> {
        let (rules, line) = (&self.rules, self.lines.get(&self.account_of(record)?)?);
        let nas = rules.network.nas.get(record.nas).filter(|nas| is_served(rules, nas, line))?;
        let present = Grant::of(rules, nas, line, record.at).ok().map(|it| it.terms());
        let terms = record.class().map(|it| it.1.to_owned()).or(present.clone());
        if present.is_none() || terms != present {
            self.outdated.push(line.account.id);
        }
        Some(Connection {
            id,
            nas_id: nas.id,
            account_id: line.account.id,
            session_id: record.session_id.clone(),
            user_name: record.user_name.clone(),
            address: String::new(),
            mac: record.mac.clone(),
            terms: terms.unwrap_or_default(),
            started_at: record.started_at(),
            seen_at: record.at,
            online_until: record.at,
            ended_at: None,
            end_cause: String::new(),
            download: 0,
            upload: 0,
        })
    }

    /// A device that dials again has lost its old connection. A later update revives that.
    fn replace_older(&mut self, new: &Connection) {
        for old in self.connections.values_mut() {
            let is_same_device =
                old.account_id == new.account_id && !new.mac.is_empty() && old.mac == new.mac;
            if is_same_device && old.started_at <= new.started_at && old.is_online(new.seen_at) {
                old.online_until = new.started_at;
                self.changed.insert(old.id);
            }
        }
    }

    fn apply(&mut self, id: i64, record: &Record) {
        if self.is_new(id, record) {
            let Some(new) = self.open(id, record) else { return };
            if record.status != Status::Stop {
                self.replace_older(&new);
            }
            self.connections.insert(id, new);
        } else if record.status == Status::Start {
            return;
        }
        let (Some(it), settings) = (self.connections.get_mut(&id), &self.rules.settings) else {
            return;
        };
        let Traffic { download, upload } = record.totals;
        if download > it.download || upload > it.upload {
            let day =
                self.traffic.entry((record.at.day(settings.zone), it.account_id)).or_default();
            day.download = day.download.saturating_add((download - it.download).max(0));
            day.upload = day.upload.saturating_add((upload - it.upload).max(0));
        }
        (it.download, it.upload) = (it.download.max(download), it.upload.max(upload));
        it.seen_at = it.seen_at.max(record.at);
        if !record.address.is_empty() {
            it.address.clone_from(&record.address);
        }
        match it.ended_at {
            Some(_) => {}
            None if record.status == Status::Stop => {
                (it.ended_at, it.online_until) = (Some(record.at), record.at);
                it.end_cause.clone_from(&record.end_cause);
            }
            None => {
                // A line keeps the interval of its login, so a shorter one must not make it stale.
                let interval = settings.number(INTERIM_SECONDS).max(USUAL_INTERIM_SECONDS);
                let patience = TimeDelta::seconds(MISSED_UPDATES * interval);
                it.online_until = it.seen_at.plus(patience);
            }
        }
        self.changed.insert(id);
    }
}
