//! The channels that an account has chosen for each source.

use std::collections::BTreeSet;

use diesel::prelude::*;

use crate::access::{Scope, Unscoped};
use crate::domain::{AccountId, Channel, SourceId};
use crate::store::db::error::Result;
use crate::store::db::schema::alert_choices;
use crate::store::db::transaction::{Db, Tx};

pub type Choices = BTreeSet<(SourceId, Channel)>;

pub fn of(db: &mut Db, scope: Scope, account: AccountId) -> Result<Choices> {
    if !crate::store::db::scope::holds_account(db, scope, account)? {
        return Ok(Choices::default());
    }
    let own = alert_choices::table.filter(alert_choices::account_id.eq(account));
    let rows = own.select((alert_choices::source_id, alert_choices::channel));
    Ok(rows.load::<(SourceId, Channel)>(db.conn())?.into_iter().collect())
}

/// The accounts that have chosen at least one channel.
pub fn choosers(db: &mut Db, _: Unscoped) -> Result<Vec<AccountId>> {
    Ok(alert_choices::table.select(alert_choices::account_id).distinct().load(db.conn())?)
}

pub fn replace(tx: &mut Tx<'_>, account: AccountId, choices: &Choices) -> Result<()> {
    let own = alert_choices::table.filter(alert_choices::account_id.eq(account));
    diesel::delete(own).execute(tx.conn())?;
    for &(source, channel) in choices {
        let row = (
            alert_choices::account_id.eq(account),
            alert_choices::source_id.eq(source),
            alert_choices::channel.eq(channel),
        );
        diesel::insert_into(alert_choices::table).values(row).execute(tx.conn())?;
    }
    Ok(())
}
