//! Renewals, funds and payments. Changes take turns, so a balance that is read cannot move.

pub mod banners;
pub mod brands;
mod funds;
pub mod ledger;
mod payment;
mod posting;
mod renewal;
pub mod resellers;
pub mod services;

pub use self::funds::add_money;
pub use self::payment::record_payment;
pub use self::renewal::{Renewal, add_days, quote, renew};
