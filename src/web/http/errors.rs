//! Every failure, mapped once to a status and a message.

use actix_web::http::StatusCode;

use crate::actions::Error;

pub const UNAVAILABLE: &str =
    "The database is busy or cannot be reached, so nothing was changed. Try again in a moment.";

const IN_DOUBT: &str = "The database did not confirm this change: it was saved whole, or not at all. \
    Look before you try again.";

pub const TOO_SLOW: &str =
    "The request stalled or arrived too slowly, so nothing was changed. Try again.";

pub enum Failure {
    Action(Error),
    /// A POST without this session's CSRF token.
    Forged,
    TooLarge {
        limit: usize,
    },
    TooSlow,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Action(error)
    }
}

pub fn status(error: &Error) -> StatusCode {
    match error {
        Error::NotFound => StatusCode::NOT_FOUND,
        Error::Invalid(_) => StatusCode::UNPROCESSABLE_ENTITY,
        Error::Conflict(_) | Error::Stale => StatusCode::CONFLICT,
        Error::Refused(_) => StatusCode::FORBIDDEN,
        Error::Throttled { .. } => StatusCode::TOO_MANY_REQUESTS,
        Error::Upstream(_) | Error::Unavailable(_) => StatusCode::SERVICE_UNAVAILABLE,
    }
}

/// The message for the user. Database error details go only to the log.
pub fn message(error: &Error) -> String {
    if let Error::Unavailable(cause) = error {
        tracing::error!("the database failed: {cause}");
        return if cause.is_in_doubt() { IN_DOUBT } else { UNAVAILABLE }.into();
    }
    error.to_string()
}

pub fn retry_after(error: &Error) -> Option<i64> {
    match error {
        Error::Throttled { seconds, .. } => Some(*seconds),
        Error::Unavailable(_) => Some(5),
        _ => None,
    }
}

pub const NO_VALID_TOKEN: &str = "Send a token that is valid, as Authorization: Bearer TOKEN.";
