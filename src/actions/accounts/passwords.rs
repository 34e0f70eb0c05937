//! Argon2id password hashing. Only a few hashes run at once, and never inside a transaction.

use std::sync::LazyLock;

use argon2::Argon2;
use argon2::password_hash::phc::PasswordHash;
use argon2::password_hash::{PasswordHasher, PasswordVerifier};
use unicode_normalization::UnicodeNormalization;

use super::imported_hash;
use super::turns::Turns;
use crate::actions::error::{OnField, Result};
use crate::domain::{Parsed, password, secret};

/// Uses at most half of the cores, so that a flood of sign-ins cannot starve other requests.
static HASHING: LazyLock<Turns> = LazyLock::new(|| {
    Turns::new(std::thread::available_parallelism().map_or(1, |cores| (cores.get() / 2).max(1)))
});

/// The hash of a new password, or the reason why the password was rejected.
#[derive(Clone)]
pub struct NewPassword(pub(in crate::actions) Parsed<String>);

impl NewPassword {
    pub fn hash(typed: &str) -> Result<Self> {
        match password::check(typed) {
            Ok(()) => HASHING.run(|| Self(hash(typed))),
            Err(problem) => Ok(Self(Err(problem))),
        }
    }

    /// Returns `None` if the field was left empty.
    pub fn hash_if_typed(typed: &str) -> Result<Option<Self>> {
        (!typed.is_empty()).then(|| Self::hash(typed)).transpose()
    }
}

/// Hashes even if there is no stored hash, so that timing does not reveal which accounts have one.
pub(in crate::actions) fn verify(typed: &str, stored: &str) -> Result<bool> {
    HASHING.run(|| match PasswordHash::new(stored) {
        _ if imported_hash::is_imported(stored) => imported_hash::verify(typed, stored),
        Ok(stored) => Argon2::default().verify_password(&normalised(typed), &stored).is_ok(),
        Err(_) => {
            std::hint::black_box(hash(&secret::random_token())).ok();
            false
        }
    })
}

/// Hashes a password that is in use already, and so need not meet the policy.
pub(in crate::actions) fn rehash(typed: &str) -> Result<String> {
    HASHING.run(|| hash(typed))?.on_field("password")
}

fn hash(typed: &str) -> Parsed<String> {
    let hashed = Argon2::default().hash_password(&normalised(typed));
    hashed.map(|hash| hash.to_string()).map_err(|error| error.to_string())
}

/// Applies NFKC, because keyboards differ in how they compose an accented letter.
fn normalised(typed: &str) -> Vec<u8> {
    typed.nfkc().collect::<String>().into_bytes()
}
