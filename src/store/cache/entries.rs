//! What the cache holds for a token, a session, a page and a network login.

use std::sync::atomic::{AtomicI64, Ordering};

use chrono::NaiveDate;

use crate::access::{Account, Token};
use crate::domain::{ServiceId, Timestamp};
use crate::store::accounts::Record;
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

/// An account as a network login needs it.
pub struct Line {
    pub account: Account,
    pub sealed_password: String,
    pub fixed_address: Option<String>,
    pub bind_mac: bool,
    pub mac: String,
    /// What the next renewal buys.
    pub service: Option<ServiceId>,
    /// The last day and the service of each stretch of paid time.
    pub paid_time: Vec<(NaiveDate, ServiceId)>,
}

impl From<Record> for Line {
    fn from(record: Record) -> Self {
        let it = &record.profile;
        let stretches = it.paid_time().stretches;
        Self {
            sealed_password: it.network_password.clone(),
            fixed_address: it.fixed_address.clone(),
            bind_mac: it.bind_mac,
            mac: it.mac.clone(),
            service: it.service_id,
            paid_time: stretches.iter().map(|it| (it.last_day, it.rate.service)).collect(),
            account: record.into_account(),
        }
    }
}
