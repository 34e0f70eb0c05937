//! Who owns a role, a service or an account.

use crate::domain::{AccountId, ResellerId};

/// Where a custom role, a service or a banner belongs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Tenant {
    /// Seen by all, changed by root.
    Root,
    /// Made by root's own staff: seen by all, changed by them and by root.
    Company,
    Chain(AccountId),
    Reseller(ResellerId),
}
