//! Finds the user that a URL names.

use crate::actions::accounts;
use crate::actions::accounts::Record;
use crate::web::pages::prelude::*;

pub fn find(viewer: &Viewer) -> Result<Record> {
    let id = viewer.id()?;
    viewer.read(|reader| accounts::find(reader, id))
}

/// Like `find`, but requires rank over the account, so that a form that cannot be saved is not
/// shown.
pub fn find_managed(viewer: &Viewer) -> Result<Record> {
    let record = find(viewer)?;
    viewer.audited(viewer.actor.require_rank_over(viewer.rules(), &record.account()))?;
    Ok(record)
}
