//! Who owns a role, a service or an account.

use serde::{Deserialize, Serialize};

use crate::domain::{AccountId, ResellerId};

/// The owner of a custom role, a service or a banner.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Tenant {
    /// Visible to everyone. Only root can change it.
    Root,
    /// Created by root's own staff. Visible to everyone, and they or root can change it.
    Company,
    Chain(AccountId),
    Reseller(ResellerId),
}
