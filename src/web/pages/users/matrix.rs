//! An account's overrides on one source, or on all of them, as a matrix of toggles.

use super::header::{Header, Powers};
use super::lookup::find_managed;
use super::no_effect::Notices;
use crate::access::{Account, Catalog, Effect, Evaluator, PANEL_APP, Permission, State};
use crate::actions::accounts::{Record, SourceAccess};
use crate::actions::{OnField, accounts};
use crate::domain::SourceId;
use crate::web::http::flash::Flash;
use crate::web::pages::explanation;
use crate::web::pages::prelude::*;

/// Each column's heading, and the final code segments that belong in that column.
const COLUMNS: [(&str, &[&str]); 4] = [
    ("Read", &["read", "view"]),
    ("Write", &["write", "edit"]),
    ("View on map", &["view_on_map", "map"]),
    ("Delete", &["delete"]),
];
/// How many features outside the columns a row shows. The rest are set on the Permissions tab.
const OTHERS_SHOWN: usize = 8;

#[derive(Template)]
#[template(path = "users/matrix.html")]
struct Page<'a> {
    viewer: &'a Viewer,
    header: Header<'a>,
    source: Option<SourceId>,
    no_effect: Notices,
    may_edit_rules: bool,
    rows: Rows<Row<'a>>,
}

#[derive(Template)]
#[template(path = "users/matrix_row.html")]
struct Row<'a> {
    page: &'a Permission,
    columns: [Option<Cell<'a>>; COLUMNS.len()],
    others: Vec<Cell<'a>>,
}

impl HtmlSafe for Row<'_> {}

struct Cell<'a> {
    permission: &'a Permission,
    state: State,
    choices: [(State, bool); 3],
    allowed: bool,
    why: String,
}

#[derive(Template)]
#[template(path = "users/_matrix_toggled.html")]
struct Toggled<'a> {
    viewer: &'a Viewer,
    row: Row<'a>,
    no_effect: Notices,
    flash: Flash,
}

/// Returns the matrix's rows: the per-source resources and, in the global view, also the other
/// pages of each app that has such resources.
fn resources(catalog: &Catalog, on_a_source: bool) -> Vec<&Permission> {
    let has_sources = |app: &&str| {
        *app != PANEL_APP && catalog.listed().any(|it| it.per_source && it.app == *app)
    };
    let apps: Vec<&str> =
        catalog.apps().iter().map(|app| app.id.as_str()).filter(has_sources).collect();
    let heads = catalog.categories().into_iter().flatten();
    heads.filter(|it| it.per_source || (!on_a_source && apps.contains(&it.app.as_str()))).collect()
}

/// A URL under the tab that keeps the matrix's source, search and page.
fn url(viewer: &Viewer, record: &Record, ending: &str, set: &str) -> String {
    let kept = ["source", "everywhere", "q", "page"].map(|name| (name, viewer.query.get(name)));
    link(
        &format!("/users/{}/sources{ending}", record.profile.id),
        &[&kept[..], &[("set", set)]].concat(),
    )
}

pub fn page(viewer: &Viewer, record: &Record, source: Option<SourceId>) -> Result<Reply> {
    let (header, wanted) = (Header::of(viewer, record), viewer.search());
    let mut pages = resources(&viewer.rules().catalog, source.is_some());
    pages.retain(|page| page.matches(&wanted));
    let rows =
        viewer.listing_of(30).page_of(pages).map(|page| Row::of(viewer, record, page, source));
    let may_assign = viewer.actor.can::<needs::users::AssignRoles>()
        && viewer.actor.manages(record.profile.position());
    let may_edit_rules =
        (may_assign || (header.buttons.grant && source.is_some())) && !record.account().is_root();
    let no_effect = Notices::of(viewer, record, |on| on == source);
    viewer.page(
        &record.profile.username,
        &Page { viewer, header, source, no_effect, may_edit_rules, rows },
    )
}

impl<'a> Row<'a> {
    fn of(
        viewer: &'a Viewer,
        record: &Record,
        page: &'a Permission,
        source: Option<SourceId>,
    ) -> Self {
        let (account, editable) =
            (record.account(), Powers::of(viewer).buttons(&record.profile).grant);
        let cell = |it: &'a Permission| Cell::of(viewer, &account, it, source, editable);
        let mut row = Row { page, columns: Default::default(), others: Vec::new() };
        row.columns[usize::from(page.effect == Effect::Write)] = Some(cell(page));
        for feature in viewer.rules().catalog.under(page) {
            let last_word = feature.code.rsplit(['.', ':', '/']).next().unwrap_or_default();
            match COLUMNS.iter().position(|(_, words)| words.contains(&last_word)) {
                Some(column) if row.columns[column].is_none() => {
                    row.columns[column] = Some(cell(feature))
                }
                _ if row.others.len() < OTHERS_SHOWN => row.others.push(cell(feature)),
                _ => {}
            }
        }
        row
    }

    /// The page's title without its verb, which is the column's heading: "Channel 0" for "Read channel 0".
    fn resource(&self) -> String {
        let title = &self.page.title;
        let rest = ["Read the ", "View the ", "Read ", "View "]
            .into_iter()
            .find_map(|verb| title.strip_prefix(verb));
        let Some(rest) = rest.filter(|it| !it.starts_with("on ")) else { return title.clone() };
        rest.chars().take(1).flat_map(char::to_uppercase).chain(rest.chars().skip(1)).collect()
    }
}

impl<'a> Cell<'a> {
    fn of(
        viewer: &Viewer,
        account: &Account,
        permission: &'a Permission,
        source: Option<SourceId>,
        editable: bool,
    ) -> Self {
        let evaluator = Evaluator::new(viewer.rules(), account, viewer.actor.now);
        let (rule, state) =
            (evaluator.decide(permission, source, None), state_of(evaluator, permission, source));
        let may_allow =
            !permission.is_above(account) && viewer.actor.grantor().holds(permission, source);
        Self {
            permission,
            state,
            choices: State::ALL.map(|it| (it, editable && (it != State::Allow || may_allow))),
            allowed: rule.allows(),
            why: evaluator.verdict(permission, rule).text,
        }
    }
}

fn state_of(evaluator: Evaluator<'_>, permission: &Permission, source: Option<SourceId>) -> State {
    match evaluator.account.override_of(permission.id, source).filter(|it| it.is_live(evaluator.at))
    {
        Some(it) if it.allow => State::Allow,
        Some(_) => State::Deny,
        None => State::Inherit,
    }
}

/// Saves one override. `set` is a permission's id and a state, in the form or, for Undo, in the URL.
pub fn toggle(guard: &Guard<needs::users::Override>) -> Result<Reply> {
    let (record, source, catalog) =
        (find_managed(guard)?, explanation::chosen_source(guard)?, &guard.rules().catalog);
    let set = guard.posted.find("set").unwrap_or(guard.query.get("set"));
    let (id, state) =
        set.split_once(':').ok_or_else(|| Error::invalid("set", "Choose a permission's state."))?;
    let permission = id.parse().ok().and_then(|id| catalog.get(id)).ok_or(Error::NotFound)?;
    let state = State::parse(state).on_field("set")?;
    let access = SourceAccess { states: vec![(permission.id, state)], ..SourceAccess::default() };
    let (after, warnings) = guard.change(|change| {
        Ok((
            accounts::set_source_access(change, record.profile.id, source, &access)?,
            change.warn_of_grants_without_effect(),
        ))
    })?;
    let before = record.account();
    let was = state_of(Evaluator::new(guard.rules(), &before, guard.actor.now), permission, source);
    // Undo could not bring back a reason or an expiry.
    let was_plain = before
        .override_of(permission.id, source)
        .is_none_or(|it| it.reason.is_empty() && it.expires.is_none());
    let flash = Flash {
        text: format!(
            "“{}” is now {} for {}{}.",
            permission.title,
            state.title(),
            before.name,
            guard.rules().on_source(source)
        ),
        undo: (was != state && was_plain)
            .then(|| url(guard, &record, "/state", &format!("{id}:{}", was.name()))),
        ..Flash::default()
    }
    .warning(&warnings);
    let head = catalog.head_of(permission);
    if !guard.is_htmx {
        return Ok(Reply::redirect(format!("{}#row-{}", url(guard, &record, "", ""), head.id))
            .flashing(flash));
    }
    let (row, no_effect) =
        (Row::of(guard, &after, head, source), Notices::of(guard, &after, |on| on == source));
    Ok(Reply::fragment(&Toggled { viewer: guard, row, no_effect, flash }))
}

impl Page<'_> {
    fn url(&self, ending: &str) -> String {
        url(self.viewer, self.header.record, ending, "")
    }

    fn roles(&self) -> String {
        let here = self
            .header
            .record
            .assignments
            .iter()
            .filter(|it| it.source == self.source && it.is_live(self.viewer.actor.now));
        Vec::from_iter(here.map(|it| self.viewer.rules().roles.name(it.role))).join(", ")
    }

    fn limit(&self) -> &'static str {
        match self.source {
            Some(on) if self.header.record.blocks.contains(&on) => "Blocked",
            Some(on) if self.header.record.read_only.contains(&on) => "Read-only",
            _ => "",
        }
    }
}
