//! Counts and sums for the dashboard and the lists.

use diesel::{
    dsl::{count_star, sql},
    prelude::*,
    sql_types::BigInt,
};

use super::{
    Db, Result,
    ledger::RENEWAL,
    schema::{accounts, ledger},
    scope,
};
use crate::{
    access::Scope,
    domain::{AccountType, Moment, Money, ResellerId, ServiceId},
};

/// Resellers with their number of subscribers, the largest first.
pub fn subscribers_by_reseller(db: &mut Db, scope: Scope) -> Result<Vec<(ResellerId, i64)>> {
    Ok(accounts::table
        .filter(scope::accounts(scope))
        .filter(accounts::kind.eq(AccountType::Subscriber))
        .group_by(accounts::reseller_id)
        .select((accounts::reseller_id.assume_not_null(), count_star()))
        .order((count_star().desc(), accounts::reseller_id))
        .load(db.conn())?)
}

pub fn subscribers_by_service(db: &mut Db, scope: Scope) -> Result<Vec<(ServiceId, i64)>> {
    Ok(accounts::table
        .filter(scope::accounts(scope))
        .filter(accounts::service_id.is_not_null())
        .group_by(accounts::service_id)
        .select((accounts::service_id.assume_not_null(), count_star()))
        .load(db.conn())?)
}

/// The number and value of renewals in each quarter of an hour, which no time zone's day splits.
pub fn renewals_since(
    db: &mut Db,
    scope: Scope,
    since: Moment,
) -> Result<Vec<(Moment, i64, Money)>> {
    Ok(ledger::table
        .filter(scope::ledger(scope))
        .filter(ledger::at.ge(since).and(ledger::kind.eq(RENEWAL)))
        .group_by(sql::<BigInt>("1"))
        .select((
            sql::<BigInt>("ledger.at / 900 * 900"),
            sql::<BigInt>("COUNT(*)"),
            sql::<BigInt>("CAST(-SUM(ledger.amount) AS BIGINT)"),
        ))
        .load(db.conn())?)
}
