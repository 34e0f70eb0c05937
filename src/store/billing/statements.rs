//! Sums of the ledger over a period, for statements and the revenue chart.

use diesel::dsl::sql;
use diesel::prelude::*;
use diesel::sql_types::{BigInt, Bool, Text};

use crate::access::Scope;
use crate::domain::ledger_kind::SALES;
use crate::domain::{Money, ResellerId, Timestamp};
use crate::store::db::error::Result;
use crate::store::db::schema::ledger;
use crate::store::db::scope;
use crate::store::db::sums::{Sum, sum};
use crate::store::db::transaction::Db;
use crate::store::derived::counters::not_reversed;
use crate::store::derived::day_ranges;

/// Sums of one kind of row made by one person. A reversal is attributed to the original's author.
#[derive(Queryable)]
pub struct Subtotal {
    pub kind: String,
    pub reversed_kind: String,
    pub maker: String,
    /// The id of one of the rows that `maker` made.
    pub example: i64,
    pub amount: Sum,
    pub collected: Sum,
    pub margin: Sum,
    pub due_change: Sum,
}

/// The sum of a reseller's rows that are older than `at`.
pub fn balance_at(db: &mut Db, scope: Scope, reseller: ResellerId, at: Timestamp) -> Result<Money> {
    let own = scope::ledger_range(db, scope, Some(reseller))?;
    let (first, last) = day_ranges::ids_around("ledger", at);
    let before = ledger::table.filter(own.clone()).filter(sql::<Bool>(&format!("id < {first}")));
    let balance =
        before.select(ledger::balance).order(ledger::id.desc()).first(db.conn()).optional()?;
    let same_day = sql::<Bool>(&format!("id BETWEEN {first} AND {last} AND +at < {}", at.0));
    let rest: Sum =
        ledger::table.filter(own).filter(same_day).select(sum("amount")).get_result(db.conn())?;
    Ok(Money::sum([balance.unwrap_or(Money::ZERO), rest.money()]))
}

pub fn subtotals(
    db: &mut Db,
    scope: Scope,
    reseller: ResellerId,
    (from, until): (Timestamp, Timestamp),
) -> Result<Vec<Subtotal>> {
    let maker = "CASE kind WHEN 'reversal' \
        THEN (SELECT o.actor_name FROM ledger o WHERE o.id = ledger.linked_id) ELSE actor_name END";
    Ok(ledger::table
        .filter(scope::ledger_range(db, scope, Some(reseller))?)
        .filter(day_ranges::within("ledger", Some(from), Some(until)))
        .group_by(sql::<Text>("1, 2, 3"))
        .select((
            // The expression stops the planner using the `kind` index, which spans all months.
            sql::<Text>("kind || ''"),
            sql::<Text>("reversed_kind"),
            sql::<Text>(maker),
            sql::<BigInt>("MAX(CASE kind WHEN 'reversal' THEN linked_id ELSE id END)"),
            sum("amount"),
            sum("collected"),
            sum("margin"),
            sum("due_change"),
        ))
        .load(db.conn())?)
}

/// The total of one reseller's unreversed renewals and upgrades that have the same details.
#[derive(Queryable)]
pub struct Sales {
    pub reseller_id: ResellerId,
    pub details: String,
    pub reseller_name: String,
    pub amount: Sum,
}

pub fn sales(
    db: &mut Db,
    scope: Scope,
    only: Option<ResellerId>,
    (from, until): (Timestamp, Timestamp),
) -> Result<Vec<Sales>> {
    Ok(ledger::table
        .filter(scope::ledger_range(db, scope, only)?)
        .filter(day_ranges::within("ledger", Some(from), Some(until)))
        .filter(ledger::kind.concat("").eq_any(SALES))
        .filter(not_reversed())
        .group_by(sql::<Text>("1, 2"))
        .select((
            sql::<BigInt>("+reseller_id"),
            sql::<Text>("details"),
            sql::<Text>("MAX(reseller_name)"),
            sum("amount"),
        ))
        .load(db.conn())?)
}
