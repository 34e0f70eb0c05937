//! VAPID (RFC 8292), which proves to a push service that this is the server that was subscribed to.

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD as BASE64;
use ring::rand::SystemRandom;
use ring::signature::{ECDSA_P256_SHA256_FIXED_SIGNING as ES256, EcdsaKeyPair, KeyPair};
use serde_json::json;
use url::Url;

use crate::domain::Timestamp;

/// Half of the 24 hours that push services accept, to allow for clock skew.
const TOKEN_LASTS_SECONDS: i64 = 12 * 3600;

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
        contact: &str,
        now: Timestamp,
    ) -> Result<String, String> {
        let audience = endpoint.origin().ascii_serialization();
        let claims = json!({"aud": audience, "exp": now.0 + TOKEN_LASTS_SECONDS, "sub": contact});
        let parts = [json!({"typ": "JWT", "alg": "ES256"}), claims];
        let signed = parts.map(|part| BASE64.encode(part.to_string())).join(".");
        let signature = self.0.sign(&SystemRandom::new(), signed.as_bytes());
        let signature = signature.map_err(|_| "The VAPID token could not be signed.")?;
        Ok(format!("vapid t={signed}.{}, k={}", BASE64.encode(signature), self.public()))
    }
}
