//! Finds the reseller that a URL names.

use crate::actions::billing::resellers;
use crate::actions::billing::resellers::Record;
use crate::web::pages::prelude::*;

pub(super) fn find(viewer: &Viewer) -> Result<Record> {
    let id = viewer.id()?;
    viewer.read(|reader| resellers::find(reader, id))
}
