//! Streams rows from one database to another in batches, so that memory use stays bounded.

use std::fmt::Write;

use chrono::NaiveDate;
use diesel::connection::{DefaultLoadingMode, LoadConnection};
use diesel::pg::PgRowByRowLoadingMode;
use diesel::row::Row;
use diesel::sql_types::{BigInt, Binary, Bool, Date, Nullable, Text};
use diesel::{RunQueryDsl, sql_query};

use super::tables::{Column, Kind, Table};
use crate::store::db::backend::Connection;
use crate::store::db::error::{Error, Result, corrupt};

/// Stays within both databases' limits on bound parameters.
const VALUES_AT_ONCE: usize = 10_000;
const BYTES_AT_ONCE: usize = 4 << 20;

enum Value {
    Integer(Option<i64>),
    Boolean(Option<bool>),
    Text(Option<String>),
    Date(Option<NaiveDate>),
    Bytes(Option<Vec<u8>>),
}

impl Value {
    fn size(&self) -> usize {
        match self {
            Self::Text(Some(text)) => text.len(),
            Self::Bytes(Some(bytes)) => bytes.len(),
            _ => 0,
        }
    }
}

/// Returns the number of rows copied.
pub fn copy(
    tables: &[Table],
    from: &mut Connection,
    to: &mut Connection,
    progress: Progress<'_>,
) -> Result<u64> {
    let mut count = 0;
    for table in tables {
        let copied = read(from, table, &mut |batch| {
            count += (batch.len() / table.columns.len()) as u64;
            progress(&table.name, count);
            insert(to, table, batch)
        });
        copied.map_err(|cause| Error(format!("in the table {}: {cause}", table.name)))?;
    }
    Ok(count)
}

fn column_list(table: &Table, write: impl Fn(&Column) -> String) -> String {
    table.columns.iter().map(write).collect::<Vec<_>>().join(", ")
}

/// Passes batches to `take`. A batch is a flat list of the values of whole rows.
fn read(
    from: &mut Connection,
    table: &Table,
    take: &mut dyn FnMut(Vec<Value>) -> Result<()>,
) -> Result<()> {
    let columns = column_list(table, |column| match column.kind {
        Kind::Integer => format!("CAST({} AS BIGINT)", column.quoted),
        _ => column.quoted.clone(),
    });
    let query = sql_query(format!("SELECT {columns} FROM {}", table.quoted()));
    let (mut batch, mut bytes) = (Vec::new(), 0);
    macro_rules! stream {
        ($conn:expr, $mode:ty) => {
            for row in LoadConnection::<$mode>::load($conn, query)? {
                let row = row?;
                for (at, column) in table.columns.iter().enumerate() {
                    let value = match column.kind {
                        Kind::Integer => {
                            row.get_value::<Nullable<BigInt>, _, _>(at).map(Value::Integer)
                        }
                        Kind::Boolean => {
                            row.get_value::<Nullable<Bool>, _, _>(at).map(Value::Boolean)
                        }
                        Kind::Text => row.get_value::<Nullable<Text>, _, _>(at).map(Value::Text),
                        Kind::Date => row.get_value::<Nullable<Date>, _, _>(at).map(Value::Date),
                        Kind::Bytes => {
                            row.get_value::<Nullable<Binary>, _, _>(at).map(Value::Bytes)
                        }
                    };
                    let value =
                        value.map_err(|cause| corrupt(format!("{}: {cause}", column.quoted)))?;
                    bytes += value.size();
                    batch.push(value);
                }
                if batch.len() >= VALUES_AT_ONCE || bytes >= BYTES_AT_ONCE {
                    take(std::mem::take(&mut batch))?;
                    bytes = 0;
                }
            }
        };
    }
    match from {
        Connection::Sqlite(conn) => stream!(conn, DefaultLoadingMode),
        Connection::Postgres(conn) => stream!(conn, PgRowByRowLoadingMode),
    }
    if batch.is_empty() { Ok(()) } else { take(batch) }
}

#[expect(clippy::expect_used, reason = "writing to a string cannot fail")]
fn insert(to: &mut Connection, table: &Table, batch: Vec<Value>) -> Result<()> {
    let columns = column_list(table, |column| column.quoted.clone());
    let mut statement = format!("INSERT INTO {} ({columns}) VALUES (", table.quoted());
    for at in 0..batch.len() {
        if at > 0 {
            statement.push_str(if at % table.columns.len() == 0 { "), (" } else { ", " });
        }
        match to {
            Connection::Sqlite(_) => statement.push('?'),
            Connection::Postgres(_) => write!(statement, "${}", at + 1).expect("a string grows"),
        }
    }
    statement.push(')');
    macro_rules! execute {
        ($conn:expr) => {
            batch
                .into_iter()
                .fold(sql_query(statement).into_boxed(), |query, value| match value {
                    Value::Integer(it) => query.bind::<Nullable<BigInt>, _>(it),
                    Value::Boolean(it) => query.bind::<Nullable<Bool>, _>(it),
                    Value::Text(it) => query.bind::<Nullable<Text>, _>(it),
                    Value::Date(it) => query.bind::<Nullable<Date>, _>(it),
                    Value::Bytes(it) => query.bind::<Nullable<Binary>, _>(it),
                })
                .execute($conn)
        };
    }
    match to {
        Connection::Sqlite(conn) => execute!(conn)?,
        Connection::Postgres(conn) => execute!(conn)?,
    };
    Ok(())
}

/// A callback that receives the current table's name and the total number of rows copied so far.
pub type Progress<'a> = &'a mut dyn FnMut(&str, u64);
