//! A list of ids as one value. SQLite has no arrays, and compiles each item of `IN (…)` anew.

use diesel::dsl;
use diesel::prelude::*;

use super::schema::{accounts, assignments, blocks, overrides};
use crate::domain::AccountId;

diesel::table! {
    /// SQLite's function `json_each(json)`, which is also a table.
    json_each (value) {
        value -> BigInt,
        json -> Text,
    }
}

diesel::allow_tables_to_appear_in_same_query!(json_each, accounts);
diesel::allow_tables_to_appear_in_same_query!(json_each, assignments);
diesel::allow_tables_to_appear_in_same_query!(json_each, blocks);
diesel::allow_tables_to_appear_in_same_query!(json_each, overrides);

type Items = dsl::Filter<json_each::table, dsl::Eq<json_each::json, String>>;

#[expect(clippy::expect_used, reason = "numbers always serialise")]
pub fn for_sqlite(ids: &[AccountId]) -> dsl::Select<Items, json_each::value> {
    let ids = serde_json::to_string(ids).expect("numbers");
    json_each::table.filter(json_each::json.eq(ids)).select(json_each::value)
}

/// The rows of a query whose column is among the ids, by a statement that is prepared once.
macro_rules! load_among {
    ($db:expr, $query:expr, $column:expr, $ids:expr) => {
        match $db.conn() {
            $crate::store::db::backend::Connection::Sqlite(conn) => $query
                .filter($column.eq_any($crate::store::db::id_list::for_sqlite($ids)))
                .load(conn),
            $crate::store::db::backend::Connection::Postgres(conn) => {
                $query.filter($column.eq_any($ids)).load(conn)
            }
        }
    };
}

/// Keeps a list of ids within both databases' limits on parameters.
pub const IDS_AT_ONCE: usize = 1000;
