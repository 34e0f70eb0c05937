//! Property tests for the parsers of amounts, dates, names, settings and other values.

use std::net::IpAddr;

use chrono::{Datelike, Days, NaiveDate};
use chrono_tz::TZ_VARIANTS;
use proptest::prelude::*;
use proptest::sample::select;

use super::typing::near;
use super::{accepted, reads_back};
use crate::domain::settings::Kind;
use crate::domain::totp::TotpKey;
use crate::domain::*;

const AMOUNTS: &[&str] =
    &["12.50", "-1 200,00", "1.200,5 USD", "12,00,000", "9999999999999.99", "1,200"];
const TIMES: &[&str] = &[
    "2031-03-01",
    "9999/12/31",
    "1970-01-01 00:00",
    "2031-03-30T02:30:00",
    "2031-03-01T18:00:00.5+0530",
    "9999-12-31T23:59:60Z",
    "1970-01-01T00:00:00-01:00",
];
const NAMES: &[&str] = &["ada", " Zoë O'Neill ", "STRASSE/ß@İ", "می\u{200C}خواهم", "ΟΔΟΣ", "ｱｲ㍿"];
const RANGES: &[&str] =
    &["192.0.2.0/24, 198.51.100.7", "2001:db8::/32;::1", "::ffff:192.0.2.0/120"];
const SETTINGS: &[&str] = &[
    "Yes",
    "480",
    "eur",
    "europe/lisbon",
    "STARTTLS",
    "root, Admin everyone",
    "name@example.com",
    "https://id.example.com/realm/",
    "http://127.0.0.1:8000",
    "cn=noc = support;\nbilling=collector",
    "192.0.2.0/24 ::1",
    "ntfy, Tgram",
];

fn day() -> impl Strategy<Value = NaiveDate> {
    (0..40_000u64).prop_map(|days| NaiveDate::default() + Days::new(days))
}

proptest! {
    #[test]
    fn amounts(typed in near(AMOUNTS), decimals in 0..=4u32) {
        let currency = Currency { code: "USD".into(), decimals };
        if let Some(amount) = reads_back(&typed, |it| currency.parse(it), |&it| currency.plain(it)) {
            // No digit is dropped or made up.
            let digits = |text: &str| text.replace(|c: char| !c.is_ascii_digit(), "").trim_matches('0').to_owned();
            prop_assert_eq!(digits(&amount.0.to_string()), digits(&crate::domain::digits::ascii(&typed)));
            prop_assert_eq!(currency.parse_not_negative(&typed).is_ok(), amount.0 >= 0);
        }
    }

    #[test]
    fn dates(typed in near(TIMES)) {
        if let Some(day) = reads_back(&typed, parse_date, NaiveDate::to_string) {
            prop_assert!((1970..=9999).contains(&day.year()));
        }
    }

    #[test]
    fn times_in_any_zone(typed in near(TIMES), zone in select(&TZ_VARIANTS[..])) {
        reads_back(&typed, |it| Timestamp::parse(it, zone), |it| it.rfc3339());
        reads_back(&typed, |it| Timestamp::parse(it, zone), |it| it.as_typed(zone));
    }

    #[test]
    fn a_bare_date_ends_with_its_day(day in day(), zone in select(&TZ_VARIANTS[..])) {
        let end = Timestamp::parse(&day.to_string(), zone).unwrap();
        prop_assert!(Timestamp(end.0 - 1).day(zone) <= day && day < end.day(zone));
    }

    #[test]
    fn periods_add_up(today in day(), length in 1..40u32, times in 1..=120u32, in_months: bool) {
        let period = if in_months { Period::Months(length) } else { Period::Days(length) };
        let singly = (0..times).fold(None, |paid, _| PaidUntil::extend(paid, today, period, 1));
        prop_assert!(singly.is_some_and(|it| it.day > today));
        prop_assert_eq!(singly, PaidUntil::extend(None, today, period, times));
    }

    #[test]
    fn no_period_leaves_the_calendar(today in day(), length: u32, times in 1..=120u32, shift in 0..32u32) {
        for period in [Period::Months(length >> shift), Period::Days(length >> shift)] {
            let end = PaidUntil::extend(None, today, period, times);
            prop_assert!(end.is_none_or(|it| it.day >= today && it.day.year() <= 9999));
        }
    }

    #[test]
    fn names(typed in near(NAMES)) {
        let key = fold(&typed);
        prop_assert!(!key.contains('\0'));
        prop_assert_eq!(&fold(&format!(" {}", typed.to_ascii_uppercase())), &key);
        if let Some(name) = reads_back(&typed, parse_name, String::clone) {
            prop_assert!(name.chars().count() <= 128 && !name.contains(char::is_control));
            prop_assert!(!key.is_empty() && fold(&name) == key);
        }
    }

    #[test]
    fn address_lists(typed in near(RANGES)) {
        reads_back(&typed, IpList::parse, |it| it.entries().join(", "));
    }

    #[test]
    fn a_range_holds_the_addresses_that_share_its_prefix(start: u32, flipped in 0..32u32, prefix in 0..=32u32) {
        let [first, other] = [start, start ^ (1 << 31 >> flipped)].map(std::net::Ipv4Addr::from);
        for typed in [format!("{first}/{prefix}"), format!("::ffff:{first}/{}", prefix + 96)] {
            for address in [IpAddr::V4(other), other.to_ipv6_mapped().into()] {
                prop_assert_eq!(IpList::parse(&typed).unwrap().contains(address), flipped >= prefix);
            }
        }
    }

    #[test]
    fn colours(typed in near(&["#0b6e4f", "FFF", " #abc "])) {
        reads_back(&typed, Colour::parse, Colour::to_string);
    }

    #[test]
    fn emails_hosts_and_codes(typed in near(&["name@example.com", "Panel.Example.com.", "bücher.example", "maps.view"])) {
        if let Some(email) = reads_back(&typed, text::email, String::clone) {
            prop_assert!(!email.contains(['\r', '\n', '<', ',']) && email.matches('@').count() <= 1);
        }
        if let Some(host) = reads_back(&typed, text::host, String::clone) {
            prop_assert!(host.bytes().all(|it| matches!(it, b'a'..=b'z' | b'0'..=b'9' | b'-' | b'.')));
        }
        if let Some(code) = accepted(text::code(&typed)) {
            prop_assert!(code == typed && code.bytes().all(|it| it.is_ascii_graphic()));
        }
    }

    #[test]
    fn choices(typed in near(&["Reseller", "readonly", "push"])) {
        reads_back(&typed, AccountType::parse, AccountType::to_string);
        reads_back(&typed, Channel::parse, |it| it.name().into());
    }

    #[test]
    fn every_setting(typed in near(SETTINGS)) {
        for setting in settings::ALL {
            let Some(value) = reads_back(&typed, |it| setting.kind.parse(it), String::clone) else { continue };
            prop_assert!(!value.contains(char::is_control));
            if let Kind::Number { least, most } = setting.kind {
                prop_assert!((least..=most).contains(&value.parse().unwrap()));
            }
        }
    }

    /// Uses the key and code of RFC 6238's test vector for 59 seconds.
    #[test]
    fn one_time_codes(typed in near(&["287082", "287 082"])) {
        let step = TotpKey(b"12345678901234567890".into()).step_of(&typed, Timestamp(29), 0);
        prop_assert_eq!(step == Some(1), crate::domain::digits::ascii(&typed).split_whitespace().collect::<String>() == "287082");
    }

    #[test]
    fn an_altered_seal_opens_nothing(place: prop::sample::Index, typed in near(&["A", "_"])) {
        let key = secret::SecretKey::parse(&"k".repeat(32)).unwrap();
        let mut sealed = key.seal("test", b"plain");
        sealed.insert_str(place.index(sealed.len()), &typed);
        prop_assert_eq!(key.open("test", &sealed).is_some(), typed.is_empty());
    }
}

#[test]
fn a_base_url_loses_spaces_among_its_last_slashes() {
    for typed in ["https://example.com/notify\u{a0}/", "https://example.com/notify/ /"] {
        assert_eq!(Kind::BaseUrl.parse(typed).as_deref(), Ok("https://example.com/notify"));
    }
}
