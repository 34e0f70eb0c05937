//! The trigram indexes, which tell which rows may match a search.

use std::collections::BTreeSet;

use diesel::connection::SimpleConnection;
use diesel::prelude::*;
use diesel::sql_types::{BigInt, Text};

use crate::domain::Search;
use crate::store::db::backend::Connection;
use crate::store::db::error::Result;
use crate::store::db::listing::containing;

/// With more matches than this, scanning the table from its newest row fills a page quickly.
const MOST_CANDIDATES: usize = 10_000;

pub struct TextIndex {
    table: &'static str,
    /// The indexed expression. It must match the one in the migrations exactly.
    pub text: &'static str,
}

pub const LEDGER: TextIndex =
    TextIndex { table: "ledger", text: "(search || ' ' || lower(actor_name))" };
pub const AUDIT: TextIndex = TextIndex {
    table: "audit",
    text: "(actor_key || ' ' || target_key || ' ' || plain_actor || plain_target)",
};

#[derive(QueryableByName)]
struct Found {
    #[diesel(sql_type = BigInt)]
    id: i64,
}

impl TextIndex {
    /// Returns a superset of the matching ids, across all tenants, or `None` if the index cannot
    /// narrow the search.
    pub fn candidates(&self, conn: &mut Connection, search: &Search) -> Result<Option<Vec<i64>>> {
        let longest = search.words().iter().max_by_key(|word| word.chars().count());
        let (Some(terms), Some(longest)) = (terms(search), longest) else {
            return Ok(None);
        };
        let Self { table, text } = self;
        let (query, bound) = match conn {
            Connection::Sqlite(_) => {
                let index = format!("derived_{table}_trigrams");
                (format!("SELECT rowid AS id FROM {index} WHERE {index} MATCH ?"), terms)
            }
            Connection::Postgres(_) => {
                (format!("SELECT id FROM {table} WHERE {text} LIKE $1"), containing(longest))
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

/// Looking up more trigrams than this costs more than it saves.
const MOST_TERMS: usize = 6;

/// Converts a search to an SQLite FTS5 query. Returns `None` if no word has three characters.
pub fn terms(search: &Search) -> Option<String> {
    let words: Vec<Vec<char>> = search.words().iter().map(|word| word.chars().collect()).collect();
    let runs: Vec<String> =
        words.iter().flat_map(|it| it.windows(3)).map(String::from_iter).collect();
    let step = runs.len().div_ceil(MOST_TERMS).max(1);
    // Pick trigrams from the end, because names often share a prefix.
    let used: BTreeSet<&String> = runs.iter().rev().step_by(step).collect();
    let quoted: Vec<_> =
        used.iter().map(|run| format!("\"{}\"", run.replace('"', "\"\""))).collect();
    (!quoted.is_empty()).then(|| quoted.join(" "))
}

/// Builds PostgreSQL's trigram indexes, if `pg_trgm` was installed after the migrations ran.
pub fn build_missing_indexes(conn: &mut Connection) -> Result<()> {
    let missing = "SELECT extnamespace::regnamespace::text AS line FROM pg_extension WHERE extname = 'pg_trgm' \
        AND num_nulls(to_regclass('accounts_by_trigram'), to_regclass('ledger_by_trigram'), to_regclass('audit_by_trigram')) > 0";
    let Connection::Postgres(_) = conn else { return Ok(()) };
    let Some(schema) = conn.lines(missing)?.pop() else { return Ok(()) };
    conn.changing_schema(|conn| {
        for (table, text) in [("accounts", "findable"), (LEDGER.table, LEDGER.text), (AUDIT.table, AUDIT.text)] {
            conn.batch_execute(&format!(
                "CREATE INDEX IF NOT EXISTS {table}_by_trigram ON {table} USING gin ({text} {schema}.gin_trgm_ops); ANALYZE {table}"
            ))?;
        }
        Ok(())
    })
}
