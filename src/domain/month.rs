//! A calendar month, as used by statements.

use std::fmt;

use chrono::{Datelike, Months, NaiveDate};
use chrono_tz::Tz;

use super::Parsed;
use super::text::quoted;
use super::timestamp::{Timestamp, parse_date};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Month {
    pub first_day: NaiveDate,
}

impl Month {
    pub fn of(day: NaiveDate) -> Self {
        Self { first_day: day.with_day(1).unwrap_or(day) }
    }

    pub fn parse(typed: &str) -> Parsed<Self> {
        parse_date(&format!("{}-01", typed.trim().replace('/', "-")))
            .map(Self::of)
            .map_err(|_| format!("{} is not a month: write it like 2031-03.", quoted(typed)))
    }

    pub fn next(self) -> Self {
        Self::of(self.first_day + Months::new(1))
    }

    pub fn previous(self) -> Self {
        Self::of(self.first_day - Months::new(1))
    }

    pub fn last_day(self) -> NaiveDate {
        self.next().first_day.pred_opt().unwrap_or(self.first_day)
    }

    /// The start of this month and the start of the next.
    pub fn bounds(self, zone: Tz) -> (Timestamp, Timestamp) {
        (Timestamp::start_of(self.first_day, zone), Timestamp::end_of(self.last_day(), zone))
    }

    pub fn in_words(self) -> String {
        self.first_day.format("%B %Y").to_string()
    }
}

impl fmt::Display for Month {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.first_day.format("%Y-%m").fmt(formatter)
    }
}
