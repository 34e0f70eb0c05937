//! Files that wait between a preview and its confirmation, in parts.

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

/// Nothing past the last part, and nothing of a file that has expired or is another's.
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

/// Whether it was still there.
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
