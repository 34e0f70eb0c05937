//! The types of account, and what each type can be or do.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Parsed, text};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum AccountType {
    Root,
    Admin,
    Reseller,
    Support,
    Collector,
    Readonly,
    Subscriber,
    Anonymous,
}

impl AccountType {
    pub const ALL: [Self; 8] = [
        Self::Root,
        Self::Admin,
        Self::Reseller,
        Self::Support,
        Self::Collector,
        Self::Readonly,
        Self::Subscriber,
        Self::Anonymous,
    ];

    pub fn parse(typed: &str) -> Parsed<Self> {
        text::one_of("account type", typed, Self::ALL, Self::name)
    }

    /// Also the name of the type's built-in role.
    pub fn name(self) -> &'static str {
        match self {
            Self::Root => "root",
            Self::Admin => "admin",
            Self::Reseller => "reseller",
            Self::Support => "support",
            Self::Collector => "collector",
            Self::Readonly => "readonly",
            Self::Subscriber => "subscriber",
            Self::Anonymous => "anonymous",
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Root => "Root",
            Self::Admin => "Admin",
            Self::Reseller => "Reseller",
            Self::Support => "Support",
            Self::Collector => "Collector",
            Self::Readonly => "Read-only",
            Self::Subscriber => "Subscriber",
            Self::Anonymous => "Anonymous",
        }
    }

    pub fn description(self) -> &'static str {
        match self {
            Self::Root => "The owner. Passes every check.",
            Self::Admin => "Runs its own resellers and staff.",
            Self::Reseller => "A reseller's login.",
            Self::Support => "Staff who read by default.",
            Self::Collector => "Staff who see billing and record payments.",
            Self::Readonly => "Staff who can never change anything.",
            Self::Subscriber => "An end customer, with the portal.",
            Self::Anonymous => "Visitors to other apps who have not signed in.",
        }
    }

    pub fn is_staff(self) -> bool {
        !matches!(self, Self::Subscriber | Self::Anonymous)
    }

    pub fn may_write(self) -> bool {
        !matches!(self, Self::Readonly | Self::Anonymous)
    }

    pub fn is_always_tied(self) -> bool {
        matches!(self, Self::Reseller | Self::Subscriber)
    }

    pub fn is_never_tied(self) -> bool {
        matches!(self, Self::Root | Self::Admin | Self::Anonymous)
    }
}

impl fmt::Display for AccountType {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}
