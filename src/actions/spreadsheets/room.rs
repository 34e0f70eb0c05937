//! A file is held in memory while it is uploaded, previewed or imported, so few may be at once.

use std::sync::Arc;

use parking_lot::Mutex;

use crate::{
    actions::{Error, Result},
    domain::AccountId,
};

const FILES_AT_ONCE: usize = 2;

/// Whose files this process has in hand.
#[derive(Default)]
pub struct Room(Arc<Mutex<Vec<AccountId>>>);

/// Given back when it is dropped.
pub struct Seat(Room, AccountId);

impl Room {
    pub fn seat(&self, account: AccountId) -> Result<Seat> {
        let mut seated = self.0.lock();
        if seated.contains(&account) {
            return Err(Error::conflict("", "Your last import or preview is still running."));
        }
        if seated.len() >= FILES_AT_ONCE {
            return Err(Error::conflict("", "Other imports are running. Try again in a minute."));
        }
        seated.push(account);
        Ok(Seat(Self(self.0.clone()), account))
    }
}

impl Drop for Seat {
    fn drop(&mut self) {
        self.0.0.lock().retain(|&account| account != self.1);
    }
}
