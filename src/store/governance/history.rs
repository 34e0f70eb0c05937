//! Writes what each change replaces, so that any earlier state can be rebuilt from today's.
//!
//! The values are the JSON of the types in `access`. A field that is added to one needs a serde
//! default, and one that is renamed an alias.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use diesel::dsl::{max, min};
use diesel::prelude::*;
use serde::Serialize;

use super::json_rows::{self, json};
use crate::access::{Account, Rules};
use crate::domain::{AccountId, Moment, PermissionId, ResellerId, RoleId, fold};
use crate::store::db::error::Result;
use crate::store::db::schema::history_times;
use crate::store::db::transaction::{AccountChange, Db, Tx};

pub(super) const ACCOUNT: &str = "account";
pub(super) const ROLE: &str = "role";
pub(super) const RESELLER: &str = "reseller";
pub(super) const SOURCE: &str = "source";
pub(super) const PERMISSION: &str = "permission";
pub(super) const APPS: &str = "apps";
pub(super) const SETTINGS: &str = "settings";

/// Something by which an account is looked up.
pub enum Key<'a> {
    Name(&'a str),
    Root,
    Role(RoleId),
    Override(PermissionId),
    StaffOf(ResellerId),
}

impl Key<'_> {
    pub(super) fn text(&self) -> String {
        match self {
            Self::Name(name) => format!("name {}", fold(name)),
            Self::Root => "root".into(),
            Self::Role(id) => format!("role {id}"),
            Self::Override(id) => format!("override {id}"),
            Self::StaffOf(id) => format!("staff of {id}"),
        }
    }
}

fn keys_of(account: &Account) -> BTreeSet<String> {
    let staff_of = account.reseller.filter(|_| account.kind.is_staff()).map(Key::StaffOf);
    [Some(Key::Name(&account.name)), account.is_root().then_some(Key::Root), staff_of]
        .into_iter()
        .flatten()
        .chain(account.assignments.iter().map(|it| Key::Role(it.role)))
        .chain(account.overrides.iter().map(|it| Key::Override(it.permission)))
        .map(|key| key.text())
        .collect()
}

/// A kind, a subject, and the JSON of what it was.
type Row = (&'static str, i64, String);

/// Returns whether anything was written. The first value that a revision stores for a subject stays.
fn write(tx: &mut Tx<'_>, rows: &[Row]) -> Result<bool> {
    let revision = tx.rules.revision + 1;
    json_rows::execute(tx.conn(), rows, |rows| {
        format!(
            "INSERT INTO history SELECT value ->> 0, CAST(value ->> 1 AS BIGINT), {revision}, value ->> 2 \
             FROM {rows} WHERE TRUE ON CONFLICT DO NOTHING"
        )
    })?;
    Ok(!rows.is_empty())
}

/// Returns whether any account has changed.
pub fn record_accounts(tx: &mut Tx<'_>) -> Result<bool> {
    let (mut rows, mut lost) = (Vec::new(), Vec::<(String, AccountId)>::new());
    for (&id, AccountChange { before, after }) in tx.changed_accounts() {
        rows.push((ACCOUNT, id.0, json(before)?));
        if let Some(before) = before {
            let kept = after.as_ref().map(keys_of).unwrap_or_default();
            lost.extend(
                keys_of(before).into_iter().filter(|it| !kept.contains(it)).map(|it| (it, id)),
            );
        }
    }
    let revision = tx.rules.revision + 1;
    json_rows::execute(tx.conn(), &lost, |rows| {
        format!(
            "INSERT INTO history_keys SELECT value ->> 0, {revision}, CAST(value ->> 1 AS BIGINT) \
             FROM {rows} WHERE TRUE ON CONFLICT DO NOTHING"
        )
    })?;
    write(tx, &rows)
}

/// The rows for the items that differ between two versions of one part of the rules.
fn differences<'a, Part, T: Serialize + 'a>(
    kind: &'static str,
    (old, new): (&'a Arc<Part>, &'a Arc<Part>),
    items: impl Fn(&'a Part) -> BTreeMap<i64, &'a T>,
) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    if Arc::ptr_eq(old, new) {
        return Ok(rows);
    }
    let (old, new) = (items(old), items(new));
    for id in old.keys().chain(new.keys().filter(|id| !old.contains_key(id))) {
        let (was, is) = (old.get(id), new.get(id));
        let is_shared = was.zip(is).is_some_and(|(&was, &is)| std::ptr::eq(was, is));
        if !is_shared && json(&was)? != json(&is)? {
            rows.push((kind, *id, json(&was)?));
        }
    }
    Ok(rows)
}

/// Returns whether the transaction has changed anything in the rules that a decision reads.
pub fn record_rules(tx: &mut Tx<'_>, old: &Rules) -> Result<bool> {
    let new = tx.rules.clone();
    let mut rows = [
        differences(ROLE, (&old.roles, &new.roles), |all| {
            all.iter().map(|it| (it.id.0, it)).collect()
        })?,
        differences(RESELLER, (&old.resellers, &new.resellers), |all| {
            all.iter().map(|it| (it.id.0, it)).collect()
        })?,
        differences(SOURCE, (&old.sources, &new.sources), |all| {
            all.iter().map(|it| (it.id.0, it)).collect()
        })?,
        differences(PERMISSION, (&old.catalog, &new.catalog), |all| {
            all.even_retired().map(|it| (it.id.0, it)).collect()
        })?,
    ]
    .concat();
    if old.catalog.apps() != new.catalog.apps() {
        rows.push((APPS, 0, json(&old.catalog.apps())?));
    }
    let deciding = |rules: &Rules| (rules.settings.zone.name(), rules.settings.anonymous_access);
    if deciding(old) != deciding(&new) {
        rows.push((SETTINGS, 0, json(&deciding(old))?));
    }
    write(tx, &rows)
}

fn stamp(tx: &mut Tx<'_>, revision: i64) -> Result<()> {
    let latest: Option<i64> =
        history_times::table.select(max(history_times::at)).get_result(tx.conn())?;
    // Times keep the order of revisions, even if a clock is set back.
    let at = Moment::now().0.max(latest.unwrap_or(0));
    let row = (history_times::revision.eq(revision), history_times::at.eq(at));
    diesel::insert_into(history_times::table).values(row).execute(tx.conn())?;
    Ok(())
}

/// Notes the time of a change that has recorded something. Call it just before the commit.
pub fn stamp_change(tx: &mut Tx<'_>) -> Result<()> {
    stamp(tx, tx.rules.revision + 1)
}

/// Starts history, unless another process has.
pub fn begin(tx: &mut Tx<'_>) -> Result<()> {
    if began(tx)?.is_none() { stamp(tx, tx.rules.revision) } else { Ok(()) }
}

pub fn began(db: &mut Db) -> Result<Option<Moment>> {
    let first: Option<i64> =
        history_times::table.select(min(history_times::at)).get_result(db.conn())?;
    Ok(first.map(Moment))
}

/// Makes the changes so far older, to give the demo a past.
pub fn backdate(tx: &mut Tx<'_>, microseconds: i64) -> Result<()> {
    let earlier = history_times::at.eq(history_times::at - microseconds);
    diesel::update(history_times::table).set(earlier).execute(tx.conn())?;
    Ok(())
}
