//! Roles, at `/permissions`.

mod editor;
mod editor_rows;
mod lookup;
mod matrix;
mod summary;
mod unused;

use needs::permissions;

pub use self::editor_rows::{posted_states, state_choices};
pub use self::lookup::find;
use self::summary::Summary;
use super::choices;
use super::prelude::*;
use crate::access::{Reseller, Role};
use crate::actions::accounts::{Filter, Listed, Profile};
use crate::actions::policy::roles::RoleInput;
use crate::actions::policy::{groups, roles};

pub fn routes() -> Vec<Route> {
    vec![
        get("/permissions", list).in_menu("Access", "Roles & permissions", "roles"),
        get("/permissions/matrix", matrix::show),
        form("/permissions/new", editor::create),
        get("/permissions/{id}", detail),
        form("/permissions/{id}/edit", editor::update),
        form("/permissions/{id}/copy", copy),
        form("/permissions/{id}/unused", unused::show),
        form("/permissions/{id}/delete", delete),
    ]
}

/// A role as the viewer sees it.
struct Row<'a> {
    viewer: &'a Viewer,
    role: &'a Role,
    holders: i64,
}

impl<'a> Row<'a> {
    fn resellers(&self) -> Vec<&'a Reseller> {
        let rules = self.viewer.rules();
        let grouped = rules.resellers.iter().filter(|it| it.group == Some(self.role.id));
        let mut seen: Vec<&Reseller> =
            grouped.filter(|it| self.viewer.scope().holds_reseller(rules, it.id)).collect();
        seen.sort_by_key(|reseller| &reseller.name);
        seen
    }

    fn reseller_names(&self) -> String {
        let names: Vec<&str> = self.resellers().into_iter().map(|it| it.name.as_str()).collect();
        text::some_of(&names, names.len())
    }

    fn is_owned(&self) -> bool {
        !self.role.is_root()
            && self.viewer.actor.position().may_change(self.viewer.rules(), self.role.tenant)
    }

    fn may_edit(&self) -> bool {
        self.is_owned() && self.viewer.actor.can::<permissions::Edit>()
    }

    fn may_delete(&self) -> bool {
        self.is_owned()
            && self.role.builtin.is_none()
            && self.viewer.actor.can::<permissions::Delete>()
    }

    fn tree_url(&self) -> String {
        link("/settings/permissions", &[("role", &self.role.name)])
    }
}

#[derive(Template)]
#[template(path = "roles/list.html")]
struct List<'a> {
    viewer: &'a Viewer,
    rows: Rows<Row<'a>>,
}

fn list(guard: &Guard<permissions::View>) -> Result<Reply> {
    let (listing, mut roles) = (guard.listing(), choices::seen_roles(guard));
    let wanted = guard.search();
    roles.retain(|role| wanted.finds(&role.name) || wanted.finds(&role.title));
    let page = listing.page_of(roles);
    let mut counts = guard.read(actions::stats::holders_by_role)?;
    let ids = Vec::from_iter(page.items.iter().map(|it| it.id));
    for (group, _) in guard.read(|reader| groups::logins(reader, &ids))? {
        *counts.entry(group).or_default() += 1;
    }
    let rows = page.map(|role| Row {
        viewer: guard,
        role,
        holders: counts.get(&role.id).copied().unwrap_or(0),
    });
    guard.page("Roles & permissions", &List { viewer: guard, rows })
}

#[derive(Template)]
#[template(path = "roles/detail.html")]
struct Detail<'a> {
    viewer: &'a Viewer,
    row: Row<'a>,
    summary: Summary<'a>,
    holders: Rows<Listed>,
    /// The first of those who hold it as their reseller's group.
    logins: Vec<Profile>,
    warnings: Vec<String>,
}

fn detail(guard: &Guard<permissions::View>) -> Result<Reply> {
    let role = find(guard)?;
    let holding = match role.is_root() {
        true => Filter { kind: role.builtin, ..Filter::default() },
        false => Filter { role: Some(role.id), ..Filter::default() },
    };
    let holders = actions::accounts::list(guard.panel(), &guard.actor, holding, &guard.listing())?;
    let logins = guard.read(|reader| groups::logins(reader, &[role.id]))?;
    guard.page(
        &role.name,
        &Detail {
            viewer: guard,
            row: Row { viewer: guard, role, holders: holders.total + logins.len() as i64 },
            logins: logins
                .into_iter()
                .take(if holders.offset == 0 { 50 } else { 0 })
                .map(|it| it.1.profile)
                .collect(),
            warnings: role.allows_without_effect(&guard.rules().catalog).collect(),
            summary: Summary::of(guard, role),
            holders,
        },
    )
}

fn copy(guard: &Guard<permissions::Create>) -> Result<Reply> {
    let original = find(guard)?;
    let mut form = guard.form([
        ("name", format!("{} copy", original.name)),
        ("title", original.title.clone()),
        ("description", original.description.clone()),
    ]);
    let copied = form.submit(|it| {
        let input = RoleInput {
            name: it.given("name"),
            title: it.given("title"),
            description: it.given("description"),
            ..RoleInput::default()
        };
        guard.change(|change| roles::create(change, &input, Some(original.id)))
    })?;
    if let Some(role) = copied {
        return Ok(Reply::redirect(format!("/permissions/{}", role.id))
            .saying(format!("Copied {} to {}.", original.name, role.name)));
    }
    form.page(format!("Copy {}", original.name), "Copy role")
        .note("The copy allows and denies the same permissions. It is not assigned to anyone.")
        .field(form.text("name", "Name").required())
        .field(form.text("title", "Title"))
        .field(form.text("description", "Description"))
        .show(guard, "/permissions")
}

fn delete(guard: &Guard<permissions::Delete>) -> Result<Reply> {
    let (role, mut form) = (find(guard)?, guard.form([]));
    if form.submit(|_| guard.change(|change| roles::delete(change, role.id)))?.is_some() {
        return Ok(Reply::redirect("/permissions").saying(format!("Deleted {}.", role.name)));
    }
    form.deletion(&role.name, "The role and its permission settings are deleted permanently. It cannot be deleted while an account or a reseller has it.")
        .show(guard, format!("/permissions/{}", role.id))
}
