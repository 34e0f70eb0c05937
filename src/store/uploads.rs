//! Uploaded files, stored in parts between an import's preview and its confirmation.

use diesel::prelude::*;

use super::db::error::Result;
use super::db::schema::uploads;
use super::db::transaction::{Db, WriteDb};
use crate::access::Scope;
use crate::domain::{AccountId, Timestamp};

#[derive(Insertable)]
#[diesel(table_name = uploads, treat_none_as_default_value = false)]
pub struct Part<'a> {
    pub id: &'a str,
    pub part: i64,
    pub account_id: AccountId,
    pub expires_at: Timestamp,
    pub sealed: String,
}

pub fn add(db: &mut WriteDb, part: &Part<'_>) -> Result<()> {
    diesel::insert_into(uploads::table).values(part).execute(db.conn())?;
    Ok(())
}

/// Returns `None` past the last part, or if the file has expired or belongs to another account.
pub fn part(
    db: &mut Db,
    scope: Scope,
    owner: AccountId,
    id: &str,
    part: i64,
    now: Timestamp,
) -> Result<Option<String>> {
    if !crate::store::db::scope::holds_account(db, scope, owner)? {
        return Ok(None);
    }
    let live = uploads::account_id.eq(owner).and(uploads::expires_at.gt(now));
    let found = uploads::table.find((id, part)).filter(live);
    Ok(found.select(uploads::sealed).first(db.conn()).optional()?)
}

/// Deletes the file, and returns whether it still existed.
pub fn remove(db: &mut WriteDb, id: &str) -> Result<bool> {
    Ok(diesel::delete(uploads::table.filter(uploads::id.eq(id))).execute(db.conn())? > 0)
}

pub fn remove_all_of(db: &mut WriteDb, owner: AccountId) -> Result<()> {
    diesel::delete(uploads::table.filter(uploads::account_id.eq(owner))).execute(db.conn())?;
    Ok(())
}

pub fn forget_expired(db: &mut WriteDb, now: Timestamp) -> Result<()> {
    diesel::delete(uploads::table.filter(uploads::expires_at.le(now))).execute(db.conn())?;
    Ok(())
}
