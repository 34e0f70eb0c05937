//! VAPID (RFC 8292), which proves to a push service that this is the server that was subscribed to.

use std::collections::BTreeMap;

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD as BASE64;
use parking_lot::Mutex;
use ring::rand::SystemRandom;
use ring::signature::{ECDSA_P256_SHA256_FIXED_SIGNING as ES256, EcdsaKeyPair, KeyPair};
use serde_json::json;
use url::Url;

use crate::domain::Timestamp;

/// Half of the 24 hours that push services accept, to allow for clock skew.
const TOKEN_LASTS_SECONDS: i64 = 12 * 3600;

const MOST_TOKENS_KEPT: usize = 1000;

/// Signed tokens by key and claims. Apple asks for a new one at most once an hour.
static TOKENS: Mutex<BTreeMap<String, String>> = Mutex::new(BTreeMap::new());

pub struct VapidKey(EcdsaKeyPair);

impl VapidKey {
    /// Generates a key, encoded as PKCS #8.
    #[expect(clippy::expect_used, reason = "nothing is safe without a source of randomness")]
    pub fn generate() -> Vec<u8> {
        let document = EcdsaKeyPair::generate_pkcs8(&ES256, &SystemRandom::new());
        document.expect("the system has a source of randomness").as_ref().into()
    }

    pub fn parse(pkcs8: &[u8]) -> Option<Self> {
        EcdsaKeyPair::from_pkcs8(&ES256, pkcs8, &SystemRandom::new()).ok().map(Self)
    }

    pub fn public(&self) -> String {
        BASE64.encode(self.0.public_key())
    }

    pub(super) fn authorization(
        &self,
        endpoint: &Url,
        contact: Option<&str>,
        now: Timestamp,
    ) -> Result<String, String> {
        let audience = endpoint.origin().ascii_serialization();
        // The expiry moves in steps of half its length, so the claims stay the same for hours.
        let expires = now.0 - now.0 % (TOKEN_LASTS_SECONDS / 2) + TOKEN_LASTS_SECONDS;
        let mut claims = json!({"aud": audience, "exp": expires});
        if let Some(contact) = contact {
            claims["sub"] = contact.into();
        }
        let parts = [json!({"typ": "JWT", "alg": "ES256"}), claims];
        let signed = parts.map(|part| BASE64.encode(part.to_string())).join(".");
        let (mut tokens, name) = (TOKENS.lock(), format!("{signed} {}", self.public()));
        if let Some(token) = tokens.get(&name) {
            return Ok(token.clone());
        }
        if tokens.len() >= MOST_TOKENS_KEPT {
            tokens.clear();
        }
        let signature = self.0.sign(&SystemRandom::new(), signed.as_bytes());
        let signature = signature.map_err(|_| "The VAPID token could not be signed.")?;
        let token = format!("vapid t={signed}.{}, k={}", BASE64.encode(signature), self.public());
        Ok(tokens.entry(name).or_insert(token).clone())
    }
}
