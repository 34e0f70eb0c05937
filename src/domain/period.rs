//! A service's period, and how it extends a paid-until date.

use std::fmt;

use chrono::{Datelike, Days, Months, NaiveDate};

use super::text;
use super::timestamp::is_plausible;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Period {
    Months(u32),
    Days(u32),
}

impl fmt::Display for Period {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&match *self {
            Self::Months(months) => text::count(months, "month"),
            Self::Days(days) => text::count(days, "day"),
        })
    }
}

/// The last paid day, and the day of the month to return to after a shorter month.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct PaidUntil {
    pub day: NaiveDate,
    pub anchor: u32,
}

impl PaidUntil {
    pub fn on(day: NaiveDate) -> Self {
        Self { day, anchor: day.day() }
    }

    /// Extends from `current`, or from today if that is past or unset. Returns `None` if the date
    /// overflows.
    pub fn extend(
        current: Option<Self>,
        today: NaiveDate,
        period: Period,
        times: u32,
    ) -> Option<Self> {
        let start = current.filter(|paid| paid.day >= today).unwrap_or(Self::on(today));
        let end = match period {
            Period::Days(days) => {
                Self::on(start.day.checked_add_days(Days::new(days.checked_mul(times)?.into()))?)
            }
            Period::Months(months) => {
                let month =
                    start.day.checked_add_months(Months::new(months.checked_mul(times)?))?;
                let day = month.with_day(start.anchor.min(month.num_days_in_month().into()))?;
                Self { day, anchor: start.anchor }
            }
        };
        Some(end).filter(|end| is_plausible(end.day))
    }
}

/// A subscriber counts as expiring this many days before its paid time ends.
pub const EXPIRING_DAYS: u64 = 7;

#[cfg(test)]
mod tests {
    use super::*;

    fn renew(current: Option<PaidUntil>, today: &str, months: u32) -> PaidUntil {
        PaidUntil::extend(current, today.parse().unwrap(), Period::Months(1), months).unwrap()
    }

    #[test]
    fn months_keep_their_anchor_day() {
        for (today, february) in [("2031-01-31", "2031-02-28"), ("2032-01-31", "2032-02-29")] {
            let first = renew(None, today, 1);
            let second = renew(Some(first), today, 1);
            let third = renew(Some(second), today, 1);
            assert_eq!(first.day.to_string(), february);
            assert_eq!((second.day.month(), second.day.day()), (3, 31));
            assert_eq!((third.day.month(), third.day.day()), (4, 30));
            assert_eq!(third, renew(None, today, 3));
        }
    }

    #[test]
    fn a_lapsed_subscriber_starts_again_from_today() {
        let lapsed = PaidUntil::on("2030-01-31".parse().unwrap());
        assert_eq!(renew(Some(lapsed), "2031-06-10", 1).day.to_string(), "2031-07-10");
    }
}
