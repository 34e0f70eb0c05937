//! Accounts' Apprise targets and push subscriptions, and the VAPID key that
//! subscriptions depend on.

use diesel::prelude::*;

use crate::access::Scope;
use crate::domain::{AccountId, Channel, Timestamp};
use crate::store::db::error::Result;
use crate::store::db::schema::{destinations, push_key};
use crate::store::db::transaction::{Db, Tx};

#[derive(Queryable, Insertable)]
#[diesel(table_name = destinations, treat_none_as_default_value = false)]
pub struct Destination {
    pub id: i64,
    pub account_id: AccountId,
    pub channel: Channel,
    pub label: String,
    pub sealed: String,
    pub created_at: Timestamp,
}

pub fn of(db: &mut Db, scope: Scope, account: AccountId) -> Result<Vec<Destination>> {
    if !crate::store::db::scope::holds_account(db, scope, account)? {
        return Ok(Vec::new());
    }
    let own = destinations::table.filter(destinations::account_id.eq(account));
    Ok(own.order(destinations::id).load(db.conn())?)
}

pub fn insert(tx: &mut Tx<'_>, destination: &Destination) -> Result<()> {
    diesel::insert_into(destinations::table).values(destination).execute(tx.conn())?;
    Ok(())
}

pub fn delete(tx: &mut Tx<'_>, id: i64) -> Result<()> {
    diesel::delete(destinations::table.find(id)).execute(tx.conn())?;
    Ok(())
}

pub fn sealed_push_key(db: &mut Db) -> Result<Option<String>> {
    Ok(push_key::table.select(push_key::sealed).first(db.conn()).optional()?)
}

pub fn insert_push_key(tx: &mut Tx<'_>, sealed: &str) -> Result<()> {
    let row = (push_key::id.eq(1), push_key::sealed.eq(sealed));
    diesel::insert_into(push_key::table).values(row).execute(tx.conn())?;
    Ok(())
}
