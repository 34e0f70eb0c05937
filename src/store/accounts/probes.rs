//! On SQLite, tries each index in turn to find a small set of candidate accounts.

use diesel::dsl::max;
use diesel::prelude::*;
use diesel::sql_types::{BigInt, Nullable, Text};

use super::filter::Filter;
use super::trigrams;
use crate::access::{Extent, Scope};
use crate::domain::Search;
use crate::store::db::error::Result;
use crate::store::db::schema::accounts;
use crate::store::db::scope;
use crate::store::db::scope::EVERYWHERE;
use crate::store::derived::text_index;

/// A query for the ids that match one condition of the search or filter.
struct Probe {
    query: String,
    bound: Option<String>,
    /// The probe gives up after `few / divisor` rows.
    divisor: i64,
}

#[derive(QueryableByName)]
struct Found {
    #[diesel(sql_type = BigInt)]
    count: i64,
    #[diesel(sql_type = Nullable<Text>)]
    ids: Option<String>,
}

/// Returns an SQL list of ids that includes every match, or `None` if neither the search nor a
/// filter narrows the accounts to a few.
pub fn few(
    conn: &mut SqliteConnection,
    scope: Scope,
    filter: &Filter,
    search: &Search,
) -> Result<Option<String>> {
    let probes: Vec<Probe> = by_text(scope, filter, search).chain(by_filter(filter)).collect();
    if probes.is_empty() {
        return Ok(None);
    }
    // At about `few` rows, fetching them by id costs as much as scanning an index to fill a page.
    let highest: Option<i64> = accounts::table.select(max(accounts::id)).first(conn)?;
    let few = (highest.unwrap_or(0) * 64).isqrt();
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
    let conditions = [
        inactive.then(|| "NOT active".into()),
        filter.paid_condition("paid_until"),
        filter.owing.then(|| "due > 0".into()),
    ];
    let matching = |condition| format!("SELECT id FROM accounts WHERE {condition}");
    let queries = filter.role.map(holders).into_iter();
    let queries = queries.chain(conditions.into_iter().flatten().map(matching));
    queries.map(|query| Probe { query, bound: None, divisor: 2 })
}

fn by_text(scope: Scope, filter: &Filter, search: &Search) -> impl Iterator<Item = Probe> {
    let probe = |terms: String, divisor| Probe {
        query: "SELECT rowid AS id FROM derived_trigrams WHERE derived_trigrams MATCH ?".into(),
        bound: Some(terms),
        divisor,
    };
    let tenant_id = filter.reseller.map(|id| id.0).or(scope::tenant_id(scope));
    let mark =
        tenant_id.filter(|&id| id != EVERYWHERE).map(trigrams::term_of_tenant).unwrap_or_default();
    // A chain may hold most accounts, and then matching its tenant term costs more than reading a
    // few extra rows. So try without that term first.
    let is_wide = filter.reseller.is_none() && matches!(scope.extent(), Extent::Chain(_));
    text_index::terms(search).into_iter().flat_map(move |terms| {
        is_wide
            .then(|| probe(terms.clone(), 2))
            .into_iter()
            .chain([probe(format!("{terms} {mark}"), 1)])
    })
}
