//! Makes actors. `access` cannot, because it does not read the clock.

use std::net::IpAddr;
use std::sync::{Arc, LazyLock};

use crate::access::{Account, Actor, Rules};
use crate::domain::{AccountId, AccountType, Timestamp, reserved};

static NO_RULES: LazyLock<Arc<Rules>> = LazyLock::new(Arc::default);

impl Actor {
    /// Held by no stored account.
    const NOBODY: AccountId = AccountId(0);

    pub fn new(account: Account, rules: Arc<Rules>, address: Option<IpAddr>) -> Self {
        Self {
            account,
            real: None,
            token: None,
            address,
            request: String::new(),
            rules,
            now: Timestamp::now(),
        }
    }

    /// The command line, or the panel itself: root, with no account behind it.
    pub fn system(name: &str) -> Self {
        Self::new(Account::bare(Self::NOBODY, name, AccountType::Root), NO_RULES.clone(), None)
    }

    /// Someone who has not signed in, and holds nothing.
    pub fn visitor(address: Option<IpAddr>) -> Self {
        Self::new(
            Account::bare(Self::NOBODY, reserved::VISITOR, AccountType::Anonymous),
            NO_RULES.clone(),
            address,
        )
    }

    pub fn stored_id(&self) -> Option<AccountId> {
        Some(self.account.id).filter(|&id| id != Self::NOBODY)
    }
}
