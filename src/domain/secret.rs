//! The installation's secret key, and random tokens.

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD as BASE64;
use chacha20poly1305::aead::Aead;
use chacha20poly1305::{XChaCha20Poly1305, XNonce};
use hmac::{Hmac, KeyInit, Mac};
use sha2::{Digest, Sha256};
use subtle::ConstantTimeEq;

use super::Parsed;

/// Every use names a purpose, so a value signed or encrypted for one is invalid for any other.
pub struct SecretKey(Hmac<Sha256>);

impl SecretKey {
    pub fn parse(key: &str) -> Parsed<Self> {
        if key.chars().count() < 32 {
            return Err("The secret key must have 32 characters or more.".into());
        }
        Hmac::new_from_slice(key.as_bytes()).map(Self).map_err(|error| error.to_string())
    }

    pub fn derive(&self, purpose: &str, message: &[u8]) -> [u8; 32] {
        let mac = self.0.clone().chain_update(purpose).chain_update([0]).chain_update(message);
        mac.finalize().into_bytes().into()
    }

    pub fn sign(&self, purpose: &str, message: &str) -> String {
        hex(&self.derive(purpose, message.as_bytes()))
    }

    /// Encrypts and authenticates.
    #[expect(clippy::expect_used, reason = "encryption fails only past 256 GiB")]
    pub fn seal(&self, purpose: &str, plain: &[u8]) -> String {
        let nonce = XNonce::from(random_bytes::<24>());
        let sealed = self.cipher(purpose).encrypt(&nonce, plain).expect("shorter than 256 GiB");
        BASE64.encode([&nonce[..], &sealed].concat())
    }

    pub fn open(&self, purpose: &str, sealed: &str) -> Option<Vec<u8>> {
        let bytes = BASE64.decode(sealed).ok()?;
        let (nonce, rest) = bytes.split_first_chunk::<24>()?;
        self.cipher(purpose).decrypt(&XNonce::from(*nonce), rest).ok()
    }

    fn cipher(&self, purpose: &str) -> XChaCha20Poly1305 {
        XChaCha20Poly1305::new(&self.derive("cipher", purpose.as_bytes()).into())
    }
}

#[expect(clippy::expect_used, reason = "nothing is safe without a source of randomness")]
pub fn random_bytes<const N: usize>() -> [u8; N] {
    let mut bytes = [0; N];
    getrandom::fill(&mut bytes).expect("the system has a source of randomness");
    bytes
}

/// 256 random bits, safe in URLs and cookies.
pub fn random_token() -> String {
    BASE64.encode(random_bytes::<32>())
}

/// SHA-256 in hex. A fast hash is enough for storing random tokens, which are too long to guess.
pub fn digest(bytes: impl AsRef<[u8]>) -> String {
    hex(&sha256(bytes))
}

pub fn sha256(bytes: impl AsRef<[u8]>) -> [u8; 32] {
    Sha256::digest(bytes).into()
}

/// Compares in constant time.
pub fn same(one: &str, other: &str) -> bool {
    one.as_bytes().ct_eq(other.as_bytes()).into()
}

pub fn hex(bytes: &[u8]) -> String {
    let digit = |nibble: u8| char::from(b"0123456789abcdef"[usize::from(nibble)]);
    bytes.iter().flat_map(|byte| [digit(byte >> 4), digit(byte & 15)]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sealed_value_opens_only_with_its_key_and_purpose() {
        let key = SecretKey::parse(&"a".repeat(32)).unwrap();
        let other = SecretKey::parse(&"b".repeat(32)).unwrap();
        let sealed = key.seal("flash", b"hello");
        assert_eq!(key.open("flash", &sealed).unwrap(), b"hello");
        assert_eq!(key.open("form", &sealed), None);
        assert_eq!(other.open("flash", &sealed), None);
    }
}
