//! Instants that are precise enough to tell two changes apart.

use chrono::{DateTime, Utc};
use chrono_tz::Tz;

use super::Parsed;
use super::timestamp::{Timestamp, parse_date};

const SECOND: i64 = 1_000_000;

/// Microseconds since 1970.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Moment(pub i64);

impl Moment {
    pub fn now() -> Self {
        Self(Utc::now().timestamp_micros())
    }

    pub fn second(self) -> Timestamp {
        Timestamp(self.0.div_euclid(SECOND))
    }

    /// A date or a whole second means its last moment, or `now` while it lasts.
    pub fn parse_past(typed: &str, zone: Tz, now: Self) -> Parsed<Self> {
        let exact = DateTime::parse_from_rfc3339(typed.trim()).ok().filter(|_| typed.contains('.'));
        let (first, last) = match (parse_date(typed), Timestamp::parse(typed, zone)?, exact) {
            (Ok(day), end, _) => (Timestamp::start_of(day, zone), end.0 * SECOND - 1),
            (_, second, Some(exact)) => (second, exact.timestamp_micros()),
            (_, second, None) => (second, (second.0 + 1) * SECOND - 1),
        };
        // A minute's leeway, since the asker's clock may be ahead.
        if first.0 > now.second().0 + 60 {
            return Err("This time has not come yet.".into());
        }
        Ok(Self(last).min(now))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_day_or_a_second_is_read_as_its_end() {
        let now = Moment(200_000 * SECOND);
        let parse = |typed| Moment::parse_past(typed, Tz::UTC, now).map(|it| it.0);
        assert_eq!(parse("1970-01-01"), Ok(86_399_999_999));
        assert_eq!(parse("1970-01-01T00:00:05Z"), Ok(5_999_999));
        assert_eq!(parse("1970-01-01T01:00:05.25+01:00"), Ok(5_250_000));
        assert_eq!(parse("1970-01-03"), Ok(now.0));
        assert!(parse("1970-01-04").is_err());
    }
}
