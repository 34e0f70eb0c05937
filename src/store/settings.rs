use std::sync::Arc;

use diesel::prelude::*;

use super::{Db, Result, Touch, Tx, schema::settings};
use crate::domain::Settings;

pub(super) fn load(db: &mut Db) -> Result<Settings> {
    Ok(Settings::new(settings::table.load::<(String, String)>(db.conn())?.into_iter().collect()))
}

pub fn set(tx: &mut Tx<'_>, key: &str, value: &str) -> Result<()> {
    diesel::delete(settings::table.find(key)).execute(tx.conn())?;
    let row = (settings::name.eq(key), settings::value.eq(value));
    diesel::insert_into(settings::table).values(row).execute(tx.conn())?;
    tx.touch(Touch::Settings).settings = Arc::new(load(tx)?);
    Ok(())
}
