//! A client for an Apprise server's stateless API.

use reqwest::Method;
use reqwest::blocking::RequestBuilder;
use serde_json::json;

use super::failure::Failure;
use super::http::{client, failed, send};

pub struct Apprise {
    pub base_url: String,
    /// `name:password`, or empty for no login.
    pub login: String,
}

impl Apprise {
    /// Sends to a single target, so that a retry never sends a duplicate to another target.
    pub fn notify(&self, target: &str, title: &str, body: &str) -> Result<(), Failure> {
        let body = if body.is_empty() { title } else { body };
        // Otherwise a service such as Discord or Pushover refuses a message that is over its limit.
        let urls = format!("{target}?overflow=truncate");
        let message =
            json!({"urls": urls, "title": title, "body": body, "type": "info", "format": "text"});
        let request = self.request(Method::POST, "notify")?;
        expect_200(
            request.header("content-type", "application/json").body(message.to_string()),
            target,
        )
    }

    pub fn check_health(&self) -> Result<(), Failure> {
        expect_200(self.request(Method::GET, "status")?, "")
    }

    fn request(&self, method: Method, path: &str) -> Result<RequestBuilder, String> {
        let url = format!("{}/{path}", self.base_url);
        let request = client().build().map_err(failed)?.request(method, url);
        Ok(match self.login.split_once(':') {
            Some((name, password)) => request.basic_auth(name, Some(password)),
            None => request,
        })
    }
}

fn expect_200(request: RequestBuilder, target: &str) -> Result<(), Failure> {
    let answer = send(request.header("accept", "application/json"))?;
    // The rest of the body is Apprise's log, which can repeat the target.
    let reason = answer.json()["error"].as_str().map(String::from);
    match (answer.status, reason) {
        (200, _) => Ok(()),
        (204, _) => Err(Failure::permanent(
            "Apprise answered 204: it found no valid target, and sent nothing.",
        )),
        (424, None) => {
            Err(answer.failure("Apprise answered 424: the target did not take the message.".into()))
        }
        (_, reason) => Err(answer.refusal("Apprise", &reason.unwrap_or_default(), target)),
    }
}
