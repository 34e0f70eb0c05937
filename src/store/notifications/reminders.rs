//! Records which one-time reminders were sent, and who to notify when a grant is about to expire.

use diesel::prelude::*;

use crate::access::Scope;
use crate::domain::{AccountId, Timestamp};
use crate::store::db::error::Result;
use crate::store::db::schema::{grant_setters, reminders};
use crate::store::db::transaction::{Db, Tx, WriteDb};

pub fn was_given(db: &mut Db, scope: Scope, about: AccountId, subject: &str) -> Result<bool> {
    if !crate::store::db::scope::holds_account(db, scope, about)? {
        return Ok(false);
    }
    let found = reminders::table.find((about, subject)).select(reminders::forget_at);
    Ok(found.first::<Timestamp>(db.conn()).optional()?.is_some())
}

pub fn note_given(
    tx: &mut Tx<'_>,
    about: AccountId,
    subject: &str,
    forget_at: Timestamp,
) -> Result<()> {
    let row = (
        reminders::account_id.eq(about),
        reminders::subject.eq(subject),
        reminders::forget_at.eq(forget_at),
    );
    diesel::insert_into(reminders::table).values(row).execute(tx.conn())?;
    Ok(())
}

pub fn forget_before(db: &mut WriteDb, before: Timestamp) -> Result<()> {
    diesel::delete(reminders::table.filter(reminders::forget_at.lt(before))).execute(db.conn())?;
    Ok(())
}

pub fn setter(
    db: &mut Db,
    scope: Scope,
    holder: AccountId,
    grant: &str,
) -> Result<Option<AccountId>> {
    if !crate::store::db::scope::holds_account(db, scope, holder)? {
        return Ok(None);
    }
    let found = grant_setters::table.find((holder, grant)).select(grant_setters::setter_id);
    Ok(found.first(db.conn()).optional()?)
}

pub fn set_setter(
    tx: &mut Tx<'_>,
    holder: AccountId,
    grant: &str,
    setter: Option<AccountId>,
) -> Result<()> {
    diesel::delete(grant_setters::table.find((holder, grant))).execute(tx.conn())?;
    if let Some(setter) = setter {
        let row = (
            grant_setters::account_id.eq(holder),
            grant_setters::subject.eq(grant),
            grant_setters::setter_id.eq(setter),
        );
        diesel::insert_into(grant_setters::table).values(row).execute(tx.conn())?;
    }
    Ok(())
}
