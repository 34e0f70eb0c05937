//! All roles against all permissions, to see at a glance how roles differ.

use crate::access::{Outcome, Permission, Role, State};
use crate::web::pages::choices;
use crate::web::pages::prelude::*;

const ROLES_AT_ONCE: usize = 20;

#[derive(Template)]
#[template(path = "roles/matrix.html")]
struct Page<'a> {
    viewer: &'a Viewer,
    filters: Vec<Field>,
    roles: &'a [&'a Role],
    rows: Rows<&'a Permission>,
}

impl<'a> Page<'a> {
    fn categories(&self) -> impl Iterator<Item = (String, &[&'a Permission])> {
        let name = |it: &Permission| self.viewer.rules().catalog.category_of(it);
        self.rows
            .items
            .chunk_by(move |one, next| name(one) == name(next))
            .map(move |rows| (name(rows[0]), rows))
    }

    /// A cell's class and sign.
    fn cell(&self, role: &Role, permission: &Permission) -> Option<(&'static str, &'static str)> {
        match role.outcome(&self.viewer.rules().catalog, permission) {
            Outcome::Allowed | Outcome::Widened => Some(("yes", "✓")),
            Outcome::Denied => Some(("no", "✕")),
            _ if role.state(permission.id) == State::Allow => Some(("void", "!")),
            _ => None,
        }
    }
}

pub fn show(guard: &Guard<needs::permissions::View>) -> Result<Reply> {
    let (catalog, query, wanted) = (&guard.rules().catalog, &guard.query, guard.search());
    let mut all = choices::seen_roles(guard);
    all.retain(|it| !it.is_root());
    let mut sets = vec![(
        "Built in".to_owned(),
        all.iter().copied().filter(|it| it.builtin.is_some()).collect::<Vec<_>>(),
    )];
    let custom: Vec<&Role> = all.iter().copied().filter(|it| it.builtin.is_none()).collect();
    sets.extend(
        custom
            .chunks(ROLES_AT_ONCE)
            .map(|part| (format!("Custom, from {}", part[0].name), part.to_vec())),
    );
    let chosen = query.get("roles").parse::<usize>().ok().and_then(|index| sets.get(index));
    let roles = chosen.map_or(&all[..all.len().min(ROLES_AT_ONCE)], |it| &it.1);
    let differs = |it: &Permission| {
        let allowed = roles.iter().filter(|role| role.outcome(catalog, it).is_allowed()).count();
        allowed > 0 && allowed < roles.len()
    };
    let is_shown = |it: &&Permission| {
        it.matches(&wanted)
            && query.filled("category").is_none_or(|name| catalog.category_of(it) == name)
            && (query.filled("show").is_none() || differs(it))
    };
    let (form, everyone) =
        (guard.filters(), if all.len() > ROLES_AT_ONCE { "The first 20" } else { "All" });
    let categories =
        catalog.categories().into_iter().map(|heads| Choice::named(catalog.category_of(heads[0])));
    let filters = vec![
        form.select("category", "Category", categories).or_none("All"),
        form.select(
            "roles",
            "Roles",
            sets.iter().zip(0..).map(|(set, index)| Choice::new(index, &set.0)),
        )
        .or_none(everyone),
        form.select("show", "Show", [Choice::new("differences", "Where roles differ")])
            .or_none("Every permission"),
    ];
    let rows = guard.listing().page_of(catalog.in_tree_order().filter(is_shown).collect());
    guard.page("Role matrix", &Page { viewer: guard, filters, roles, rows })
}
