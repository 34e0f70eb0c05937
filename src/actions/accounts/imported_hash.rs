//! Password hashes from other software, which serve until their owners first sign in.

use std::num::NonZeroU32;

use argon2::password_hash::PasswordVerifier;
use argon2::password_hash::phc::PasswordHash;
use argon2::{Algorithm, Argon2, Params};
use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use ring::pbkdf2;

use crate::domain::Parsed;

/// Marks a stored hash as imported. Even an argon2 hash is, since its maker did not normalise.
const PREFIX: &str = "imported:";

// Anyone who knows a username can make the server compute its hash, so each kind has a limit.
const HIGHEST_BCRYPT_COST: u32 = 14;
const MOST_PBKDF2_ROUNDS: u32 = 2_000_000;
const MOST_ARGON2_KIB: u32 = 128 * 1024;
const MOST_ARGON2_KIB_IN_ALL_PASSES: u64 = 512 * 1024;

enum Hash<'a> {
    Bcrypt(&'a str),
    Argon2(Box<PasswordHash>),
    Pbkdf2 { algorithm: pbkdf2::Algorithm, rounds: NonZeroU32, salt: &'a str, key: Vec<u8> },
}

/// Returns the form to store, which is empty for Django's mark of an account with no password.
/// An error never quotes the cell, which may be a password.
pub fn to_store(cell: &str) -> Parsed<String> {
    if cell.starts_with('!') && cell.len() == 41 {
        return Ok(String::new());
    }
    match Hash::parse(cell) {
        Some((_, true)) => Ok(format!("{PREFIX}{cell}")),
        Some((_, false)) => Err("This hash costs too much to check at each sign-in. Empty the cell, and invite its owner.".into()),
        None => Err("This is not a hash of bcrypt, argon2 or Django's PBKDF2.".into()),
    }
}

pub fn is_imported(stored: &str) -> bool {
    stored.starts_with(PREFIX)
}

pub(super) fn verify(typed: &str, stored: &str) -> bool {
    let typed = typed.as_bytes();
    match stored.strip_prefix(PREFIX).and_then(Hash::parse) {
        Some((Hash::Bcrypt(hash), true)) => bcrypt::verify(typed, hash).unwrap_or(false),
        Some((Hash::Argon2(hash), true)) => {
            Argon2::default().verify_password(typed, &*hash).is_ok()
        }
        Some((Hash::Pbkdf2 { algorithm, rounds, salt, key }, true)) => {
            pbkdf2::verify(algorithm, rounds, salt.as_bytes(), typed, &key).is_ok()
        }
        _ => false,
    }
}

impl<'a> Hash<'a> {
    /// Also returns whether the cost is within the limits.
    fn parse(text: &'a str) -> Option<(Self, bool)> {
        // Django puts the algorithm's name before a standard hash.
        let text = text.strip_prefix("bcrypt$").or(text.strip_prefix("argon2")).unwrap_or(text);
        if !text.bytes().all(|it| it.is_ascii_graphic()) {
            None
        } else if text.starts_with("$2") {
            let cost = text.parse::<bcrypt::HashParts>().ok()?.get_cost();
            (cost >= 4).then_some((Self::Bcrypt(text), cost <= HIGHEST_BCRYPT_COST))
        } else if text.starts_with("$argon2") {
            Self::argon2(text)
        } else {
            Self::pbkdf2(text)
        }
    }

    fn argon2(text: &str) -> Option<(Self, bool)> {
        let hash =
            PasswordHash::new(text).ok().filter(|it| it.salt.is_some() && it.hash.is_some())?;
        Algorithm::new(hash.algorithm.as_str()).ok()?;
        let params = Params::try_from(&hash).ok()?;
        let work = u64::from(params.m_cost()) * u64::from(params.t_cost());
        let is_bounded =
            params.m_cost() <= MOST_ARGON2_KIB && work <= MOST_ARGON2_KIB_IN_ALL_PASSES;
        Some((Self::Argon2(hash.into()), is_bounded))
    }

    fn pbkdf2(text: &'a str) -> Option<(Self, bool)> {
        let [name, rounds, salt, key] = text.split('$').collect::<Vec<_>>().try_into().ok()?;
        let (algorithm, length) = match name {
            "pbkdf2_sha256" => (pbkdf2::PBKDF2_HMAC_SHA256, 32),
            "pbkdf2_sha1" => (pbkdf2::PBKDF2_HMAC_SHA1, 20),
            _ => return None,
        };
        let rounds: NonZeroU32 = rounds.parse().ok()?;
        let key = BASE64_STANDARD.decode(key).ok().filter(|key| key.len() == length)?;
        Some((Self::Pbkdf2 { algorithm, rounds, salt, key }, rounds.get() <= MOST_PBKDF2_ROUNDS))
    }
}
