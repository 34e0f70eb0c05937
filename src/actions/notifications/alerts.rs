//! Alerts that apps post on a source.

use super::{inbox, outbox::Text};
use crate::{
    access::{Judge, Source, dangerously_unscoped},
    actions::{
        Actor, Change, Error, Problems, Result,
        audit::{Target, values},
        policy::who_can,
    },
    domain::{SourceId, notifications::lines, text},
    store,
};

pub const RECEIVE: &str = "alerts.receive";
const PUBLISH: &str = "alerts.publish";

pub(super) fn receives(judge: Judge<'_>, source: SourceId) -> bool {
    let permission = judge.rules.catalog.find(RECEIVE);
    judge.rules.sources.get(source).is_some()
        && permission.is_some_and(|permission| judge.allows(permission, Some(source)))
}

fn holds(actor: &Actor, code: &str, source: SourceId) -> bool {
    actor.rules.catalog.find(code).is_some_and(|it| actor.is_allowed(it, Some(source)))
}

/// In the order of their names.
pub fn received_by(actor: &Actor) -> Vec<&Source> {
    let mut sources = actor.rules.sources.sorted();
    sources.retain(|source| holds(actor, RECEIVE, source.id));
    sources
}

/// Sources belong to no chain, so the alert reaches their holders in every scope.
pub fn publish(change: &mut Change<'_>, source: &str, title: &str, body: &str) -> Result<()> {
    let (rules, now) = (change.rules(), change.actor.now);
    let found = rules.sources.find(source);
    // A missing source looks different only to someone who could publish on any source.
    let permit =
        change.actor.require_on(PUBLISH, found.map_or(SourceId::ANY_OTHER, |it| it.id), source)?;
    let source = found.ok_or(Error::NotFound)?;
    let mut problems = Problems::default();
    let title = text::line(title, 200)
        .and_then(|it| if it.is_empty() { Err("Enter a title.".into()) } else { Ok(it) });
    let title = problems.check("title", title).unwrap_or_default();
    let body = problems.check("body", lines(body, 4000)).unwrap_or_default();
    problems.into_result()?;

    let permission = rules.catalog.find(RECEIVE).ok_or(Error::NotFound)?;
    let candidates = who_can::candidates_for(&mut change.tx, permission)?;
    let (message, mut told) = (Text::new(title, body), 0);
    for record in store::accounts::find_all(&mut change.tx, dangerously_unscoped(), &candidates)? {
        if receives(Judge::new(&rules, &record.account(), now), source.id) {
            inbox::tell(change, permit, &record.profile, "Alert", Some(source.id), &message)?;
            told += 1;
        }
    }
    // Without the text: reading the audit trail is not holding the source.
    let new = values([("recipients", told.to_string())]);
    change.note_saved(Target::global("alert", &source.name), None, new);
    Ok(())
}
