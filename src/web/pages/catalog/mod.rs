//! The list of all permissions, and who holds each.

mod apps;
mod new_permissions;

use super::prelude::*;
use super::{choices, explanation};
use crate::access::{Permission, Role, State};
use crate::actions::policy::who_can::{Holder, WhoCan};

pub fn routes() -> Vec<Route> {
    vec![
        get("/catalog", list).in_menu("Access", "Catalog", "catalog"),
        get("/catalog/permissions/{id}", detail),
        get("/catalog/apps", apps::list),
        form("/catalog/new-permissions", new_permissions::accept),
        form("/catalog/upload", apps::upload)
            .with_body_limit(crate::web::http::limits::MANIFEST_BODY),
        form("/catalog/apps/{app}/edit", apps::edit),
        form("/catalog/apps/{app}/remove", apps::remove),
        post("/catalog/presets/{preset}", apps::add_preset),
    ]
}

#[derive(Template)]
#[template(path = "catalog/list.html")]
struct List<'a> {
    viewer: &'a Viewer,
    rows: Rows<&'a Permission>,
    app_field: Field,
}

fn list(guard: &Guard<needs::catalog::View>) -> Result<Reply> {
    let (catalog, listing, app) =
        (&guard.rules().catalog, guard.listing(), guard.query.filled("app"));
    let wanted = guard.search();
    let is_shown = |it: &&Permission| {
        app.is_none_or(|app| it.app == app)
            && (it.matches(&wanted) || wanted.finds(&it.description))
    };
    let rows = listing.page_of(catalog.in_tree_order().filter(is_shown).collect());
    let app_field = guard
        .filters()
        .select("app", "App", catalog.apps().iter().map(|app| Choice::new(&app.id, &app.name)))
        .or_none("Any");
    guard.page("Catalog", &List { viewer: guard, rows, app_field })
}

#[derive(Template)]
#[template(path = "catalog/permission.html")]
struct Detail<'a> {
    viewer: &'a Viewer,
    it: &'a Permission,
    related: Vec<(&'static str, Vec<&'a Permission>)>,
    roles: Vec<(&'static str, String)>,
    source_field: Option<Field>,
    /// `None` for a per-source permission when there are no sources.
    holders: Option<Rows<Holder>>,
}

impl Detail<'_> {
    fn rule_url(&self, holder: &Holder) -> Option<String> {
        explanation::url(self.viewer, holder.how.link?)
    }
}

fn detail(guard: &Guard<needs::catalog::View>) -> Result<Reply> {
    let (catalog, listing) = (&guard.rules().catalog, guard.listing());
    let it = catalog.get(guard.id()?).ok_or(Error::NotFound)?;
    let first_source = guard.rules().sources.sorted().first().map(|source| source.id);
    let source = explanation::chosen_source(guard)?.or(first_source).filter(|_| it.per_source);
    let who_can = WhoCan { permission: it, source, at: guard.actor.now };
    let holders = (source.is_some() == it.per_source)
        .then(|| guard.read(|reader| who_can.page(reader, &listing)))
        .transpose()?;
    let one = |id: Option<_>| id.and_then(|id| catalog.get(id)).into_iter().collect();
    let mut related: Vec<(&str, Vec<&Permission>)> = vec![
        ("Feature of", one(it.page)),
        ("Features", catalog.features_of(it.id).filter(|it| !it.retired).take(100).collect()),
        ("Widens", one(it.widens)),
        ("Widened by", catalog.wideners_of(it.id).filter(|it| !it.retired).collect()),
    ];
    related.retain(|(_, permissions)| !permissions.is_empty());
    let seen = choices::seen_roles(guard);
    let names = |says: &dyn Fn(&Role) -> bool| {
        let names: Vec<&str> =
            seen.iter().filter(|role| says(role)).map(|role| role.name.as_str()).collect();
        text::some_of(&names, names.len())
    };
    let mut roles = vec![
        ("Default for", names(&|role| role.has_by_default(it))),
        ("Allowed by", names(&|role| role.state(it.id) == State::Allow)),
        ("Denied by", names(&|role| role.state(it.id) == State::Deny)),
    ];
    roles.retain(|(_, names)| !names.is_empty());
    let source_field = source.map(|id| {
        guard.form([("source", guard.rules().sources.name(id).into())]).select(
            "source",
            "Source",
            choices::sources(guard),
        )
    });
    guard.page(&it.title, &Detail { viewer: guard, it, related, roles, source_field, holders })
}
