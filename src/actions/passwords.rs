//! Argon2id, a few hashes at a time and never inside a transaction.

use std::sync::LazyLock;

use argon2::{
    Argon2,
    password_hash::{PasswordHasher, PasswordVerifier, phc::PasswordHash},
};
use parking_lot::{Condvar, Mutex};
use unicode_normalization::UnicodeNormalization;

use super::{Error, Result};
use crate::domain::{Parsed, password, secret};

/// Each waiter holds a blocking thread, and pages need some of those too.
const MOST_WAITING: usize = 64;

/// The hash of a password that was chosen, or what is wrong with the choice.
#[derive(Clone)]
pub struct NewPassword(pub(super) Parsed<String>);

impl NewPassword {
    pub fn hash(typed: &str) -> Result<Self> {
        match password::check(typed) {
            Ok(()) => in_turn(|| Self(hash(typed))),
            Err(problem) => Ok(Self(Err(problem))),
        }
    }

    /// A field left empty sets no password.
    pub fn hash_if_typed(typed: &str) -> Result<Option<Self>> {
        (!typed.is_empty()).then(|| Self::hash(typed)).transpose()
    }
}

/// With no stored hash it does the same work, so that the time taken tells nothing.
pub(super) fn verify(typed: &str, stored: &str) -> Result<bool> {
    in_turn(|| match PasswordHash::new(stored) {
        Ok(stored) => Argon2::default().verify_password(&normalised(typed), &stored).is_ok(),
        Err(_) => {
            std::hint::black_box(hash(&secret::random_token())).ok();
            false
        }
    })
}

fn hash(typed: &str) -> Parsed<String> {
    let hashed = Argon2::default().hash_password(&normalised(typed));
    hashed.map(|hash| hash.to_string()).map_err(|error| error.to_string())
}

/// Keyboards differ in how they compose an accented letter.
fn normalised(typed: &str) -> Vec<u8> {
    typed.nfkc().collect::<String>().into_bytes()
}

struct Turns {
    running: usize,
    waiting: usize,
}

/// Half of the cores at most, so that a flood of sign-ins leaves the rest to everything else.
fn in_turn<T>(work: impl FnOnce() -> T) -> Result<T> {
    static TURNS: Mutex<Turns> = Mutex::new(Turns { running: 0, waiting: 0 });
    static FREED: Condvar = Condvar::new();
    static MOST_RUNNING: LazyLock<usize> = LazyLock::new(|| {
        std::thread::available_parallelism().map_or(1, |cores| (cores.get() / 2).max(1))
    });
    let mut turns = TURNS.lock();
    if turns.waiting >= MOST_WAITING {
        return Err(Error::Throttled { seconds: 2 });
    }
    turns.waiting += 1;
    FREED.wait_while(&mut turns, |turns| turns.running >= *MOST_RUNNING);
    turns.waiting -= 1;
    turns.running += 1;
    drop(turns);
    let value = work();
    TURNS.lock().running -= 1;
    FREED.notify_one();
    Ok(value)
}
