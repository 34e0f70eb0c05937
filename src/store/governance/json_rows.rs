//! Passes many rows to one prepared statement, as a JSON array of arrays.

use diesel::prelude::*;
use diesel::sql_types::Text;
use serde::Serialize;

use crate::store::db::backend::Connection;
use crate::store::db::error::{Result, corrupt};

pub fn json(value: &impl Serialize) -> Result<String> {
    serde_json::to_string(value).map_err(|cause| corrupt(cause.to_string()))
}

/// A table with one row for each item of the first parameter, in the column `value`.
pub fn table(conn: &Connection) -> &'static str {
    match conn {
        Connection::Sqlite(_) => "json_each(?)",
        Connection::Postgres(_) => "json_array_elements($1::json)",
    }
}

/// Runs the statement that `sql` makes around the table of `rows`.
pub fn execute(
    conn: &mut Connection,
    rows: &[impl Serialize],
    sql: impl FnOnce(&str) -> String,
) -> Result<()> {
    if !rows.is_empty() {
        diesel::sql_query(sql(table(conn))).bind::<Text, _>(json(&rows)?).execute(conn)?;
    }
    Ok(())
}
