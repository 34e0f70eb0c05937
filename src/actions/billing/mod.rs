//! Resellers, services and money. Changes run one at a time, so a balance cannot change between
//! being read and being written.

pub mod banners;
pub mod brands;
pub mod contact;
mod funds;
pub mod ledger;
mod payment;
mod posting;
pub mod receipts;
mod renewal;
pub mod resellers;
pub mod retail_prices;
pub mod reversal;
pub mod services;
pub mod statements;
pub mod subscriptions;
mod undo;
pub mod upgrade;
pub mod write_off;

pub use self::funds::add_money;
pub use self::payment::{record_payment, renew_and_take_payment};
pub use self::renewal::{Quote, Renewal, add_days, quote, renew};
