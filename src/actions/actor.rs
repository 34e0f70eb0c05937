//! Constructors for `Actor`. They are here because they read the clock, which `access` never does.

use std::net::IpAddr;
use std::sync::{Arc, LazyLock};

use crate::access::{Account, Actor, Rules};
use crate::domain::{AccountId, AccountType, Timestamp, reserved};

static NO_RULES: LazyLock<Arc<Rules>> = LazyLock::new(Arc::default);

impl Actor {
    /// An id that no stored account has.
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
            uses: None,
        }
    }

    /// The actor for the command line or the panel itself. It is root, but has no stored account.
    pub fn system(name: &str) -> Self {
        Self::new(Account::bare(Self::NOBODY, name, AccountType::Root), NO_RULES.clone(), None)
    }

    /// An actor who has not signed in and has no permissions.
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
