//! The kinds of ledger rows, as they are stored.

pub const RENEWAL: &str = "renewal";
/// The remaining paid days were switched to a more expensive service.
pub const UPGRADE: &str = "upgrade";
/// An operator credited or debited a reseller.
pub const FUNDS: &str = "funds";
/// One of the two rows by which a parent funds its sub-reseller.
pub const TRANSFER: &str = "transfer";
pub const PAYMENT: &str = "payment";
pub const WRITE_OFF: &str = "write_off";
/// It undoes the row that it links to.
pub const REVERSAL: &str = "reversal";

pub const KINDS: [&str; 7] = [RENEWAL, UPGRADE, FUNDS, TRANSFER, PAYMENT, WRITE_OFF, REVERSAL];
/// The kinds that buy service days.
pub const SALES: [&str; 2] = [RENEWAL, UPGRADE];
