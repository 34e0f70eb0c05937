//! An account's Permissions tab.

use needs::users;

use super::header::Header;
use super::no_effect::Notices;
use crate::access::{Override, Permission};
use crate::actions::accounts;
use crate::actions::accounts::Record;
use crate::web::pages::prelude::*;

#[derive(Template)]
#[template(path = "users/overrides.html")]
struct Tab<'a> {
    viewer: &'a Viewer,
    header: Header<'a>,
    no_effect: Notices,
    sections: [(&'static str, Vec<(&'a Override, &'a Permission)>); 2],
}

impl Tab<'_> {
    fn edit_url(&self, it: &Override) -> String {
        let rules = self.viewer.rules();
        let values = [
            ("permission", rules.catalog.code(it.permission)),
            ("source", rules.sources.name(it.source)),
            ("edit", "1"),
        ];
        link(&format!("{}/new", self.viewer.path), &values)
    }

    fn deletion_url(&self, it: &Override) -> String {
        let source = it.source.map(|id| id.to_string()).unwrap_or_default();
        link(
            &format!("{}/delete", self.viewer.path),
            &[("permission", &it.permission.to_string()), ("source", &source)],
        )
    }
}

/// Returns the account's overrides, each with its permission.
pub fn of<'a>(
    viewer: &'a Viewer,
    record: &'a Record,
) -> impl Iterator<Item = (&'a Override, &'a Permission)> {
    record.overrides.iter().filter_map(|it| Some((it, viewer.rules().catalog.get(it.permission)?)))
}

pub fn list(guard: &Guard<users::View>) -> Result<Reply> {
    let record = guard.read(|reader| accounts::find_with_makers(reader, guard.id()?))?;
    let (pages, features) =
        of(guard, &record).partition(|(_, permission)| permission.page.is_none());
    let sections = [("Page overrides", pages), ("Feature overrides", features)];
    guard.page(
        &record.profile.username,
        &Tab {
            viewer: guard,
            header: Header::of(guard, &record),
            no_effect: Notices::of(guard, &record, |_| true),
            sections,
        },
    )
}

pub fn delete(guard: &Guard<users::Override>) -> Result<Reply> {
    let (record, mut form) =
        (crate::web::pages::users::find_managed(guard)?, guard.form_of(guard.query.clone()));
    let (profile, values) = (&record.profile, &form.values);
    let tab = format!("/users/{}/permissions", profile.id);
    let named = |it: &Override| {
        it.permission.to_string() == values.get("permission")
            && it.source.map(|id| id.to_string()).as_deref() == values.filled("source")
    };
    let Some((it, permission)) = of(guard, &record).find(|(it, _)| named(it)) else {
        return match guard.is_post {
            true => Err(Error::NotFound),
            false => Ok(Reply::redirect(tab).saying("That override is already gone.")),
        };
    };
    let came_with_it = |(page, _): &(&Override, &Permission)| {
        Some(page.permission) == permission.required_page()
            && (page.allow, page.source, page.expires, &page.reason)
                == (true, it.source, it.expires, &it.reason)
    };
    let its_page = of(guard, &record).find(came_with_it).filter(|_| it.allow);
    if !guard.is_post {
        form.values.set("with_page", true);
    }
    let deleted = form.submit(|values| {
        guard.change(|change| {
            if let Some((page, _)) = its_page.filter(|_| values.switch("with_page") == Some(true)) {
                accounts::remove_override(change, profile.id, page.permission, page.source)?;
            }
            accounts::remove_override(change, profile.id, it.permission, it.source)
        })
    })?;
    if deleted.is_some() {
        return Ok(
            Reply::redirect(tab).saying(format!("Deleted the override of {}.", permission.code))
        );
    }
    let place = guard.rules().on_source(it.source);
    form.page(format!("Delete the override of {}{place}?", permission.code), "Delete override")
        .note(format!(
            "The roles and other overrides of {} will then decide whether “{}” is allowed.",
            profile.username, permission.title
        ))
        .fact("Answer", if it.allow { "Allow" } else { "Deny" })
        .fact("Reason", &it.reason)
        .field(form.hidden("permission"))
        .field(form.hidden("source"))
        .field(its_page.map(|(_, page)| {
            form.switch(
                "with_page",
                &format!("Delete the override of its page, {}, too", page.code),
            )
        }))
        .destructive()
        .show(guard, tab)
}
