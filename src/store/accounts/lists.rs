//! The accounts that match a filter and a search.

use diesel::{dsl::sql, prelude::*, sql_types::Text};

use super::{
    Filter, Profile, Record,
    plan::{Plan, Query},
};
use crate::{
    access::Scope,
    domain::{AccountId, AccountType, fold},
    store::{Db, Listing, Result, Rows, figures, grants, schema::accounts},
};

/// The column that a listing sorts by, unless that is the name, and whether it has nulls.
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

/// Only the order by name has a cursor: the last name of the page before.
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

/// From the cursor on. Nulls are lowest.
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

fn page_by(db: &mut Db, plan: &Plan, listing: &Listing) -> Result<Vec<Record>> {
    let page = sorted(db, plan, listing)?.offset(listing.skipped()).limit(listing.size);
    let profiles = page.select(Profile::as_select()).load(db.conn())?;
    grants::attach(db, profiles)
}

pub fn page(db: &mut Db, scope: Scope, filter: Filter, listing: &Listing) -> Result<Vec<Record>> {
    let plan = Plan::new(db, scope, filter, &listing.search)?;
    page_by(db, &plan, &normalised(listing))
}

pub fn list(db: &mut Db, scope: Scope, filter: Filter, listing: &Listing) -> Result<Rows<Record>> {
    let (plan, listing) = (Plan::new(db, scope, filter, &listing.search)?, &normalised(listing));
    let rows = if plan.reads_every_match() {
        let most = listing.skipped() + listing.counted_ahead() + 1;
        let ids = sorted(db, &plan, listing)?.limit(most).select(accounts::id);
        let ids: Vec<AccountId> = ids.load(db.conn())?;
        let page = ids.iter().skip(listing.skipped() as usize).take(listing.size as usize);
        listing.rows(
            in_this_order(db, page.copied().collect())?,
            listing.skipped(),
            ids.len() as i64,
        )
    } else if let Some(total) = tallied(db, scope, filter, listing)? {
        Rows { total, capped: false, ..listing.rows(page_by(db, &plan, listing)?, 0, 0) }
    } else {
        let records = page_by(db, &plan, listing)?;
        // No column is selected, so that an index alone can answer.
        let rest = plan.for_counting(past_cursor(plan.query(), listing)).select(sql::<Text>("1"));
        listing.count(db, records, listing.skipped(), |most| rest.limit(most))?
    };
    Ok(match sorted_column(listing) {
        Some(_) => rows,
        None => rows.with_cursor(|last| last.profile.username.clone()),
    })
}

/// The length of a list of all accounts, or of all subscribers, needs no counting.
fn tallied(db: &mut Db, scope: Scope, filter: Filter, listing: &Listing) -> Result<Option<i64>> {
    let is_whole = listing.search.is_empty()
        && !matches!(scope, Scope::Only(_))
        && filter.kind.is_none_or(|kind| kind == AccountType::Subscriber)
        && Filter { kind: None, ..filter } == Filter::default();
    is_whole.then(|| figures::accounts(db, scope, filter.kind.is_some())).transpose()
}

/// Of ids that were found in scope.
fn in_this_order(db: &mut Db, ids: Vec<AccountId>) -> Result<Vec<Record>> {
    let found = accounts::table.filter(accounts::id.eq_any(&ids));
    let mut profiles: Vec<Profile> =
        on_either!(db, |conn| found.select(Profile::as_select()).load(conn))?;
    profiles.sort_by_cached_key(|profile| ids.iter().position(|&id| id == profile.id));
    grants::attach(db, profiles)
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
