//! Rebuilds the rules and accounts of an earlier revision. A thing was what the first later change
//! found, and is unchanged if there is none.

use std::collections::BTreeMap;
use std::hash::Hash;
use std::sync::Arc;

use diesel::prelude::*;
use diesel::sql_types::{BigInt, Nullable, Text};
use serde::de::DeserializeOwned;

use super::history::{ACCOUNT, APPS, Key, PERMISSION, RESELLER, ROLE, SETTINGS, SOURCE};
use super::json_rows::{self, json};
use crate::access::{
    Account, App, Catalog, Directory, Permission, Reseller, Rules, Scope, Tenant, Unscoped,
    dangerously_unscoped,
};
use crate::domain::{AccountId, Moment, ResellerId, RoleId, SourceId};
use crate::store::accounts::{self, Record};
use crate::store::db::error::{Result, corrupt};
use crate::store::db::id_list::IDS_AT_ONCE;
use crate::store::db::schema::{history, history_keys, history_times};
use crate::store::db::transaction::Db;

#[derive(QueryableByName)]
struct Row {
    #[diesel(sql_type = BigInt)]
    id: i64,
    #[diesel(sql_type = Nullable<Text>)]
    was: Option<String>,
}

/// By subject, with `None` for one that did not exist.
type Changed<T> = BTreeMap<i64, Option<T>>;

fn parse<T: DeserializeOwned>(was: &str) -> Result<Option<T>> {
    serde_json::from_str(was).map_err(|cause| corrupt(format!("a row of history ({cause})")))
}

fn changed_among<T: DeserializeOwned>(rows: Vec<Row>) -> Result<Changed<T>> {
    let changed = rows.into_iter().filter_map(|row| Some((row.id, row.was?)));
    changed.map(|(id, was)| Ok((id, parse(&was)?))).collect()
}

/// Selects the ids in the table `subjects`, each with what it was at `revision` if it has changed.
fn select(kind: &str, revision: i64) -> String {
    format!(
        "SELECT id, (SELECT was FROM history WHERE kind = '{kind}' AND subject = subjects.id \
         AND revision > {revision} ORDER BY revision LIMIT 1) AS was FROM subjects WHERE id IS NOT NULL"
    )
}

/// Steps from subject to subject in the index, so that the number of changes to each costs nothing.
fn changed_since<T: DeserializeOwned>(
    db: &mut Db,
    kind: &str,
    revision: i64,
) -> Result<Changed<T>> {
    let next = format!("SELECT MIN(subject) FROM history WHERE kind = '{kind}'");
    let sql = format!(
        "WITH RECURSIVE subjects (id) AS ({next} UNION ALL \
         SELECT ({next} AND subject > subjects.id) FROM subjects WHERE id IS NOT NULL) {}",
        select(kind, revision)
    );
    changed_among(diesel::sql_query(sql).load(db.conn())?)
}

/// Returns `None` before history began.
pub fn revision_at(db: &mut Db, at: Moment) -> Result<Option<i64>> {
    let earlier = history_times::table.filter(history_times::at.le(at.0));
    let latest_first = earlier.order((history_times::at.desc(), history_times::revision.desc()));
    Ok(latest_first.select(history_times::revision).first(db.conn()).optional()?)
}

fn undo<Id: Copy + Eq + Hash, T: Clone>(
    directory: &mut Arc<Directory<Id, T>>,
    changed: Changed<T>,
    id_of: fn(i64) -> Id,
    name_of: fn(&T) -> &String,
) {
    for (id, was) in changed {
        match was {
            Some(was) => Arc::make_mut(directory).insert(id_of(id), name_of(&was).clone(), was),
            None => Arc::make_mut(directory).remove(id_of(id)),
        }
    }
}

pub fn rules_at(db: &mut Db, revision: i64) -> Result<Rules> {
    let mut rules = Rules { revision, ..Rules::clone(&db.rules) };
    undo(&mut rules.roles, changed_since(db, ROLE, revision)?, RoleId, |it| &it.name);
    undo(&mut rules.resellers, changed_since(db, RESELLER, revision)?, ResellerId, |it| &it.name);
    undo(&mut rules.sources, changed_since(db, SOURCE, revision)?, SourceId, |it| &it.name);

    let permissions: Changed<Permission> = changed_since(db, PERMISSION, revision)?;
    let apps: Option<Vec<App>> = changed_since(db, APPS, revision)?.remove(&0).flatten();
    if apps.is_some() || !permissions.is_empty() {
        let unchanged =
            rules.catalog.even_retired().filter(|it| !permissions.contains_key(&it.id.0));
        let all = unchanged.chain(permissions.values().flatten()).cloned().collect();
        let apps = apps.unwrap_or_else(|| rules.catalog.apps().to_vec());
        rules.catalog = Arc::new(Catalog::new(apps, all));
    }
    let settings: Option<(String, bool)> =
        changed_since(db, SETTINGS, revision)?.remove(&0).flatten();
    if let Some((zone, anonymous_access)) = settings {
        let settings = Arc::make_mut(&mut rules.settings);
        settings.zone = zone.parse().map_err(|_| corrupt(format!("the time zone {zone}")))?;
        settings.anonymous_access = anonymous_access;
    }
    Ok(rules)
}

/// The accounts that have lost one of the keys since `revision`.
pub fn that_lost(
    db: &mut Db,
    _: Unscoped,
    keys: &[Key<'_>],
    revision: i64,
) -> Result<Vec<AccountId>> {
    let mut ids = Vec::new();
    for keys in keys.chunks(IDS_AT_ONCE) {
        let lost = history_keys::lost.eq_any(keys.iter().map(Key::text));
        let since = history_keys::table.filter(lost.and(history_keys::revision.gt(revision)));
        ids.extend(since.select(history_keys::account_id).load::<AccountId>(db.conn())?);
    }
    Ok(ids)
}

/// What a deleted subject was just before its deletion.
fn last_form<T: DeserializeOwned>(db: &mut Db, kind: &str, subject: i64) -> Result<Option<T>> {
    let own = history::table.filter(history::kind.eq(kind).and(history::subject.eq(subject)));
    let last: Option<String> =
        own.order(history::revision.desc()).select(history::was).first(db.conn()).optional()?;
    last.map_or(Ok(None), |was| parse(&was))
}

/// The tenant itself or, for a deleted reseller, the one that it was last under.
pub(super) fn surviving(db: &mut Db, tenant: Tenant) -> Result<Tenant> {
    let Some(deleted) = tenant.reseller().filter(|&id| db.rules.resellers.get(id).is_none()) else {
        return Ok(tenant);
    };
    match last_form(db, RESELLER, deleted.0)? {
        Some(Reseller { parent: Some(parent), .. }) => surviving(db, Tenant::Reseller(parent)),
        Some(Reseller { admin: Some(admin), .. }) => Ok(Tenant::Chain(admin)),
        _ => Ok(Tenant::Company),
    }
}

/// The accounts as they were under `then`, if they were in the scope and still are. One that has
/// been deleted belongs where it last was.
pub fn accounts_at(
    db: &mut Db,
    scope: Scope,
    then: &Rules,
    ids: &[AccountId],
) -> Result<Vec<Account>> {
    let mut found = Vec::new();
    for ids in ids.chunks(IDS_AT_ONCE) {
        let sql = format!(
            "WITH subjects (id) AS (SELECT CAST(value ->> 0 AS BIGINT) FROM {}) {}",
            json_rows::table(db.conn()),
            select(ACCOUNT, then.revision)
        );
        let rows = json(&Vec::from_iter(ids.iter().map(|id| [id])))?;
        let mut changed: Changed<Account> =
            changed_among(diesel::sql_query(sql).bind::<Text, _>(rows).load(db.conn())?)?;
        for is in accounts::find_all(db, dangerously_unscoped(), ids)?
            .into_iter()
            .map(Record::into_account)
        {
            let is_in_scope = scope.holds(&db.rules, is.position());
            found.extend(changed.remove(&is.id.0).unwrap_or(Some(is)).filter(|_| is_in_scope));
        }
        for deleted in changed.into_values().flatten() {
            let Some(last) = last_form::<Account>(db, ACCOUNT, deleted.id.0)? else { continue };
            let tenant = surviving(db, last.position().tenant())?;
            found.extend(scope.holds_tenant(&db.rules, tenant).then_some(deleted));
        }
    }
    found.retain(|it| scope.holds(then, it.position()));
    Ok(found)
}
