//! Parses dates as spreadsheets write them, where 01/02/2031 could be either of two days.

use chrono::{Datelike, Month, NaiveDate, NaiveTime};

use crate::domain::text::quoted;
use crate::domain::timestamp::is_plausible;
use crate::domain::{Parsed, digits, text};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    DayFirst,
    MonthFirst,
}

impl DateOrder {
    pub const ALL: [Self; 2] = [Self::DayFirst, Self::MonthFirst];

    pub fn parse(typed: &str) -> Parsed<Self> {
        text::one_of("order of dates", typed, Self::ALL, Self::name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::DayFirst => "day-first",
            Self::MonthFirst => "month-first",
        }
    }
}

/// A cell's date when read day first and when read month first. At least one is valid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Days {
    day_first: Option<NaiveDate>,
    month_first: Option<NaiveDate>,
    /// With a two-digit year (31-03-01) the year might even come first, so the user must be asked.
    pub has_short_year: bool,
}

impl Days {
    pub fn parse(cell: &str) -> Parsed<Self> {
        let days =
            read(&digits::ascii(cell)).filter(|it| it.day_first.or(it.month_first).is_some());
        days.ok_or_else(|| match cell.len() == 5 && cell.parse::<u32>().is_ok() {
            true => format!("{} is a number. Format the column as dates.", quoted(cell)),
            false => format!("{} is not a date: write it like 2031-03-01.", quoted(cell)),
        })
    }

    pub fn in_order(self, order: DateOrder) -> Option<NaiveDate> {
        match order {
            DateOrder::DayFirst => self.day_first,
            DateOrder::MonthFirst => self.month_first,
        }
    }

    /// Returns the date if the cell is unambiguous.
    pub fn certain(self) -> Option<NaiveDate> {
        self.day_first.filter(|_| self.day_first == self.month_first && !self.has_short_year)
    }

    /// Thailand counts its years from 543 BC, so its 2574 is 2031.
    pub fn may_be_buddhist_era(self) -> bool {
        self.day_first.or(self.month_first).is_some_and(|day| (2543..2643).contains(&day.year()))
    }

    /// Returns the column's date order if this cell is valid in only one order.
    pub fn proves(self) -> Option<DateOrder> {
        match (self.day_first, self.month_first) {
            _ if self.has_short_year => None,
            (Some(_), None) => Some(DateOrder::DayFirst),
            (None, Some(_)) => Some(DateOrder::MonthFirst),
            _ => None,
        }
    }
}

fn read(cell: &str) -> Option<Days> {
    let words = without_time(cell)?.split([' ', '\u{A0}', '/', '-', '.', ',']);
    let words = words.filter(|word| !word.is_empty() && word.parse::<chrono::Weekday>().is_err());
    let words: Vec<&str> = words.take(4).collect();
    let certain = |day| Days { day_first: day, month_first: day, has_short_year: false };
    Some(match words[..] {
        [all] if all.len() == 8 => certain(date(all.get(..4)?, all.get(4..6)?, all.get(6..)?)),
        [year, month, day] if year.len() == 4 && number(year).is_some() => {
            certain(date(year, month, day))
        }
        [month, day, year] | [day, month, year] if month_named(month).is_some() => {
            certain(date(year, month, day))
        }
        [one, other, year] => Days {
            day_first: date(year, other, one),
            month_first: date(year, one, other),
            has_short_year: year.len() == 2,
        },
        _ => return None,
    })
}

/// Strips the time of day that a spreadsheet may add. The date is not adjusted for time zones.
fn without_time(cell: &str) -> Option<&str> {
    let Some(colon) = cell.find(':') else { return Some(cell) };
    let day = cell[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
    NaiveTime::parse_and_remainder(&cell[day.len()..], "%H:%M").ok()?;
    day.trim_end().strip_suffix('T').or(Some(day))
}

fn date(year: &str, month: &str, day: &str) -> Option<NaiveDate> {
    let year = match year.len() {
        2 => 2000 + number(year)?,
        4 => number(year)?,
        _ => return None,
    };
    let day = ["st", "nd", "rd", "th"].iter().find_map(|end| day.strip_suffix(end)).unwrap_or(day);
    let month = number(month).or_else(|| month_named(month))?;
    NaiveDate::from_ymd_opt(year as i32, month, number(day)?).filter(|&day| is_plausible(day))
}

fn number(word: &str) -> Option<u32> {
    word.parse().ok().filter(|_| !word.starts_with('+'))
}

fn month_named(word: &str) -> Option<u32> {
    let word = if word.eq_ignore_ascii_case("sept") { "sep" } else { word };
    word.parse::<Month>().ok().map(|month| month.number_from_month())
}
