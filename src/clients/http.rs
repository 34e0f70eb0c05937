//! Helpers shared by the HTTP clients.

use reqwest::blocking::{Client, ClientBuilder};
use reqwest::redirect::Policy;

use super::{TIMEOUT, told};

/// Redirects are off: one could send a secret, or a user's request, to an unchecked address.
pub fn client() -> ClientBuilder {
    Client::builder().redirect(Policy::none()).timeout(TIMEOUT).user_agent("Portreeve")
}

/// Describes the error without its URL, which may be a secret.
pub fn failed(error: reqwest::Error) -> String {
    match error.is_timeout() {
        true => format!("No answer within {} seconds.", TIMEOUT.as_secs()),
        false => format!("The request failed: {}", told(&error.without_url())),
    }
}
