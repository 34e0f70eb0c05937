//! Reads and replaces the ticket that a session holds.

use actix_session::Session;
use serde_json::{Map, Value};

use super::site::Site;
use crate::actions::auth::Ticket;

pub const TICKET: &str = "ticket";

/// The hash of the key under which a state was loaded. It is never stored.
pub const LOADED_AS: &str = "loaded_as";

pub type State = Map<String, Value>;

pub fn ticket(session: &Session) -> Option<Ticket> {
    session.get(TICKET).ok().flatten()
}

/// Of a session as it is stored.
pub fn ticket_in(state: &str) -> Option<Ticket> {
    serde_json::from_value(serde_json::from_str::<State>(state).ok()?.remove(TICKET)?).ok()
}

/// The session gets a new key, so one that was planted or seen before is worthless.
pub fn begin(site: &Site, session: &Session, ticket: &Ticket) {
    session.renew();
    match session.insert(TICKET, ticket) {
        Ok(()) => {
            site.replaced_sessions.0.lock().extend(session.get::<String>(LOADED_AS).ok().flatten())
        }
        Err(_) => session.purge(),
    }
}
