//! The accounts that match a filter and a search.

use diesel::dsl::sql;
use diesel::prelude::*;
use diesel::sql_types::Text;

use super::filter::Filter;
use super::plan::{Plan, Query};
use super::record::{Listed, Profile, Record};
use super::{default_list, grants};
use crate::access::{Scope, dangerously_unscoped};
use crate::domain::{AccountId, Money, fold};
use crate::store::db::error::Result;
use crate::store::db::listing::{Listing, Rows};
use crate::store::db::pool::Pool;
use crate::store::db::schema::accounts;
use crate::store::db::scope;
use crate::store::db::sums::{Sum, sum};
use crate::store::db::transaction::Db;
use crate::store::derived::stats;

/// The sort column and whether it is nullable. Returns `None` when sorting by name.
fn sorted_column(listing: &Listing) -> Option<(&'static str, bool)> {
    match listing.sort.as_str() {
        "full_name" => Some(("full_name", false)),
        "email" => Some(("email", false)),
        "type" => Some(("kind", false)),
        "last_login" => Some(("last_login_at", true)),
        "paid_until" => Some(("paid_until", true)),
        _ => None,
    }
}

/// Only lists sorted by name use a cursor, which is the last name on the previous page.
fn normalised(listing: &Listing) -> Listing {
    let after = listing.after.as_deref().filter(|_| sorted_column(listing).is_none()).map(fold);
    Listing { after, ..listing.clone() }
}

fn past_cursor(query: Query, listing: &Listing) -> Query {
    match listing.after.clone() {
        Some(last) if listing.descending => query.filter(accounts::name_key.lt(last)),
        Some(last) => query.filter(accounts::name_key.gt(last)),
        None => query,
    }
}

/// The sorted query, starting after the cursor. Nulls sort lowest.
fn sorted(db: &mut Db, plan: &Plan, listing: &Listing) -> Result<Query> {
    let (way, nulls) = if listing.descending { ("DESC", "LAST") } else { ("ASC", "FIRST") };
    let by_name = format!("{} {way}", plan.name_to_sort_by());
    let (query, order) = match sorted_column(listing) {
        None => (past_cursor(plan.query(), listing), by_name),
        Some((column, has_nulls)) => {
            let nulls = if has_nulls { format!("NULLS {nulls}") } else { String::new() };
            (plan.query_to_sort(db)?, format!("accounts.{column} {way} {nulls}, {by_name}"))
        }
    };
    Ok(query.order(sql::<Text>(&order)))
}

fn page_by(db: &mut Db, plan: &Plan, listing: &Listing) -> Result<Vec<Profile>> {
    let page = sorted(db, plan, listing)?.offset(listing.skipped()).limit(listing.size);
    Ok(page.select(Profile::as_select()).load(db.conn())?)
}

pub fn page(db: &mut Db, scope: Scope, filter: Filter, listing: &Listing) -> Result<Vec<Record>> {
    let plan = Plan::new(db, scope, filter, &listing.search)?;
    let profiles = page_by(db, &plan, &normalised(listing))?;
    grants::attach(db, profiles)
}

pub fn list(db: &mut Db, scope: Scope, filter: Filter, listing: &Listing) -> Result<Rows<Listed>> {
    let rows = counted_page(db, scope, filter, &normalised(listing))?;
    let rows = rows.try_map_all(|profiles| grants::attach_assignments(db, profiles))?;
    Ok(if sorted_column(listing).is_none() { with_cursor(rows) } else { rows })
}

/// Returns `None` if this listing takes more than one statement. Use `list` then.
pub(in crate::store) fn list_in_one_statement(
    pool: &Pool,
    scope: Scope,
    filter: Filter,
    listing: &Listing,
) -> Result<Option<Rows<Listed>>> {
    if sorted_column(listing).is_some() {
        return Ok(None);
    }
    Ok(default_list::read(pool, scope, filter, &normalised(listing))?.map(with_cursor))
}

fn with_cursor(rows: Rows<Listed>) -> Rows<Listed> {
    rows.with_cursor(|last| last.profile.username.clone())
}

fn counted_page(
    db: &mut Db,
    scope: Scope,
    filter: Filter,
    listing: &Listing,
) -> Result<Rows<Profile>> {
    let plan = Plan::new(db, scope, filter, &listing.search)?;
    if plan.reads_every_match() {
        let most = listing.most_counted(listing.skipped());
        let ids = sorted(db, &plan, listing)?.limit(most).select(accounts::id);
        let ids: Vec<AccountId> = ids.load(db.conn())?;
        return page_among(db, scope, listing, &ids);
    }
    let profiles = page_by(db, &plan, listing)?;
    if filter.has_counter() && listing.search.is_empty() && scope::tenant_id(scope).is_some() {
        return Ok(listing.rows_of(profiles, stats::accounts(db, scope, filter.kind.is_some())?));
    }
    // Select no column, so that an index-only scan is enough.
    let rest = plan.for_counting(past_cursor(plan.query(), listing)).select(sql::<Text>("1"));
    listing.count(db, profiles, listing.skipped(), |most| rest.limit(most))
}

/// `ids` are the matches after the cursor, in order, up to the counting limit.
fn page_among(
    db: &mut Db,
    scope: Scope,
    listing: &Listing,
    ids: &[AccountId],
) -> Result<Rows<Profile>> {
    let page = ids.iter().skip(listing.skipped() as usize).take(listing.size as usize);
    let page: Vec<AccountId> = page.copied().collect();
    let mut profiles = crate::store::accounts::reads::profiles(db, scope, &page)?;
    profiles.sort_by_cached_key(|profile| page.iter().position(|&id| id == profile.id));
    Ok(listing.rows(profiles, listing.skipped(), ids.len() as i64))
}

pub fn count(db: &mut Db, scope: Scope, filter: Filter) -> Result<i64> {
    Ok(Plan::new(db, scope, filter, "")?.query().count().get_result(db.conn())?)
}

/// What the matching subscribers owe in all.
pub fn owed(db: &mut Db, scope: Scope, filter: Filter, search: &str) -> Result<Money> {
    let owing = Plan::new(db, scope, Filter { owing: true, ..filter }, search)?.query();
    Ok(owing.select(sum("accounts.due")).get_result::<Sum>(db.conn())?.money())
}

/// Sorted by name.
pub fn ids(db: &mut Db, scope: Scope, filter: Filter) -> Result<Vec<AccountId>> {
    let found = Plan::new(db, scope, filter, "")?.query();
    Ok(found.order(accounts::name_key).select(accounts::id).load(db.conn())?)
}

pub fn names(
    db: &mut Db,
    scope: Scope,
    filter: Filter,
    search: &str,
    most: i64,
) -> Result<Vec<String>> {
    let found = Plan::new(db, scope, filter, search)?.query();
    Ok(found.order(accounts::name_key).limit(most).select(accounts::username).load(db.conn())?)
}

/// Up to five accounts with this email address, for a user who has also forgotten their username.
pub fn with_email(db: &mut Db, address: &str) -> Result<Vec<AccountId>> {
    if !address.contains('@') {
        return Ok(Vec::new());
    }
    let alike = Plan::new(db, dangerously_unscoped(), Filter::default(), address)?.query();
    let alike = alike.select((accounts::id, accounts::email)).limit(100);
    let found = alike.load::<(AccountId, String)>(db.conn())?.into_iter();
    Ok(found.filter(|(_, email)| fold(email) == fold(address)).map(|(id, _)| id).take(5).collect())
}
