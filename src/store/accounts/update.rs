//! Updates many accounts in one statement, passing the rows as JSON. It sets only the columns that
//! changed, because SQLite rewrites every index on a column that is set.

use std::collections::BTreeSet;

use diesel::prelude::*;
use diesel::sql_types::Text;
use serde_json::{Map, Value};

use super::row::Row;
use crate::store::db::backend::Connection;
use crate::store::db::error::Result;

pub struct Update {
    /// These come from `Row`'s field names, so they are safe to put in SQL.
    columns: BTreeSet<String>,
    count: usize,
    rows: String,
}

fn cells(row: &Row) -> Map<String, Value> {
    match serde_json::to_value(row) {
        Ok(Value::Object(cells)) => cells,
        _ => unreachable!("a row is a struct of texts and numbers"),
    }
}

impl Update {
    /// Takes a (before, after) pair for each row.
    pub fn of(changes: Vec<(Row, Row)>) -> Self {
        let (mut columns, mut rows) = (BTreeSet::new(), Vec::new());
        for (before, after) in &changes {
            let after = cells(after);
            let changed = cells(before).into_iter().filter(|(column, was)| after[column] != *was);
            columns.extend(changed.map(|(column, _)| column));
            rows.push(after);
        }
        for row in &mut rows {
            row.retain(|column, _| column == "id" || columns.contains(column));
        }
        Self { columns, count: rows.len(), rows: Value::from(rows).to_string() }
    }

    pub fn run(self, conn: &mut Connection) -> Result<()> {
        if self.columns.is_empty() {
            return Ok(());
        }
        let (source, cell): (String, fn(&str) -> String) = match conn {
            Connection::Sqlite(_) => {
                ("json_each(?)".into(), |it| format!("(new.value ->> '{it}')"))
            }
            // Without `LIMIT` the planner assumes 100 rows, and may scan the table to update one.
            Connection::Postgres(_) => {
                let rows = "json_populate_recordset(NULL::accounts, $1::json)";
                (format!("(SELECT * FROM {rows} LIMIT {})", self.count), |it| format!("new.{it}"))
            }
        };
        let set: Vec<String> =
            self.columns.iter().map(|it| format!("{it} = {}", cell(it))).collect();
        let (set, id) = (set.join(", "), cell("id"));
        let update =
            format!("UPDATE accounts SET {set} FROM {source} AS new WHERE accounts.id = {id}");
        diesel::sql_query(update).bind::<Text, _>(self.rows).execute(conn)?;
        Ok(())
    }
}
