//! Pages of the accounts that pass a test which no query can make, such as a decision.

use super::filter::Filter;
use super::lists;
use super::record::Record;
use crate::access::{Scope, dangerously_unscoped};
use crate::domain::RoleId;
use crate::store::db::error::Result;
use crate::store::db::listing::{FOUND_AHEAD, Listing, Rows};
use crate::store::db::transaction::Db;
use crate::store::derived::stats;

/// One step is enough where most accounts pass.
const STEP: i64 = FOUND_AHEAD + 50;

/// Whether sifting meets enough holders of these roles in fewer rows than there are holders.
pub fn are_worth_scanning(db: &mut Db, roles: &[RoleId]) -> Result<bool> {
    let by_role = stats::holders_by_role(db, dangerously_unscoped())?;
    let holders: i64 = roles.iter().filter_map(|role| by_role.get(role)).sum();
    Ok(holders * holders > FOUND_AHEAD * stats::accounts(db, dangerously_unscoped(), false)?)
}

/// Reads the listing's matches in the order of names, only until it has counted far enough ahead.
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
