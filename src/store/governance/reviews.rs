//! Reviews of grants, and the grants in each.

use chrono::NaiveDate;
use diesel::prelude::*;

use super::past;
use crate::access::{Scope, Tenant, Unscoped};
use crate::domain::{AccountId, PermissionId, RoleId, SourceId, Timestamp};
use crate::store::db::error::Result;
use crate::store::db::schema::{review_items, reviews};
use crate::store::db::transaction::{Db, Tx};
use crate::store::db::types::{tenant_from_columns, tenant_to_columns};

#[derive(Clone, Queryable, Selectable, Insertable)]
#[diesel(table_name = reviews, treat_none_as_default_value = false)]
pub struct Review {
    pub id: i64,
    pub title: String,
    /// Which grants it took in, in words.
    pub covers: String,
    pub due: NaiveDate,
    pub started_by: String,
    pub started_at: Timestamp,
    pub closed_by: String,
    pub closed_at: Option<Timestamp>,
}

#[derive(Clone, Queryable, Insertable, AsChangeset)]
#[diesel(table_name = review_items, primary_key(review_id, position))]
#[diesel(treat_none_as_null = true, treat_none_as_default_value = false)]
pub struct Item {
    pub review_id: i64,
    pub position: i64,
    pub account_id: AccountId,
    pub permission_id: Option<PermissionId>,
    pub role_id: Option<RoleId>,
    pub source_id: Option<SourceId>,
    pub username: String,
    pub words: String,
    pub expires_at: Option<Timestamp>,
    pub reason: String,
    pub last_used: Option<NaiveDate>,
    /// The grant's fingerprint when the review began.
    pub found: String,
    /// Its fingerprint when the verdict was given.
    pub decided_on: String,
    pub verdict: String,
    pub ends_at: Option<Timestamp>,
    pub decided_by: String,
    /// What closing the review did to it.
    pub outcome: String,
}

pub fn insert(tx: &mut Tx<'_>, review: &Review, owner: Tenant, items: &[Item]) -> Result<()> {
    let (tenant, tenant_id) = tenant_to_columns(owner);
    let rest = (reviews::tenant.eq(tenant), reviews::tenant_id.eq(tenant_id), reviews::csv.eq(""));
    diesel::insert_into(reviews::table).values((review, rest)).execute(tx.conn())?;
    Ok(insert_all!(tx.conn(), review_items::table, items)?)
}

pub fn update_item(tx: &mut Tx<'_>, item: &Item) -> Result<()> {
    diesel::update(review_items::table.find((item.review_id, item.position)))
        .set(item)
        .execute(tx.conn())?;
    Ok(())
}

pub fn close(tx: &mut Tx<'_>, id: i64, by: &str, at: Timestamp, csv: &str) -> Result<()> {
    let closed = (reviews::closed_by.eq(by), reviews::closed_at.eq(at), reviews::csv.eq(csv));
    diesel::update(reviews::table.find(id)).set(closed).execute(tx.conn())?;
    Ok(())
}

/// The reviews in scope, or the one with this id, each with its owner. The newest come first.
pub fn list(db: &mut Db, scope: Scope, only: Option<i64>) -> Result<Vec<(Review, Tenant)>> {
    let ids = reviews::id.between(only.unwrap_or(0), only.unwrap_or(i64::MAX));
    let all = reviews::table.filter(ids).order(reviews::id.desc());
    let rows: Vec<(Review, String, Option<i64>)> =
        all.select((Review::as_select(), reviews::tenant, reviews::tenant_id)).load(db.conn())?;
    let mut found = Vec::new();
    for (review, tenant, tenant_id) in rows {
        let owner = tenant_from_columns(&tenant, tenant_id)?;
        let heir = past::surviving(db, owner)?;
        found.extend(scope.holds_tenant(&db.rules, heir).then_some((review, owner)));
    }
    Ok(found)
}

/// The owner of each review that was started after `since`.
pub fn owners_since(db: &mut Db, _: Unscoped, since: Timestamp) -> Result<Vec<Tenant>> {
    let recent = reviews::table.filter(reviews::started_at.gt(since));
    let rows: Vec<(String, Option<i64>)> =
        recent.select((reviews::tenant, reviews::tenant_id)).load(db.conn())?;
    rows.iter().map(|(tenant, id)| tenant_from_columns(tenant, *id)).collect()
}

pub fn items(db: &mut Db, scope: Scope, id: i64) -> Result<Vec<Item>> {
    if list(db, scope, Some(id))?.is_empty() {
        return Ok(Vec::new());
    }
    let own = review_items::table.filter(review_items::review_id.eq(id));
    Ok(own.order(review_items::position).load(db.conn())?)
}

/// Returns `None` until the review is closed.
pub fn csv(db: &mut Db, scope: Scope, id: i64) -> Result<Option<String>> {
    if !list(db, scope, Some(id))?.iter().any(|(it, _)| it.closed_at.is_some()) {
        return Ok(None);
    }
    Ok(Some(reviews::table.find(id).select(reviews::csv).first(db.conn())?))
}
