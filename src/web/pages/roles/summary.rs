//! A one-screen summary of a role's effective permissions. The tree shows them by category.

use crate::access::{Outcome, Permission, Role};
use crate::web::pages::prelude::*;

/// How many are listed per outcome. The rest are only counted, to bound the page's size.
const LISTED: usize = 150;

#[derive(Template)]
#[template(path = "roles/summary.html")]
pub struct Summary<'a> {
    role: &'a Role,
    sections: Vec<Section<'a>>,
    /// Whether it allows a feature without the feature's page.
    pub lacks_pages: bool,
}

impl HtmlSafe for Summary<'_> {}

struct Section<'a> {
    heading: &'static str,
    categories: Vec<Category<'a>>,
    unlisted: usize,
}

struct Category<'a> {
    name: String,
    tree_url: String,
    permissions: Vec<&'a Permission>,
}

fn heading(outcome: Outcome) -> Option<&'static str> {
    match outcome {
        Outcome::Allowed | Outcome::Widened => Some("Allows"),
        Outcome::NeedsPage => Some("No effect without their page"),
        Outcome::Denied => Some("Denies"),
        Outcome::NotGranted | Outcome::AboveType => None,
    }
}

impl<'a> Summary<'a> {
    pub fn of(viewer: &'a Viewer, role: &'a Role) -> Self {
        let catalog = &viewer.rules().catalog;
        let category = |permissions: &[&'a Permission]| {
            let head = catalog.head_of(permissions[0]);
            let place = [("role", &*role.name), ("app", &head.app), ("category", &head.category)];
            Category {
                name: catalog.category_of(head),
                tree_url: link("/settings/permissions", &place),
                permissions: permissions.into(),
            }
        };
        let all: Vec<_> =
            catalog.in_tree_order().map(|it| (it, heading(role.outcome(catalog, it)))).collect();
        let section = |wanted: Option<&'static str>| {
            let own: Vec<_> = all.iter().filter(|it| it.1 == wanted).map(|it| it.0).collect();
            let listed = &own[..own.len().min(LISTED)];
            let together = listed
                .chunk_by(|one, other| catalog.category_of(one) == catalog.category_of(other));
            Some(Section {
                heading: wanted.filter(|_| !own.is_empty())?,
                categories: together.map(category).collect(),
                unlisted: own.len() - listed.len(),
            })
        };
        let headings = [Outcome::Allowed, Outcome::NeedsPage, Outcome::Denied].map(heading);
        Self {
            role,
            lacks_pages: all.iter().any(|it| it.1 == heading(Outcome::NeedsPage)),
            sections: headings.into_iter().filter_map(section).collect(),
        }
    }
}
