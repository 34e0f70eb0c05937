//! An account's Sources tab: one row for each source, with its level and what that allows.

use needs::users;

use super::header::{Header, Powers};
use super::lookup::{find, find_managed};
use super::matrix;
use super::no_effect::Notices;
use crate::access::{Effect, Evaluator, Permission, Source};
use crate::actions::accounts::{Record, SourceLevel};
use crate::actions::{OnField, accounts};
use crate::web::http::flash::Flash;
use crate::web::pages::explanation;
use crate::web::pages::prelude::*;

#[derive(Template)]
#[template(path = "users/sources.html")]
struct Tab<'a> {
    viewer: &'a Viewer,
    header: Header<'a>,
    rows: Rows<Row<'a>>,
}

#[derive(Template)]
#[template(path = "users/source_row.html")]
struct Row<'a> {
    viewer: &'a Viewer,
    source: &'a Source,
    /// `None` is Custom.
    level: Option<SourceLevel>,
    /// Whether a click would discard rules that Undo could not bring back, and so gets a review.
    has_custom_rules: bool,
    result: String,
    allows_any: bool,
    warnings: Vec<String>,
    /// Each level, and why the viewer cannot choose it.
    choices: Vec<(SourceLevel, Option<String>)>,
    action: String,
    matrix_url: String,
}

impl HtmlSafe for Row<'_> {}

#[derive(Template)]
#[template(path = "users/_source_set.html")]
struct Changed<'a> {
    row: Row<'a>,
    flash: Flash,
}

fn per_source(viewer: &Viewer) -> Vec<&Permission> {
    viewer.rules().catalog.listed().filter(|it| it.per_source).collect()
}

/// A URL under the tab that keeps its search and page.
fn url(viewer: &Viewer, record: &Record, ending: &str, more: &[(&str, &str)]) -> String {
    let kept = ["q", "page"].map(|name| (name, viewer.query.get(name)));
    link(&format!("/users/{}/sources{ending}", record.profile.id), &[&kept, more].concat())
}

impl<'a> Row<'a> {
    fn of(
        viewer: &'a Viewer,
        record: &Record,
        source: &'a Source,
        permissions: &[&Permission],
    ) -> Self {
        let (rules, account) = (viewer.rules(), record.account());
        let evaluator = Evaluator::new(rules, &account, viewer.actor.now);
        let [reads, writes] = [Effect::Read, Effect::Write].map(|effect| {
            let all = permissions.iter().filter(|it| it.effect == effect);
            (all.clone().filter(|it| evaluator.allows(it, Some(source.id))).count(), all.count())
        });
        let result = match (reads.0, writes.0) {
            (0, 0) => "No access".into(),
            (_, 0) => format!("{} of {} reads, no writes", reads.0, reads.1),
            _ => format!("{} of {} reads, {} of {} writes", reads.0, reads.1, writes.0, writes.1),
        };
        let obstacle = |level: SourceLevel| {
            obstacle(
                viewer,
                record,
                &level.applied_to(rules, record, source.id),
                source,
                permissions,
            )
        };
        Self {
            viewer,
            source,
            level: SourceLevel::nearest(rules, record, source.id),
            has_custom_rules: SourceLevel::exactly(rules, record, source.id).is_none(),
            result,
            allows_any: reads.0 + writes.0 > 0,
            warnings: Notices::of(viewer, record, |on| on == Some(source.id)).texts(),
            choices: SourceLevel::ALL.into_iter().map(|level| (level, obstacle(level))).collect(),
            action: url(viewer, record, "/level", &[("source", &source.name)]),
            matrix_url: link_by(
                format!("/users/{}/sources", record.profile.id),
                "source",
                &source.name,
            ),
        }
    }
}

/// Says why the viewer could not turn `before` into `after`. The change itself checks this again.
fn obstacle(
    viewer: &Viewer,
    before: &Record,
    after: &Record,
    source: &Source,
    permissions: &[&Permission],
) -> Option<String> {
    let (actor, [was, is]) = (&viewer.actor, [before, after].map(Record::account));
    let changes_own_rules =
        (&was.overrides, &was.blocks, &was.read_only) != (&is.overrides, &is.blocks, &is.read_only);
    if !actor.manages(was.position()) || was.is_root() {
        return Some("You cannot change this account's access.".into());
    }
    if changes_own_rules && !Powers::of(viewer).buttons(&before.profile).grant {
        return Some("This needs the permission users.override.".into());
    }
    if was.assignments != is.assignments && !actor.can::<users::AssignRoles>() {
        return Some("This needs the permission users.assign_roles.".into());
    }
    let (grantor, on) = (actor.grantor(), Some(source.id));
    let [was, is] =
        [&was, &is].map(|it| Evaluator::new(viewer.rules(), it, actor.now).as_if_active());
    let lacked = permissions
        .iter()
        .find(|it| is.allows(it, on) && !was.allows(it, on) && !grantor.holds(it, on))?;
    Some(format!("You do not hold {} here.", lacked.code))
}

pub fn tab(guard: &Guard<users::View>) -> Result<Reply> {
    let (record, source) = (find(guard)?, explanation::chosen_source(guard)?);
    if source.is_some() || guard.query.filled("everywhere").is_some() {
        return matrix::page(guard, &record, source);
    }
    let (wanted, permissions) = (guard.search(), per_source(guard));
    let sources = guard.rules().sources.in_order().filter(|it| wanted.finds(&it.name));
    let rows = guard
        .listing()
        .page_of(sources.collect())
        .map(|it| Row::of(guard, &record, it, &permissions));
    guard.page(
        &record.profile.username,
        &Tab { viewer: guard, header: Header::of(guard, &record), rows },
    )
}

/// An Undo request has the level in the URL instead of the form.
pub fn set_level(guard: &Guard<AnyOf<users::AssignRoles, users::Override>>) -> Result<Reply> {
    let (record, rules) = (find_managed(guard)?, guard.rules());
    let source = explanation::chosen_source(guard)?
        .and_then(|id| rules.sources.get(id))
        .ok_or(Error::NotFound)?;
    let back = Reply::redirect(url(guard, &record, "", &[]));
    if guard.posted.find("revise").is_some() {
        return Ok(back);
    }
    let level = SourceLevel::parse(guard.posted.find("level").unwrap_or(guard.query.get("level")))
        .on_field("level")?;
    let told = format!("{} is now “{}” on {}", record.profile.username, level.title(), source.name);
    let Some(was) = SourceLevel::exactly(rules, &record, source.id) else {
        if guard.is_htmx {
            return Err(Error::Stale);
        }
        return guard.change_after_review(|change| {
            accounts::set_source_level(change, &record, source.id, level)?;
            Ok(back.saying(format!("{told}.")))
        });
    };
    let after =
        guard.change(|change| accounts::set_source_level(change, &record, source.id, level))?;
    let row = Row::of(guard, &after, source, &per_source(guard));
    let undo = (was != level)
        .then(|| url(guard, &record, "/level", &[("source", &source.name), ("level", was.name())]));
    let flash =
        Flash { text: format!("{told}: {}.", row.result.to_lowercase()), undo, ..Flash::default() }
            .warning(&row.warnings);
    Ok(if guard.is_htmx { Reply::fragment(&Changed { row, flash }) } else { back.flashing(flash) })
}
