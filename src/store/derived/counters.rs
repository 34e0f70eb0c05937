//! Counters that each change updates, so that no page has to count rows. `stats` reads them.

use chrono::{Datelike, Days, NaiveDate};
use diesel::dsl;
use diesel::dsl::sql;
use diesel::prelude::*;

use super::tenant_columns::TenantColumns;
use crate::domain::Timestamp;
use crate::domain::ledger_kind::RENEWAL;
use crate::store::db::error::Result;
use crate::store::db::schema::{counters, ledger};
use crate::store::db::scope::{Condition, EVERYWHERE};
use crate::store::db::sums::{Sum, sum};
use crate::store::db::transaction::{Db, Tx};

/// Counts accounts. The subject is 1 for subscribers and 0 for all other types.
pub(in crate::store) const ACCOUNTS: &str = "accounts";
/// Accounts that hold a role.
pub(in crate::store) const ROLE: &str = "role";
/// Subscribers of a service.
pub(in crate::store) const SERVICE: &str = "service";
/// A reseller's own subscribers.
pub(in crate::store) const RESELLER: &str = "reseller";
/// Active subscribers by their last paid day. Day 0 means never paid.
pub(in crate::store) const PAID_UNTIL: &str = "due";
/// Subscribers who owe something, and how much.
pub(in crate::store) const OWING: &str = "owing";
/// The renewals of a day that have not been reversed, and their value.
pub(in crate::store) const RENEWALS: &str = "renewals";

/// The number of days, including today, for which renewal counters are guaranteed to exist.
pub const RENEWAL_DAYS: usize = 30;

pub(in crate::store) fn day_number(day: NaiveDate) -> i64 {
    day.num_days_from_ce().into()
}

/// The `kind` of a marker row that records which time zone the renewals were counted in.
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
        let tenant = (ledger::chain_id, ledger::family_id, ledger::reseller_id);
        let renewals: Vec<(TenantColumns, i64, Sum)> = ledger::table
            .filter(ledger::at.ge(from).and(ledger::at.lt(until)))
            // The expression stops SQLite scanning every renewal through the `kind` index.
            .filter(ledger::kind.concat("").eq(RENEWAL))
            .filter(not_reversed())
            .group_by(tenant)
            .select((tenant, dsl::count_star(), sum("amount")))
            .load(tx.conn())?;
        for (at, count, charged) in renewals {
            count_renewals(tx, at, day, count, -charged.money().0);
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

/// Matches ledger rows that have not been reversed.
pub(in crate::store) fn not_reversed() -> Condition {
    sql("NOT EXISTS (SELECT 1 FROM ledger r WHERE r.linked_id = ledger.id AND r.kind = 'reversal')")
}
