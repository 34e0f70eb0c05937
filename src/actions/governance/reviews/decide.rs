//! Stores a reviewer's verdicts. They change no access until the review is closed.

use super::lines::{END, KEEP, Line, REVOKE, open_for_change};
use crate::access::Actor;
use crate::actions::change::Change;
use crate::actions::change::notes::{Action, Values};
use crate::actions::error::{Error, Problems, Result};
use crate::domain::{Parsed, Timestamp, text};
use crate::store::governance::reviews::{self, Item};

pub struct Decision<'a> {
    pub position: i64,
    /// The line's version, as the reviewer saw it.
    pub version: &'a str,
    /// Empty leaves the line as it is.
    pub verdict: &'a str,
    pub ends: &'a str,
}

fn parse(
    actor: &Actor,
    line: &Line,
    decision: &Decision<'_>,
) -> Parsed<(&'static str, Option<Timestamp>)> {
    let ends = Timestamp::parse_expiry(decision.ends, actor.rules.settings.zone)?;
    let verdict = match decision.verdict {
        "" => END,
        typed => text::one_of("verdict", typed, [KEEP, REVOKE, END], |it| it)?,
    };
    match (verdict, ends) {
        (END, None) => Err("Enter the day on which it ends.".into()),
        // A date that was saved earlier may have passed since.
        (END, _) if line.verdict() == END && ends == line.item.ends_at => Ok((END, ends)),
        (END, Some(end)) if end <= actor.now => Err("This time has passed already.".into()),
        (END, Some(end)) if line.item.expires_at.is_some_and(|own| own < end) => {
            Err("It ends sooner than that already, and a review never extends a grant.".into())
        }
        (KEEP, Some(_)) if line.verdict() != END => {
            Err("Choose End on a date, or clear the date.".into())
        }
        _ => Ok((verdict, ends.filter(|_| verdict == END))),
    }
}

/// Returns how many verdicts have changed.
pub fn decide(change: &mut Change<'_>, id: i64, decisions: &[Decision<'_>]) -> Result<usize> {
    let (permit, target, lines) = open_for_change(change, id)?;
    let (mut problems, mut new) = (Problems::default(), Values::new());
    for decision in
        decisions.iter().filter(|it| !(it.verdict.is_empty() && it.ends.trim().is_empty()))
    {
        let line =
            lines.iter().find(|it| it.item.position == decision.position).ok_or(Error::NotFound)?;
        let Item { position, username, words, .. } = &line.item;
        if decision.version != line.version() {
            let cause = format!(
                "The {words} of {username} has changed meanwhile. Check it, and save again."
            );
            return Err(Error::conflict("", cause));
        }
        if !line.may_decide {
            return Err(Error::refused(format!(
                "You review only accounts of lower rank than yours, and {username} is not one."
            )));
        }
        let parsed = parse(&change.actor, line, decision)
            .map_err(|cause| format!("The {words} of {username}: {cause}"));
        let Some((verdict, ends_at)) = problems.check("", parsed) else { continue };
        if (verdict, ends_at) != (line.verdict(), line.item.ends_at) {
            let decided_by = change.actor.account.name.clone();
            let decided_on = line.fingerprint.clone();
            let item = Item {
                verdict: verdict.into(),
                ends_at,
                decided_by,
                decided_on,
                ..line.item.clone()
            };
            reviews::update_item(change.tx.write(permit), &item)?;
            let until = ends_at.map(|end| format!(" at {}", end.rfc3339())).unwrap_or_default();
            new.insert(format!("{position}. {username}: {words}"), format!("{verdict}{until}"));
        }
    }
    problems.into_result()?;
    let count = new.len();
    change.note_difference(Action::Modify, target, Values::new(), new);
    Ok(count)
}
