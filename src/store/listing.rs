//! Search, order and paging, as every list has them.

use diesel::{
    prelude::*,
    query_builder::{AstPass, Query, QueryFragment, QueryId},
    sql_types::BigInt,
};

use super::{
    Db, Result,
    backend::{Backend, Connection},
};
use crate::domain::fold;

pub const PAGE_SIZE: i64 = 50;
/// Counting further ahead than this would make a list as slow as its table is large.
const COUNTED_AHEAD: i64 = 5000;

#[derive(Clone, Debug)]
pub struct Listing {
    pub search: String,
    /// A column that the list knows; any other means its usual order.
    pub sort: String,
    pub descending: bool,
    /// The name or id of the last row that the caller has, where it pages by cursor.
    pub after: Option<String>,
    pub offset: i64,
    pub size: i64,
}

pub struct Rows<T> {
    pub items: Vec<T>,
    pub offset: i64,
    pub size: i64,
    pub total: i64,
    /// There are more than `total`, uncounted.
    pub capped: bool,
}

impl<T> Rows<T> {
    pub fn map<U>(self, convert: impl FnMut(T) -> U) -> Rows<U> {
        let Self { items, offset, size, total, capped } = self;
        Rows { items: items.into_iter().map(convert).collect(), offset, size, total, capped }
    }
}

impl Listing {
    /// For `LIKE … ESCAPE '\'` on a folded column.
    pub(super) fn pattern(&self) -> Option<String> {
        containing(&self.search)
    }

    /// For lists that put the newest first.
    pub(super) fn before_id(&self) -> i64 {
        self.after.as_deref().map_or(i64::MAX, |id| id.parse().unwrap_or(0))
    }

    /// One page of what is in memory already.
    pub fn page_of<T>(&self, all: Vec<T>) -> Rows<T> {
        let total = all.len() as i64;
        let items = all.into_iter().skip(self.offset as usize).take(self.size as usize).collect();
        Rows { items, offset: self.offset, size: self.size, total, capped: false }
    }

    /// `matching(n)` must select the first `n` of all rows, in any order.
    pub(super) fn counted<T, Q: QueryFragment<Backend>>(
        &self,
        db: &mut Db,
        items: Vec<T>,
        matching: impl FnOnce(i64) -> Q,
    ) -> Result<Rows<T>> {
        let (found, most) = (items.len() as i64, self.offset + COUNTED_AHEAD);
        let total = match found < self.size && (found > 0 || self.offset == 0) {
            true => self.offset + found,
            false => Count(matching(most + 1)).get_result::<i64>(db.conn())?,
        };
        Ok(Rows {
            items,
            offset: self.offset,
            size: self.size,
            total: total.min(most),
            capped: total > most,
        })
    }
}

pub(super) fn containing(typed: &str) -> Option<String> {
    let escaped = fold(typed).replace('\\', "\\\\").replace('%', "\\%").replace('_', "\\_");
    (!escaped.is_empty()).then(|| format!("%{escaped}%"))
}

/// Orders a boxed query by a column, with nulls lowest on both databases.
macro_rules! ordered {
    ($query:expr, $listing:expr, $column:expr) => {
        match $listing.descending {
            true => $query.order(($column.is_null(), $column.desc())),
            false => $query.order(($column.is_not_null(), $column.asc())),
        }
    };
}
pub(super) use ordered;

struct Count<Q>(Q);

impl<Q> QueryId for Count<Q> {
    type QueryId = ();
    const HAS_STATIC_QUERY_ID: bool = false;
}

impl<Q> Query for Count<Q> {
    type SqlType = BigInt;
}

impl<Q> RunQueryDsl<Connection> for Count<Q> {}

impl<Q: QueryFragment<Backend>> QueryFragment<Backend> for Count<Q> {
    fn walk_ast<'b>(&'b self, mut out: AstPass<'_, 'b, Backend>) -> QueryResult<()> {
        out.push_sql("SELECT COUNT(*) FROM (");
        self.0.walk_ast(out.reborrow())?;
        out.push_sql(") AS counted");
        Ok(())
    }
}
