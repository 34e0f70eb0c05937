//! Sums money in SQL. A plain `SUM` could overflow, so billions and remainders are summed
//! separately.

use diesel::dsl::sql;
use diesel::expression::SqlLiteral;
use diesel::prelude::*;
use diesel::sql_types::BigInt;

use crate::domain::Money;

const BILLION: i64 = 1_000_000_000;

#[derive(Clone, Copy, Queryable)]
pub struct Sum {
    billions: i64,
    rest: i64,
}

impl Sum {
    /// Saturates instead of overflowing.
    pub fn money(self) -> Money {
        Money::sum([Money(self.billions.saturating_mul(BILLION)), Money(self.rest)])
    }
}

/// Loads as a `Sum`.
pub fn sum(column: &'static str) -> (SqlLiteral<BigInt>, SqlLiteral<BigInt>) {
    let part =
        |by: &str| sql(&format!("CAST(COALESCE(SUM({column} {by} {BILLION}), 0) AS BIGINT)"));
    (part("/"), part("%"))
}
