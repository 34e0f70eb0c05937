//! TOTP codes (RFC 6238) with the settings authenticator apps assume: SHA-1, 6 digits, 30 seconds.

use totp_rs::{Builder, Secret};

use super::timestamp::Timestamp;
use super::{digits, secret};

const STEP_SECONDS: i64 = 30;

pub struct TotpKey(pub Vec<u8>);

impl TotpKey {
    pub fn random() -> Self {
        Self(secret::random_bytes::<20>().into())
    }

    pub fn base32(&self) -> String {
        Secret::new(self.0.clone().into()).to_base32()
    }

    /// The `otpauth://` URL for the QR code.
    pub fn url(&self, issuer: &str, account: &str) -> String {
        let encode = |text: &str| {
            form_urlencoded::byte_serialize(text.replace(':', " ").as_bytes())
                .collect::<String>()
                .replace('+', "%20")
        };
        let (issuer, account) = (encode(issuer), encode(account));
        format!("otpauth://totp/{issuer}:{account}?secret={}&issuer={issuer}", self.base32())
    }

    fn code(&self, step: i64) -> String {
        let generator =
            Builder::new().with_secret(Secret::new(self.0.clone().into())).build_noncompliant();
        generator.generate((step * STEP_SECONDS) as u64).to_string()
    }

    /// Returns the time step that the code matches, if that is later than `spent`, the last one
    /// used. Allows one step of clock skew either way.
    pub fn step_of(&self, typed: &str, now: Timestamp, spent: i64) -> Option<i64> {
        let (typed, current) =
            (digits::ascii(typed).replace(char::is_whitespace, ""), now.0 / STEP_SECONDS);
        (current - 1..=current + 1)
            .rev()
            .find(|&step| step > spent && secret::same(&self.code(step), &typed))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn key() -> TotpKey {
        TotpKey(b"12345678901234567890".into())
    }

    /// The last six digits of the SHA-1 values in appendix B of RFC 6238.
    #[test]
    fn the_rfc_vectors_are_accepted() {
        let vectors = [
            (59, "287082"),
            (1111111109, "081804"),
            (1111111111, "050471"),
            (1234567890, "005924"),
            (2000000000, "279037"),
            (20000000000, "353130"),
        ];
        for (time, code) in vectors {
            assert_eq!(key().step_of(code, Timestamp(time), 0), Some(time / 30), "{time}");
        }
    }

    #[test]
    fn a_code_is_good_once_and_for_a_step_either_way() {
        let (time, step) = (1234567890, 1234567890 / 30);
        assert_eq!(key().step_of("005 924", Timestamp(time + 30), step - 1), Some(step));
        assert_eq!(key().step_of("٠٠٥٩٢٤", Timestamp(time), step - 1), Some(step));
        assert_eq!(key().step_of("005924", Timestamp(time), step), None);
        assert_eq!(key().step_of("005924", Timestamp(time + 60), 0), None);
    }
}
