//! What the cache holds for a token, a session and a page.

use std::sync::atomic::{AtomicI64, Ordering};

use crate::access::{Account, Token};
use crate::domain::Timestamp;
use crate::store::auth::credentials::Credentials;
use crate::store::billing::banners::Banner;
use crate::store::billing::brands::Brand;

pub struct Bearer {
    pub token: Token,
    pub owner: Account,
    pub(super) last_noted: AtomicI64,
}

impl Bearer {
    /// Whether the token's last use is due to be saved. Only one concurrent caller gets `true`.
    pub fn take_turn_to_note(&self, now: Timestamp, every_seconds: i64) -> bool {
        let is_due = |last: i64| (now.0 - last >= every_seconds).then_some(now.0);
        self.last_noted.fetch_update(Ordering::Relaxed, Ordering::Relaxed, is_due).is_ok()
    }
}

/// The account behind a session, with its credentials.
pub struct Login {
    pub account: Account,
    pub credentials: Credentials,
}

/// The brand and banners shown around every page that one account sees.
pub struct Frame {
    pub brand: Option<Brand>,
    pub(super) banners: Vec<Banner>,
}

impl Frame {
    pub fn banners(&self, now: Timestamp) -> impl Iterator<Item = &Banner> {
        self.banners.iter().filter(move |banner| banner.ends_at > now)
    }
}
