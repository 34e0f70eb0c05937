//! Asks the trigram indexes of the ledger and the audit trail which rows may match a search.

use std::collections::BTreeSet;

use diesel::prelude::*;
use diesel::sql_types::{BigInt, Text};

use crate::domain::fold;
use crate::store::db::backend::Connection;
use crate::store::db::error::Result;
use crate::store::db::listing::containing;

/// With more matches than this, reading the table from its end soon fills a page.
const MOST_CANDIDATES: usize = 10_000;

pub struct TextIndex {
    table: &'static str,
    /// The indexed expression, exactly as the migration `0008_money` has it.
    pub text: &'static str,
}

pub const LEDGER: TextIndex =
    TextIndex { table: "ledger", text: "(search || ' ' || lower(actor_name))" };
pub const AUDIT: TextIndex = TextIndex { table: "audit", text: "(actor_key || ' ' || target_key)" };

#[derive(QueryableByName)]
struct Found {
    #[diesel(sql_type = BigInt)]
    id: i64,
}

impl TextIndex {
    /// Ids of every tenant, which include all that match. Returns `None` if the index is no help.
    pub fn candidates(&self, conn: &mut Connection, search: &str) -> Result<Option<Vec<i64>>> {
        let (Some(terms), Some(pattern)) = (terms(search), containing(search)) else {
            return Ok(None);
        };
        let Self { table, text } = self;
        let (query, bound) = match conn {
            Connection::Sqlite(_) => {
                let index = format!("derived_{table}_trigrams");
                (format!("SELECT rowid AS id FROM {index} WHERE {index} MATCH ?"), terms)
            }
            Connection::Postgres(_) => {
                (format!("SELECT id FROM {table} WHERE {text} LIKE $1"), pattern)
            }
        };
        let query = diesel::sql_query(format!("{query} LIMIT {}", MOST_CANDIDATES + 1));
        let found: Vec<Found> = query.bind::<Text, _>(bound).load(conn)?;
        Ok((found.len() <= MOST_CANDIDATES).then(|| found.iter().map(|it| it.id).collect()))
    }
}

/// `column IN (…)`, which matches no row if there are no ids.
pub fn among(column: &str, ids: impl IntoIterator<Item = i64>) -> String {
    let ids: Vec<String> = ids.into_iter().map(|id| id.to_string()).collect();
    if ids.is_empty() { "1 = 0".into() } else { format!("{column} IN ({})", ids.join(",")) }
}

/// More runs of a search's letters would cost more to look up than they rule out.
const MOST_TERMS: usize = 6;

/// A search as SQLite's FTS5 takes it. Returns `None` if it has fewer than three characters.
pub fn terms(search: &str) -> Option<String> {
    let letters: Vec<char> = fold(search).chars().collect();
    let runs: Vec<String> = letters.windows(3).map(String::from_iter).collect();
    let step = runs.len().div_ceil(MOST_TERMS).max(1);
    // From the end, where names that begin alike differ.
    let used: BTreeSet<&String> = runs.iter().rev().step_by(step).collect();
    let quoted: Vec<_> =
        used.iter().map(|run| format!("\"{}\"", run.replace('"', "\"\""))).collect();
    (!quoted.is_empty() && !letters.contains(&'\0')).then(|| quoted.join(" "))
}
