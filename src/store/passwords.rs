use diesel::prelude::*;

use super::{Db, Result, Tx, schema::passwords, sessions};
use crate::domain::AccountId;

#[derive(Clone, Default, Queryable, Selectable, Insertable)]
#[diesel(table_name = passwords, treat_none_as_default_value = false)]
pub struct Password {
    /// Empty while the account has none.
    pub hash: String,
    /// Rises with each new password. It also ends a session that was being opened just then.
    pub epoch: i64,
}

pub fn of(db: &mut Db, account: AccountId) -> Result<Password> {
    let found = passwords::table.find(account).select(Password::as_select()).first(db.conn());
    Ok(found.optional()?.unwrap_or_default())
}

/// Ends every session of the account.
pub fn set(tx: &mut Tx<'_>, account: AccountId, hash: &str) -> Result<Password> {
    let password = Password { hash: hash.into(), epoch: of(tx, account)?.epoch + 1 };
    diesel::delete(passwords::table.find(account)).execute(tx.conn())?;
    let row = (passwords::account_id.eq(account), &password);
    diesel::insert_into(passwords::table).values(row).execute(tx.conn())?;
    sessions::end_all_of(tx, account)?;
    Ok(password)
}
