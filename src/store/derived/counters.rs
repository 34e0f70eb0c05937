//! Counts that each change keeps up, so that no page has to count rows. `figures` reads them.

use chrono::{Datelike, Days, NaiveDate};
use diesel::dsl;
use diesel::dsl::sql;
use diesel::prelude::*;
use diesel::sql_types::BigInt;

use super::tenant_columns::TenantColumns;
use crate::domain::Timestamp;
use crate::domain::ledger_kind::RENEWAL;
use crate::store::db::error::Result;
use crate::store::db::schema::{counters, ledger};
use crate::store::db::scope::EVERYWHERE;
use crate::store::db::transaction::{Db, Tx};

/// Subject 1 is the subscribers, and 0 all others.
pub(in crate::store) const ACCOUNTS: &str = "accounts";
/// Accounts that hold a role.
pub(in crate::store) const ROLE: &str = "role";
/// Subscribers of a service.
pub(in crate::store) const SERVICE: &str = "service";
/// A reseller's own subscribers.
pub(in crate::store) const RESELLER: &str = "reseller";
/// Subscribers that are switched on and paid until a day; day 0 is never.
pub(in crate::store) const DUE: &str = "due";
/// Renewals on a day, and their value.
pub(in crate::store) const RENEWALS: &str = "renewals";

const BILLION: i64 = 1_000_000_000;

/// How far back, today included, renewals are sure to be counted.
pub const RENEWAL_DAYS: usize = 30;

pub(in crate::store) fn day_number(day: NaiveDate) -> i64 {
    day.num_days_from_ce().into()
}

/// A row of this kind says in which time zone the renewals' days were counted.
fn zone_mark(db: &Db) -> String {
    format!("{RENEWALS} in {}", db.rules.settings.zone)
}

pub fn is_in_time_zone(db: &mut Db) -> Result<bool> {
    let mark = counters::table.filter(counters::kind.eq(zone_mark(db)));
    Ok(diesel::select(dsl::exists(mark)).get_result(db.conn())?)
}

pub fn follow_time_zone(tx: &mut Tx<'_>) -> Result<()> {
    if is_in_time_zone(tx)? { Ok(()) } else { recount_renewals(tx) }
}

pub(in crate::store) fn recount_renewals(tx: &mut Tx<'_>) -> Result<()> {
    let counted = counters::table.filter(counters::kind.like(format!("{RENEWALS}%")));
    diesel::delete(counted).execute(tx.conn())?;
    tx.counters.forget(RENEWALS);
    let (zone, mark) = (tx.rules.settings.zone, zone_mark(tx));
    let first = Timestamp::now().day(zone) - Days::new(RENEWAL_DAYS as u64);
    let last: Option<Timestamp> = ledger::table.select(dsl::max(ledger::at)).first(tx.conn())?;
    for day in first.iter_days().take_while(|&day| last.is_some_and(|at| day <= at.day(zone))) {
        let (from, until) = (Timestamp::start_of(day, zone), Timestamp::end_of(day, zone));
        let place = (ledger::chain_id, ledger::family_id, ledger::reseller_id);
        // Summed in two parts, since a plain sum of the largest amounts would overflow.
        let sum =
            |part: &str| sql::<BigInt>(&format!("CAST(-SUM(amount {part} {BILLION}) AS BIGINT)"));
        let renewals: Vec<(TenantColumns, i64, i64, i64)> = ledger::table
            .filter(ledger::at.ge(from).and(ledger::at.lt(until)))
            // As an expression, lest SQLite read every renewal there is by the index of kinds.
            .filter(ledger::kind.concat("").eq(RENEWAL))
            .group_by(place)
            .select((place, dsl::count_star(), sum("/"), sum("%")))
            .load(tx.conn())?;
        for (at, count, billions, rest) in renewals {
            let value = billions.saturating_mul(BILLION).saturating_add(rest);
            count_renewals(tx, at, day, count, value);
        }
    }
    let zeros = (counters::subject.eq(0), counters::count.eq(0), counters::amount.eq(0));
    let row = (counters::kind.eq(mark), counters::tenant_id.eq(EVERYWHERE), zeros);
    diesel::insert_into(counters::table).values(row).execute(tx.conn())?;
    Ok(())
}

pub fn count_renewals(tx: &mut Tx<'_>, at: TenantColumns, day: NaiveDate, count: i64, value: i64) {
    tx.counters.add(RENEWALS, at.holders(), day_number(day), count, value);
}
