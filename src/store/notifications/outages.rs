//! Router outages found by the WAN check.

use diesel::prelude::*;

use super::routers::is_watched;
use crate::access::Scope;
use crate::domain::{AccountId, ResellerId, Timestamp};
use crate::store::db::error::Result;
use crate::store::db::listing::{Listing, Rows};
use crate::store::db::schema::{accounts, outages};
use crate::store::db::scope;
use crate::store::db::transaction::{Db, Tx, WriteDb};

#[derive(Queryable, Insertable)]
#[diesel(table_name = outages, treat_none_as_default_value = false)]
pub struct Outage {
    pub id: i64,
    pub account_id: AccountId,
    pub began_at: Timestamp,
    pub ended_at: Option<Timestamp>,
}

/// The subscriber's latest outages, newest first.
pub fn of(db: &mut Db, scope: Scope, subscriber: AccountId, most: i64) -> Result<Vec<Outage>> {
    if !scope::holds_account(db, scope, subscriber)? {
        return Ok(Vec::new());
    }
    let own = outages::table.filter(outages::account_id.eq(subscriber));
    Ok(own.order(outages::id.desc()).limit(most).load(db.conn())?)
}

/// Lists ongoing outages, newest first, each with its subscriber's name.
pub fn open_now(db: &mut Db, scope: Scope, listing: &Listing) -> Result<Rows<(Outage, String)>> {
    let matching = || {
        let in_scope = outages::table.inner_join(accounts::table).filter(scope::accounts(scope));
        in_scope.filter(outages::ended_at.is_null()).filter(is_watched())
    };
    let page = matching().order(outages::id.desc()).offset(listing.offset).limit(listing.size);
    let items = page.select((outages::all_columns, accounts::username)).load(db.conn())?;
    listing.counted(db, items, |most| matching().select(outages::id).limit(most))
}

pub fn open(tx: &mut Tx<'_>, subscriber: AccountId, at: Timestamp) -> Result<()> {
    let outage = Outage { id: tx.next_id(), account_id: subscriber, began_at: at, ended_at: None };
    diesel::insert_into(outages::table).values(&outage).execute(tx.conn())?;
    Ok(())
}

pub fn close(tx: &mut Tx<'_>, subscriber: AccountId, at: Timestamp) -> Result<()> {
    let open = outages::table.filter(outages::ended_at.is_null());
    let own = open.filter(outages::account_id.eq(subscriber));
    diesel::update(own).set(outages::ended_at.eq(at)).execute(tx.conn())?;
    Ok(())
}

pub fn close_all(tx: &mut Tx<'_>, reseller: ResellerId, at: Timestamp) -> Result<()> {
    let tied = accounts::table.filter(accounts::reseller_id.eq(reseller)).select(accounts::id);
    let open = outages::table.filter(outages::ended_at.is_null());
    let own = open.filter(outages::account_id.eq_any(tied));
    diesel::update(own).set(outages::ended_at.eq(at)).execute(tx.conn())?;
    Ok(())
}

pub fn forget_before(db: &mut WriteDb, before: Timestamp) -> Result<()> {
    diesel::delete(outages::table.filter(outages::ended_at.lt(before))).execute(db.conn())?;
    Ok(())
}
