//! What a session may be asked for before it gets anywhere else.

use super::enter::enter;
use crate::actions::auth::{Hurdle, Resumed, second_factor};
use crate::actions::{Actor, auth};
use crate::web::auth::guard::WithSession;
use crate::web::pages::account::authenticator;
use crate::web::pages::prelude::*;

/// Runs `page` only while that is what the session is held for.
fn held_for(
    visit: &WithSession,
    hurdle: Hurdle,
    page: impl FnOnce(&Actor) -> Result<Reply>,
) -> Result<Reply> {
    match visit.resume(&visit.1)? {
        Resumed::Held(actor, held) if held == hurdle => page(&actor),
        Resumed::Held(_, other) => Ok(Reply::to_hurdle(other, visit.query.get("next"))),
        _ => Ok(Reply::redirect(visit.destination(visit.query.get("next"))?)),
    }
}

pub fn code(visit: &WithSession) -> Result<Reply> {
    held_for(visit, Hurdle::Code, |actor| {
        let mut form = visit.form([]);
        if let Some(ticket) = form.submit(|it| {
            second_factor::prove(visit.panel(), &visit.client, actor, &visit.1, it.get("code"))
        })? {
            return enter(visit, ticket, visit.query.get("next"));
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

pub fn new_password(visit: &WithSession) -> Result<Reply> {
    held_for(visit, Hurdle::NewPassword, |actor| {
        let mut form = visit.form([]);
        let changed = form.submit(|it| {
            auth::change_forced_password(
                visit.panel(),
                actor,
                &visit.1,
                it.get("current_password"),
                it.get("new_password"),
            )
        })?;
        if let Some(ticket) = changed {
            return enter(visit, ticket, visit.query.get("next"));
        }
        form.page("Choose a new password", "Change password")
            .note("A manager has asked that you change it before you go on.")
            .field(form.password("current_password", "Current password").required())
            .field(form.new_password("new_password", "New password").required())
            .show_plain()
    })
}

pub fn enrol(visit: &WithSession) -> Result<Reply> {
    held_for(visit, Hurdle::Enrolment, |actor| authenticator::enrolment(visit, actor, None))
}
