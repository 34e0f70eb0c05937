//! An account's Permissions tab.

use chrono::TimeDelta;

use super::Header;
use crate::{
    access::{Override, Permission},
    actions::accounts::{self, OverrideInput},
    web::pages::{choices, prelude::*},
};
use needs::users;

#[derive(Template)]
#[template(path = "users/overrides.html")]
struct Tab<'a> {
    viewer: &'a Viewer,
    header: Header<'a>,
    sections: [(&'static str, Vec<(&'a Override, &'a Permission)>); 2],
}

pub fn list(guard: &Guard<users::View>) -> Result<Reply> {
    let record = super::find(guard)?;
    let all = record
        .overrides
        .iter()
        .filter_map(|it| Some((it, guard.rules().catalog.get(it.permission)?)));
    let (pages, features) = all.partition(|(_, permission)| permission.page.is_none());
    let sections = [("Page overrides", pages), ("Feature overrides", features)];
    guard.page(
        &record.profile.username,
        &Tab { viewer: guard, header: Header::of(guard, &record), sections },
    )
}

pub fn add(guard: &Guard<users::Override>) -> Result<Reply> {
    let profile = super::find_managed(guard)?.profile;
    let (tab, query) = (format!("/users/{}/permissions", profile.id), &guard.query);
    let mut form = guard.form([
        ("permission", query.get("permission").into()),
        ("source", query.get("source").into()),
        ("state", "allow".into()),
    ]);
    let saved = form.submit(|values| {
        let for_a_week =
            values.find("week").map(|_| guard.actor.now.plus(TimeDelta::days(7)).rfc3339());
        let input = OverrideInput {
            permission: values.get("permission").into(),
            state: values.get("state").into(),
            source: values.get("source").into(),
            expires: for_a_week.unwrap_or_else(|| values.get("expires").into()),
            reason: values.get("reason").into(),
        };
        guard.change(|change| accounts::set_override(change, profile.id, &input))?;
        Ok(Reply::redirect(&tab).saying(format!(
            "Saved the override of {} for {}.",
            input.permission, profile.username
        )))
    })?;
    if let Some(reply) = saved {
        return Ok(reply);
    }
    let sources = choices::sources(guard);
    let source = (!sources.is_empty()).then(|| {
        form.select("source", "Source", sources)
            .or_none("Everywhere")
            .hint("Only for a permission that is decided for each source.")
    });
    form.page(format!("Add an override for {}", profile.username), "Save override")
        .field(
            form.picker(
                "permission",
                "Permission",
                choices::PERMISSIONS,
                &choices::permissions(guard),
            )
            .or_none("Choose one")
            .required(),
        )
        .field(form.radios(
            "state",
            "Answer",
            [Choice::new("allow", "Allow"), Choice::new("deny", "Deny")],
        ))
        .field(source)
        .field(form.text("reason", "Reason"))
        .field(
            form.date("expires", "Until")
                .hint(format!("Empty means permanent. {}", guard.expiry_hint())),
        )
        .button("Save for 7 days", "week", "1")
        .show(guard, tab)
}

pub fn delete(guard: &Guard<users::Override>) -> Result<Reply> {
    let (id, posted) = (guard.id()?, &guard.posted);
    let permission = posted.get("permission").parse().map_err(|_| Error::NotFound)?;
    let source =
        posted.filled("source").map(str::parse).transpose().map_err(|_| Error::NotFound)?;
    guard.change(|change| accounts::remove_override(change, id, permission, source))?;
    let code = guard.rules().catalog.code(permission);
    Ok(Reply::redirect(format!("/users/{id}/permissions"))
        .saying(format!("Deleted the override of {code}.")))
}
