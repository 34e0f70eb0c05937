//! The accounts that match a filter and a search.

use diesel::{dsl::sql, prelude::*, sql_types::Text};

use super::{
    Filter, Profile, Record,
    plan::{Plan, Query},
};
use crate::{
    access::Scope,
    domain::{AccountId, fold},
    store::{Db, Listing, Result, Rows, grants, schema::accounts},
};

/// The order that a listing asks for, unless that is by name. Nulls are lowest.
fn other_order(listing: &Listing) -> Option<String> {
    let (column, nulls) = match listing.sort.as_str() {
        "full_name" => ("full_name", ["", ""]),
        "email" => ("email", ["", ""]),
        "type" => ("kind", ["", ""]),
        "last_login" => ("last_login_at", ["NULLS FIRST", "NULLS LAST"]),
        "paid_until" => ("paid_until", ["NULLS FIRST", "NULLS LAST"]),
        _ => return None,
    };
    Some(match listing.descending {
        false => format!("accounts.{column} {}, accounts.name_key", nulls[0]),
        true => format!("accounts.{column} DESC {}, accounts.name_key DESC", nulls[1]),
    })
}

/// Only the order by name has a cursor: the last name of the page before.
fn past_cursor(plan: &Plan, listing: &Listing) -> Query {
    match listing.after.as_deref().map(fold) {
        Some(last) if listing.descending => plan.query().filter(accounts::name_key.lt(last)),
        Some(last) => plan.query().filter(accounts::name_key.gt(last)),
        None => plan.query(),
    }
}

fn page_by(db: &mut Db, plan: &Plan, listing: &Listing) -> Result<Vec<Record>> {
    let rest = || past_cursor(plan, listing).offset(listing.skipped());
    let sorted = match other_order(listing) {
        Some(order) => plan.query_to_sort(db)?.order(sql::<Text>(&order)).offset(listing.offset),
        None if listing.descending => rest().order(accounts::name_key.desc()),
        None => rest().order(accounts::name_key),
    };
    let profiles = sorted.limit(listing.size).select(Profile::as_select()).load(db.conn())?;
    grants::attach(db, profiles)
}

pub fn page(db: &mut Db, scope: Scope, filter: Filter, listing: &Listing) -> Result<Vec<Record>> {
    let plan = Plan::new(db, scope, filter, &listing.search)?;
    page_by(db, &plan, listing)
}

pub fn list(db: &mut Db, scope: Scope, filter: Filter, listing: &Listing) -> Result<Rows<Record>> {
    let plan = Plan::new(db, scope, filter, &listing.search)?;
    let records = page_by(db, &plan, listing)?;
    // No column is selected, so that an index alone can answer.
    let ones = |query| plan.for_counting(query).select(sql::<Text>("1"));
    if other_order(listing).is_some() {
        return listing.counted(db, records, |most| ones(plan.query()).limit(most));
    }
    let rest = ones(past_cursor(&plan, listing));
    listing.counted_on(db, records, |last| last.profile.username.clone(), |most| rest.limit(most))
}

pub fn count(db: &mut Db, scope: Scope, filter: Filter) -> Result<i64> {
    Ok(Plan::new(db, scope, filter, "")?.query().count().get_result(db.conn())?)
}

/// In the order of their names.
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

/// A few of the accounts that have this address, for one who has forgotten their name too.
pub fn with_email(db: &mut Db, address: &str) -> Result<Vec<AccountId>> {
    if !address.contains('@') {
        return Ok(Vec::new());
    }
    let alike = Plan::new(db, Scope::Everything, Filter::default(), address)?.query();
    let alike = alike.select((accounts::id, accounts::email)).limit(100);
    let found = alike.load::<(AccountId, String)>(db.conn())?.into_iter();
    Ok(found.filter(|(_, email)| fold(email) == fold(address)).map(|(id, _)| id).take(5).collect())
}
