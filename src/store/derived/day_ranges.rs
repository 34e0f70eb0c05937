//! Which ids of the ledger and the audit trail were written on each day in UTC. Both are read in
//! the order of their ids, so this turns a period into a range, even if a clock has stepped back.

use diesel::connection::SimpleConnection;
use diesel::dsl::sql;

use crate::domain::Timestamp;
use crate::store::db::backend::Connection;
use crate::store::db::error::Result;
use crate::store::db::scope::Condition;

const SECONDS_A_DAY: i64 = 86_400;

/// After the rows from the id `first` on were appended to `table`.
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

/// Two ids as SQL. All rows before the first are older than `at`, and none after the second is.
pub fn ids_around(table: &'static str, at: Timestamp) -> (String, String) {
    let (days, day) =
        (format!("FROM spans WHERE history = '{table}' AND day"), at.0 / SECONDS_A_DAY);
    (
        format!("(SELECT COALESCE(MIN(first_id), {}) {days} >= {day})", i64::MAX),
        format!("(SELECT COALESCE(MAX(last_id), 0) {days} <= {day})"),
    )
}
