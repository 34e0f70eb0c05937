//! The kinds of ledger rows, as they are stored.

pub const RENEWAL: &str = "renewal";

/// An operator credited or debited a reseller.
pub const FUNDS: &str = "funds";

/// One of the two rows by which a parent funds its sub-reseller.
pub const TRANSFER: &str = "transfer";

pub const PAYMENT: &str = "payment";

pub const KINDS: [&str; 4] = [RENEWAL, FUNDS, TRANSFER, PAYMENT];
