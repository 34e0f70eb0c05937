//! Closes a review: applies its verdicts, and fixes its report.

use super::lines::{END, KEEP, Line, REVOKE, find, open_for_change};
use crate::access::{Grant, Granted};
use crate::actions::accounts::{lookup, writes};
use crate::actions::change::notes::{Action, Values, values};
use crate::actions::change::{Change, Permit};
use crate::actions::error::{Error, Result};
use crate::actions::spreadsheets;
use crate::domain::{Timestamp, secret};
use crate::store::auth::identities;
use crate::store::governance::reviews::{self, Item};

pub fn close(change: &mut Change<'_>, id: i64) -> Result<()> {
    let (permit, target, lines) = open_for_change(change, id)?;
    let (own, mut items) = (change.actor.account.clone(), Vec::new());
    let is_unjudged =
        |it: &Line| it.item.account_id == own.id && it.grant.is_some() && it.verdict().is_empty();
    if lines.iter().any(is_unjudged) && find(&mut change.reader(), id)?.0.started_by != own.name {
        return Err(Error::refused(
            "Your own grants in this review have no verdict yet, so someone else must close it.",
        ));
    }
    for line in lines {
        let outcome = apply(change, permit, &line)?.into();
        let mut item = Item { outcome, ..line.item.clone() };
        // A verdict on a grant that has changed since does not count.
        if line.verdict().is_empty() {
            (item.verdict, item.decided_by, item.ends_at) = Default::default();
        }
        reviews::update_item(change.tx.write(permit), &item)?;
        items.push(item);
    }
    let (csv, by) = (spreadsheets::review(&items), change.actor.account.name.clone());
    reviews::close(change.tx.write(permit), id, &by, change.actor.now, &csv)?;
    let new = values([
        ("review", id.to_string()),
        ("state", "closed".into()),
        ("report SHA-256", secret::digest(&csv)),
    ]);
    change.note(Action::Modify, target, Values::new(), new);
    Ok(())
}

/// Returns the outcome.
fn apply(change: &mut Change<'_>, permit: Permit, line: &Line) -> Result<&'static str> {
    let Some(grant) = line.grant else { return Ok("Gone meanwhile") };
    let (ends, outcome) = match line.verdict() {
        KEEP => return Ok("Kept"),
        // The next sign-in would give a removed role again, but leaves an ended one alone.
        REVOKE if comes_from_sso(change, &line.item)? => (Some(change.actor.now), "Revoked"),
        REVOKE => (None, "Revoked"),
        END => (line.item.ends_at, "Given an end"),
        _ if line.has_changed() => return Ok("Changed meanwhile, and left alone"),
        _ => return Ok("Not reviewed, and left alone"),
    };
    end_grant(change, permit, &line.item, grant, ends).map(|()| outcome)
}

fn comes_from_sso(change: &mut Change<'_>, item: &Item) -> Result<bool> {
    let mapped = identities::mapped_roles(&mut change.tx, change.actor.scope(), item.account_id)?;
    Ok(item.source_id.is_none() && item.role_id.is_some_and(|role| mapped.contains(&role)))
}

/// With no `end`, the grant is removed.
fn end_grant(
    change: &mut Change<'_>,
    permit: Permit,
    item: &Item,
    grant: Grant,
    end: Option<Timestamp>,
) -> Result<()> {
    let before = lookup::find_managed(change, item.account_id)?;
    let mut after = before.clone();
    let stays = |what: Granted, source, expires: &mut Option<Timestamp>| {
        if (what, source) != (grant.what, grant.source) {
            return true;
        }
        *expires = end;
        end.is_some()
    };
    after.assignments.retain_mut(|it| stays(Granted::Role(it.role), it.source, &mut it.expires));
    after
        .overrides
        .retain_mut(|it| stays(Granted::Permission(it.permission), it.source, &mut it.expires));
    writes::write(change, permit, Some(&before), after).map(drop)
}
