//! The panel's settings. `table` lists them, and `kind` validates their values.

mod kind;
mod table;

use std::collections::BTreeMap;

use chrono_tz::Tz;

pub use self::kind::{Kind, role_mapping};
pub use self::table::*;
use super::account_type::AccountType;
use super::ip_list::IpList;
use super::money::Currency;
use super::phone::Country;
use super::{Parsed, text};

pub struct Setting {
    /// In the form `section.name`.
    pub key: &'static str,
    pub label: &'static str,
    pub help: &'static str,
    pub default: &'static str,
    pub kind: Kind,
}

impl Setting {
    pub fn named(key: &str) -> Parsed<&'static Self> {
        let known = ALL.iter().map(|setting| setting.key);
        ALL.iter().find(|it| it.key == key).ok_or_else(|| text::unknown("setting", key, known))
    }

    pub fn section(&self) -> &'static str {
        self.key.split('.').next().unwrap_or_default()
    }

    /// Masks a secret, so that the result is safe to display, log and audit.
    pub fn shown<'a>(&self, stored: &'a str) -> &'a str {
        if matches!(self.kind, Kind::Secret) && !stored.is_empty() { "(set)" } else { stored }
    }
}

/// The stored values, falling back to the defaults. Those used on hot paths are parsed once.
#[derive(Clone, Debug)]
pub struct Settings {
    stored: BTreeMap<String, String>,
    pub zone: Tz,
    pub currency: Currency,
    pub anonymous_access: bool,
}

impl Settings {
    pub fn new(stored: BTreeMap<String, String>) -> Self {
        let get = |key: &str| value_of(&stored, key);
        Self {
            zone: get(TIME_ZONE).parse().unwrap_or(Tz::UTC),
            currency: Currency {
                code: get(CURRENCY).into(),
                decimals: get(CURRENCY_DECIMALS).parse().unwrap_or(2),
            },
            anonymous_access: get(ANONYMOUS_ACCESS) == "true",
            stored,
        }
    }

    pub fn is_untouched(&self) -> bool {
        self.stored.is_empty()
    }

    /// A secret is returned still encrypted.
    pub fn get(&self, key: &str) -> &str {
        value_of(&self.stored, key)
    }

    pub fn is_on(&self, key: &str) -> bool {
        self.get(key) == "true"
    }

    pub fn number(&self, key: &str) -> i64 {
        self.get(key).parse().unwrap_or(0)
    }

    pub fn country(&self) -> Option<Country> {
        Country::parse(self.get(COUNTRY)).ok()
    }

    /// An unparsable value gives an empty list, which allows no address.
    pub fn ranges(&self, key: &str) -> IpList {
        IpList::parse(self.get(key)).unwrap_or_default()
    }

    pub fn lists(&self, key: &str, word: &str) -> bool {
        !word.is_empty()
            && self.get(key).split(", ").any(|listed| listed.eq_ignore_ascii_case(word))
    }

    pub fn requires_mfa_of(&self, kind: AccountType) -> bool {
        self.get(REQUIRE_MFA)
            .split(", ")
            .any(|listed| listed == "everyone" || listed == kind.name())
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self::new(BTreeMap::new())
    }
}

fn value_of<'a>(stored: &'a BTreeMap<String, String>, key: &str) -> &'a str {
    let default = || ALL.iter().find(|setting| setting.key == key).map(|setting| setting.default);
    stored.get(key).map(String::as_str).or_else(default).unwrap_or_default()
}
