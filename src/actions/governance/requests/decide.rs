//! Approves, rejects or withdraws a request.

use super::granting::{Approval, beyond_approver};
use super::queries::find;
use crate::access::Actor;
use crate::access::needs::approvals;
use crate::actions::accounts::{lookup, writes};
use crate::actions::change::notes::values;
use crate::actions::change::{Change, Permit};
use crate::actions::error::{Error, OnField, Result};
use crate::actions::notifications::inbox;
use crate::actions::notifications::outbox::Text;
use crate::domain::text::name_in_notice;
use crate::domain::{Timestamp, text};
use crate::store::accounts::Record;
use crate::store::governance::requests;
use crate::store::governance::requests::{APPROVED, OPEN, REJECTED, Request, WITHDRAWN};

/// Leaves room for the request's number in an override's reason.
pub(super) const LONGEST_TEXT: usize = 450;
pub(super) const TOPIC: &str = "Access request";

pub(super) fn check_in_person(actor: &Actor, to: &str) -> Result<()> {
    match actor.real {
        Some(_) => Err(Error::refused(format!("You cannot {to} while impersonating."))),
        None => Ok(()),
    }
}

pub fn check_may_decide(actor: &Actor, asker: &Record) -> Result<Permit> {
    actor.require::<approvals::Approve>()?;
    check_in_person(actor, "decide on a request")?;
    if asker.profile.id == actor.account.id {
        return Err(Error::refused("Nobody decides on their own request."));
    }
    actor.require_rank_over(&actor.rules, &asker.account())
}

fn check_open(request: &Request, now: Timestamp) -> Result<()> {
    match request.state_at(now) {
        OPEN => Ok(()),
        state => {
            Err(Error::conflict("", format!("This request is no longer open: it is {state}.")))
        }
    }
}

/// `hours` may be fewer than were asked for, or empty for all of them.
pub fn approve(change: &mut Change<'_>, id: i64, hours: &str, note: &str) -> Result<Request> {
    let (mut request, asker) = find(&mut change.reader(), id)?;
    let (permit, rules) = (check_may_decide(&change.actor, &asker)?, change.rules());
    check_open(&request, change.actor.now)?;
    let hours = match hours.trim() {
        "" => request.hours,
        typed => text::whole_number(typed, request.hours as u32).on_field("hours")?.into(),
    };
    if asker.account().is_root() {
        return Err(Error::conflict("", "Root holds everything already."));
    }
    let approval = Approval::by(&change.actor, &rules, &request, hours);
    let (after, until) = (approval.applied_to(&asker).map_err(as_conflict)?, approval.until);
    if let Some(code) = beyond_approver(&change.actor, &asker, &after) {
        return Err(Error::refused(format!(
            "This would give {code}, which you do not hold permanently yourself."
        )));
    }
    if after != asker {
        writes::write(change, permit, Some(&asker), after)?;
    }
    request.granted_until = Some(until);
    settle(change, permit, request, &asker, APPROVED, note)
}

/// What was valid when it was asked for now conflicts with the account.
fn as_conflict(error: Error) -> Error {
    Error::conflict("", error.map_fields(|_| String::new()).to_string())
}

pub fn reject(change: &mut Change<'_>, id: i64, note: &str) -> Result<Request> {
    let (request, asker) = find(&mut change.reader(), id)?;
    let permit = check_may_decide(&change.actor, &asker)?;
    check_open(&request, change.actor.now)?;
    settle(change, permit, request, &asker, REJECTED, note)
}

pub fn withdraw(change: &mut Change<'_>, id: i64) -> Result<Request> {
    let (request, asker) = find(&mut change.reader(), id)?;
    let permit = change.actor.require_own_sign_in("withdraw a request")?;
    if asker.profile.id != change.actor.account.id {
        return Err(Error::refused("Only the account that asked can withdraw a request."));
    }
    check_open(&request, change.actor.now)?;
    settle(change, permit, request, &asker, WITHDRAWN, "")
}

fn settle(
    change: &mut Change<'_>,
    permit: Permit,
    request: Request,
    asker: &Record,
    state: &str,
    note: &str,
) -> Result<Request> {
    let (rules, decided_by) = (change.rules(), change.actor.account.name.clone());
    let note = text::paragraph(note, LONGEST_TEXT).on_field("note")?;
    let request = Request {
        state: state.into(),
        decided_by,
        decided_at: Some(change.actor.now),
        note,
        ..request
    };
    requests::update(change.tx.write(permit), &request)?;
    let (words, field) =
        (request.what().words(&rules, request.source_id), format!("request {}", request.id));
    let new =
        values([(field.as_str(), format!("{state}: the {words}")), ("note", request.note.clone())]);
    change.note_saved(
        lookup::target(change, &asker.profile),
        Some(values([(field.as_str(), OPEN.into())])),
        new,
    );
    if state != WITHDRAWN {
        let until =
            request.granted_until.map(|end| format!(" until {}", end.local(rules.settings.zone)));
        let decider = name_in_notice(&request.decided_by);
        let mut body = format!("{decider} has {state} it{}.", until.unwrap_or_default());
        if !request.note.is_empty() {
            body += &format!("\n\nTheir note: {}", text::remark_in_message(&request.note));
        }
        let asked = request.what().words_in_notice(&rules, request.source_id);
        let message = Text::new(format!("Your request for the {asked} is {state}"), body);
        inbox::tell(change, permit, &asker.profile, TOPIC, None, &message)?;
    }
    Ok(request)
}
