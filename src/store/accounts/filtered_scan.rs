//! Pages through accounts using a filter that SQL cannot express, such as an access decision.

use super::filter::Filter;
use super::lists;
use super::record::Record;
use crate::access::{Scope, dangerously_unscoped};
use crate::domain::RoleId;
use crate::store::db::error::Result;
use crate::store::db::listing::{FOUND_AHEAD, Listing, Rows};
use crate::store::db::transaction::Db;
use crate::store::derived::stats;

/// Accounts read per query. One query is enough when most accounts pass the filter.
const STEP: i64 = FOUND_AHEAD + 50;

/// Whether a filtered scan is likely to find enough holders of these roles in fewer rows than
/// loading all the holders would read.
pub fn are_worth_scanning(db: &mut Db, roles: &[RoleId]) -> Result<bool> {
    let by_role = stats::holders_by_role(db, dangerously_unscoped())?;
    let holders: i64 = roles.iter().filter_map(|role| by_role.get(role)).sum();
    Ok(holders * holders > FOUND_AHEAD * stats::accounts(db, dangerously_unscoped(), false)?)
}

/// Scans the listing's matches in name order, stopping once `keep` has accepted more than
/// `FOUND_AHEAD` accounts from the start of the page.
pub fn scan<T>(
    db: &mut Db,
    scope: Scope,
    listing: &Listing,
    mut keep: impl FnMut(Record) -> Option<T>,
) -> Result<Rows<T>> {
    let (search, after) = (listing.search.clone(), listing.after.clone());
    let mut step = Listing { search, after, ..Listing::first(STEP) };
    let (skipped, mut kept, mut page) = (listing.skipped(), 0, Vec::new());
    while kept <= skipped + FOUND_AHEAD {
        let records = lists::page(db, scope, Filter::default(), &step)?;
        step.after = records.get(STEP as usize - 1).map(|last| last.profile.username.clone());
        for record in records {
            let name = record.profile.username.clone();
            let Some(item) = keep(record) else { continue };
            if (skipped..skipped + listing.size).contains(&kept) {
                page.push((name, item));
            }
            kept += 1;
        }
        if step.after.is_none() {
            break;
        }
    }
    let rows = listing.rows_within(FOUND_AHEAD, page, skipped, kept);
    Ok(rows.with_cursor(|(name, _)| name.clone()).map(|(_, item)| item))
}
