//! Searching, sorting and paging, shared by all lists.

use std::convert::Infallible;

use diesel::prelude::*;
use diesel::query_builder::{AstPass, Query, QueryFragment, QueryId};
use diesel::sql_types::BigInt;

use super::backend::{Backend, Connection};
use super::error::Result;
use super::transaction::Db;
use crate::domain::Search;

pub const PAGE_SIZE: i64 = 50;
/// Counting stops this many rows past the page's start, so lists stay fast as tables grow.
const COUNTED_AHEAD: i64 = 1000;
/// The lower limit for searches, which read many rows for each match.
pub(in crate::store) const FOUND_AHEAD: i64 = 200;

#[derive(Clone, Debug)]
pub struct Listing {
    pub search: String,
    /// The column to sort by. An unknown one gives the list's default order.
    pub sort: String,
    pub descending: bool,
    /// For cursor paging: the name or id of the last row on the previous page.
    pub after: Option<String>,
    pub offset: i64,
    pub size: i64,
}

pub struct Rows<T> {
    pub items: Vec<T>,
    pub offset: i64,
    pub size: i64,
    pub total: i64,
    /// Counting stopped early, so there are more rows than `total`.
    pub capped: bool,
    /// The next page's `after`. Empty where a list pages by offset alone.
    pub cursor: String,
}

impl<T> Rows<T> {
    pub(in crate::store) fn with_cursor(self, of_last: impl FnOnce(&T) -> String) -> Self {
        Self { cursor: self.items.last().map(of_last).unwrap_or_default(), ..self }
    }

    pub fn map<U>(self, convert: impl FnMut(T) -> U) -> Rows<U> {
        let Ok(rows) =
            self.try_map_all(|items| Ok::<_, Infallible>(items.into_iter().map(convert).collect()));
        rows
    }

    pub(in crate::store) fn try_map_all<U, E>(
        self,
        convert: impl FnOnce(Vec<T>) -> std::result::Result<Vec<U>, E>,
    ) -> std::result::Result<Rows<U>, E> {
        let Self { items, offset, size, total, capped, cursor } = self;
        Ok(Rows { items: convert(items)?, offset, size, total, capped, cursor })
    }
}

impl Listing {
    /// The first page in the default order, with no search.
    pub fn first(size: i64) -> Self {
        let (search, sort) = Default::default();
        Self { search, sort, descending: false, after: None, offset: 0, size }
    }

    /// The cursor as an upper bound on ids, for lists that put the newest first.
    pub(in crate::store) fn before_id(&self) -> i64 {
        self.after.as_deref().map_or(i64::MAX, |id| id.parse().unwrap_or(0))
    }

    /// Takes one page from a list that is already in memory.
    pub fn page_of<T>(&self, all: Vec<T>) -> Rows<T> {
        let total = all.len() as i64;
        let items = all.into_iter().skip(self.offset as usize).take(self.size as usize).collect();
        self.rows_of(items, total)
    }

    /// A page of a list whose length is known.
    pub(in crate::store) fn rows_of<T>(&self, items: Vec<T>, total: i64) -> Rows<T> {
        let (offset, size, cursor) = (self.offset, self.size, String::new());
        Rows { items, offset, size, total, capped: false, cursor }
    }

    /// How many rows the query must skip: none with a cursor, and otherwise `offset`.
    pub(in crate::store) fn skipped(&self) -> i64 {
        if self.after.is_some() { 0 } else { self.offset }
    }

    /// The most rows to count, starting from this page's first.
    pub(in crate::store) fn counted_ahead(&self) -> i64 {
        if self.search.is_empty() { COUNTED_AHEAD } else { FOUND_AHEAD }
    }

    /// The limit for the count query: skipped rows, rows ahead, and one to show if there are more.
    pub(in crate::store) fn most_counted(&self, skipped: i64) -> i64 {
        skipped + self.counted_ahead() + 1
    }

    /// Adds a capped total to a page. `matching(n)` must select up to `n` matching rows, starting
    /// from the beginning of the list, in any order.
    pub(in crate::store) fn counted<T, Q: QueryFragment<Backend>>(
        &self,
        db: &mut Db,
        items: Vec<T>,
        matching: impl FnOnce(i64) -> Q,
    ) -> Result<Rows<T>> {
        self.count(db, items, self.offset, matching)
    }

    /// Like `counted`, where `skipped` of the rows that `select` matches come before the page.
    pub(in crate::store) fn count<T, Q: QueryFragment<Backend>>(
        &self,
        db: &mut Db,
        items: Vec<T>,
        skipped: i64,
        select: impl FnOnce(i64) -> Q,
    ) -> Result<Rows<T>> {
        let found = items.len() as i64;
        let counted = match found < self.size && (found > 0 || skipped == 0) {
            true => skipped + found,
            false => count_of(db, select(self.most_counted(skipped)))?,
        };
        Ok(self.rows(items, skipped, counted))
    }

    /// Builds a page from a known count. `skipped` of the `counted` rows come before the page.
    pub(in crate::store) fn rows<T>(&self, items: Vec<T>, skipped: i64, counted: i64) -> Rows<T> {
        self.rows_within(self.counted_ahead(), items, skipped, counted)
    }

    pub(in crate::store) fn rows_within<T>(
        &self,
        ahead: i64,
        items: Vec<T>,
        skipped: i64,
        counted: i64,
    ) -> Rows<T> {
        let (offset, size, cursor) = (self.offset, self.size, String::new());
        let (total, most) = (offset - skipped + counted, offset + ahead);
        Rows { items, offset, size, total: total.min(most), capped: total > most, cursor }
    }
}

/// One pattern for each word, for `LIKE … ESCAPE '\'` on a column of `search::plain` text.
pub(in crate::store) fn patterns(search: &Search) -> impl Iterator<Item = String> {
    search.words().iter().map(|word| containing(word))
}

pub(in crate::store) fn containing(text: &str) -> String {
    format!("%{}%", text.replace('\\', "\\\\").replace('%', "\\%").replace('_', "\\_"))
}

pub(in crate::store) fn count_of(db: &mut Db, query: impl QueryFragment<Backend>) -> Result<i64> {
    Ok(Count(query).get_result(db.conn())?)
}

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
