use diesel::prelude::*;

use super::{Db, Result, schema::sessions};
use crate::domain::{AccountId, Moment};

#[derive(Clone, Queryable, Selectable, Insertable)]
#[diesel(table_name = sessions, treat_none_as_default_value = false)]
pub struct Session {
    /// Of the key in the cookie, so that a copy of the database opens no session.
    pub key_hash: String,
    pub account_id: AccountId,
    pub state: String,
    pub address: String,
    pub browser: String,
    pub created_at: Moment,
    pub last_seen_at: Moment,
}

/// A session is live if it was opened, and last used, after these.
#[derive(Clone, Copy)]
pub struct Limits {
    pub opened_after: Moment,
    pub seen_after: Moment,
}

pub fn find_live(db: &mut Db, key_hash: &str, limits: Limits) -> Result<Option<Session>> {
    Ok(sessions::table
        .find(key_hash)
        .filter(sessions::created_at.gt(limits.opened_after))
        .filter(sessions::last_seen_at.gt(limits.seen_after))
        .first(db.conn())
        .optional()?)
}

pub fn open(db: &mut Db, session: &Session) -> Result<()> {
    diesel::insert_into(sessions::table).values(session).execute(db.conn())?;
    Ok(())
}

/// Does not bring back a session that has been ended.
pub fn set_state(db: &mut Db, key_hash: &str, state: &str) -> Result<()> {
    diesel::update(sessions::table.find(key_hash))
        .set(sessions::state.eq(state))
        .execute(db.conn())?;
    Ok(())
}

pub fn note_activity(db: &mut Db, key_hash: &str, at: Moment) -> Result<()> {
    diesel::update(sessions::table.find(key_hash))
        .set(sessions::last_seen_at.eq(at))
        .execute(db.conn())?;
    Ok(())
}

pub fn end(db: &mut Db, key_hash: &str) -> Result<()> {
    diesel::delete(sessions::table.find(key_hash)).execute(db.conn())?;
    Ok(())
}

pub fn end_all_of(db: &mut Db, account: AccountId) -> Result<()> {
    diesel::delete(sessions::table.filter(sessions::account_id.eq(account))).execute(db.conn())?;
    Ok(())
}

pub fn forget_ended(db: &mut Db, limits: Limits) -> Result<()> {
    let ended = sessions::created_at
        .le(limits.opened_after)
        .or(sessions::last_seen_at.le(limits.seen_after));
    diesel::delete(sessions::table.filter(ended)).execute(db.conn())?;
    Ok(())
}
