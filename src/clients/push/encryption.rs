//! RFC 8291: one `aes128gcm` record that only the subscribed browser can read.

use ring::aead::{AES_128_GCM, Aad, LessSafeKey, Nonce, UnboundKey};
use ring::agreement::{ECDH_P256, EphemeralPrivateKey, UnparsedPublicKey, agree_ephemeral};
use ring::error::Unspecified;
use ring::hkdf::{HKDF_SHA256, Salt};
use ring::rand::SystemRandom;

use crate::domain::secret::random_bytes;

const RECORD_SIZE: u32 = 4096;
/// The longest plaintext that fits in 4096 bytes with the header, the delimiter and the tag.
pub const LONGEST_PLAIN: usize = 3993;

pub fn encrypt(browser_key: &[u8], auth: &[u8], plain: &[u8]) -> Result<Vec<u8>, Unspecified> {
    let private = EphemeralPrivateKey::generate(&ECDH_P256, &SystemRandom::new())?;
    let (public, salt) = (private.compute_public_key()?, random_bytes::<16>());
    let info = [b"WebPush: info\0", browser_key, public.as_ref()].concat();
    let peer = UnparsedPublicKey::new(&ECDH_P256, browser_key);
    let secret = agree_ephemeral(private, &peer, |shared| derive(auth, shared, &info))??;
    let key = derive(&salt, &secret, b"Content-Encoding: aes128gcm\0")?;
    let nonce = derive(&salt, &secret, b"Content-Encoding: nonce\0")?;

    // The 2 marks the last record.
    let mut record = [plain, &[2]].concat();
    LessSafeKey::new(UnboundKey::new(&AES_128_GCM, &key[..16])?).seal_in_place_append_tag(
        Nonce::try_assume_unique_for_key(&nonce[..12])?,
        Aad::empty(),
        &mut record,
    )?;
    let key_length = [public.as_ref().len() as u8];
    Ok([&salt[..], &RECORD_SIZE.to_be_bytes(), &key_length, public.as_ref(), &record].concat())
}

/// HKDF-SHA256. Callers may truncate the result, since a shorter output is a
/// prefix of a longer one.
fn derive(salt: &[u8], secret: &[u8], info: &[u8]) -> Result<[u8; 32], Unspecified> {
    let mut output = [0; 32];
    Salt::new(HKDF_SHA256, salt).extract(secret).expand(&[info], HKDF_SHA256)?.fill(&mut output)?;
    Ok(output)
}
