//! Helpers shared by the HTTP clients.

use std::io::Read;

use chrono::DateTime;
use reqwest::Certificate;
use reqwest::blocking::{Client, ClientBuilder, RequestBuilder};
use reqwest::redirect::Policy;
use serde_json::Value;

use super::failure::{Failure, Retry};
use super::tls::LOCAL_ROOTS;
use super::{TIMEOUT, told};
use crate::domain::{Timestamp, text};

const LARGEST_ANSWER: u64 = 1024 * 1024;
const LONGEST_RETRY_AFTER: i64 = 24 * 3600;

/// Redirects are off: one could send a secret, or a user's request, to an unchecked address.
pub(super) fn client() -> ClientBuilder {
    let roots = LOCAL_ROOTS.iter().filter_map(|der| Certificate::from_der(der).ok());
    let builder = roots.fold(Client::builder(), ClientBuilder::add_root_certificate);
    builder.redirect(Policy::none()).timeout(TIMEOUT).user_agent("Portreeve")
}

/// Describes the error without its URL, which may be a secret.
pub(super) fn failed(error: reqwest::Error) -> String {
    match error.is_timeout() {
        true => format!("No answer within {} seconds.", TIMEOUT.as_secs()),
        false => format!("The request failed: {}", told(&error.without_url())),
    }
}

pub struct Answer {
    pub status: u16,
    pub body: Vec<u8>,
    retry_after: i64,
}

pub fn get(url: &str) -> Result<Answer, String> {
    send(client().build().map_err(failed)?.get(url))
}

pub(super) fn send(request: RequestBuilder) -> Result<Answer, String> {
    // The client's timeout restarts with each read, so also set one for the whole request.
    let response = request.timeout(TIMEOUT).send().map_err(failed)?;
    let header = response.headers().get("retry-after").and_then(|it| it.to_str().ok());
    let retry_after = header.and_then(|it| seconds_until(it, Timestamp::now())).unwrap_or(0);
    let (status, mut body) = (response.status().as_u16(), Vec::new());
    // The status has told whether the message was taken, so a body that breaks off is no failure.
    let _ = response.take(LARGEST_ANSWER).read_to_end(&mut body);
    Ok(Answer { status, body, retry_after })
}

fn seconds_until(retry_after: &str, now: Timestamp) -> Option<i64> {
    let of_date = || Some(DateTime::parse_from_rfc2822(retry_after).ok()?.timestamp() - now.0);
    retry_after.parse().ok().or_else(of_date).map(|it| it.clamp(0, LONGEST_RETRY_AFTER))
}

impl Answer {
    pub(super) fn json(&self) -> Value {
        serde_json::from_slice(&self.body).unwrap_or_default()
    }

    /// A 4xx is final, except for those that say to come back: 408, 424, 425 and 429.
    pub(super) fn failure(&self, why: String) -> Failure {
        let is_final =
            (400..500).contains(&self.status) && ![408, 424, 425, 429].contains(&self.status);
        Failure { why, retry: if is_final { Retry::Never } else { Retry::After(self.retry_after) } }
    }

    /// Names the status and the service's `reason`, without any part of `secret` that it repeats.
    pub(super) fn refusal(&self, service: &str, reason: &str, secret: &str) -> Failure {
        let mut reason: String = reason.trim().chars().take(2000).collect();
        let mut parts: Vec<&str> =
            secret.split(|it: char| !it.is_alphanumeric()).filter(|it| it.len() >= 4).collect();
        parts.sort_by_key(|part| std::cmp::Reverse(part.len()));
        parts.into_iter().for_each(|part| reason = reason.replace(part, "…"));
        let said =
            if reason.is_empty() { ".".into() } else { format!(": {}", text::quoted(&reason)) };
        self.failure(format!("{service} answered {}{said}", self.status))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn retry_after_is_seconds_or_a_date_and_at_most_a_day() {
        let now = Timestamp(1_930_089_600);
        assert_eq!(seconds_until("120", now), Some(120));
        assert_eq!(seconds_until("Sat, 01 Mar 2031 00:10:00 GMT", now), Some(600));
        assert_eq!(seconds_until("999999999", now), Some(LONGEST_RETRY_AFTER));
        assert_eq!(seconds_until("soon", now), None);
    }
}
