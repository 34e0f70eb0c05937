//! Amounts of money, and how people type and read them.

use super::text::quoted;
use super::{Parsed, digits};

/// An amount in the currency's minor unit.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    serde::Serialize,
    serde::Deserialize,
)]
pub struct Money(pub i64);

impl Money {
    pub const ZERO: Self = Self(0);
    /// Leaves room to sum thousands of the largest amounts in 64 bits.
    const LARGEST: i64 = 999_999_999_999_999;

    pub(super) fn within_range(units: Option<i64>) -> Option<Self> {
        units.filter(|units| units.unsigned_abs() <= Self::LARGEST.unsigned_abs()).map(Self)
    }

    pub fn plus(self, other: Self) -> Option<Self> {
        Self::within_range(self.0.checked_add(other.0))
    }

    pub fn times(self, factor: i64) -> Option<Self> {
        Self::within_range(self.0.checked_mul(factor))
    }

    /// Saturates instead of failing, so use it only for totals that are displayed.
    pub fn sum(amounts: impl IntoIterator<Item = Self>) -> Self {
        Self(amounts.into_iter().fold(0, |sum, it| it.0.saturating_add(sum).max(-i64::MAX)))
    }

    pub fn negated(self) -> Self {
        Self(-self.0)
    }

    pub fn is_negative(self) -> bool {
        self.0 < 0
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Currency {
    pub code: String,
    pub decimals: u32,
}

impl Currency {
    /// Reads an amount as people type it: `12.50`, `12,50`, `1 200.00`, `1.200,00`.
    pub fn parse(&self, typed: &str) -> Parsed<Money> {
        let unreadable = || format!("{} is not an amount: write it like 1200.50.", quoted(typed));
        let text = digits::ascii(typed);
        let text = text.trim().trim_start_matches(&self.code).trim_end_matches(&self.code).trim();
        let (sign, text) = match text.strip_prefix(['-', '−']) {
            Some(rest) => (-1, rest),
            None => (1, text.strip_prefix('+').unwrap_or(text)),
        };
        let (whole, fraction) = self.split_at_decimal_mark(text)?;
        let whole = without_grouping(whole).ok_or_else(unreadable)?;
        if !fraction.chars().all(|c| c.is_ascii_digit()) || whole.len() + fraction.len() == 0 {
            return Err(unreadable());
        }
        let (fraction, width) = (fraction.trim_end_matches('0'), self.decimals as usize);
        if fraction.len() > width {
            return Err(format!(
                "{} has more than the currency's {width} decimals.",
                quoted(typed)
            ));
        }
        let units = format!("0{whole}{fraction:0<width$}").parse::<i64>().ok();
        Money::within_range(units.map(|units| sign * units))
            .ok_or_else(|| format!("{} is too large.", quoted(typed)))
    }

    fn split_at_decimal_mark<'a>(&self, text: &'a str) -> Parsed<(&'a str, &'a str)> {
        let Some(position) = text.rfind(['.', ',']) else { return Ok((text, "")) };
        let (whole, mark, fraction) =
            (&text[..position], &text[position..=position], &text[position + 1..]);
        if whole.contains(mark) {
            return Ok((text, ""));
        }
        let is_digits = |part: &str| part.chars().all(|c| c.is_ascii_digit());
        let could_group = fraction.len() == 3
            && (1..=3).contains(&whole.len())
            && is_digits(whole)
            && is_digits(fraction)
            && !whole.starts_with('0');
        if could_group && self.decimals == 0 {
            return Ok((text, ""));
        }
        // With three decimals, 1.200 is not ambiguous: the panel writes amounts that way.
        if could_group && !(mark == "." && self.decimals == 3) {
            return Err(format!(
                "Does {text} mean {whole}{fraction} or {whole}.{}? Type the one that you mean.",
                format_args!("{:0<2}", fraction.trim_end_matches('0')),
            ));
        }
        Ok((whole, fraction))
    }

    pub fn parse_not_negative(&self, typed: &str) -> Parsed<Money> {
        match self.parse(typed)? {
            amount if amount.is_negative() => Err("This amount cannot be negative.".into()),
            amount => Ok(amount),
        }
    }

    /// `-1200.50`, for forms, files and the audit trail.
    pub fn plain(&self, amount: Money) -> String {
        self.write(amount, "")
    }

    /// `-1 200.50 USD`, for display.
    pub fn show(&self, amount: Money) -> String {
        format!("{} {}", self.write(amount, "\u{202F}"), self.code)
    }

    fn write(&self, amount: Money, separator: &str) -> String {
        let decimals = self.decimals as usize;
        let digits = format!("{:0>width$}", amount.0.unsigned_abs(), width = decimals + 1);
        let (whole, fraction) = digits.split_at(digits.len() - decimals);
        let mut text = String::from(if amount.is_negative() { "-" } else { "" });
        for (index, digit) in whole.chars().enumerate() {
            if index > 0 && (whole.len() - index) % 3 == 0 {
                text.push_str(separator);
            }
            text.push(digit);
        }
        if decimals > 0 { format!("{text}.{fraction}") } else { text }
    }
}

/// The digits of `1 200 000` or `12,00,000`. Returns `None` if the grouping could be a typo.
fn without_grouping(whole: &str) -> Option<String> {
    let groups: Vec<&str> =
        whole.split(|c: char| c.is_whitespace() || ".,'’".contains(c)).collect();
    let well_grouped = match groups.as_slice() {
        [first, middle @ .., last] => {
            (1..=3).contains(&first.len())
                && middle.iter().all(|group| (2..=3).contains(&group.len()))
                && last.len() == 3
        }
        _ => true,
    };
    Some(groups.concat()).filter(|all| well_grouped && all.chars().all(|c| c.is_ascii_digit()))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn currency(decimals: u32) -> Currency {
        Currency { code: "USD".into(), decimals }
    }

    #[test]
    fn amounts_are_read_as_people_type_them() {
        for (typed, cents) in [
            ("12.50", 1250),
            ("12,50", 1250),
            ("12,5", 1250),
            (".5", 50),
            ("1 200.00", 120_000),
            ("1.200,00", 120_000),
            ("1,200.00", 120_000),
            ("1'200", 120_000),
            ("1,200,000", 120_000_000),
            ("-0.07", -7),
            ("15 USD", 1500),
        ] {
            assert_eq!(currency(2).parse(typed), Ok(Money(cents)), "{typed}");
        }
    }

    #[test]
    fn an_ambiguous_amount_is_asked_about() {
        let question = currency(2).parse("1,200").unwrap_err();
        assert_eq!(question, "Does 1,200 mean 1200 or 1.20? Type the one that you mean.");
        assert!(currency(2).parse("1.200").is_err());
        assert!(currency(3).parse("1,200").is_err());
        assert_eq!(currency(3).parse("1.200"), Ok(Money(1200)));
    }

    #[test]
    fn without_decimals_a_mark_before_three_digits_groups_them() {
        for typed in ["150.000", "150,000", "150 000", "150.000,00"] {
            assert_eq!(currency(0).parse(typed), Ok(Money(150_000)), "{typed}");
        }
        assert!(currency(0).parse("150.5").is_err());
    }

    #[test]
    fn slips_are_refused() {
        for bad in ["", "-", ".", "1e3", "12 50", "1,2,3", "0.001", "1.2.3", "99999999999999999999"]
        {
            assert!(currency(2).parse(bad).is_err(), "{bad:?}");
        }
    }

    proptest! {
        #[test]
        fn what_is_written_reads_back(units in -Money::LARGEST..Money::LARGEST, shift in 0..15u32, decimals in 0..=4u32) {
            let (currency, amount) = (currency(decimals), Money(units / 10i64.pow(shift)));
            prop_assert_eq!(currency.parse(&currency.plain(amount)), Ok(amount));
            prop_assert_eq!(currency.parse(&currency.show(amount)), Ok(amount));
        }

        #[test]
        fn no_text_panics(typed in "[0-9.,' é−-]{0,24}") {
            let _ = currency(2).parse(&typed);
        }
    }
}
