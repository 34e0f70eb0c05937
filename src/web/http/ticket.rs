//! Reads and replaces the ticket that a session holds.

use actix_session::Session;
use serde_json::{Map, Value};

use super::site::Site;
use crate::actions::auth::Ticket;

pub const TICKET: &str = "ticket";

/// The state entry that holds the hash of the session's key after loading. It is never stored.
pub const LOADED_AS: &str = "loaded_as";

pub type State = Map<String, Value>;

pub fn ticket(session: &Session) -> Option<Ticket> {
    session.get(TICKET).ok().flatten()
}

/// Reads the ticket from a session's stored JSON state.
pub fn ticket_in(state: &str) -> Option<Ticket> {
    serde_json::from_value(serde_json::from_str::<State>(state).ok()?.remove(TICKET)?).ok()
}

/// Stores the ticket under a new session key, which makes a planted or leaked key useless.
pub fn begin(site: &Site, session: &Session, ticket: &Ticket) {
    session.renew();
    match session.insert(TICKET, ticket) {
        Ok(()) => {
            site.replaced_sessions.0.lock().extend(session.get::<String>(LOADED_AS).ok().flatten())
        }
        Err(_) => session.purge(),
    }
}
