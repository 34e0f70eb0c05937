//! Clients for external services. Errors are returned as sentences that an operator can read.

pub mod apprise;
pub mod disconnect;
mod failure;
pub mod http;
pub mod mail;
pub mod oidc;
pub mod probe;
pub mod push;
mod tls;
pub mod whatsapp;

use std::time::Duration;

pub use self::failure::{Failure, Retry};

const TIMEOUT: Duration = Duration::from_secs(10);

/// Formats an error with its chain of sources, where these libraries put the real cause.
fn told(error: &dyn std::error::Error) -> String {
    let causes = std::iter::successors(Some(error), |error| error.source());
    let mut sentences: Vec<String> =
        causes.map(|cause| cause.to_string().chars().take(200).collect()).collect();
    sentences.dedup_by(|later, earlier| earlier.contains(later.as_str()));
    sentences.join(": ")
}
