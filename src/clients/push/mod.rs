//! Web Push (RFC 8030).

mod encryption;
mod vapid;

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD as BASE64;
use serde::{Deserialize, Serialize};
use serde_json::json;

pub use self::vapid::VapidKey;
use super::failure::Failure;
use super::http::{client, failed, send};
use crate::domain::notifications::endpoint;
use crate::domain::{IpList, Parsed, Timestamp};

const KEPT_FOR_SECONDS: u32 = 24 * 3600;

/// A push subscription as the browser provides it, with the keys in base64url.
#[derive(Serialize, Deserialize)]
pub struct Subscription {
    pub endpoint: String,
    pub p256dh: String,
    pub auth: String,
}

pub enum Pushed {
    Accepted,
    /// The subscription has ended, and will never work again.
    Gone,
}

pub struct Pusher {
    pub key: VapidKey,
    /// A `mailto:` or `https:` URL, if there is one that a push service could use.
    pub contact: Option<String>,
    pub allowed: IpList,
}

impl Subscription {
    /// Encrypts an empty message, because only a key agreement shows that the key is on the curve.
    pub fn check_keys(&self) -> Parsed<()> {
        self.encrypt(b"").map(drop)
    }

    fn encrypt(&self, plain: &[u8]) -> Parsed<Vec<u8>> {
        let decode = |text: &str| BASE64.decode(text.trim_end_matches('=')).ok();
        let keys = decode(&self.p256dh).zip(decode(&self.auth).filter(|auth| auth.len() == 16));
        keys.and_then(|(key, auth)| encryption::encrypt(&key, &auth, plain).ok())
            .ok_or("The subscription's keys are not valid.".into())
    }
}

impl Pusher {
    pub fn send(&self, to: &Subscription, title: &str, body: &str) -> Result<Pushed, Failure> {
        let url = endpoint::parse(&to.endpoint, &self.allowed)?;
        let addresses = url.socket_addrs(|| None).ok().filter(|found| !found.is_empty());
        let addresses = addresses.ok_or("The endpoint's name has no address.")?;
        addresses.iter().try_for_each(|it| endpoint::check_address(it.ip(), &self.allowed))?;
        // Pin the checked addresses: a second DNS lookup, here or by a proxy, could return others.
        let host = url.host_str().unwrap_or_default();
        let client = client().no_proxy().resolve_to_addrs(host, &addresses);
        let request = client.build().map_err(failed)?.post(url.clone());
        let request = request
            .header(
                "authorization",
                self.key.authorization(&url, self.contact.as_deref(), Timestamp::now())?,
            )
            .header("content-encoding", "aes128gcm")
            .header("content-type", "application/octet-stream")
            .header("ttl", KEPT_FOR_SECONDS)
            .body(to.encrypt(payload(title, body).as_bytes())?);
        let answer = send(request)?;
        match answer.status {
            200..=202 => Ok(Pushed::Accepted),
            404 | 410 => Ok(Pushed::Gone),
            _ => {
                // Apple gives a reason and Mozilla a message, while Google answers in plain text.
                let (json, text) = (answer.json(), String::from_utf8_lossy(&answer.body));
                let reason = json["reason"].as_str().or(json["message"].as_str()).unwrap_or(&text);
                Err(answer.refusal("The push service", reason, &url[url::Position::BeforePath..]))
            }
        }
    }
}

/// Truncates the body to a size that every push service accepts. The inbox has the full text.
fn payload(title: &str, body: &str) -> String {
    let mut payload = json!({"title": title, "body": body}).to_string();
    let mut kept = body;
    while payload.len() > encryption::LONGEST_PLAIN && !kept.is_empty() {
        kept = &kept[..kept.floor_char_boundary(kept.len() * 9 / 10)];
        payload = json!({"title": title, "body": format!("{kept}…")}).to_string();
    }
    payload
}
