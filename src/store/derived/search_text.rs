//! Rewrites the columns that searches read, in a database from before they ignored accents.
//!
//! A migration cannot do this, because the text is computed in Rust.

use diesel::prelude::*;
use diesel::sql_types::{BigInt, Text};
use serde_json::{Map, Value};

use crate::domain::search::{plain, with_phones};
use crate::store::db::backend::Connection;
use crate::store::db::error::Result;
use crate::store::db::schema::panel;
use crate::store::db::transaction::{Db, Tx};

const VERSION: i64 = 1;

#[derive(QueryableByName)]
struct Row {
    #[diesel(sql_type = BigInt)]
    id: i64,
    #[diesel(sql_type = Text)]
    text: String,
}

/// The plain form of a folded key, or nothing if the key is plain already.
pub fn if_accented(key: &str) -> String {
    (!key.is_ascii()).then(|| plain(key)).filter(|it| it != key.trim()).unwrap_or_default()
}

pub fn is_current(db: &mut Db) -> Result<bool> {
    Ok(panel::table.select(panel::search_version).first::<i64>(db.conn())? == VERSION)
}

pub fn rewrite(tx: &mut Tx<'_>) -> Result<()> {
    // Another node may have got here first.
    if is_current(tx)? {
        return Ok(());
    }
    let conn = tx.conn();
    derive(conn, "accounts", ["search", "search"], with_phones)?;
    derive(conn, "inbox", ["search", "search"], plain)?;
    derive(conn, "ledger", ["search", "search"], plain)?;
    derive(conn, "audit", ["actor_key", "plain_actor"], if_accented)?;
    derive(conn, "audit", ["target_key", "plain_target"], if_accented)?;
    diesel::update(panel::table).set(panel::search_version.eq(VERSION)).execute(conn)?;
    Ok(())
}

fn derive(
    conn: &mut Connection,
    table: &str,
    [from, to]: [&str; 2],
    compute: fn(&str) -> String,
) -> Result<()> {
    // ASCII text changes only in accounts, which gain the digits of their phones.
    let may_change = match table {
        "accounts" => "TRUE".into(),
        _ => format!("octet_length({from}) <> length({from})"),
    };
    let mut after = i64::MIN + 1;
    loop {
        let rows: Vec<Row> = diesel::sql_query(format!(
            "SELECT id, {from} AS text FROM {table} WHERE id > {after} AND {may_change} ORDER BY id LIMIT 5000"
        ))
        .load(conn)?;
        let Some(last) = rows.last().map(|row| row.id) else { return Ok(()) };
        let computed = rows.iter().map(|row| (row, compute(&row.text)));
        let changed = computed.filter(|(row, text)| *text != row.text.trim());
        let changed: Map<String, Value> =
            changed.map(|(row, text)| (row.id.to_string(), text.into())).collect();
        let source = match conn {
            Connection::Sqlite(_) => "json_each(?) AS new WHERE".into(),
            Connection::Postgres(_) => {
                format!("json_each_text($1::json) AS new WHERE id BETWEEN {after} AND {last} AND")
            }
        };
        diesel::sql_query(format!(
            "UPDATE {table} SET {to} = new.value FROM {source} {table}.id = CAST(new.key AS BIGINT)"
        ))
        .bind::<Text, _>(Value::from(changed).to_string())
        .execute(conn)?;
        after = last;
    }
}
