//! On SQLite, asks one index after another whether few accounts can match.

use std::collections::BTreeSet;

use diesel::{
    dsl::max,
    prelude::*,
    sql_types::{BigInt, Nullable, Text},
};

use super::Filter;
use crate::{
    access::Scope,
    domain::fold,
    store::{Result, places::EVERYWHERE, schema::accounts, scope},
};

/// More runs of a search's letters would cost more to look up than they rule out.
const TRIGRAMS_USED: usize = 6;

/// A query that finds every id that one part of a question admits.
struct Probe {
    query: String,
    bound: Option<String>,
    /// It gives up at this part of what counts as few.
    divisor: i64,
}

#[derive(QueryableByName)]
struct Found {
    #[diesel(sql_type = BigInt)]
    count: i64,
    #[diesel(sql_type = Nullable<Text>)]
    ids: Option<String>,
}

/// A list of ids for SQL, among which are all that match, if the search or a filter admits few.
pub fn few(
    conn: &mut SqliteConnection,
    scope: Scope,
    filter: &Filter,
    search: &str,
) -> Result<Option<String>> {
    let probes: Vec<Probe> = by_text(scope, filter, search).chain(by_filter(filter)).collect();
    if probes.is_empty() {
        return Ok(None);
    }
    // About here, fetching that many rows costs what reading an index until a page is full does.
    let highest: Option<i64> = accounts::table.select(max(accounts::id)).first(conn)?;
    let few = (highest.unwrap_or(0) * 16).isqrt();
    for Probe { query, bound, divisor } in probes {
        let most = few / divisor;
        let mut query = diesel::sql_query(format!(
            "SELECT COUNT(*) AS count, group_concat(id) AS ids FROM ({query} LIMIT {most} + 1)"
        ))
        .into_boxed();
        if let Some(text) = bound {
            query = query.bind::<Text, _>(text);
        }
        let found: Found = query.get_result(conn)?;
        if found.count <= most {
            return Ok(Some(found.ids.unwrap_or_default()));
        }
    }
    Ok(None)
}

fn by_filter(filter: &Filter) -> impl Iterator<Item = Probe> {
    let holders = |role| format!("SELECT account_id AS id FROM assignments WHERE role_id = {role}");
    let inactive = [filter.active, filter.is_active()].contains(&Some(false));
    let conditions = [inactive.then(|| "NOT active".into()), filter.paid_condition("paid_until")];
    let matching = |condition| format!("SELECT id FROM accounts WHERE {condition}");
    let queries = filter.role.map(holders).into_iter();
    let queries = queries.chain(conditions.into_iter().flatten().map(matching));
    queries.map(|query| Probe { query, bound: None, divisor: 1 })
}

fn by_text(scope: Scope, filter: &Filter, search: &str) -> impl Iterator<Item = Probe> {
    let probe = |terms: String, divisor| Probe {
        query: "SELECT rowid AS id FROM derived_trigrams WHERE derived_trigrams MATCH ?".into(),
        bound: Some(terms),
        divisor,
    };
    let place = filter.reseller.map(|id| id.0).or(scope::place(scope));
    // As the column `findable` spells it.
    let mark = place.filter(|&id| id != EVERYWHERE).map(|id| 0xF0000 + (id % 65000) as u32);
    let mark = mark.and_then(char::from_u32).map(|it| format!(" \"\n{it}\n\"")).unwrap_or_default();
    // A chain may hold most accounts, and then its mark costs more than a few rows too many.
    let is_wide = filter.reseller.is_none() && matches!(scope, Scope::Chain(_));
    trigrams(search).into_iter().flat_map(move |terms| {
        is_wide.then(|| probe(terms.clone(), 2)).into_iter().chain([probe(terms + &mark, 1)])
    })
}

/// FTS5's terms, which every text that holds `search` has. It takes three characters.
fn trigrams(search: &str) -> Option<String> {
    let letters: Vec<char> = fold(search).chars().collect();
    let runs: Vec<String> = letters.windows(3).map(String::from_iter).collect();
    let step = runs.len().div_ceil(TRIGRAMS_USED).max(1);
    // From the end, where names that begin alike differ.
    let used: BTreeSet<&String> = runs.iter().rev().step_by(step).collect();
    let quoted: Vec<_> =
        used.iter().map(|run| format!("\"{}\"", run.replace('"', "\"\""))).collect();
    (!quoted.is_empty() && !letters.contains(&'\0')).then(|| quoted.join(" "))
}
