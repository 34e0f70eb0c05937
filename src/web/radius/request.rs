//! Reads the attributes of a RADIUS packet from the JSON that `rlm_rest` sends.

use std::collections::HashMap;
use std::net::Ipv4Addr;

use serde::Deserialize;
use serde_json::Value;

use crate::actions::network::accounting::{MOST_BYTES, Record, Status, Traffic};
use crate::actions::network::logins::{Login, Purpose};
use crate::actions::{Error, Result};
use crate::domain::network::normal_mac;
use crate::domain::{NasId, Timestamp};

const LONGEST_VALUE: usize = 253;
/// A stated delay counts only up to this, because some routers send their uptime or the date.
const LONGEST_DELAY_SECONDS: i64 = 7 * 86_400;

#[derive(Deserialize)]
pub struct Request(HashMap<String, Attribute>);

#[derive(Deserialize)]
struct Attribute {
    value: Vec<Value>,
}

impl Request {
    pub fn parse(body: &[u8]) -> Result<Self> {
        // The parser's own message could quote a password.
        serde_json::from_slice(body)
            .map_err(|_| Error::invalid("", "The body is not the JSON that rlm_rest sends."))
    }

    fn all(&self, name: &str) -> &[Value] {
        self.0.get(name).map_or(&[], |it| &it.value)
    }

    fn word(&self, name: &str) -> Option<&str> {
        self.all(name).first()?.as_str()
    }

    /// `rlm_rest` escapes a string byte by byte, so each character stands for one byte.
    fn bytes(&self, name: &str) -> Vec<u8> {
        let bytes = self.word(name).unwrap_or_default().chars().map(u8::try_from);
        let bytes: Option<Vec<u8>> = bytes.map(|byte| byte.ok()).collect();
        bytes.filter(|it| it.len() <= LONGEST_VALUE).unwrap_or_default()
    }

    fn number(&self, name: &str) -> i64 {
        let number = self.all(name).first().and_then(Value::as_u64);
        number.and_then(|it| u32::try_from(it).ok()).unwrap_or_default().into()
    }

    fn station(&self) -> String {
        normal_mac(&String::from_utf8_lossy(&self.bytes("Calling-Station-Id")))
    }

    fn purpose(&self) -> Option<Purpose> {
        match self.word("Service-Type") {
            Some("Framed-User") => Some(Purpose::Line),
            Some(_) => Some(Purpose::Console),
            None if self.word("Framed-Protocol").is_some() => Some(Purpose::Line),
            // Cisco sends no Service-Type for a login unless it is told to.
            None => self.bytes("NAS-Port-Id").starts_with(b"tty").then_some(Purpose::Console),
        }
    }

    pub fn login(&self) -> Login {
        let name = String::from_utf8(self.bytes("User-Name")).unwrap_or_default();
        Login { name, station: self.station(), purpose: self.purpose() }
    }

    /// Returns `None` for a record that says nothing about a session.
    pub fn record(&self, nas: NasId, now: Timestamp) -> Option<Record> {
        let session_id = self.bytes("Acct-Session-Id");
        let status = match self.word("Acct-Status-Type")? {
            "Accounting-On" | "Accounting-Off" => Status::Restart,
            _ if session_id.is_empty() => return None,
            "Start" => Status::Start,
            "Interim-Update" => Status::Update,
            "Stop" => Status::Stop,
            _ => return None,
        };
        let total = |direction: &str| {
            let [high, low] =
                ["Gigawords", "Octets"].map(|it| self.number(&format!("Acct-{direction}-{it}")));
            high.saturating_mul(1 << 32).saturating_add(low).min(MOST_BYTES)
        };
        let delay = Some(self.number("Acct-Delay-Time")).filter(|&it| it <= LONGEST_DELAY_SECONDS);
        let address = self.word("Framed-IP-Address").and_then(|it| it.parse::<Ipv4Addr>().ok());
        let cause = self.word("Acct-Terminate-Cause").unwrap_or_default().chars();
        Some(Record {
            nas,
            status,
            at: Timestamp(now.0 - delay.unwrap_or_default()),
            session_id,
            user_name: self.bytes("User-Name"),
            classes: self
                .all("Class")
                .iter()
                .take(8)
                .filter_map(|it| octets(it.as_str()?))
                .collect(),
            address: address.map(|it| it.to_string()).unwrap_or_default(),
            mac: self.station(),
            session_seconds: self.number("Acct-Session-Time"),
            // The router's input is the subscriber's upload.
            totals: Traffic { download: total("Output"), upload: total("Input") },
            end_cause: cause.filter(char::is_ascii_graphic).take(40).collect(),
        })
    }
}

fn octets(text: &str) -> Option<Vec<u8>> {
    let digits = text.strip_prefix("0x").filter(|it| it.len() <= 2 * LONGEST_VALUE)?;
    digits
        .as_bytes()
        .chunks(2)
        .map(|pair| u8::from_str_radix(str::from_utf8(pair).ok()?, 16).ok())
        .collect()
}
