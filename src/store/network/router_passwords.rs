//! The passwords with which staff log in to routers, as sealed NT hashes.

use diesel::prelude::*;

use crate::access::Scope;
use crate::domain::{AccountId, Timestamp};
use crate::store::db::error::Result;
use crate::store::db::schema::router_passwords;
use crate::store::db::scope;
use crate::store::db::transaction::{Db, Tx};

#[derive(Queryable, Insertable)]
#[diesel(table_name = router_passwords)]
pub struct RouterPassword {
    pub account_id: AccountId,
    pub sealed_hash: String,
    pub created_at: Timestamp,
}

pub fn of(db: &mut Db, scope: Scope, account: AccountId) -> Result<Option<RouterPassword>> {
    if !scope::holds_account(db, scope, account)? {
        return Ok(None);
    }
    Ok(router_passwords::table.find(account).first(db.conn()).optional()?)
}

pub fn save(tx: &mut Tx<'_>, password: &RouterPassword) -> Result<()> {
    delete(tx, password.account_id)?;
    diesel::insert_into(router_passwords::table).values(password).execute(tx.conn())?;
    Ok(())
}

/// Returns whether there was one.
pub fn delete(tx: &mut Tx<'_>, account: AccountId) -> Result<bool> {
    Ok(diesel::delete(router_passwords::table.find(account)).execute(tx.conn())? > 0)
}
