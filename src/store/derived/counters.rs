//! Counts that each change keeps up, so that no page has to count rows. `figures` reads them.

use chrono::{Datelike, Days, NaiveDate};
use diesel::{connection::SimpleConnection, dsl, dsl::sql, prelude::*, sql_types::BigInt};
use foldhash::HashMap;

use super::tenant_columns::{EVERYWHERE, Placement};
use crate::{
    domain::Moment,
    store::{
        Db, IDS_AT_ONCE, Result, Tx,
        accounts::Record,
        billing::ledger::RENEWAL,
        db::schema::{ledger, tallies},
    },
};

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
/// Sums stop here, so that adding two of them cannot overflow in the database.
const LARGEST_SUM: i64 = i64::MAX / 2;

/// How far back, today included, renewals are sure to be counted.
pub const RENEWAL_DAYS: usize = 30;

pub(in crate::store) fn day_number(day: NaiveDate) -> i64 {
    day.num_days_from_ce().into()
}

/// What a transaction adds, by kind, place and subject. It is written once, at the commit.
#[derive(Default)]
pub(in crate::store) struct Tallies(HashMap<(&'static str, i64, i64), (i64, i64)>);

impl Tallies {
    fn add(&mut self, kind: &'static str, at: Placement, subject: i64, count: i64, amount: i64) {
        for place in at.holders() {
            let sum = self.0.entry((kind, place, subject)).or_default();
            *sum = (sum.0 + count, sum.1.saturating_add(amount).clamp(-LARGEST_SUM, LARGEST_SUM));
        }
    }

    pub fn count_account(&mut self, at: Placement, record: &Record, sign: i64) {
        let (profile, held) = (&record.profile, &record.assignments);
        self.add(ACCOUNTS, at, profile.is_subscriber().into(), sign, 0);
        for (position, it) in held.iter().enumerate() {
            if held[..position].iter().all(|earlier| earlier.role != it.role) {
                self.add(ROLE, at, it.role.0, sign, 0);
            }
        }
        if let Some(service) = profile.service_id {
            self.add(SERVICE, at, service.0, sign, 0);
        }
        if profile.is_subscriber() {
            self.add(RESELLER, at, at.reseller, sign, 0);
            if profile.active {
                self.add(DUE, at, profile.paid_until.map_or(0, day_number), sign, 0);
            }
        }
    }

    pub fn count_renewals(&mut self, at: Placement, day: NaiveDate, count: i64, value: i64) {
        self.add(RENEWALS, at, day_number(day), count, value);
    }

    pub fn write(&self, db: &mut Db) -> Result<()> {
        let mut changed: Vec<_> = self.0.iter().filter(|(_, sum)| **sum != (0, 0)).collect();
        changed.sort_unstable();
        let rows: Vec<String> = changed
            .into_iter()
            .map(|((kind, place, subject), (count, amount))| {
                format!("('{kind}', {place}, {subject}, {count}, {amount})")
            })
            .collect();
        for rows in rows.chunks(IDS_AT_ONCE) {
            db.conn().batch_execute(&format!(
                "INSERT INTO tallies VALUES {} ON CONFLICT (kind, place, subject) DO UPDATE \
                 SET count = tallies.count + excluded.count, \
                 amount = CASE WHEN tallies.amount + excluded.amount > {LARGEST_SUM} \
                 THEN {LARGEST_SUM} ELSE tallies.amount + excluded.amount END",
                rows.join(", ")
            ))?;
        }
        Ok(())
    }
}

/// A row of this kind says in which time zone the renewals' days were counted.
fn zone_mark(db: &Db) -> String {
    format!("{RENEWALS} in {}", db.rules.settings.zone)
}

pub fn is_in_time_zone(db: &mut Db) -> Result<bool> {
    let mark = tallies::table.filter(tallies::kind.eq(zone_mark(db)));
    Ok(diesel::select(dsl::exists(mark)).get_result(db.conn())?)
}

pub fn follow_time_zone(tx: &mut Tx<'_>) -> Result<()> {
    if is_in_time_zone(tx)? { Ok(()) } else { recount_renewals(tx) }
}

pub(in crate::store) fn recount_renewals(tx: &mut Tx<'_>) -> Result<()> {
    let counted = tallies::table.filter(tallies::kind.like(format!("{RENEWALS}%")));
    diesel::delete(counted).execute(tx.conn())?;
    tx.tallies.0.retain(|&(kind, ..), _| kind != RENEWALS);
    let (zone, mark) = (tx.rules.settings.zone, zone_mark(tx));
    let first = Moment::now().day(zone) - Days::new(RENEWAL_DAYS as u64);
    let last: Option<Moment> = ledger::table.select(dsl::max(ledger::at)).first(tx.conn())?;
    for day in first.iter_days().take_while(|&day| last.is_some_and(|at| day <= at.day(zone))) {
        let (from, until) = (Moment::start_of(day, zone), Moment::end_of(day, zone));
        let place = (ledger::chain_id, ledger::family_id, ledger::reseller_id);
        // Summed in two parts, since a plain sum of the largest amounts would overflow.
        let sum =
            |part: &str| sql::<BigInt>(&format!("CAST(-SUM(amount {part} {BILLION}) AS BIGINT)"));
        let renewals: Vec<(Placement, i64, i64, i64)> = ledger::table
            .filter(ledger::at.ge(from).and(ledger::at.lt(until)))
            // As an expression, lest SQLite read every renewal there is by the index of kinds.
            .filter(ledger::kind.concat("").eq(RENEWAL))
            .group_by(place)
            .select((place, dsl::count_star(), sum("/"), sum("%")))
            .load(tx.conn())?;
        for (at, count, billions, rest) in renewals {
            let value = billions.saturating_mul(BILLION).saturating_add(rest);
            tx.tallies.count_renewals(at, day, count, value);
        }
    }
    let zeros = (tallies::subject.eq(0), tallies::count.eq(0), tallies::amount.eq(0));
    let row = (tallies::kind.eq(mark), tallies::place.eq(EVERYWHERE), zeros);
    diesel::insert_into(tallies::table).values(row).execute(tx.conn())?;
    Ok(())
}
