//! Counts within the actor's scope, for the dashboard and the lists.

use chrono::NaiveDate;
use foldhash::HashMap;

use super::error::Result;
use super::reader::Reader;
use crate::access::needs::{subscribers, transactions};
use crate::domain::{Money, ResellerId, RoleId, ServiceId};
pub use crate::store::derived::counters::RENEWAL_DAYS;
use crate::store::derived::stats;
pub use crate::store::derived::stats::Standings;

/// `view_all` widens the scope of this function and the next two.
pub fn standings(reader: &mut Reader<'_>, today: NaiveDate) -> Result<Standings> {
    Ok(stats::standings(reader.db, reader.actor.reading_scope::<subscribers::View>(), today)?)
}

pub fn largest_resellers(reader: &mut Reader<'_>) -> Result<Vec<(ResellerId, i64)>> {
    Ok(stats::subscribers_by_reseller(
        reader.db,
        reader.actor.reading_scope::<subscribers::View>(),
    )?)
}

pub fn renewals_by_day(
    reader: &mut Reader<'_>,
    first: NaiveDate,
) -> Result<[(i64, i64); RENEWAL_DAYS]> {
    Ok(stats::renewals_by_day(
        reader.db,
        reader.actor.reading_scope::<transactions::View>(),
        first,
    )?)
}

/// How many subscribers owe something, and how much in all.
pub fn owing(reader: &mut Reader<'_>) -> Result<(i64, Money)> {
    Ok(stats::owing(reader.db, reader.actor.scope())?)
}

pub fn subscribers_by_reseller(reader: &mut Reader<'_>) -> Result<HashMap<ResellerId, i64>> {
    Ok(stats::subscribers_by_reseller(reader.db, reader.actor.scope())?.into_iter().collect())
}

pub fn subscribers_by_service(reader: &mut Reader<'_>) -> Result<HashMap<ServiceId, i64>> {
    Ok(stats::subscribers_by_service(reader.db, reader.actor.scope())?.into_iter().collect())
}

pub fn holders_by_role(reader: &mut Reader<'_>) -> Result<HashMap<RoleId, i64>> {
    Ok(stats::holders_by_role(reader.db, reader.actor.scope())?)
}
