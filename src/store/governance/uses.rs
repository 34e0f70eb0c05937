//! The last day on which each staff account used each permission.

use std::collections::BTreeMap;

use chrono::NaiveDate;
use diesel::prelude::*;

use super::json_rows;
use crate::access::{Scope, Use};
use crate::domain::{AccountId, PermissionId};
use crate::store::accounts;
use crate::store::db::backend::Connection;
use crate::store::db::error::Result;
use crate::store::db::id_list::IDS_AT_ONCE;
use crate::store::db::schema::last_uses;
use crate::store::db::transaction::{Db, Tx};

pub type LastUses = BTreeMap<(AccountId, PermissionId), NaiveDate>;

pub fn of(db: &mut Db, scope: Scope, ids: &[AccountId]) -> Result<LastUses> {
    let mut found = LastUses::new();
    for in_scope in accounts::positions(db, scope, ids)?.chunks(IDS_AT_ONCE) {
        let own =
            last_uses::table.filter(last_uses::account_id.eq_any(in_scope.iter().map(|it| it.id)));
        let rows = own.load::<Use>(db.conn())?.into_iter();
        found.extend(rows.map(|(account, permission, day)| ((account, permission), day)));
    }
    Ok(found)
}

/// Skips the accounts and permissions that have been deleted meanwhile.
pub fn add_all(tx: &mut Tx<'_>, uses: &[Use]) -> Result<()> {
    let day = match tx.conn() {
        Connection::Sqlite(_) => "value ->> 2",
        Connection::Postgres(_) => "CAST(value ->> 2 AS DATE)",
    };
    json_rows::execute(tx.conn(), uses, |rows| {
        format!(
            "INSERT INTO last_uses SELECT accounts.id, permissions.id, MAX({day}) FROM {rows} \
             JOIN accounts ON accounts.id = CAST(value ->> 0 AS BIGINT) \
             JOIN permissions ON permissions.id = CAST(value ->> 1 AS BIGINT) \
             WHERE TRUE GROUP BY accounts.id, permissions.id \
             ON CONFLICT (account_id, permission_id) DO UPDATE SET day = excluded.day \
             WHERE excluded.day > last_uses.day"
        )
    })
}
