//! Reads and writes settings.

use std::sync::Arc;

use diesel::prelude::*;

use super::db::error::Result;
use super::db::invalidation::Invalidation;
use super::db::schema::settings;
use super::db::transaction::{Db, Tx};
use crate::domain::Settings;

pub(super) fn load(db: &mut Db) -> Result<Settings> {
    let mut loaded =
        Settings::new(settings::table.load::<(String, String)>(db.conn())?.into_iter().collect());
    // Any value but a clear "no" disables anonymous access, so that a misspelt "yes" fails safe.
    let forced_off = std::env::var("DISABLE_ANONYMOUS")
        .is_ok_and(|it| !["", "false", "0", "no"].contains(&it.to_lowercase().trim()));
    loaded.anonymous_access &= !forced_off;
    Ok(loaded)
}

pub fn set(tx: &mut Tx<'_>, key: &str, value: &str) -> Result<()> {
    diesel::delete(settings::table.find(key)).execute(tx.conn())?;
    let row = (settings::name.eq(key), settings::value.eq(value));
    diesel::insert_into(settings::table).values(row).execute(tx.conn())?;
    tx.invalidate(Invalidation::Settings).settings = Arc::new(load(tx)?);
    crate::store::derived::counters::follow_time_zone(tx)
}
