//! Turns a phone number, as someone typed it, into one that can be dialled.

use phonenumber::country::Id;
use phonenumber::metadata::DATABASE;

use super::text::quoted;
use super::{Parsed, digits};

/// The country of numbers that have no country code.
#[derive(Clone, Copy, Debug)]
pub struct Country(Id);

impl Country {
    pub fn parse(typed: &str) -> Parsed<Self> {
        let unknown = |_| format!("{} is not a country's code, such as GB or BR.", quoted(typed));
        typed.to_ascii_uppercase().parse().map(Self).map_err(unknown)
    }
}

/// Returns the E.164 form. With no `country`, a national number is an error, because a guess could
/// send an invoice to a stranger.
pub fn dialable(typed: &str, country: Option<Country>) -> Parsed<String> {
    let fault = |why: &str| format!("The phone number {} {why}", quoted(typed));
    let compact = compact(typed).ok_or_else(|| fault("is not one number, in digits."))?;
    let abroad = compact.strip_prefix('+').or(compact.strip_prefix("00"));
    let national = country.filter(|_| !compact.starts_with('+'));
    let found = abroad.and_then(international).or_else(|| at_home(national?.0, &compact));
    found.ok_or_else(|| match (abroad, country) {
        (None, None) => fault("needs its country code, as in +1 202 555 0100."),
        _ => fault("has an unknown country code, or too few or too many digits."),
    })
}

/// What to tell someone who saves this number, if it is filled in and cannot be dialled.
pub fn warning(typed: &str, country: Option<Country>) -> Option<String> {
    let fault = (!typed.is_empty()).then(|| dialable(typed, country))?.err()?;
    Some(format!("{fault} It cannot be dialled as it is."))
}

pub(super) fn is_separator(sign: char) -> bool {
    (sign.is_whitespace() && sign != '\n')
        || matches!(sign, '-' | '.' | '(' | ')' | '/' | '\u{2010}'..='\u{2015}' | '−' | '\u{200B}')
}

/// Leaves the digits and a leading plus. The `(0)` after a country code is not dialled from abroad.
fn compact(typed: &str) -> Option<String> {
    let typed = digits::ascii(typed);
    let without = |text: &str| text.replace(is_separator, "");
    let compact = match typed.split_once("(0)") {
        Some((code, rest)) if !without(code).is_empty() => without(code) + &without(rest),
        _ => without(&typed),
    };
    let number = compact.strip_prefix('+').unwrap_or(&compact);
    (number.len() <= 20 && number.bytes().all(|it| it.is_ascii_digit())).then_some(compact)
}

fn international(number: &str) -> Option<String> {
    // WhatsApp still knows Mexican mobiles by the 1 that the country dropped in 2019.
    if number.starts_with("521") && number.len() == 13 {
        return Some(format!("+{number}"));
    }
    let with_code_of = |width: usize| {
        let (code, rest) = number.split_at_checked(width).filter(|it| !it.0.starts_with('0'))?;
        let code: u16 = code.parse().ok()?;
        // In most countries a leading zero is dialled only at home, but in Italy it stays.
        let drops_zero =
            DATABASE.by_code(&code)?.iter().any(|it| it.national_prefix() == Some("0"));
        let rest = rest.strip_prefix('0').filter(|_| drops_zero).unwrap_or(rest);
        has_length(code, rest).then(|| format!("+{code}{rest}"))
    };
    (1..=3).find_map(with_code_of).or_else(|| parsed(None, &format!("+{number}")))
}

fn at_home(country: Id, compact: &str) -> Option<String> {
    let found = parsed(Some(country), compact);
    let whole = format!("+{}{compact}", DATABASE.by_id(country.as_ref())?.country_code());
    if compact.starts_with('0') || found.as_ref() == Some(&whole) {
        return found;
    }
    // The crate drops first digits that look like a country code or a prefix, as in India's 91234 56789.
    let is_whole = phonenumber::parse(None, &whole)
        .is_ok_and(|it| it.is_valid() && it.national().to_string() == compact);
    if is_whole { Some(whole) } else { found }
}

/// The digits after the country code, if `number` is a whole international number with no plus.
pub(super) fn national_part(number: &str) -> Option<&str> {
    let with_code_of = |width: usize| {
        let (code, rest) = number.split_at_checked(width)?;
        let national = rest.trim_start_matches('0');
        let code: u16 = code.parse().ok()?;
        (has_length(code, rest) || has_length(code, national)).then_some(national)
    };
    (1..=3).find_map(with_code_of)
}

fn parsed(country: Option<Id>, compact: &str) -> Option<String> {
    let number = phonenumber::parse(country, compact).ok()?;
    let (code, national) = (number.code().value(), number.national().to_string());
    has_length(code, &national).then(|| format!("+{code}{national}"))
}

/// Checks the length only, because countries hand out new ranges faster than panels are upgraded.
fn has_length(code: u16, national: &str) -> bool {
    let plans = DATABASE.by_code(&code).unwrap_or_default();
    let kinds = plans.iter().map(|plan| plan.descriptors());
    let kinds = kinds.flat_map(|it| [it.fixed_line(), it.mobile(), it.voip(), it.toll_free()]);
    kinds.flatten().any(|kind| kind.possible_length().contains(&(national.len() as u16)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_international_number_is_read_however_it_is_written() {
        for (typed, number) in [
            ("+44 (0)7700 900104", "+447700900104"),
            ("+44 07700 900104", "+447700900104"),
            ("\u{202A}+1 202‑555‑0102\u{202C}", "+12025550102"),
            ("+1\u{A0}202\u{202F}555\u{A0}0103", "+12025550103"),
            ("+١٢٠٢٥٥٥٠١٠١", "+12025550101"),
            ("001 (202) 555.0100", "+12025550100"),
            ("+39 02 1234 5678", "+390212345678"),
            ("+7 812 123-45-67", "+78121234567"),
            ("+54 9 11 2345-6789", "+5491123456789"),
            ("+52 1 55 1234 5678", "+5215512345678"),
        ] {
            for country in [None, Country::parse("de").ok()] {
                assert_eq!(dialable(typed, country).as_deref(), Ok(number), "{typed}");
            }
        }
    }

    #[test]
    fn a_national_number_needs_the_default_country() {
        for (typed, country, number) in [
            ("07700 900104", "GB", "+447700900104"),
            ("(202) 555-0143", "US", "+12025550143"),
            ("1 202 555 0143", "US", "+12025550143"),
            ("447700900104", "GB", "+447700900104"),
            ("011 44 7700 900104", "US", "+447700900104"),
            ("(11) 91234-5678", "BR", "+5511912345678"),
            ("(55) 99123-4567", "BR", "+5555991234567"),
            ("91234 56789", "IN", "+919123456789"),
            ("91 91234 56789", "IN", "+919123456789"),
            ("393 123 4567", "IT", "+393931234567"),
            ("48 123 45 67", "PL", "+48481234567"),
            ("701 123 4567", "KZ", "+77011234567"),
            ("47 12 34 56", "NO", "+4747123456"),
            ("6512 3456", "SG", "+6565123456"),
        ] {
            assert_eq!(dialable(typed, Country::parse(country).ok()).as_deref(), Ok(number));
            assert!(dialable(typed, None).unwrap_err().contains("country code"), "{typed}");
        }
    }

    #[test]
    fn what_is_not_one_whole_number_is_refused() {
        let two = "+12025550100,+12025550101";
        for bad in ["", "+12", "+1 555 0100", "+999 1234567", two, "+12025550100@g.us", "ask Bo"] {
            assert!(dialable(bad, Country::parse("US").ok()).is_err(), "{bad}");
        }
    }
}
