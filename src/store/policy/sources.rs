//! Reads and writes sources.

use std::sync::Arc;

use diesel::prelude::*;

use crate::access::{Directory, Source};
use crate::domain::{SourceId, fold};
use crate::store::db::error::Result;
use crate::store::db::invalidation::Invalidation;
use crate::store::db::schema::sources;
use crate::store::db::transaction::{Db, Tx};

pub(in crate::store) fn load(db: &mut Db) -> Result<Directory<SourceId, Source>> {
    let columns = (sources::id, sources::name, sources::description, sources::version);
    let rows: Vec<(SourceId, String, String, i64)> =
        sources::table.select(columns).load(db.conn())?;
    let mut directory = Directory::default();
    for (id, name, description, version) in rows {
        directory.insert(id, name.clone(), Source { id, name, description, version });
    }
    Ok(directory)
}

pub fn save(tx: &mut Tx<'_>, source: Source) -> Result<()> {
    let row = (
        sources::id.eq(source.id),
        sources::name.eq(&source.name),
        sources::name_key.eq(fold(&source.name)),
        sources::description.eq(&source.description),
        sources::version.eq(source.version),
    );
    match tx.rules.sources.get(source.id) {
        Some(_) => diesel::update(sources::table.find(source.id)).set(row).execute(tx.conn())?,
        None => diesel::insert_into(sources::table).values(row).execute(tx.conn())?,
    };
    Arc::make_mut(&mut tx.invalidate(Invalidation::Sources).sources).insert(
        source.id,
        source.name.clone(),
        source,
    );
    Ok(())
}

/// The caller must first delete the grants on the source.
pub fn delete(tx: &mut Tx<'_>, id: SourceId) -> Result<()> {
    diesel::delete(sources::table.find(id)).execute(tx.conn())?;
    Arc::make_mut(&mut tx.invalidate(Invalidation::Sources).sources).remove(id);
    Ok(())
}
