//! Counts of failed attempts, kept in the database so that every node applies them.

use diesel::prelude::*;

use crate::domain::{AccountId, Timestamp};
use crate::store::db::error::Result;
use crate::store::db::schema::{failures, known_clients};
use crate::store::db::transaction::{Db, WriteDb};

/// Returns the count and the time of the last failure, or `None` if there was none since `since`.
pub fn of(db: &mut Db, bucket: &str, since: Timestamp) -> Result<Option<(i64, Timestamp)>> {
    let found = failures::table.find(bucket).filter(failures::last_at.ge(since));
    Ok(found.select((failures::tally, failures::last_at)).first(db.conn()).optional()?)
}

pub fn count(db: &mut WriteDb, bucket: &str, now: Timestamp, since: Timestamp) -> Result<()> {
    diesel::delete(failures::table.filter(failures::last_at.lt(since))).execute(db.conn())?;
    let more = (failures::tally.eq(failures::tally + 1), failures::last_at.eq(now));
    if diesel::update(failures::table.find(bucket)).set(more).execute(db.conn())? == 0 {
        let first = (failures::bucket.eq(bucket), failures::tally.eq(1), failures::last_at.eq(now));
        diesel::insert_into(failures::table).values(first).execute(db.conn())?;
    }
    Ok(())
}

pub fn clear(db: &mut WriteDb, bucket: &str) -> Result<()> {
    diesel::delete(failures::table.find(bucket)).execute(db.conn())?;
    Ok(())
}

pub fn is_known(db: &mut Db, account: AccountId, client: &str, since: Timestamp) -> Result<bool> {
    let found =
        known_clients::table.find((account, client)).filter(known_clients::last_at.ge(since));
    Ok(found.count().get_result::<i64>(db.conn())? > 0)
}

pub fn make_known(
    db: &mut WriteDb,
    account: AccountId,
    client: &str,
    now: Timestamp,
    since: Timestamp,
) -> Result<()> {
    let own = known_clients::table.filter(known_clients::account_id.eq(account));
    diesel::delete(
        own.filter(known_clients::client.eq(client).or(known_clients::last_at.lt(since))),
    )
    .execute(db.conn())?;
    let row = (
        known_clients::account_id.eq(account),
        known_clients::client.eq(client),
        known_clients::last_at.eq(now),
    );
    diesel::insert_into(known_clients::table).values(row).execute(db.conn())?;
    Ok(())
}
