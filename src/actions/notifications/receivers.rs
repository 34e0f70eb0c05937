//! Who may receive a source's alerts.

use crate::access::{Actor, Evaluator, Source};
use crate::domain::SourceId;

pub const RECEIVE: &str = "alerts.receive";

pub(super) fn receives(evaluator: Evaluator<'_>, source: SourceId) -> bool {
    let permission = evaluator.rules.catalog.find(RECEIVE);
    evaluator.rules.sources.get(source).is_some()
        && permission.is_some_and(|permission| evaluator.allows(permission, Some(source)))
}

fn holds(actor: &Actor, code: &str, source: SourceId) -> bool {
    actor.rules.catalog.find(code).is_some_and(|it| actor.is_allowed(it, Some(source)))
}

/// Returns the sources whose alerts the actor may receive, sorted by name.
pub fn received_by(actor: &Actor) -> Vec<&Source> {
    let mut sources = actor.rules.sources.sorted();
    sources.retain(|source| holds(actor, RECEIVE, source.id));
    sources
}
