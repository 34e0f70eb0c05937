//! Reads the entries in the actor's scope, without other tenants' names.

use crate::actions::error::{Error, Result};
use crate::actions::reader::Reader;
use crate::actions::redaction;
use crate::store;
pub use crate::store::audit::{Entry, Filter};
use crate::store::{Listing, Rows};

pub fn list(reader: &mut Reader<'_>, filter: &Filter, listing: &Listing) -> Result<Rows<Entry>> {
    let mut rows = store::audit::list(reader.db, reader.actor.scope(), filter, listing)?;
    redaction::audit_entries(reader.db, reader.actor, &mut rows.items).map(|()| rows)
}

/// Like `list`, without counting.
pub fn page(reader: &mut Reader<'_>, filter: &Filter, listing: &Listing) -> Result<Vec<Entry>> {
    let mut entries = store::audit::page(reader.db, reader.actor.scope(), filter, listing)?;
    redaction::audit_entries(reader.db, reader.actor, &mut entries).map(|()| entries)
}

pub fn find(reader: &mut Reader<'_>, id: i64) -> Result<Entry> {
    let mut entry =
        store::audit::find(reader.db, reader.actor.scope(), id)?.ok_or(Error::NotFound)?;
    redaction::audit_entries(reader.db, reader.actor, std::slice::from_mut(&mut entry))
        .map(|()| entry)
}
