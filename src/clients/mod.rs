//! Clients of other services, one file each. A failure comes back as a sentence for an operator.

pub mod apprise;
mod http;
pub mod mail;
pub mod oidc;
pub mod probe;
pub mod push;
pub mod whatsapp;

use std::time::Duration;

const TIMEOUT: Duration = Duration::from_secs(10);

/// An error with its causes, which is where these libraries say what really happened.
fn told(error: &dyn std::error::Error) -> String {
    let causes = std::iter::successors(Some(error), |error| error.source());
    let mut sentences: Vec<String> =
        causes.map(|cause| cause.to_string().chars().take(200).collect()).collect();
    sentences.dedup_by(|later, earlier| earlier.contains(later.as_str()));
    sentences.join(": ")
}
