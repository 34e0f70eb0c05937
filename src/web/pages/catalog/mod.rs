//! The list of all permissions, and who holds each.

mod apps;
mod new_permissions;

use super::prelude::*;
use super::{choices, explanation, past};
use crate::access::{Permission, Role, State};
use crate::actions::governance::past::Past;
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
    filters: Vec<Field>,
    past: Option<&'a Past>,
    /// `None` for a wrong date, and for a per-source permission when there are no sources.
    holders: Option<Rows<Holder>>,
}

impl Detail<'_> {
    fn rule_url(&self, holder: &Holder) -> Option<String> {
        explanation::url(self.viewer, holder.how.link.filter(|_| self.past.is_none())?)
    }

    fn holder_url(&self, holder: &Holder) -> String {
        match self.past {
            Some(_) => link(
                &format!("/users/{}/access", holder.id),
                &["as_of", "source"].map(|it| (it, self.viewer.query.get(it))),
            ),
            None => format!("/users/{}", holder.id),
        }
    }
}

fn detail(guard: &Guard<needs::catalog::View>) -> Result<Reply> {
    let (catalog, listing) = (&guard.rules().catalog, guard.listing());
    let it = catalog.get(guard.id()?).ok_or(Error::NotFound)?;
    let mut form = guard.filters();
    let past = past::chosen(guard, &mut form, "as_of")?;
    let chosen = past::source(guard, &mut form, past.as_ref())?;
    let rules = past.as_ref().map_or(guard.rules(), |past| &past.rules);
    let then = rules.catalog.find_even_retired(&it.code).filter(|_| !form.has_problems());
    let first_source = rules.sources.sorted().first().map(|source| source.id);
    let source = chosen.or(first_source).filter(|_| then.unwrap_or(it).per_source);
    let find_holders = |permission| {
        guard.read(|reader| match &past {
            None => WhoCan { permission, source, at: guard.actor.now }.page(reader, &listing),
            Some(past) => {
                let (mut all, wanted) = (past.holders(reader, permission, source)?, guard.search());
                all.retain(|holder| wanted.finds(&holder.name));
                Ok(listing.page_of(all))
            }
        })
    };
    let holders =
        then.filter(|then| source.is_some() == then.per_source).map(find_holders).transpose()?;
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
    roles.retain(|(_, names)| !names.is_empty() && past.is_none());
    form.values.set("source", rules.sources.name(source));
    let sources = rules.sources.in_order().map(|it| Choice::named(&it.name));
    let mut filters = Vec::from_iter(source.map(|_| form.select("source", "Source", sources)));
    filters.push(past::field(&form, "as_of", "As of"));
    form.answer(guard.page(
        &it.title,
        &Detail { viewer: guard, it, related, roles, filters, past: past.as_ref(), holders },
    ))
}
