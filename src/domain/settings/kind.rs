//! The types that a setting can have, and how each is validated.

use chrono_tz::TZ_VARIANTS;
use url::{Host, Url};

use crate::domain::account_type::AccountType;
use crate::domain::ip_list::IpList;
use crate::domain::phone::Country;
use crate::domain::{Parsed, digits, network, text};

pub enum Kind {
    Text,
    /// Encrypted at rest, and never shown again.
    Secret,
    Switch,
    Number {
        least: i64,
        most: i64,
    },
    OneOf(&'static [&'static str]),
    Email,
    TimeZone,
    CurrencyCode,
    /// A two-letter code, or nothing.
    Country,
    AccountTypes,
    Issuer,
    RoleMapping,
    BaseUrl,
    Ranges,
    /// An IP address, or nothing.
    Address,
    /// Schemes or host names.
    Words,
}

impl Kind {
    /// Validates the value and returns it in canonical form.
    pub fn parse(&self, typed: &str) -> Parsed<String> {
        let value = match self {
            Self::RoleMapping => {
                text::paragraph(&typed.replace('\n', ";").replace('\r', ""), 10_000)?
            }
            Self::Ranges | Self::Words => text::paragraph(typed, 10_000)?,
            Self::Secret => text::line(typed, 2000)?,
            _ => text::line(typed, 200)?,
        };
        match *self {
            Self::Text | Self::Secret => Ok(value),
            Self::Switch => switch(&value).map(|on| on.to_string()),
            Self::Number { least, most } => match digits::number::<i64>(&value) {
                Some(number) if (least..=most).contains(&number) => Ok(number.to_string()),
                _ => Err(format!("Enter a whole number from {least} to {most}.")),
            },
            Self::OneOf(choices) => among("choice", &value, choices.iter().copied()),
            Self::Email => text::email(&value),
            Self::Address | Self::Country if value.is_empty() => Ok(value),
            Self::Country => Country::parse(&value).map(|_| value.to_ascii_uppercase()),
            Self::Address => network::parse_address(&value).map(|address| address.to_string()),
            Self::TimeZone => {
                among("time zone", &value, TZ_VARIANTS.iter().map(|zone| zone.name()))
            }
            Self::CurrencyCode
                if (2..=5).contains(&value.len())
                    && value.chars().all(|c| c.is_ascii_alphabetic()) =>
            {
                Ok(value.to_uppercase())
            }
            Self::CurrencyCode => Err("Enter a code of 2 to 5 letters, such as USD.".into()),
            Self::AccountTypes => {
                let known =
                    || AccountType::ALL.into_iter().map(AccountType::name).chain(["everyone"]);
                let words = value.split([',', ' ']).filter(|word| !word.is_empty());
                Ok(words
                    .map(|word| among("account type", word, known()))
                    .collect::<Parsed<Vec<_>>>()?
                    .join(", "))
            }
            Self::Issuer => issuer(value),
            Self::BaseUrl => base_url(&value),
            Self::Ranges => Ok(IpList::parse_limited(&value)?.entries().join(", ")),
            Self::Words => words(&value),
            Self::RoleMapping => {
                let pairs = role_mapping(&value)?
                    .into_iter()
                    .map(|(group, role)| format!("{group} = {role}"));
                Ok(pairs.collect::<Vec<_>>().join("; "))
            }
        }
    }
}

fn switch(typed: &str) -> Parsed<bool> {
    match typed.to_lowercase().as_str() {
        "true" | "on" | "yes" | "1" => Ok(true),
        "false" | "off" | "no" | "0" => Ok(false),
        _ => Err(format!("{} is neither true nor false.", text::quoted(typed))),
    }
}

fn among<'a>(
    what: &str,
    typed: &str,
    known: impl Iterator<Item = &'a str> + Clone,
) -> Parsed<String> {
    let found = known.clone().find(|name| name.eq_ignore_ascii_case(typed));
    found.map(String::from).ok_or_else(|| text::unknown(what, typed, known))
}

/// Requires HTTPS except on loopback, because the issuer's keys are trusted to identify every user.
fn issuer(typed: String) -> Parsed<String> {
    let is_safe = |url: Url| match (url.scheme(), url.host()) {
        ("https", _) | ("http", Some(Host::Domain("localhost"))) => true,
        ("http", Some(Host::Ipv4(address))) => address.is_loopback(),
        ("http", Some(Host::Ipv6(address))) => address.is_loopback(),
        _ => false,
    };
    if typed.is_empty() || Url::parse(&typed).is_ok_and(is_safe) {
        return Ok(typed);
    }
    Err("Enter an https URL. Plain http is allowed only for a provider on this machine.".into())
}

/// The URL is displayed and written to the audit log, so it must not contain a password.
fn base_url(typed: &str) -> Parsed<String> {
    let is_plain = |url: Url| {
        ["http", "https"].contains(&url.scheme())
            && url.username().is_empty()
            && (url.password(), url.query(), url.fragment()) == (None, None, None)
    };
    if typed.is_empty() || Url::parse(typed).is_ok_and(is_plain) {
        return Ok(typed.trim_end_matches(|c: char| c == '/' || c.is_whitespace()).into());
    }
    Err("Enter an http or https URL, with no login and no query.".into())
}

fn words(typed: &str) -> Parsed<String> {
    let check =
        |word: &str| match word.chars().all(|c| c.is_ascii_alphanumeric() || ".-_:".contains(c)) {
            true => Ok(word.to_lowercase()),
            false => Err(format!("{} is not a bare scheme or host name.", text::quoted(word))),
        };
    let words = typed.split([',', ' ']).filter(|word| !word.is_empty());
    Ok(words.map(check).collect::<Parsed<Vec<_>>>()?.join(", "))
}

/// Parses `group = role` pairs. A group's name may contain `=`, as LDAP names do.
pub fn role_mapping(text: &str) -> Parsed<Vec<(&str, &str)>> {
    let pair = |entry| match str::rsplit_once(entry, '=')
        .map(|(group, role)| (group.trim(), role.trim()))
    {
        Some((group, role)) if !group.is_empty() && !role.is_empty() => Ok((group, role)),
        _ => Err(format!("{} is not of the form group = role.", text::quoted(entry))),
    };
    text.split(';').map(str::trim).filter(|entry| !entry.is_empty()).map(pair).collect()
}
