//! Finds the role that a URL names.

use crate::access::Role;
use crate::actions::policy::roles;
use crate::web::pages::prelude::*;

pub fn find(viewer: &Viewer) -> Result<&Role> {
    roles::find_seen(&viewer.actor, viewer.id()?)
}
