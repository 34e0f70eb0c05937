//! Finds the subscriber that a URL names.

use crate::actions::accounts::Profile;
use crate::web::pages::prelude::*;

/// Finds the subscriber in order to change it, so `view_all` does not widen the scope.
pub(super) fn find(viewer: &Viewer) -> Result<Profile> {
    let record = viewer.read(|reader| actions::accounts::find(reader, viewer.id()?))?;
    Some(record.profile).filter(Profile::is_subscriber).ok_or(Error::NotFound)
}

pub(super) fn url(profile: &Profile) -> String {
    format!("/subscribers/{}", profile.id)
}

pub(super) fn is_own(viewer: &Viewer, profile: &Profile) -> bool {
    viewer.scope().holds(viewer.rules(), profile.position())
}
