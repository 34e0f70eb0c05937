//! Alerts that apps post on a source.

use super::inbox;
use super::outbox::Text;
use super::receivers::{RECEIVE, receives};
use crate::access::{Evaluator, dangerously_unscoped};
use crate::actions::change::Change;
use crate::actions::change::notes::{Target, values};
use crate::actions::error::{Error, Problems, Result};
use crate::actions::policy::who_can;
use crate::domain::notifications::lines;
use crate::domain::{SourceId, text};
use crate::store;

const PUBLISH: &str = "alerts.publish";

/// Sends an alert to everyone who may receive it on this source. Sources belong to no chain, so the
/// recipients are not limited to the actor's scope.
pub fn publish(change: &mut Change<'_>, source: &str, title: &str, body: &str) -> Result<()> {
    let (rules, now) = (change.rules(), change.actor.now);
    let found = rules.sources.find(source);
    // Only an actor who may publish on any source can tell that a source does not exist.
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
        let account = record.account();
        let evaluator = Evaluator::new(&rules, &account, now);
        if receives(evaluator, source.id) {
            change.actor.uses.iter().for_each(|uses| uses.note(evaluator, permission));
            inbox::tell(change, permit, &record.profile, "Alert", Some(source.id), &message)?;
            told += 1;
        }
    }
    // The text is not audited, because readers of the audit trail may lack access to the source.
    let new = values([("recipients", told.to_string())]);
    change.note_saved(Target::global("alert", &source.name), None, new);
    Ok(())
}
