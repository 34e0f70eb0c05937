//! A client for an Apprise server's stateless API. Response bodies are never read, because they can
//! echo the secret target URL.

use reqwest::Method;
use reqwest::blocking::RequestBuilder;
use serde_json::json;

use super::http::{client, failed};

pub struct Apprise {
    pub base_url: String,
    /// `name:password`, or empty for no login.
    pub login: String,
}

impl Apprise {
    /// Sends to a single target, so that a retry never sends a duplicate to another target.
    pub fn notify(&self, target: &str, title: &str, body: &str) -> Result<(), String> {
        let body = if body.is_empty() { title } else { body };
        let message =
            json!({"urls": target, "title": title, "body": body, "type": "info", "format": "text"});
        let request = self.request(Method::POST, "notify")?;
        expect_200(request.header("content-type", "application/json").body(message.to_string()))
    }

    pub fn check_health(&self) -> Result<(), String> {
        expect_200(self.request(Method::GET, "status")?)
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

fn expect_200(request: RequestBuilder) -> Result<(), String> {
    match request.send().map_err(failed)?.status().as_u16() {
        200 => Ok(()),
        204 => Err("Apprise answered 204: it found no valid target, and sent nothing.".into()),
        424 => Err("Apprise answered 424: the target did not take the message.".into()),
        status => Err(format!("Apprise answered {status}.")),
    }
}
