//! The state that the parts of the tree page share, and its URLs.

use crate::access::Role;
use crate::access::delegation::Grantor;
use crate::actions::policy::roles;
use crate::domain::Search;
use crate::web::pages::prelude::*;

pub(super) const PATH: &str = "/settings/permissions";

/// One role's tree, filtered by the URL's parameters.
pub(super) struct Tree<'a> {
    pub(super) viewer: &'a Viewer,
    pub(super) role: &'a Role,
    pub(super) grantor: Grantor<'a>,
    /// Why the viewer cannot change this role, or `None` if they can.
    pub(super) locked: Option<String>,
    pub(super) wanted: Search,
}

impl<'a> Tree<'a> {
    pub(super) fn new(viewer: &'a Viewer, role: &'a Role) -> Result<Self> {
        let locked = match viewer.read(|reader| roles::check_may_edit(reader, role)) {
            Ok(_) => None,
            Err(error @ (Error::Refused(_) | Error::Conflict(_))) => Some(error.to_string()),
            Err(error) => return Err(error),
        };
        Ok(Self { locked, ..Self::unlocked(viewer, role) })
    }

    pub(super) fn unlocked(viewer: &'a Viewer, role: &'a Role) -> Self {
        Self {
            viewer,
            role,
            grantor: viewer.actor.grantor(),
            locked: None,
            wanted: viewer.search(),
        }
    }

    /// Returns `path` with the tree's current filter and page parameters, plus `more`.
    fn link(&self, path: &str, more: &[(&str, &str)]) -> String {
        let kept = ["app", "category", "q", "page"].map(|name| (name, self.viewer.query.get(name)));
        let mut query = Params::from_iter(kept);
        more.iter().for_each(|(name, value)| query.set(name, value));
        query.link(path)
    }

    pub(super) fn page_url(&self, more: &[(&str, &str)]) -> String {
        self.link(PATH, &[&[("role", self.role.name.as_str())], more].concat())
    }

    pub(super) fn action(&self, ending: &str, more: &[(&str, &str)]) -> String {
        self.link(&format!("{PATH}/{}/{ending}", self.role.id), more)
    }
}
