//! Sends WhatsApp messages through Ultramsg.

use std::io::Read;

use serde_json::Value;

use super::TIMEOUT;
use super::http::{client, failed};

const LONGEST_BODY: usize = 4096;
const LARGEST_REPLY: u64 = 64 * 1024;

pub struct Ultramsg {
    pub base_url: String,
    pub instance: String,
    pub token: String,
}

impl Ultramsg {
    /// Success only means that Ultramsg accepted the message. It queues messages while
    /// the phone is unlinked.
    pub fn send(&self, to: &str, body: &str) -> Result<(), String> {
        let body: String = body.chars().take(LONGEST_BODY).collect();
        let url = format!("{}/{}/messages/chat", self.base_url, self.instance);
        // The client's timeout restarts with each read, so also set one for the whole request.
        let request = client().build().map_err(failed)?.post(url).timeout(TIMEOUT);
        let fields = [("token", self.token.as_str()), ("to", to), ("body", &body)];
        let response = request.form(&fields).send().map_err(failed)?;
        let (status, mut reply) = (response.status(), Vec::new());
        if response.take(LARGEST_REPLY).read_to_end(&mut reply).is_err() {
            return Err("Ultramsg's reply broke off.".into());
        }
        let reply: Value = serde_json::from_slice(&reply).unwrap_or_default();
        match &reply["error"] {
            Value::Null if !status.is_success() => {
                Err(format!("Ultramsg answered {}.", status.as_u16()))
            }
            Value::Null if reply["sent"] == "true" || reply["sent"] == true => Ok(()),
            Value::Null => Err("Ultramsg's reply does not say that the message was sent.".into()),
            Value::String(error) => Err(self.refusal(error)),
            error => Err(self.refusal(&error.to_string())),
        }
    }

    fn refusal(&self, error: &str) -> String {
        let error = error.replace(&self.token, "(token)");
        format!("Ultramsg refused it: {}", crate::domain::text::quoted(&error))
    }
}
