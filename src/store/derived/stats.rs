//! Counts and sums for the dashboard and the lists, read from the counters.

use std::cmp::Reverse;

use chrono::NaiveDate;
use diesel::prelude::*;
use foldhash::HashMap;

use super::counters::{
    ACCOUNTS, OWING, PAID_UNTIL, RENEWAL_DAYS, RENEWALS, RESELLER, ROLE, SERVICE, day_number,
};
use crate::access::Scope;
use crate::domain::{EXPIRING_DAYS, Money, ResellerId, RoleId, ServiceId};
use crate::store::db::error::Result;
use crate::store::db::schema::counters;
use crate::store::db::scope;
use crate::store::db::transaction::Db;

/// Subscriber counts by standing. The remainder of `all` are inactive.
pub struct Standings {
    pub all: i64,
    /// Includes those counted in `expiring`.
    pub active: i64,
    pub expiring: i64,
    pub expired: i64,
    pub unpaid: i64,
}

#[derive(Queryable)]
struct Counter {
    subject: i64,
    count: i64,
    amount: i64,
}

fn read(db: &mut Db, scope: Scope, kind: &str, from: i64) -> Result<Vec<Counter>> {
    let Some(tenant_id) = scope::tenant_id(scope) else { return Ok(Vec::new()) };
    Ok(counters::table
        .filter(counters::kind.eq(kind).and(counters::tenant_id.eq(tenant_id)))
        .filter(counters::subject.ge(from).and(counters::count.ne(0)))
        .select((counters::subject, counters::count, counters::amount))
        .load(db.conn())?)
}

pub(in crate::store) fn accounts(db: &mut Db, scope: Scope, subscribers_only: bool) -> Result<i64> {
    Ok(read(db, scope, ACCOUNTS, subscribers_only.into())?.iter().map(|it| it.count).sum())
}

/// Resellers with their number of subscribers, the largest first.
pub fn subscribers_by_reseller(db: &mut Db, scope: Scope) -> Result<Vec<(ResellerId, i64)>> {
    let mut counted = read(db, scope, RESELLER, 0)?;
    counted.sort_unstable_by_key(|it| (Reverse(it.count), it.subject));
    Ok(counted.iter().map(|it| (ResellerId(it.subject), it.count)).collect())
}

pub fn subscribers_by_service(db: &mut Db, scope: Scope) -> Result<Vec<(ServiceId, i64)>> {
    Ok(read(db, scope, SERVICE, 0)?.iter().map(|it| (ServiceId(it.subject), it.count)).collect())
}

/// A role that nobody in scope holds is left out.
pub fn holders_by_role(db: &mut Db, scope: Scope) -> Result<HashMap<RoleId, i64>> {
    Ok(read(db, scope, ROLE, 0)?.iter().map(|it| (RoleId(it.subject), it.count)).collect())
}

pub fn standings(db: &mut Db, scope: Scope, today: NaiveDate) -> Result<Standings> {
    let (paid, today) = (read(db, scope, PAID_UNTIL, i64::MIN)?, day_number(today));
    let paid_within = |first: i64, last: i64| {
        paid.iter().filter(|it| (first..=last).contains(&it.subject)).map(|it| it.count).sum()
    };
    Ok(Standings {
        all: accounts(db, scope, true)?,
        active: paid_within(today, i64::MAX),
        expiring: paid_within(today, today + EXPIRING_DAYS as i64),
        expired: paid_within(1, today - 1),
        unpaid: paid_within(0, 0),
    })
}

/// The number and value of renewals on each day from `first` on.
pub fn renewals_by_day(
    db: &mut Db,
    scope: Scope,
    first: NaiveDate,
) -> Result<[(i64, i64); RENEWAL_DAYS]> {
    let (mut days, first) = ([(0, 0); RENEWAL_DAYS], day_number(first));
    for it in read(db, scope, RENEWALS, first)? {
        if let Some(day) = days.get_mut((it.subject - first) as usize) {
            *day = (it.count, it.amount);
        }
    }
    Ok(days)
}

/// How many subscribers owe something, and how much in all.
pub fn owing(db: &mut Db, scope: Scope) -> Result<(i64, Money)> {
    Ok(read(db, scope, OWING, 0)?
        .first()
        .map_or((0, Money::ZERO), |it| (it.count, Money(it.amount))))
}
