//! What the clients that speak HTTP share.

use reqwest::blocking::{Client, ClientBuilder};
use reqwest::redirect::Policy;

use super::{TIMEOUT, told};

/// A redirect would take a secret, or a user's request, somewhere that nobody checked.
pub fn client() -> ClientBuilder {
    Client::builder().redirect(Policy::none()).timeout(TIMEOUT).user_agent("Portreeve")
}

/// Without the URL, which may be a secret.
pub fn failed(error: reqwest::Error) -> String {
    match error.is_timeout() {
        true => format!("No answer within {} seconds.", TIMEOUT.as_secs()),
        false => format!("The request failed: {}", told(&error.without_url())),
    }
}
