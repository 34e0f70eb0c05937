//! The audit trail's list and detail pages.

use super::prelude::*;
use crate::actions::audit;
use crate::actions::audit::{Action, Entry, Filter};
use crate::actions::change::notes;
use crate::domain::reserved::HIDDEN;
use crate::domain::{Timestamp, parse_date};
use crate::web::ui::links::Links;

/// The most fields shown per entry in the list. The entry's own page shows them all.
const FIELDS_LISTED: usize = 8;
const CHARACTERS_LISTED: usize = 500;

pub fn routes() -> Vec<Route> {
    vec![get("/audit", list).in_menu("System", "Audit", "audit"), get("/audit/{id}", entry)]
}

struct Row {
    entry: Entry,
    changes: Vec<(String, Option<String>, Option<String>)>,
    unlisted: usize,
    actor_url: Option<String>,
    target_url: Option<String>,
}

impl Row {
    fn of(viewer: &Viewer, links: &Links<'_>, entry: Entry, most: usize, longest: usize) -> Self {
        let shorten = |value: &str| match value.char_indices().nth(longest) {
            Some((end, _)) => format!("{}…", &value[..end]),
            None => value.to_owned(),
        };
        let (old, new) =
            (notes::stored_values(&entry.old_values), notes::stored_values(&entry.new_values));
        let all = notes::changes(&old, &new);
        let shorten =
            |value: &str| shorten(&Timestamp::localize_all(value, viewer.rules().settings.zone));
        let owned = |&(field, old, new): &(&str, Option<&str>, Option<&str>)| {
            (field.into(), old.map(shorten), new.map(shorten))
        };
        Self {
            changes: all.iter().take(most).map(owned).collect(),
            unlisted: all.len().saturating_sub(most),
            actor_url: links.account(entry.actor_id.filter(|_| entry.actor_name != HIDDEN)),
            target_url: target_url(viewer, links, &entry),
            entry,
        }
    }

    fn tone(&self) -> &'static str {
        match self.entry.action.as_str() {
            "refuse" | "delete" => "bad",
            "grant" | "create" => "good",
            "revoke" | "impersonate" => "warn",
            _ => "",
        }
    }
}

fn links<'a>(viewer: &'a Viewer, reader: &mut Reader<'_>, entries: &[Entry]) -> Result<Links<'a>> {
    Links::to(viewer, reader, entries.iter().flat_map(|it| [it.actor_id, it.account_id]))
}

/// Roles and sources are looked up by name, because an entry does not store their ids.
fn target_url(viewer: &Viewer, links: &Links<'_>, entry: &Entry) -> Option<String> {
    let (actor, rules, name) = (&viewer.actor, viewer.rules(), &entry.target_name);
    match entry.target_kind.as_str() {
        "reseller" => links.reseller(entry.reseller_id),
        "role" if actor.can::<needs::permissions::View>() => {
            let role =
                rules.roles.find(name).filter(|it| actor.position().sees(rules, it.tenant))?;
            Some(format!("/permissions/{}", role.id))
        }
        "source" if actor.can::<needs::sources::View>() => {
            Some(format!("/sources/{}", rules.sources.find(name)?.id))
        }
        _ => links.account(entry.account_id),
    }
}

#[derive(Template)]
#[template(path = "audit/entries.html")]
pub struct Entries<'a> {
    viewer: &'a Viewer,
    rows: Rows<Row>,
}

impl HtmlSafe for Entries<'_> {}

impl<'a> Entries<'a> {
    pub fn load(viewer: &'a Viewer, filter: &Filter) -> Result<Self> {
        let (links, rows) = viewer.read(|reader| {
            let rows = audit::list(reader, filter, &viewer.listing())?;
            Ok((links(viewer, reader, &rows.items)?, rows))
        })?;
        Ok(Self {
            viewer,
            rows: rows
                .map(|entry| Row::of(viewer, &links, entry, FIELDS_LISTED, CHARACTERS_LISTED)),
        })
    }
}

/// The days `from` and `to` in a list's URL, both included.
pub fn period(viewer: &Viewer) -> Result<(Option<Timestamp>, Option<Timestamp>)> {
    let zone = viewer.rules().settings.zone;
    let (from, to) =
        (viewer.query.parsed("from", parse_date)?, viewer.query.parsed("to", parse_date)?);
    Ok((from.map(|day| Timestamp::start_of(day, zone)), to.map(|day| Timestamp::end_of(day, zone))))
}

#[derive(Template)]
#[template(path = "audit/list.html")]
struct List<'a> {
    filters: Vec<Field>,
    entries: Entries<'a>,
}

pub fn filter(viewer: &Viewer) -> Result<Filter> {
    let ([actor, target, action], (from, until)) = (
        ["actor", "target", "action"].map(|name| viewer.query.get(name).to_owned()),
        period(viewer)?,
    );
    Ok(Filter { actor, target, action, from, until, account: None })
}

fn list(guard: &Guard<needs::audit::View>) -> Result<Reply> {
    let (entries, form) = (Entries::load(guard, &filter(guard)?)?, guard.filters());
    let actions =
        Action::ALL.map(|action| Choice::new(action.name(), action.name().replace('_', " ")));
    let filters = vec![
        form.text("actor", "Actor"),
        form.text("target", "Target"),
        form.select("action", "Action", actions).or_none("Any"),
        form.date("from", "From"),
        form.date("to", "To"),
    ];
    guard.page("Audit", &List { filters, entries })
}

#[derive(Template)]
#[template(path = "audit/entry.html")]
struct Detail<'a> {
    viewer: &'a Viewer,
    row: Row,
}

fn entry(guard: &Guard<needs::audit::View>) -> Result<Reply> {
    let id = guard.id()?;
    let entry = guard.read(|reader| audit::find(reader, id))?;
    let links = guard.read(|reader| links(guard, reader, std::slice::from_ref(&entry)))?;
    guard.page(
        "Audit entry",
        &Detail { viewer: guard, row: Row::of(guard, &links, entry, usize::MAX, usize::MAX) },
    )
}
