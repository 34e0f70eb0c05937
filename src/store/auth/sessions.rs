//! Browser sessions.

use diesel::prelude::*;

use crate::access::Scope;
use crate::domain::{AccountId, Search, Timestamp, fold};
use crate::store::accounts::Profile;
use crate::store::database::Database;
use crate::store::db::error::Result;
use crate::store::db::listing::{Listing, Rows, containing, patterns};
use crate::store::db::schema::{accounts, panel, sessions};
use crate::store::db::scope;
use crate::store::db::transaction::{Db, WriteDb};

#[derive(Clone, Queryable, Selectable, Insertable)]
#[diesel(table_name = sessions, treat_none_as_default_value = false)]
pub struct Session {
    /// The hash of the cookie's key, so that a copy of the database cannot be
    /// used to take a session.
    pub key_hash: String,
    pub account_id: AccountId,
    pub state: String,
    pub address: String,
    pub browser: String,
    pub created_at: Timestamp,
    pub last_seen_at: Timestamp,
}

/// A session is live if it was opened after `opened_after` and last used after `seen_after`.
#[derive(Clone, Copy)]
pub struct Limits {
    pub opened_after: Timestamp,
    pub seen_after: Timestamp,
}

impl Session {
    pub fn is_within(&self, limits: Limits) -> bool {
        self.created_at > limits.opened_after && self.last_seen_at > limits.seen_after
    }
}

pub fn find_live(db: &mut Db, key_hash: &str, limits: Limits) -> Result<Option<Session>> {
    let found = sessions::table.find(key_hash).select(Session::as_select()).first(db.conn());
    Ok(found.optional()?.filter(|session| session.is_within(limits)))
}

/// Returns the session, even if expired, and the current revision. It is a single statement,
/// because every request runs it.
pub fn find_with_revision(database: &Database, key_hash: &str) -> Result<Option<(Session, i64)>> {
    let both = sessions::table.find(key_hash).inner_join(panel::table.on(panel::id.eq(1)));
    let both = both.select((Session::as_select(), panel::revision));
    Ok(database.pool.connect_and(|conn| both.get_result(conn).optional())?.1)
}

pub fn open(db: &mut WriteDb, session: &Session) -> Result<()> {
    diesel::insert_into(sessions::table).values(session).execute(db.conn())?;
    crate::store::derived::tenant_columns::update_sessions(
        db,
        &format!("account_id = {}", session.account_id),
    )
}

/// Only updates, so it cannot recreate a session that has been ended.
pub fn set_state(db: &mut WriteDb, key_hash: &str, state: &str) -> Result<()> {
    diesel::update(sessions::table.find(key_hash))
        .set(sessions::state.eq(state))
        .execute(db.conn())?;
    Ok(())
}

pub fn note_activity(db: &mut WriteDb, key_hash: &str, at: Timestamp) -> Result<()> {
    diesel::update(sessions::table.find(key_hash))
        .set(sessions::last_seen_at.eq(at))
        .execute(db.conn())?;
    Ok(())
}

pub fn end(db: &mut WriteDb, key_hash: &str) -> Result<()> {
    diesel::delete(sessions::table.find(key_hash)).execute(db.conn())?;
    Ok(())
}

pub fn end_all_of(db: &mut WriteDb, account: AccountId) -> Result<()> {
    diesel::delete(sessions::table.filter(sessions::account_id.eq(account))).execute(db.conn())?;
    Ok(())
}

pub fn forget_ended(db: &mut WriteDb, limits: Limits) -> Result<()> {
    let ended = sessions::created_at
        .le(limits.opened_after)
        .or(sessions::last_seen_at.le(limits.seen_after));
    diesel::delete(sessions::table.filter(ended)).execute(db.conn())?;
    Ok(())
}

/// Lists live sessions, the most recently active first.
pub fn list(
    db: &mut Db,
    scope: Scope,
    limits: Limits,
    listing: &Listing,
) -> Result<Rows<(Session, Profile)>> {
    let all = || {
        let live = sessions::created_at
            .gt(limits.opened_after)
            .and(sessions::last_seen_at.gt(limits.seen_after));
        let query = sessions::table
            .inner_join(accounts::table)
            .filter(scope::sessions(scope).and(scope::accounts(scope)))
            .filter(live)
            .into_boxed();
        let address = containing(&fold(&listing.search));
        patterns(&Search::of_accounts(&listing.search)).fold(query, |query, pattern| {
            let by_name = accounts::search.like(pattern).escape('\\');
            query.filter(by_name.or(sessions::address.like(address.clone()).escape('\\')))
        })
    };
    let page = all()
        .order((sessions::last_seen_at.desc(), sessions::key_hash))
        .offset(listing.offset)
        .limit(listing.size);
    let rows = page.select((Session::as_select(), Profile::as_select())).load(db.conn())?;
    listing.counted(db, rows, |most| all().select(sessions::key_hash).limit(most))
}
