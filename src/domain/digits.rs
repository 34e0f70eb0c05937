//! Reads the digits of any script as 0 to 9.

use std::borrow::Cow;

use icu_properties::CodePointMapData;
use icu_properties::props::GeneralCategory;

/// Rewrites digits, and the signs that are typed with them, in ASCII. Drops direction marks.
pub fn ascii(typed: &str) -> Cow<'_, str> {
    if typed.is_ascii() {
        return typed.into();
    }
    let rewrite = |sign: char| match sign {
        '\u{66B}' => '.',
        '\u{66C}' => ' ',
        '＋' | '，' | '－' | '．' | '／' | '：' | '（' | '）' => {
            char::from((u32::from(sign) - 0xFEE0) as u8)
        }
        other => digit(other).unwrap_or(other),
    };
    typed.chars().filter(|&it| !is_direction_mark(it)).map(rewrite).collect()
}

pub fn number<T: std::str::FromStr>(typed: &str) -> Option<T> {
    ascii(typed).trim().parse().ok()
}

/// Unicode lists each script's digits in a row from 0 to 9, so the place in the row is the value.
pub(super) fn digit(sign: char) -> Option<char> {
    let categories = CodePointMapData::<GeneralCategory>::new();
    let is_digit = |&code: &u32| categories.get32(code) == GeneralCategory::DecimalNumber;
    let place = (0..=u32::from(sign)).rev().take_while(is_digit).count().checked_sub(1)?;
    char::from_digit(place as u32 % 10, 10)
}

/// Invisible marks that come along when a number is copied out of right-to-left text.
pub(super) fn is_direction_mark(sign: char) -> bool {
    matches!(sign, '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::domain::{Currency, Money, parse_date, text};

    #[test]
    fn every_script_has_the_same_ten() {
        for row in [
            "٠١٢٣٤٥٦٧٨٩",
            "۰۱۲۳۴۵۶۷۸۹",
            "०१२३४५६७८९",
            "০১২৩৪৫৬৭৮৯",
            "๐๑๒๓๔๕๖๗๘๙",
            "０１２３４５６７８９",
            "𝟘𝟙𝟚𝟛𝟜𝟝𝟞𝟟𝟠𝟡",
        ] {
            assert_eq!(ascii(row), "0123456789");
        }
        assert_eq!(ascii("²½Ⅷ五"), "²½Ⅷ五");
    }

    #[test]
    fn amounts_dates_and_counts_take_them() {
        let dollars = Currency { code: "USD".into(), decimals: 2 };
        assert_eq!(dollars.parse("\u{200F}١٬٢٠٠٫٥٠"), Ok(Money(120_050)));
        assert_eq!(dollars.parse("１２．５"), Ok(Money(1250)));
        assert_eq!(parse_date("۲۰۳۱/۰۳/۰۱").unwrap().to_string(), "2031-03-01");
        assert_eq!(text::whole_number("१२", 120), Ok(12));
    }
}
