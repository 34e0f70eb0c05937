//! A fast path for the most common account list: a whole scope, sorted by name. It is one
//! prepared statement, because on PostgreSQL a transaction's round trips and planning cost
//! more than the rows.

use diesel::prelude::*;
use diesel::query_builder::{AstPass, Query, QueryFragment, QueryId};
use diesel::sql_types::{BigInt, Nullable, Text};

use super::filter::Filter;
use super::record::{Listed, Profile};
use crate::access::{Assignment, Scope};
use crate::domain::{RoleId, SourceId, Timestamp};
use crate::store::db::backend::{Backend, Connection};
use crate::store::db::error::Result;
use crate::store::db::listing::{Listing, PAGE_SIZE, Rows};
use crate::store::db::pool::Pool;
use crate::store::db::scope;
use crate::store::derived::counters::ACCOUNTS;

/// The revision, the list's total length, and one assignment's role, source and expiry.
type Extras = (i64, i64, Option<RoleId>, Option<SourceId>, Option<Timestamp>);

/// Returns `None` if this is not the default list, the page is empty, or the
/// cached rules are stale.
pub fn read(
    pool: &Pool,
    scope: Scope,
    filter: Filter,
    listing: &Listing,
) -> Result<Option<Rows<Listed>>> {
    let rules = pool.cache.current();
    let is_default = filter.has_counter()
        && listing.search.is_empty()
        && !listing.descending
        && listing.skipped() == 0
        && listing.size <= PAGE_SIZE;
    let Some((column, tenant_id)) = scope::range_column(&rules, scope).filter(|_| is_default)
    else {
        return Ok(None);
    };
    let page = Page {
        columns: <Profile as Selectable<Backend>>::construct_selection(),
        column,
        tenant_id,
        subscribers_only: filter.kind.is_some().into(),
        after: listing.after.as_deref().unwrap_or_default(),
        size: listing.size,
    };
    let (_, found) = pool.connect_and(|conn| page.load::<(Profile, Extras)>(conn))?;
    let total = match found.first() {
        Some(&(_, (revision, total, ..))) if revision == rules.revision => total,
        _ => return Ok(None),
    };
    let mut items: Vec<Listed> = Vec::with_capacity(found.len());
    for (profile, (.., role, source, expires)) in found {
        let held = role.map(|role| Assignment { role, source, expires });
        match items.last_mut().filter(|last| last.profile.id == profile.id) {
            Some(last) => last.assignments.extend(held),
            None => items.push(Listed { profile, assignments: held.into_iter().collect() }),
        }
    }
    Ok(Some(listing.rows_of(items, total)))
}

#[derive(Clone, Copy)]
struct Page<'a> {
    columns: Columns,
    column: &'static str,
    tenant_id: i64,
    /// 1 or 0, like the `subject` column of the counters.
    subscribers_only: i64,
    after: &'a str,
    size: i64,
}

type Columns = <Profile as Selectable<Backend>>::SelectExpression;

impl QueryId for Page<'_> {
    type QueryId = ();
    const HAS_STATIC_QUERY_ID: bool = false;
}

impl Query for Page<'_> {
    type SqlType = (
        <Columns as Expression>::SqlType,
        (BigInt, BigInt, Nullable<BigInt>, Nullable<BigInt>, Nullable<BigInt>),
    );
}

impl RunQueryDsl<Connection> for Page<'_> {}

/// The tenant is matched as a range and the page size is a literal, so that one cached plan suits
/// every scope: only the index on that tenant column gives this order.
impl QueryFragment<Backend> for Page<'_> {
    fn walk_ast<'b>(&'b self, mut out: AstPass<'_, 'b, Backend>) -> QueryResult<()> {
        let Self { column, size, .. } = self;
        out.push_sql("SELECT ");
        self.columns.walk_ast(out.reborrow())?;
        out.push_sql(&format!(
            ", (SELECT revision FROM panel), (SELECT CAST(COALESCE(SUM(count), 0) AS BIGINT) \
             FROM tallies WHERE tallies.kind = '{ACCOUNTS}' AND place = "
        ));
        out.push_bind_param::<BigInt, _>(&self.tenant_id)?;
        out.push_sql(" AND subject >= ");
        out.push_bind_param::<BigInt, _>(&self.subscribers_only)?;
        out.push_sql(&format!(
            "), held.role_id, held.source_id, held.expires_at \
             FROM (SELECT * FROM accounts WHERE ({column}, name_key) > ("
        ));
        out.push_bind_param::<BigInt, _>(&self.tenant_id)?;
        out.push_sql(", ");
        out.push_bind_param::<Text, _>(self.after)?;
        out.push_sql(&format!(") AND {column} <= "));
        out.push_bind_param::<BigInt, _>(&self.tenant_id)?;
        if self.subscribers_only == 1 {
            out.push_sql(" AND (kind = 'subscriber') IS TRUE");
        }
        out.push_sql(&format!(
            " ORDER BY {column}, name_key LIMIT {size}) AS accounts \
             LEFT JOIN assignments held ON held.account_id = accounts.id \
             ORDER BY accounts.name_key, held.position"
        ));
        Ok(())
    }
}
