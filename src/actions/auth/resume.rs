//! Resolves a session to its actor. This runs on every browser request.

use chrono::TimeDelta;

use super::client::{Client, PendingStep, Resumed, Ticket, check_address};
use super::second_factor;
use crate::access::Actor;
use crate::actions::change::impersonator;
use crate::actions::error::{Error, Result};
use crate::actions::panel::Panel;
use crate::store::Lookup;
use crate::store::auth::credentials::Credentials;

/// The time allowed for entering the one-time code after a correct password.
const TIME_FOR_A_CODE: TimeDelta = TimeDelta::minutes(10);

fn pending_step(actor: &Actor, ticket: &Ticket, credentials: &Credentials) -> Option<PendingStep> {
    let is_enrolled = credentials.totp_key.is_some();
    if is_enrolled && !ticket.has_second_factor {
        Some(PendingStep::Code)
    } else if credentials.must_change_password && credentials.has_password() {
        Some(PendingStep::NewPassword)
    } else {
        (!is_enrolled && second_factor::is_required(&actor.rules, actor.account.kind, credentials))
            .then_some(PendingStep::Enrolment)
    }
}

pub fn resume(panel: &Panel, ticket: &Ticket, client: &Client) -> Result<Resumed> {
    panel.database.look_up(|lookup| resume_from(lookup, ticket, client))
}

/// Returns the session's actor from the cache, or `None` on a miss or if the session is not active.
pub fn resume_from_cache(panel: &Panel, ticket: &Ticket, client: &Client) -> Option<Actor> {
    match panel.database.recall(|lookup| resume_from(lookup, ticket, client))? {
        Ok(Resumed::Active(actor)) => Some(actor),
        _ => None,
    }
}

fn resume_from(lookup: &mut Lookup<'_>, ticket: &Ticket, client: &Client) -> Result<Resumed> {
    let Some(login) = lookup.login(ticket.account)? else { return Ok(Resumed::Ended) };
    let (account, credentials) = (login.account.clone(), &login.credentials);
    let real = Actor { account, rules: lookup.rules.clone(), ..client.visitor() };
    let gave_up = ticket.awaits_code && ticket.opened_at.plus(TIME_FOR_A_CODE) <= real.now;
    if real.evaluator().inactive().is_some() || credentials.epoch != ticket.epoch || gave_up {
        return Ok(Resumed::Ended);
    }
    if let Err(refusal) = check_address(&real) {
        return Ok(Resumed::Refused(real, refusal));
    }
    if let Some(pending_step) = pending_step(&real, ticket, credentials) {
        return Ok(Resumed::Held(real, pending_step));
    }
    let Some(id) = ticket.acting_as else { return Ok(Resumed::Active(real)) };
    let target =
        lookup.login(id)?.filter(|it| real.scope().holds(&real.rules, it.account.position()));
    let Some(target) = target else {
        return Ok(Resumed::Refused(
            real,
            Error::refused("The account that you were impersonating is gone."),
        ));
    };
    let acting =
        Actor { account: target.account.clone(), real: Some(real.account.clone()), ..real.clone() };
    Ok(match impersonator::check_still_allowed(&acting) {
        Ok(()) => Resumed::Active(acting),
        Err(refusal) => Resumed::Refused(real, refusal),
    })
}
