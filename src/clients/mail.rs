//! Sends email over SMTP.

use lettre::message::Mailbox;
use lettre::message::header::ContentType;
use lettre::transport::smtp::authentication::Credentials;
use lettre::{Message, SmtpTransport, Transport};

use super::{TIMEOUT, told};

pub struct Mailer {
    pub host: String,
    pub port: u16,
    /// `starttls`, `tls` or `none`.
    pub security: String,
    pub username: String,
    pub password: String,
    pub sender_name: String,
    pub sender_address: String,
}

impl Mailer {
    /// Sends plain text, so that user input is never interpreted as markup.
    pub fn send(&self, to: &str, subject: &str, body: &str) -> Result<(), String> {
        let address = |typed: &str| {
            typed
                .parse()
                .map_err(|_| format!("{typed:?} is not an address that mail can go to or from"))
        };
        let message = Message::builder()
            .from(Mailbox::new(Some(self.sender_name.clone()), address(&self.sender_address)?))
            .to(Mailbox::new(None, address(to)?))
            .subject(subject)
            .header(ContentType::TEXT_PLAIN)
            .body(body.to_owned())
            .map_err(|error| told(&error))?;
        let relay = match self.security.as_str() {
            "none" => Ok(SmtpTransport::builder_dangerous(&self.host)),
            "tls" => SmtpTransport::relay(&self.host),
            _ => SmtpTransport::starttls_relay(&self.host),
        };
        let mut relay = relay.map_err(|error| told(&error))?.port(self.port).timeout(Some(TIMEOUT));
        if !self.username.is_empty() {
            relay =
                relay.credentials(Credentials::new(self.username.clone(), self.password.clone()));
        }
        relay.build().send(&message).map(drop).map_err(|error| told(&error))
    }
}
