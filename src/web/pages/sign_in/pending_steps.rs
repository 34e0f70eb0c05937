//! Pages for the steps that a session must complete before it can open anything else.

use super::enter::enter;
use crate::actions::auth::{PendingStep, Resumed, second_factor};
use crate::actions::{Actor, auth};
use crate::web::auth::guard::WithSession;
use crate::web::pages::account::authenticator;
use crate::web::pages::prelude::*;

/// Runs `page` if `pending_step` is the session's current step, and redirects otherwise.
fn held_for(
    context: &WithSession,
    pending_step: PendingStep,
    page: impl FnOnce(&Actor) -> Result<Reply>,
) -> Result<Reply> {
    match context.resume(&context.1)? {
        Resumed::Held(actor, held) if held == pending_step => page(&actor),
        Resumed::Held(_, other) => Ok(Reply::to_pending_step(other, context.query.get("next"))),
        _ => Ok(Reply::redirect(context.destination(context.query.get("next"))?)),
    }
}

pub fn code(context: &WithSession) -> Result<Reply> {
    held_for(context, PendingStep::Code, |actor| {
        let mut form = context.form([]);
        if let Some(ticket) = form.submit(|it| {
            second_factor::prove(
                context.panel(),
                &context.client,
                actor,
                &context.1,
                it.get("code"),
            )
        })? {
            return enter(context, ticket, context.query.get("next"));
        }
        form.values.set("code", "");
        form.page("Enter your code", "Continue")
            .field(
                form.text("code", "Code")
                    .completing("one-time-code")
                    .hint("Six digits from your authenticator app, or a recovery code.")
                    .required(),
            )
            .show_plain()
    })
}

pub fn new_password(context: &WithSession) -> Result<Reply> {
    held_for(context, PendingStep::NewPassword, |actor| {
        let mut form = context.form([]);
        let changed = form.submit(|it| {
            auth::change_forced_password(
                context.panel(),
                actor,
                &context.1,
                it.get("current_password"),
                it.get("new_password"),
            )
        })?;
        if let Some(ticket) = changed {
            return enter(context, ticket, context.query.get("next"));
        }
        form.page("Choose a new password", "Change password")
            .note("A manager has asked that you change it before you go on.")
            .field(form.password("current_password", "Current password").required())
            .field(form.new_password("new_password", "New password").required())
            .show_plain()
    })
}

pub fn enrol(context: &WithSession) -> Result<Reply> {
    held_for(context, PendingStep::Enrolment, |actor| {
        authenticator::enrolment(context, actor, None)
    })
}
