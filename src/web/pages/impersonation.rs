//! Routes that start and stop impersonation.

use super::prelude::*;
use crate::actions::auth;
use crate::actions::auth::{Ticket, impersonation};
use crate::domain::secret;
use crate::web::auth::guard::WithSession;

pub fn routes() -> Vec<Route> {
    vec![post("/users/{id}/impersonate", start), post("/impersonation/stop", stop)]
}

fn start(
    guard: &Guard<AnyOf<needs::users::Impersonate, needs::resellers::Impersonate>>,
) -> Result<Reply> {
    let (id, ticket) = (guard.id()?, guard.ticket.clone().ok_or(Error::NotFound)?);
    guard.change(|change| impersonation::start(change, id))?;
    // A new CSRF token stops a form open in another tab from being sent as the other user.
    Ok(Reply::redirect("/").beginning_session(Ticket {
        acting_as: Some(id),
        csrf: secret::random_token(),
        ..ticket
    }))
}

fn stop(context: &WithSession) -> Result<Reply> {
    let ticket = auth::sessions::stop_impersonating(context.panel(), &context.1, &context.client)?;
    Ok(Reply::redirect("/").beginning_session(ticket).saying("You are yourself again."))
}
