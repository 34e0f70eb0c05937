//! Where every way of signing in ends.

use crate::actions::auth::Ticket;
use crate::web::http::context::Visit;
use crate::web::pages::prelude::*;

/// On to `next`. Whatever the session must do first, the guard there will ask for.
pub(super) fn enter(visit: &Visit, ticket: Ticket, next: &str) -> Result<Reply> {
    let next = if ticket.awaits_code {
        link("/login/code", &[("next", next)])
    } else {
        visit.destination(next)?
    };
    Ok(Reply::redirect(next).beginning_session(ticket))
}
