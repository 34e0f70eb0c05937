//! Binds a list of ids as one parameter. SQLite has no arrays, and would compile an `IN (…)` list
//! item by item each time.

use diesel::dsl;
use diesel::prelude::*;

use super::schema::{accounts, assignments, blocks, overrides};
use crate::domain::AccountId;

diesel::table! {
    /// SQLite's table-valued function `json_each(json)`.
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

/// Loads the rows of `$query` whose `$column` is in `$ids`, with a statement that is prepared once.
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

/// The batch size that keeps a list of ids within both databases' limits on bound parameters.
pub const IDS_AT_ONCE: usize = 1000;
