//! The redirect that completes every sign-in method.

use crate::actions::auth::Ticket;
use crate::web::http::context::RequestContext;
use crate::web::pages::prelude::*;

/// Starts the session and redirects to `next`, or to the code page if a code is due. The guard at
/// `next` handles any other pending step.
pub(super) fn enter(context: &RequestContext, ticket: Ticket, next: &str) -> Result<Reply> {
    let next = if ticket.awaits_code {
        link("/login/code", &[("next", next)])
    } else {
        context.destination(next)?
    };
    Ok(Reply::redirect(next).beginning_session(ticket))
}
