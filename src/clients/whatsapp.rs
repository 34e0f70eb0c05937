//! Sends WhatsApp messages through Ultramsg.

use serde_json::Value;

use super::failure::Failure;
use super::http::{client, failed, send};

const LONGEST_BODY: usize = 4096;

pub struct Ultramsg {
    pub base_url: String,
    pub instance: String,
    pub token: String,
}

impl Ultramsg {
    /// Success only means that Ultramsg accepted the message. It queues messages while
    /// the phone is unlinked.
    pub fn send(&self, to: &str, body: &str) -> Result<(), Failure> {
        let body: String = body.chars().take(LONGEST_BODY).collect();
        let url = format!("{}/{}/messages/chat", self.base_url, self.instance);
        let fields = [("token", self.token.as_str()), ("to", to), ("body", &body)];
        let answer = send(client().build().map_err(failed)?.post(url).form(&fields))?;
        let reply = answer.json();
        Err(answer.failure(match &reply["error"] {
            Value::Null if !(200..300).contains(&answer.status) => {
                format!("Ultramsg answered {}.", answer.status)
            }
            Value::Null if reply["sent"] == "true" || reply["sent"] == true => return Ok(()),
            Value::Null => "Ultramsg's reply does not say that the message was sent.".into(),
            Value::String(error) => self.refusal(error),
            error => self.refusal(&error.to_string()),
        }))
    }

    fn refusal(&self, error: &str) -> String {
        let error = error.replace(&self.token, "(token)");
        format!("Ultramsg refused it: {}", crate::domain::text::quoted(&error))
    }
}
