//! Sends email over SMTP.

use std::io;
use std::time::Duration;

use lettre::message::Mailbox;
use lettre::message::header::{ContentType, MIME_VERSION_1_0};
use lettre::transport::smtp::Error;
use lettre::transport::smtp::authentication::Credentials;
use lettre::transport::smtp::client::{Certificate, Tls, TlsParameters};
use lettre::transport::smtp::extension::ClientId;
use lettre::{Address, Message, SmtpTransport, Transport};

use super::failure::Failure;
use super::tls::LOCAL_ROOTS;
use super::{TIMEOUT, told};

/// RFC 5321's wait for the answer to a message. Giving up sooner sends the recipient copies.
const PATIENCE_FOR_QUEUED_MAIL: Duration = Duration::from_secs(600);

pub struct Mailer {
    pub host: String,
    pub port: u16,
    /// `starttls`, `tls` or `none`.
    pub security: String,
    pub username: String,
    pub password: String,
    pub sender_name: String,
    pub sender_address: String,
    /// The panel's public host name, if it has one.
    pub own_host: Option<String>,
    /// Whether someone is waiting for the result.
    pub is_awaited: bool,
}

impl Mailer {
    /// Sends plain text, so that user input is never interpreted as markup. `id` must be unique to
    /// the message and the same at each attempt, so that a receiver can drop a copy.
    pub fn send(&self, id: &str, to: &str, subject: &str, body: &str) -> Result<(), Failure> {
        let message = Message::builder()
            .from(Mailbox::new(Some(self.sender_name.clone()), address(&self.sender_address)?))
            .to(Mailbox::new(None, address(to)?))
            .subject(subject)
            .message_id(Some(format!("<{id}@{}>", self.domain()?)))
            .header(MIME_VERSION_1_0)
            .header(ContentType::TEXT_PLAIN)
            .body(body.to_owned())
            .map_err(|error| Failure::permanent(told(&error)))?;
        self.transport()?.send(&message).map(drop).map_err(|error| self.failure(&error))
    }

    /// Connects and logs in, and sends nothing.
    pub fn check(&self) -> Result<(), Failure> {
        match self.transport()?.test_connection().map_err(|error| self.failure(&error))? {
            true => Ok(()),
            false => Err("The mail server hung up.".into()),
        }
    }

    /// The sender's domain, in ASCII.
    fn domain(&self) -> Result<String, Failure> {
        let sender = address(&self.sender_address)?;
        Ok(url::Host::parse(sender.domain()).map_or(sender.domain().into(), |it| it.to_string()))
    }

    fn patience(&self) -> Duration {
        if self.is_awaited { TIMEOUT } else { PATIENCE_FOR_QUEUED_MAIL }
    }

    fn transport(&self) -> Result<SmtpTransport, Failure> {
        let parameters = || {
            let roots =
                LOCAL_ROOTS.iter().filter_map(|der| Certificate::from_der(der.clone()).ok());
            let builder = roots.fold(TlsParameters::builder(self.host.clone()), |all, it| {
                all.add_root_certificate(it)
            });
            builder.build().map_err(|error| told(&error))
        };
        let tls = match self.security.as_str() {
            "none" => Tls::None,
            "tls" => Tls::Wrapper(parameters()?),
            _ => Tls::Required(parameters()?),
        };
        // Some relays refuse a client that greets them with an address instead of a name.
        let greeting = ClientId::Domain(self.own_host.clone().map_or_else(|| self.domain(), Ok)?);
        let mut relay = SmtpTransport::builder_dangerous(&self.host)
            .port(self.port)
            .tls(tls)
            .hello_name(greeting);
        if !self.username.is_empty() {
            relay =
                relay.credentials(Credentials::new(self.username.clone(), self.password.clone()));
        }
        Ok(relay.timeout(Some(self.patience())).build())
    }

    fn failure(&self, error: &Error) -> Failure {
        let cause = std::error::Error::source(error).and_then(|it| it.downcast_ref::<io::Error>());
        // A read that times out is reported as one that would block.
        if error.is_timeout() || cause.is_some_and(|it| it.kind() == io::ErrorKind::WouldBlock) {
            return format!("No answer within {} seconds.", self.patience().as_secs()).into();
        }
        if error.is_permanent() { Failure::permanent(told(error)) } else { told(error).into() }
    }
}

fn address(typed: &str) -> Result<Address, Failure> {
    typed.parse().map_err(|_| {
        Failure::permanent(format!("{typed:?} is not an address that mail can go to or from"))
    })
}
