//! Timestamps, and parsing and formatting dates in the panel's time zone.

use chrono::{
    DateTime, Datelike, NaiveDate, NaiveDateTime, NaiveTime, Offset, SecondsFormat, TimeDelta,
    TimeZone, Utc,
};
use chrono_tz::Tz;

use super::text::{count, quoted};
use super::{Parsed, digits};

/// An instant, in whole seconds since 1970.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize,
)]
pub struct Timestamp(pub i64);

impl Timestamp {
    pub fn now() -> Self {
        Self(Utc::now().timestamp())
    }

    pub fn plus(self, span: TimeDelta) -> Self {
        Self(self.0.saturating_add(span.num_seconds()))
    }

    /// Parses RFC 3339, or a local time in `zone`. A date alone means the end of
    /// that day in `zone`.
    pub fn parse(typed: &str, zone: Tz) -> Parsed<Self> {
        let typed = digits::ascii(typed);
        let typed = typed.trim();
        let with_bare_offset = |_| DateTime::parse_from_str(typed, "%Y-%m-%dT%H:%M:%S%.f%z");
        if let Ok(exact) = DateTime::parse_from_rfc3339(typed).or_else(with_bare_offset)
            && is_plausible(exact.to_utc().date_naive())
        {
            return Ok(Self(exact.timestamp()));
        }
        let spaced = typed.replacen('T', " ", 1);
        let local = ["%Y-%m-%d %H:%M:%S%.f", "%Y-%m-%d %H:%M"]
            .iter()
            .find_map(|format| NaiveDateTime::parse_from_str(&spaced, format).ok())
            .filter(|local| is_plausible(local.date()));
        match (local, parse_date(typed)) {
            (Some(local), _) => Ok(Self::first_from(local, zone)),
            (_, Ok(day)) => Ok(Self::end_of(day, zone)),
            _ => Err(format!(
                "{} is not a date (2031-03-01) or a time (2031-03-01T18:00:00Z).",
                quoted(typed)
            )),
        }
    }

    /// Parses an optional expiry. Empty input means that there is none.
    pub fn parse_expiry(typed: &str, zone: Tz) -> Parsed<Option<Self>> {
        if typed.trim().is_empty() { Ok(None) } else { Self::parse(typed, zone).map(Some) }
    }

    pub fn start_of(day: NaiveDate, zone: Tz) -> Self {
        Self::first_from(day.and_time(NaiveTime::MIN), zone)
    }

    /// The first instant that is no longer in `day`.
    pub fn end_of(day: NaiveDate, zone: Tz) -> Self {
        Self::start_of(day.succ_opt().unwrap_or(day), zone)
    }

    /// The first instant at or after `local`. A clock change can skip a local time, even
    /// midnight or a whole day.
    fn first_from(local: NaiveDateTime, zone: Tz) -> Self {
        let exact = (0..=96)
            .find_map(|step| {
                zone.from_local_datetime(&(local + TimeDelta::minutes(15 * step))).earliest()
            })
            .map_or(local.and_utc(), |found| found.to_utc());
        // Clamp to the years 1970 to 9999, so that the value round-trips through RFC 3339.
        Self(exact.timestamp().clamp(0, 253_402_300_799))
    }

    fn utc(self) -> DateTime<Utc> {
        DateTime::from_timestamp(self.0, 0).unwrap_or_default()
    }

    pub fn day(self, zone: Tz) -> NaiveDate {
        self.utc().with_timezone(&zone).date_naive()
    }

    pub fn rfc3339(self) -> String {
        self.utc().format("%Y-%m-%dT%H:%M:%SZ").to_string()
    }

    /// Formats it for display, with the zone's abbreviation.
    pub fn local(self, zone: Tz) -> String {
        self.utc().with_timezone(&zone).format("%Y-%m-%d %H:%M %Z").to_string()
    }

    /// Such as "3 hours ago" or "in 6 days". Returns `None` beyond a month, where a date says more.
    pub fn relative_to(self, now: Self) -> Option<String> {
        let span = match (self.0 - now.0).abs() {
            ..60 => return Some(if self > now { "in a moment" } else { "just now" }.into()),
            seconds @ ..3600 => count(seconds / 60, "minute"),
            seconds @ ..172_800 => count(seconds / 3600, "hour"),
            seconds @ ..2_678_400 => count((seconds + 43_200) / 86_400, "day"),
            _ => return None,
        };
        Some(if self > now { format!("in {span}") } else { format!("{span} ago") })
    }

    /// Rewrites each instant that `rfc3339` wrote into `text`, for display in `zone`.
    pub fn localize_all(text: &str, zone: Tz) -> String {
        const LENGTH: usize = "2031-03-01T18:00:00Z".len();
        let localize = |part: &str| {
            let start = part.len().checked_sub(LENGTH)?;
            let exact = DateTime::parse_from_rfc3339(part.get(start..)?).ok()?;
            Some(format!("{}{}", &part[..start], Self(exact.timestamp()).local(zone)))
        };
        text.split_inclusive('Z')
            .map(|part| localize(part).unwrap_or_else(|| part.into()))
            .collect()
    }

    fn day_ended(self, zone: Tz) -> Option<NaiveDate> {
        Some(Self(self.0 - 1).day(zone))
            .filter(|&day| is_plausible(day) && Self::end_of(day, zone) == self)
    }

    /// The shortest text that `parse` reads back as this same instant.
    pub fn as_typed(self, zone: Tz) -> String {
        let local = self.utc().with_timezone(&zone);
        // RFC 3339 has no seconds in an offset, which some zones had until the 1970s.
        let fits =
            local.offset().fix().local_minus_utc() % 60 == 0 && is_plausible(local.date_naive());
        match self.day_ended(zone) {
            Some(day) => day.to_string(),
            None if fits => local.to_rfc3339_opts(SecondsFormat::Secs, true),
            None => self.rfc3339(),
        }
    }

    pub fn as_expiry(self, zone: Tz) -> String {
        match self.day_ended(zone) {
            Some(day) => format!("end of {day} ({zone})"),
            None => self.local(zone),
        }
    }
}

/// Accepts only year-first dates, because 01/02/2031 means different days in different countries.
pub fn parse_date(typed: &str) -> Parsed<NaiveDate> {
    ["%Y-%m-%d", "%Y/%m/%d"]
        .iter()
        .find_map(|format| NaiveDate::parse_from_str(digits::ascii(typed).trim(), format).ok())
        .filter(|&day| is_plausible(day))
        .ok_or_else(|| format!("{} is not a date: write it like 2031-03-01.", quoted(typed)))
}

/// Whether the year is 1970 to 9999. This also rejects a two-digit year read as the first century.
pub(super) fn is_plausible(day: NaiveDate) -> bool {
    (1970..=9999).contains(&day.year())
}

#[cfg(test)]
mod tests {
    use chrono_tz::{America, Asia, Europe};

    use super::*;

    fn instant(typed: &str, zone: Tz) -> String {
        Timestamp::parse(typed, zone).unwrap().rfc3339()
    }

    #[test]
    fn stored_instants_are_shown_in_the_zone_and_near_ones_relative() {
        let shown =
            Timestamp::localize_all("Zoë Z, until 2031-07-01T23:30:00Z: ZZ", Tz::Europe__Lisbon);
        assert_eq!(shown, "Zoë Z, until 2031-07-02 00:30 WEST: ZZ");
        let relative = |seconds| Timestamp(seconds).relative_to(Timestamp(0));
        assert_eq!(relative(-7300).unwrap(), "2 hours ago");
        assert_eq!(relative(7 * 86_400 - 5).unwrap(), "in 7 days");
        assert_eq!(relative(-40 * 86_400), None);
    }

    #[test]
    fn a_bare_date_ends_with_that_day_in_the_zone() {
        assert_eq!(instant("2031-03-01", Tz::UTC), "2031-03-02T00:00:00Z");
        assert_eq!(instant("2031-03-01", Asia::Tokyo), "2031-03-01T15:00:00Z");
    }

    #[test]
    fn the_first_midnight_is_not_written_as_a_day_that_cannot_be_read() {
        assert_eq!(Timestamp(0).as_typed(Tz::UTC), "1970-01-01T00:00:00Z");
    }

    #[test]
    fn an_offset_needs_no_colon() {
        assert_eq!(instant("2031-03-01T12:00:00+0100", Asia::Tokyo), "2031-03-01T11:00:00Z");
    }

    #[test]
    fn clock_changes_move_the_end_of_the_day() {
        assert_eq!(instant("2031-03-29", Europe::Berlin), "2031-03-29T23:00:00Z");
        assert_eq!(instant("2031-03-30", Europe::Berlin), "2031-03-30T22:00:00Z");
        // Midnight did not occur in São Paulo on 4 November 2018.
        assert_eq!(instant("2018-11-03", America::Sao_Paulo), "2018-11-04T03:00:00Z");
    }

    #[test]
    fn what_a_form_shows_reads_back_unchanged() {
        for typed in ["2031-03-30", "2031-10-26T02:30:07+02:00", "2031-10-26T02:30:07+01:00"] {
            assert_eq!(
                Timestamp::parse(typed, Europe::Berlin).unwrap().as_typed(Europe::Berlin),
                typed
            );
        }
    }

    #[test]
    fn ambiguous_and_impossible_dates_are_refused() {
        for bad in [
            "01/02/2031",
            "31-03-01",
            "2031-02-30",
            "soon",
            "+99999-01-01",
            "9999-12-31T23:59:59-10:00",
        ] {
            assert!(Timestamp::parse(bad, Tz::UTC).is_err(), "{bad}");
        }
    }
}
