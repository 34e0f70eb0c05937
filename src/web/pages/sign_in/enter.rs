//! Where every way of signing in ends.

use crate::actions::auth::Ticket;
use crate::web::http::context::RequestContext;
use crate::web::pages::prelude::*;

/// On to `next`. Whatever the session must do first, the guard there will ask for.
pub(super) fn enter(context: &RequestContext, ticket: Ticket, next: &str) -> Result<Reply> {
    let next = if ticket.awaits_code {
        link("/login/code", &[("next", next)])
    } else {
        context.destination(next)?
    };
    Ok(Reply::redirect(next).beginning_session(ticket))
}
