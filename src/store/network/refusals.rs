//! Subscribers' refused logins. A refused router dials again every few seconds, so only the latest
//! of each kind is kept, with a count.

use diesel::prelude::*;

use crate::access::Scope;
use crate::domain::{AccountId, NasId, Timestamp};
use crate::store::db::error::Result;
use crate::store::db::schema::refused_logins;
use crate::store::db::scope;
use crate::store::db::transaction::{Db, WriteDb};

#[derive(Queryable, Insertable)]
#[diesel(table_name = refused_logins)]
pub struct RefusedLogin {
    pub account_id: AccountId,
    pub reason: String,
    pub nas_id: NasId,
    pub mac: String,
    pub times: i64,
    pub last_at: Timestamp,
}

/// The latest first.
pub fn of(db: &mut Db, scope: Scope, account: AccountId) -> Result<Vec<RefusedLogin>> {
    if !scope::holds_account(db, scope, account)? {
        return Ok(Vec::new());
    }
    let own = refused_logins::table.filter(refused_logins::account_id.eq(account));
    Ok(own.order(refused_logins::last_at.desc()).load(db.conn())?)
}

pub fn add(db: &mut WriteDb, it: &RefusedLogin) -> Result<()> {
    use refused_logins::{last_at, mac, nas_id, table, times};
    let again =
        (nas_id.eq(it.nas_id), mac.eq(&it.mac), times.eq(times + it.times), last_at.eq(it.last_at));
    if diesel::update(table.find((it.account_id, &it.reason))).set(again).execute(db.conn())? == 0 {
        diesel::insert_into(table).values(it).execute(db.conn())?;
    }
    Ok(())
}

pub fn forget_before(db: &mut WriteDb, before: Timestamp) -> Result<()> {
    let old = refused_logins::table.filter(refused_logins::last_at.lt(before));
    diesel::delete(old).execute(db.conn())?;
    Ok(())
}
