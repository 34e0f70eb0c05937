//! An API token, which can only narrow what its owner may do.

use crate::domain::{AccountId, Timestamp};

#[derive(Clone, Debug)]
pub struct Token {
    pub id: i64,
    pub account_id: AccountId,
    pub name: String,
    pub hash: String,
    /// Permission codes, one per line.
    pub scope: String,
    pub created_at: Timestamp,
    pub expires_at: Option<Timestamp>,
    pub last_used_at: Option<Timestamp>,
    pub version: i64,
}

impl Token {
    /// A token with an empty scope covers every permission that its owner holds.
    pub fn covers(&self, code: &str) -> bool {
        self.scope.is_empty() || self.scope.split('\n').any(|listed| listed == code)
    }

    pub fn is_live(&self, at: Timestamp) -> bool {
        self.expires_at.is_none_or(|end| at < end)
    }
}
