//! Pages that list, show, edit and delete sources.

use super::prelude::*;
use super::users::role_label;
use crate::access::{Account, Evaluator, Source};
use crate::actions::policy::sources::SourceInput;
use crate::actions::policy::{sources, who_can};

pub fn routes() -> Vec<Route> {
    vec![
        get("/sources", list).in_menu("Access", "Sources", "sources"),
        form("/sources/new", create),
        get("/sources/{id}", detail),
        form("/sources/{id}/edit", update),
        form("/sources/{id}/delete", delete),
    ]
}

fn find(viewer: &Viewer) -> Result<&Source> {
    viewer.rules().sources.get(viewer.id()?).ok_or(Error::NotFound)
}

#[derive(Template)]
#[template(path = "sources/list.html")]
struct List<'a> {
    viewer: &'a Viewer,
    rows: Rows<&'a Source>,
}

fn list(guard: &Guard<needs::sources::View>) -> Result<Reply> {
    let (mut all, listing) = (guard.rules().sources.sorted(), guard.listing());
    let wanted = guard.search();
    all.retain(|source| wanted.finds(&source.name));
    guard.page("Sources", &List { viewer: guard, rows: listing.page_of(all) })
}

struct Holder<'a> {
    account: Account,
    roles: Vec<String>,
    overrides: usize,
    allowed: Vec<&'a str>,
}

#[derive(Template)]
#[template(path = "sources/detail.html")]
struct Detail<'a> {
    viewer: &'a Viewer,
    source: &'a Source,
    rows: Rows<Holder<'a>>,
    permissions: usize,
}

fn detail(guard: &Guard<needs::sources::View>) -> Result<Reply> {
    let (source, listing, now) = (find(guard)?, guard.listing(), guard.actor.now);
    let mut accounts = guard.read(|reader| who_can::who_is_on(reader, source.id))?;
    let wanted = guard.search();
    accounts.retain(|account| wanted.finds(&account.name));
    let per_source: Vec<_> = guard.rules().catalog.listed().filter(|it| it.per_source).collect();
    let rows = listing.page_of(accounts).map(|account| {
        let (evaluator, here) = (Evaluator::new(guard.rules(), &account, now), Some(source.id));
        let roles = account
            .assignments
            .iter()
            .filter(|it| it.is_live(now) && (it.source == here || it.source.is_none()));
        Holder {
            roles: roles.map(|held| role_label(guard, held)).collect(),
            overrides: account
                .overrides
                .iter()
                .filter(|it| it.source == here && it.is_live(now))
                .count(),
            allowed: per_source
                .iter()
                .filter(|it| evaluator.allows(it, here))
                .map(|it| it.code.as_str())
                .collect(),
            account,
        }
    });
    guard.page(&source.name, &Detail { viewer: guard, source, rows, permissions: per_source.len() })
}

fn edit(viewer: &Viewer, source: Option<&Source>) -> Result<Reply> {
    let initial = source.map(|it| {
        [
            ("version", it.version.to_string()),
            ("name", it.name.clone()),
            ("description", it.description.clone()),
        ]
    });
    let mut form = viewer.form_of(initial.into_iter().flatten().collect());
    let saved = form.submit(|values| {
        let input = SourceInput {
            name: values.given("name"),
            description: values.given("description"),
            version: values.version(),
        };
        viewer.change(|change| match source {
            Some(source) => sources::update(change, source.id, &input),
            None => sources::create(change, &input),
        })
    })?;
    if let Some(source) = saved {
        return Ok(Reply::redirect(format!("/sources/{}", source.id))
            .saying(format!("Saved {}.", source.name)));
    }
    form.page(source.map_or("Add a source".into(), |it| format!("Edit {}", it.name)), "Save source")
        .field(
            form.text("name", "Name")
                .hint("Other apps use this name in their access checks.")
                .required(),
        )
        .field(form.area("description", "Description"))
        .show(viewer, "/sources")
}

fn create(guard: &Guard<needs::sources::Create>) -> Result<Reply> {
    edit(guard, None)
}

fn update(guard: &Guard<needs::sources::Edit>) -> Result<Reply> {
    edit(guard, Some(find(guard)?))
}

fn delete(guard: &Guard<needs::sources::Delete>) -> Result<Reply> {
    let (source, mut form) = (find(guard)?, guard.form([]));
    if form.submit(|_| guard.change(|change| sources::delete(change, source.id)))?.is_some() {
        return Ok(Reply::redirect("/sources").saying(format!("Deleted {}.", source.name)));
    }
    let (grants, accounts) = guard.read(|reader| sources::count_grants(reader, source.id))?;
    let (count, accounts) = (text::count(grants, "grant"), text::count(accounts, "account"));
    let elsewhere = match guard.actor.is_confined() {
        true => " Sources are shared, so any grants on it outside your scope are removed too.",
        false => "",
    };
    form.deletion(&source.name, format!("This removes {count} on it (roles, overrides and blocks) from {accounts}.{elsewhere} All later access checks on this source are denied."))
        .show(guard, format!("/sources/{}", source.id))
}
