//! Records the range of ledger and audit ids written on each UTC day. Both tables are read in id
//! order, so this turns a time period into an id range, even if the clock was set back.

use diesel::connection::SimpleConnection;
use diesel::dsl::sql;

use crate::domain::Timestamp;
use crate::store::db::backend::Connection;
use crate::store::db::error::Result;
use crate::store::db::scope::Condition;

const SECONDS_A_DAY: i64 = 86_400;

/// Call this after appending rows to `table`. `first` is the id of the first new row.
pub fn extend(conn: &mut Connection, table: &'static str, first: i64) -> Result<()> {
    Ok(conn.batch_execute(&format!(
        "INSERT INTO spans SELECT '{table}', at / {SECONDS_A_DAY}, MIN(id), MAX(id) FROM {table} \
         WHERE id >= {first} GROUP BY 2 \
         ON CONFLICT (history, day) DO UPDATE SET last_id = excluded.last_id"
    ))?)
}

/// Rows of `table` written at `from` or later, and before `until`.
pub fn within(table: &'static str, from: Option<Timestamp>, until: Option<Timestamp>) -> Condition {
    if from.is_none() && until.is_none() {
        return sql("1 = 1");
    }
    let (from, until) = (from.map_or(0, |it| it.0), until.map_or(i64::MAX, |it| it.0));
    let days = format!(
        "FROM spans WHERE history = '{table}' AND day BETWEEN {} AND {}",
        from / SECONDS_A_DAY,
        (until - 1) / SECONDS_A_DAY
    );
    sql(&format!(
        "+{table}.at >= {from} AND +{table}.at < {until} AND {table}.id \
         BETWEEN (SELECT MIN(first_id) {days}) AND (SELECT MAX(last_id) {days})"
    ))
}

/// Returns two SQL expressions for ids. Every row before the first id is older than `at`, and no
/// row after the second id is.
pub fn ids_around(table: &'static str, at: Timestamp) -> (String, String) {
    let (days, day) =
        (format!("FROM spans WHERE history = '{table}' AND day"), at.0 / SECONDS_A_DAY);
    (
        format!("(SELECT COALESCE(MIN(first_id), {}) {days} >= {day})", i64::MAX),
        format!("(SELECT COALESCE(MAX(last_id), 0) {days} <= {day})"),
    )
}
