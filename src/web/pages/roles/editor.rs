//! The form that sets many of a role's states at once.

use needs::permissions;

use super::editor_rows::{EditorRows, posted_states};
use crate::access::Role;
use crate::actions::policy::roles;
use crate::actions::policy::roles::RoleInput;
use crate::domain::RoleId;
use crate::web::pages::choices;
use crate::web::pages::prelude::*;

#[derive(Template)]
#[template(path = "roles/editor.html")]
struct Editor<'a> {
    form: &'a Form<'a>,
    title: &'a str,
    is_new: bool,
    is_custom: bool,
    owner: Option<Field>,
    rows: EditorRows<'a>,
}

fn input(values: &Params) -> Result<RoleInput> {
    let [name, title, description, owner] =
        ["name", "title", "description", "owner"].map(|name| values.given(name));
    Ok(RoleInput {
        name,
        title,
        description,
        owner,
        states: posted_states(values)?,
        ..RoleInput::default()
    })
}

pub fn create(guard: &Guard<permissions::Create>) -> Result<Reply> {
    let mut form = guard.form([("q", guard.query.get("q").into())]);
    let created = form.submit(|values| {
        guard.change_grants(|change| {
            let role = roles::create(change, &input(values)?, None)?;
            Ok(Reply::redirect(format!("/permissions/{}", role.id))
                .saying(format!("Added {}.", role.name)))
        })
    })?;
    created.map_or_else(|| show(guard, &form, None), Ok)
}

pub fn update(guard: &Guard<permissions::Edit>) -> Result<Reply> {
    let role = super::lookup::find(guard)?;
    guard.audited(guard.read(|reader| roles::check_may_edit(reader, role)))?;
    let mut form = guard.form([
        ("version", role.version.to_string()),
        ("q", guard.query.get("q").into()),
        ("revise", guard.query.get("revise").into()),
        ("only_set", (guard.query.get("revise") == "pages").to_string()),
        ("name", role.name.clone()),
        ("title", role.title.clone()),
        ("description", role.description.clone()),
        ("owner", choices::owner(guard, role.tenant)?),
    ]);
    let saved = form.submit(|values| {
        let input = RoleInput { version: values.version(), ..input(values)? };
        guard.change_after_review(|change| {
            let name = roles::update(change, role.id, &input)?.name;
            Ok(Reply::redirect(format!("/permissions/{}", role.id))
                .saying(format!("Saved {name}.")))
        })
    })?;
    saved.map_or_else(|| show(guard, &form, Some(role)), Ok)
}

fn show(viewer: &Viewer, form: &Form<'_>, role: Option<&Role>) -> Result<Reply> {
    let blank = Role::blank(RoleId(0), viewer.actor.position().tenant());
    let rows = EditorRows::of(viewer, &form.values, role.unwrap_or(&blank));
    if viewer.only_header("hx-target") == Some("editor") {
        return Ok(Reply::fragment(&rows));
    }
    let title = role.map_or("Add a role".into(), |role| format!("Edit {}", role.name));
    let is_custom = role.is_none_or(|role| role.builtin.is_none());
    let owner = choices::owner_field(viewer, form)?.filter(|_| is_custom);
    form.answer(viewer.page(
        &title,
        &Editor { form, title: &title, is_new: role.is_none(), is_custom, owner, rows },
    ))
}
