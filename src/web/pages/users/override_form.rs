//! The form that adds an override, or edits and extends one.

use chrono::TimeDelta;

use crate::access::{Override, Permission};
use crate::actions::accounts;
use crate::actions::accounts::{OverrideInput, Record};
use crate::domain::{Search, Timestamp};
use crate::web::pages::choices;
use crate::web::pages::prelude::*;
use crate::web::ui::form_page::FormPage;

/// Up to this many matches of a search are offered as radio buttons.
const MOST_MATCHES: usize = 12;

/// The override that the URL asks to edit.
fn edited<'a>(viewer: &Viewer, record: &'a Record) -> Result<Option<&'a Override>> {
    let (rules, query) = (viewer.rules(), &viewer.query);
    let is_named = |it: &&Override| {
        rules.catalog.code(it.permission) == query.get("permission")
            && rules.sources.name(it.source) == query.get("source")
    };
    query
        .filled("edit")
        .map(|_| record.overrides.iter().find(is_named).ok_or(Error::NotFound))
        .transpose()
}

/// The permissions that typed words could mean, unless they are a code.
fn matches<'a>(viewer: &'a Viewer, typed: &str) -> Vec<&'a Permission> {
    let (catalog, wanted) = (&viewer.rules().catalog, Search::new(typed));
    if wanted.is_empty() || catalog.named(typed).is_ok() {
        return Vec::new();
    }
    catalog.listed().filter(|it| wanted.finds(&it.code) || wanted.finds(&it.title)).collect()
}

/// The stored override that `input` would replace, if it lasts longer than `ends`.
fn outlasting<'a>(
    viewer: &Viewer,
    record: &'a Record,
    input: &OverrideInput,
    ends: Option<Timestamp>,
) -> Option<&'a Override> {
    let (rules, ends) = (viewer.rules(), ends?);
    let permission = rules.catalog.named(&input.permission).ok()?;
    let source = rules.sources.find(&input.source).map(|it| it.id);
    let is_named = |it: &&Override| (it.permission, it.source) == (permission.id, source);
    let stored = record.overrides.iter().find(is_named)?;
    // Lifting a deny of what the viewer lacks is refused anyway, with a better reason.
    let may_replace = stored.allow || viewer.actor.grantor().holds(permission, source);
    (may_replace && stored.expires.is_none_or(|end| end > ends)).then_some(stored)
}

pub fn save(guard: &Guard<needs::users::Override>) -> Result<Reply> {
    let record = super::lookup::find_managed(guard)?;
    let (profile, query, stored) = (&record.profile, &guard.query, edited(guard, &record)?);
    let (tab, zone) = (format!("/users/{}/permissions", profile.id), guard.rules().settings.zone);
    let mut form = guard.form([
        ("permission", query.get("permission").into()),
        ("source", query.get("source").into()),
        ("state", stored.map(Override::state).or(query.filled("state")).unwrap_or("allow").into()),
        ("reason", stored.map(|it| it.reason.clone()).unwrap_or_default()),
        (
            "expires",
            stored
                .and_then(|it| it.expires)
                .map_or(query.get("expires").into(), |end| end.as_typed(zone)),
        ),
        ("with_page", "true".into()),
        ("replace", "false".into()),
    ]);
    // This goes into the form, so that the end is kept if the form comes back with a question.
    if form.values.find("week").is_some()
        && (stored.is_some() || form.values.filled("expires").is_none())
    {
        let start = stored.and_then(|it| it.expires).into_iter().fold(guard.actor.now, Ord::max);
        form.values.set("expires", start.plus(TimeDelta::days(7)).as_typed(zone));
    }
    let mut would_cut_short = false;
    let saved = form.submit(|values| {
        let typed = values.get("permission");
        let permission = match matches(guard, typed)[..] {
            [] => typed,
            [only] if only.title.eq_ignore_ascii_case(typed.trim()) => &only.code,
            ref several if several.len() > MOST_MATCHES => {
                return Err(Error::invalid(
                    "permission",
                    format!("{} permissions match. Type more of the name.", several.len()),
                ));
            }
            _ => return Err(Error::invalid("permission", "Choose the one that you meant.")),
        };
        let input = OverrideInput {
            permission: permission.into(),
            state: values.get("state").into(),
            source: values.get("source").into(),
            expires: values.get("expires").into(),
            reason: values.get("reason").into(),
        };
        let ends = Timestamp::parse_expiry(&input.expires, zone).unwrap_or_default();
        if values.switch("replace") == Some(false)
            && let Some(old) = outlasting(guard, &record, &input, ends)
        {
            would_cut_short = true;
            let (state, lasting) = (old.state(), guard.lasting(&old.expires));
            let cause = format!(
                "There is a longer override already, set to {state} ({lasting}). \
                 It would not come back when this one ends."
            );
            return Err(Error::conflict("replace", cause));
        }
        guard.change_grants(|change| {
            let page = match values.switch("with_page") {
                Some(true) => accounts::set_override_with_page(change, profile.id, &input)?,
                _ => accounts::set_override(change, profile.id, &input).map(|_| None)?,
            };
            let also = page.map(|id| {
                format!(
                    " Its page, {}, is allowed for the same time.",
                    guard.rules().catalog.code(id)
                )
            });
            Ok(Reply::redirect(&tab).saying(format!(
                "Saved the override of {permission} for {}. {}.{}",
                profile.username,
                guard.lasting(&ends),
                also.unwrap_or_default()
            )))
        })
    })?;
    if let Some(reply) = saved {
        return Ok(reply);
    }
    let page = match stored {
        Some(it) => edit_page(guard, &form, it),
        None if would_cut_short => add_page(guard, &form, &profile.username)
            .field(form.switch("replace", "Replace the longer override")),
        None => add_page(guard, &form, &profile.username).field(form.hidden("replace")),
    };
    page.field(form.radios(
        "state",
        "Answer",
        [Choice::new("allow", "Allow"), Choice::new("deny", "Deny")],
    ))
    .field(form.switch("with_page", "If it needs its page, allow that for the same time"))
    .field(form.text("reason", "Reason"))
    .field(
        form.date("expires", "Until")
            .hint(format!("Empty means permanent. {}", guard.expiry_hint())),
    )
    .show(guard, tab)
}

fn add_page<'a>(viewer: &Viewer, form: &'a Form<'a>, username: &str) -> FormPage<'a> {
    let found = matches(viewer, form.values.get("permission"));
    let permission = match found.len() {
        1..=MOST_MATCHES => {
            let offered =
                found.iter().map(|it| Choice::new(&it.code, format!("{} ({})", it.title, it.code)));
            form.radios_only("permission", "Permission", offered)
        }
        _ => form
            .search_among(
                "permission",
                "Permission",
                choices::PERMISSIONS,
                choices::permissions(viewer),
            )
            .required(),
    };
    let sources = choices::sources(viewer);
    let source = (!sources.is_empty()).then(|| {
        form.select("source", "Source", sources)
            .or_none("Everywhere")
            .hint("Only for a permission that is decided for each source.")
    });
    form.page(format!("Add an override for {username}"), "Save override")
        .field(permission)
        .field(source)
        .button("Save for 7 days", "week", "1")
}

fn edit_page<'a>(viewer: &Viewer, form: &'a Form<'a>, it: &Override) -> FormPage<'a> {
    let (code, place) =
        (viewer.rules().catalog.code(it.permission), viewer.rules().on_source(it.source));
    let page = form
        .page(format!("Edit the override of {code}{place}"), "Save override")
        .fact("Lasts", viewer.lasting(&it.expires))
        .field(form.hidden("permission"))
        .field(form.hidden("source"));
    if it.expires.is_some() { page.button("Extend by 7 days", "week", "1") } else { page }
}
