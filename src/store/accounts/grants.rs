//! An account's assignments, overrides, blocks and read-only limits.

use diesel::prelude::*;
use foldhash::HashMap;

use super::record::{Listed, Profile, Record};
use crate::access::{Assignment, Override};
use crate::domain::{AccountId, PermissionId, RoleId, SourceId, Timestamp};
use crate::store::db::error::Result;
use crate::store::db::schema::{assignments, blocks, overrides};
use crate::store::db::transaction::{Db, Tx};

#[derive(Queryable, Insertable)]
#[diesel(table_name = assignments, treat_none_as_default_value = false)]
struct AssignmentRow {
    account_id: AccountId,
    position: i64,
    role_id: RoleId,
    source_id: Option<SourceId>,
    expires_at: Option<Timestamp>,
}

#[derive(Queryable, Insertable)]
#[diesel(table_name = overrides, treat_none_as_default_value = false)]
struct OverrideRow {
    account_id: AccountId,
    position: i64,
    permission_id: PermissionId,
    source_id: Option<SourceId>,
    allow: bool,
    expires_at: Option<Timestamp>,
    reason: String,
    set_by: String,
}

#[derive(Queryable, Insertable)]
#[diesel(table_name = blocks, treat_none_as_default_value = false)]
struct BlockRow {
    account_id: AccountId,
    source_id: SourceId,
    blocked: bool,
    read_only: bool,
}

impl BlockRow {
    fn add_to(&self, record: &mut Record) {
        record.blocks.extend(self.blocked.then_some(self.source_id));
        record.read_only.extend(self.read_only.then_some(self.source_id));
    }
}

impl From<AssignmentRow> for Assignment {
    fn from(row: AssignmentRow) -> Self {
        Self { role: row.role_id, source: row.source_id, expires: row.expires_at }
    }
}

impl From<OverrideRow> for Override {
    fn from(row: OverrideRow) -> Self {
        Self {
            permission: row.permission_id,
            source: row.source_id,
            allow: row.allow,
            expires: row.expires_at,
            reason: row.reason,
            set_by: row.set_by,
        }
    }
}

/// Loads one account's grants. Using `=`, not a list of ids, lets SQLite also cache the statements.
pub fn attach_one(db: &mut Db, profile: Profile) -> Result<Record> {
    let id = profile.id;
    let assigned =
        assignments::table.filter(assignments::account_id.eq(id)).order(assignments::position);
    let overridden =
        overrides::table.filter(overrides::account_id.eq(id)).order(overrides::position);
    let blocked = blocks::table.filter(blocks::account_id.eq(id)).order(blocks::source_id);
    let mut record = Record {
        profile,
        assignments: assigned
            .load::<AssignmentRow>(db.conn())?
            .into_iter()
            .map(Into::into)
            .collect(),
        overrides: overridden.load::<OverrideRow>(db.conn())?.into_iter().map(Into::into).collect(),
        blocks: Vec::new(),
        read_only: Vec::new(),
    };
    blocked.load::<BlockRow>(db.conn())?.iter().for_each(|row| row.add_to(&mut record));
    Ok(record)
}

/// Returns the ids, and a map from each id to its index.
fn indexed(profiles: &[Profile]) -> (Vec<AccountId>, HashMap<AccountId, usize>) {
    let ids = profiles.iter().map(|profile| profile.id);
    (ids.clone().collect(), ids.zip(0..).collect())
}

pub fn attach_assignments(db: &mut Db, profiles: Vec<Profile>) -> Result<Vec<Listed>> {
    let (ids, index) = indexed(&profiles);
    let mut listed: Vec<Listed> =
        profiles.into_iter().map(|profile| Listed { profile, assignments: vec![] }).collect();
    let assigned = assignments::table.order((assignments::account_id, assignments::position));
    let assigned: Vec<AssignmentRow> = load_among!(db, assigned, assignments::account_id, &ids)?;
    for row in assigned {
        listed[index[&row.account_id]].assignments.push(row.into());
    }
    Ok(listed)
}

/// Loads the grants of all the profiles in three queries.
pub fn attach(db: &mut Db, profiles: Vec<Profile>) -> Result<Vec<Record>> {
    let (ids, index) = indexed(&profiles);
    let record = |Listed { profile, assignments }| Record {
        profile,
        assignments,
        overrides: vec![],
        blocks: vec![],
        read_only: vec![],
    };
    let mut records: Vec<Record> =
        attach_assignments(db, profiles)?.into_iter().map(record).collect();
    let overridden = overrides::table.order(overrides::position);
    let overridden: Vec<OverrideRow> = load_among!(db, overridden, overrides::account_id, &ids)?;
    for row in overridden {
        records[index[&row.account_id]].overrides.push(row.into());
    }
    let blocked = blocks::table.order(blocks::source_id);
    let blocked: Vec<BlockRow> = load_among!(db, blocked, blocks::account_id, &ids)?;
    for row in blocked {
        row.add_to(&mut records[index[&row.account_id]]);
    }
    Ok(records)
}

fn assignment_rows(record: &Record) -> impl Iterator<Item = AssignmentRow> {
    record.assignments.iter().zip(0..).map(|(it, position)| AssignmentRow {
        account_id: record.profile.id,
        position,
        role_id: it.role,
        source_id: it.source,
        expires_at: it.expires,
    })
}

fn override_rows(record: &Record) -> impl Iterator<Item = OverrideRow> {
    record.overrides.iter().zip(0..).map(|(it, position)| OverrideRow {
        account_id: record.profile.id,
        position,
        permission_id: it.permission,
        source_id: it.source,
        allow: it.allow,
        expires_at: it.expires,
        reason: it.reason.clone(),
        set_by: it.set_by.clone(),
    })
}

fn block_rows(record: &Record) -> impl Iterator<Item = BlockRow> {
    let only_limited = record.read_only.iter().filter(|it| !record.blocks.contains(it));
    record.blocks.iter().chain(only_limited).map(|source| BlockRow {
        account_id: record.profile.id,
        source_id: *source,
        blocked: record.blocks.contains(source),
        read_only: record.read_only.contains(source),
    })
}

/// Inserts the grants of accounts that have none stored yet.
pub fn insert(tx: &mut Tx<'_>, records: &[Record]) -> Result<()> {
    let assigned: Vec<_> = records.iter().flat_map(assignment_rows).collect();
    let overridden: Vec<_> = records.iter().flat_map(override_rows).collect();
    let blocked: Vec<_> = records.iter().flat_map(block_rows).collect();
    let conn = tx.conn();
    copy_all!(conn, assignments::table, assigned)?;
    insert_all!(conn, overrides::table, overridden)?;
    Ok(insert_all!(conn, blocks::table, blocked)?)
}

fn grants_of(record: &Record) -> (&[Assignment], &[Override], [&[SourceId]; 2]) {
    (&record.assignments, &record.overrides, [&record.blocks, &record.read_only])
}

/// Rewrites the grants that changed. Takes at most `IDS_AT_ONCE` (before, after) pairs.
pub fn replace(tx: &mut Tx<'_>, changes: &[(&Record, &Record)]) -> Result<()> {
    let changed = changes.iter().filter(|(before, after)| grants_of(before) != grants_of(after));
    let changed: Vec<Record> = changed.map(|&(_, after)| after.clone()).collect();
    if changed.is_empty() {
        return Ok(());
    }
    let ids: Vec<AccountId> = changed.iter().map(|it| it.profile.id).collect();
    diesel::delete(assignments::table.filter(assignments::account_id.eq_any(&ids)))
        .execute(tx.conn())?;
    diesel::delete(overrides::table.filter(overrides::account_id.eq_any(&ids)))
        .execute(tx.conn())?;
    diesel::delete(blocks::table.filter(blocks::account_id.eq_any(&ids))).execute(tx.conn())?;
    crate::store::auth::identities::keep_mapped(tx, &ids, |id, role| {
        let plain = Assignment::permanent(role);
        changed.iter().any(|it| it.profile.id == id && it.assignments.contains(&plain))
    })?;
    insert(tx, &changed)
}
