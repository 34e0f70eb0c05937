//! The settings that exist, and how each is checked. Pages and commands are drawn from this table.

use std::collections::BTreeMap;

use chrono_tz::{TZ_VARIANTS, Tz};

use super::{Currency, Parsed, text};

pub const COMPANY: &str = "general.company";
pub const TIME_ZONE: &str = "general.time_zone";
pub const CURRENCY: &str = "general.currency";
pub const CURRENCY_DECIMALS: &str = "general.currency_decimals";
pub const ANONYMOUS_ACCESS: &str = "security.anonymous_access";

pub struct Setting {
    /// The section, a dot, and the name.
    pub key: &'static str,
    pub label: &'static str,
    pub help: &'static str,
    pub default: &'static str,
    pub kind: Kind,
}

pub enum Kind {
    Text,
    Switch,
    Number { least: i64, most: i64 },
    TimeZone,
    CurrencyCode,
}

pub const ALL: &[Setting] = &[
    Setting {
        key: COMPANY,
        label: "Company name",
        help: "Shown on the sign-in page and in the sidebar.",
        default: "Portreeve",
        kind: Kind::Text,
    },
    Setting {
        key: TIME_ZONE,
        label: "Time zone",
        help: "Times are shown in it, and a date means the end of that day there.",
        default: "UTC",
        kind: Kind::TimeZone,
    },
    Setting {
        key: CURRENCY,
        label: "Currency",
        help: "A code such as USD or EUR. Fixed once the ledger has rows.",
        default: "USD",
        kind: Kind::CurrencyCode,
    },
    Setting {
        key: CURRENCY_DECIMALS,
        label: "Decimals of the currency",
        help: "Fixed once the ledger has rows.",
        default: "2",
        kind: Kind::Number { least: 0, most: 4 },
    },
    Setting {
        key: ANONYMOUS_ACCESS,
        label: "Anonymous access",
        help: "Visitors to other apps get what the anonymous account holds.",
        default: "false",
        kind: Kind::Switch,
    },
];

impl Setting {
    pub fn named(key: &str) -> Parsed<&'static Self> {
        let known = ALL.iter().map(|setting| setting.key);
        ALL.iter().find(|it| it.key == key).ok_or_else(|| text::unknown("setting", key, known))
    }

    pub fn section(&self) -> &'static str {
        self.key.split('.').next().unwrap_or_default()
    }

    /// The value as it is stored.
    pub fn parse(&self, typed: &str) -> Parsed<String> {
        let value = text::line(typed, 200)?;
        match self.kind {
            Kind::Text => Ok(value),
            Kind::Switch => match value.to_lowercase().as_str() {
                "true" | "on" | "yes" | "1" => Ok("true".into()),
                "false" | "off" | "no" | "0" => Ok("false".into()),
                _ => Err(format!("{} is neither true nor false.", text::quoted(typed))),
            },
            Kind::Number { least, most } => match value.parse::<i64>() {
                Ok(number) if (least..=most).contains(&number) => Ok(number.to_string()),
                _ => Err(format!("Enter a whole number from {least} to {most}.")),
            },
            Kind::TimeZone => {
                let zones = || TZ_VARIANTS.iter().map(|zone| zone.name());
                let found = zones().find(|zone| zone.eq_ignore_ascii_case(&value));
                found.map(String::from).ok_or_else(|| text::unknown("time zone", typed, zones()))
            }
            Kind::CurrencyCode => {
                if (2..=5).contains(&value.len()) && value.chars().all(|c| c.is_ascii_alphabetic())
                {
                    return Ok(value.to_uppercase());
                }
                Err("Enter a code of 2 to 5 letters, such as USD.".into())
            }
        }
    }
}

/// The stored values, over the defaults. Those that hot paths read are parsed once.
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

    pub fn get(&self, key: &str) -> &str {
        value_of(&self.stored, key)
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
