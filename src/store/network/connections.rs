//! Subscribers' connections, present and past.

use diesel::prelude::*;

use crate::access::{Scope, Unscoped};
use crate::domain::{AccountId, NasId, Search, Timestamp};
use crate::store::db::backend::Backend;
use crate::store::db::error::Result;
use crate::store::db::listing::{Listing, Rows, containing, patterns};
use crate::store::db::schema::{accounts, connections};
use crate::store::db::scope;
use crate::store::db::transaction::{Db, WriteDb};

/// The most rows that one statement reads or deletes.
pub const AT_ONCE: i64 = 1000;

#[derive(Clone, Debug, PartialEq, Queryable, Insertable)]
#[diesel(table_name = connections, treat_none_as_default_value = false)]
pub struct Connection {
    pub id: i64,
    pub nas_id: NasId,
    pub account_id: AccountId,
    pub session_id: Vec<u8>,
    pub user_name: Vec<u8>,
    pub address: String,
    pub mac: String,
    /// What its login was granted, to compare with what a login would be granted now.
    pub terms: String,
    pub started_at: Timestamp,
    pub seen_at: Timestamp,
    /// It counts as gone from this instant, unless the NAS reports it again.
    pub online_until: Timestamp,
    pub ended_at: Option<Timestamp>,
    pub end_cause: String,
    pub download: i64,
    pub upload: i64,
}

impl Connection {
    pub fn is_online(&self, now: Timestamp) -> bool {
        now < self.online_until
    }

    /// Its position in a list of connections.
    pub fn cursor(&self) -> String {
        format!("{}.{}", self.started_at.0, self.id)
    }
}

/// Those online in scope, the newest first, each with its subscriber's name.
pub fn online(
    db: &mut Db,
    scope: Scope,
    nas: Option<NasId>,
    listing: &Listing,
) -> Result<Rows<(Connection, String)>> {
    use connections::{address, ended_at, id, mac, nas_id, online_until, started_at};
    let matching = || {
        let joined = connections::table.inner_join(accounts::table).filter(scope::accounts(scope));
        let open = joined.filter(ended_at.is_null().and(online_until.gt(Timestamp::now())));
        let mut query = open.into_boxed::<Backend>();
        if let Some(nas) = nas {
            query = query.filter(nas_id.eq(nas));
        }
        let typed = listing.search.trim();
        for name in patterns(&Search::of_accounts(typed)) {
            let device = containing(&typed.to_uppercase());
            let is_named = accounts::search.like(name).escape('\\');
            query = query.filter(is_named.or(address.eq(typed)).or(mac.like(device).escape('\\')));
        }
        query
    };
    let mut page = matching().order((started_at.desc(), id.desc()));
    if let Some(after) = &listing.after {
        let mut numbers = after.split('.').map(|it| it.parse::<i64>().unwrap_or(0));
        let [at, last] = [numbers.next(), numbers.next()].map(Option::unwrap_or_default);
        page = page.filter(started_at.le(at).and(started_at.lt(at).or(id.lt(last))));
    }
    let page = page.offset(listing.skipped()).limit(listing.size);
    let items = page.select((connections::all_columns, accounts::username)).load(db.conn())?;
    listing.counted(db, items, |most| matching().select(id).limit(most))
}

/// A subscriber's newest connections, with those online first.
pub fn recent(db: &mut Db, scope: Scope, account: AccountId, most: i64) -> Result<Vec<Connection>> {
    if !scope::holds_account(db, scope, account)? {
        return Ok(Vec::new());
    }
    let own = connections::table.filter(connections::account_id.eq(account));
    let newest = (connections::online_until.desc(), connections::started_at.desc());
    Ok(own.order(newest).limit(most).load(db.conn())?)
}

pub fn with_ids(db: &mut Db, _: Unscoped, ids: &[i64]) -> Result<Vec<Connection>> {
    let found = connections::table.filter(connections::id.eq_any(ids));
    Ok(on_either!(db, |conn| found.load(conn))?)
}

/// These accounts' connections that have not ended, even those that are no longer reported.
pub fn open_of(db: &mut Db, _: Unscoped, accounts: &[AccountId]) -> Result<Vec<Connection>> {
    let own = connections::table.filter(connections::account_id.eq_any(accounts));
    let open = own.filter(connections::ended_at.is_null());
    let newest = open.order(connections::online_until.desc()).limit(10 * AT_ONCE);
    Ok(on_either!(db, |conn| newest.load(conn))?)
}

/// The next connections that have not ended, for a walk through all of them.
pub fn open_after(db: &mut Db, _: Unscoped, last: Option<&Connection>) -> Result<Vec<Connection>> {
    use connections::{ended_at, id, started_at};
    let (at, last) = last.map_or((i64::MIN, 0), |it| (it.started_at.0, it.id));
    let later = started_at.ge(at).and(started_at.gt(at).or(id.gt(last)));
    let open = connections::table.filter(ended_at.is_null().and(later));
    Ok(open.order((started_at, id)).limit(AT_ONCE).load(db.conn())?)
}

pub fn save_all(db: &mut WriteDb, rows: &[Connection]) -> Result<()> {
    for rows in rows.chunks(AT_ONCE as usize) {
        let ids: Vec<i64> = rows.iter().map(|it| it.id).collect();
        let old = connections::table.filter(connections::id.eq_any(ids));
        on_either!(db, |conn| diesel::delete(old).execute(conn))?;
        copy_all!(db.conn(), connections::table, rows)?;
    }
    Ok(())
}

/// Ends the connections that began by `at`: all those of the NAS, or `only` one.
pub fn end(
    db: &mut WriteDb,
    nas: NasId,
    only: Option<i64>,
    at: Timestamp,
    cause: &str,
) -> Result<()> {
    use connections::{end_cause, ended_at, id, nas_id, online_until, started_at};
    let open =
        connections::table.filter(nas_id.eq(nas).and(ended_at.is_null()).and(started_at.le(at)));
    let ended = (ended_at.eq(at), online_until.eq(at), end_cause.eq(cause));
    match only {
        Some(only) => diesel::update(open.filter(id.eq(only))).set(ended).execute(db.conn())?,
        None => diesel::update(open).set(ended).execute(db.conn())?,
    };
    Ok(())
}

/// Deletes some that were gone before `before`. Returns whether there may be more.
pub fn forget_some(db: &mut WriteDb, before: Timestamp) -> Result<bool> {
    let old = connections::table.filter(connections::online_until.lt(before));
    let ids: Vec<i64> = old.select(connections::id).limit(AT_ONCE).load(db.conn())?;
    diesel::delete(connections::table.filter(connections::id.eq_any(&ids))).execute(db.conn())?;
    Ok(!ids.is_empty())
}
