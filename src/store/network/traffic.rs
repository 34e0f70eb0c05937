//! Each subscriber's bytes for each day.

use std::collections::BTreeMap;

use chrono::NaiveDate;
use diesel::connection::SimpleConnection;
use diesel::prelude::*;

use super::connections::AT_ONCE;
use crate::access::Scope;
use crate::domain::AccountId;
use crate::store::db::error::Result;
use crate::store::db::schema::traffic;
use crate::store::db::scope;
use crate::store::db::transaction::{Db, WriteDb};

/// Counters stop here, so that no report from a NAS can overflow a sum.
pub const MOST_BYTES: i64 = 1 << 56;

#[derive(Clone, Copy, Default, Queryable)]
pub struct Traffic {
    pub download: i64,
    pub upload: i64,
}

/// Returns one total for each of `days`.
pub fn of(
    db: &mut Db,
    scope: Scope,
    account: AccountId,
    days: &[NaiveDate],
) -> Result<Vec<Traffic>> {
    let mut found: BTreeMap<NaiveDate, Traffic> = BTreeMap::new();
    if scope::holds_account(db, scope, account)? {
        let own =
            traffic::table.filter(traffic::day.eq_any(days).and(traffic::account_id.eq(account)));
        let own = own.select((traffic::day, (traffic::download, traffic::upload)));
        found.extend(own.load::<(NaiveDate, Traffic)>(db.conn())?);
    }
    Ok(days.iter().map(|day| found.get(day).copied().unwrap_or_default()).collect())
}

/// Adds to the totals. Only dates and integers are interpolated into the SQL.
pub fn add_all(db: &mut WriteDb, rises: &BTreeMap<(NaiveDate, AccountId), Traffic>) -> Result<()> {
    if rises.is_empty() {
        return Ok(());
    }
    let row = |((day, account), it): (&(NaiveDate, AccountId), &Traffic)| {
        let [download, upload] = [it.download, it.upload].map(|bytes| bytes.min(MOST_BYTES));
        format!("('{day}', {account}, {download}, {upload})")
    };
    let [download, upload] = ["download", "upload"].map(|column| {
        let sum = format!("traffic.{column} + excluded.{column}");
        format!("{column} = CASE WHEN {sum} > {MOST_BYTES} THEN {MOST_BYTES} ELSE {sum} END")
    });
    Ok(db.conn().batch_execute(&format!(
        "INSERT INTO traffic (day, account_id, download, upload) VALUES {} \
         ON CONFLICT (day, account_id) DO UPDATE SET {download}, {upload}",
        rises.iter().map(row).collect::<Vec<_>>().join(", ")
    ))?)
}

/// Deletes some totals of the days before `before`. Returns whether there may be more.
pub fn forget_some(db: &mut WriteDb, before: NaiveDate) -> Result<bool> {
    let old = format!("SELECT day, account_id FROM traffic WHERE day < '{before}' LIMIT {AT_ONCE}");
    let delete = format!("DELETE FROM traffic WHERE (day, account_id) IN ({old})");
    Ok(diesel::sql_query(delete).execute(db.conn())? > 0)
}
