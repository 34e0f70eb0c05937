//! The SVG chart of renewals per day.

use chrono::{Days, NaiveDate};

use crate::actions::stats::RENEWAL_DAYS as DAYS;
use crate::domain::Money;
use crate::web::pages::prelude::*;

/// In percent of the chart's height; the labels take the rest.
const BASELINE: f64 = 88.0;
const TALLEST: f64 = 76.0;

#[derive(Template)]
#[template(path = "dashboard/chart.html")]
pub struct Chart {
    bars: Vec<Bar>,
    most: i64,
    summary: String,
}

impl HtmlSafe for Chart {}

struct Bar {
    day: NaiveDate,
    count: i64,
    value: String,
    x: f64,
    height: f64,
}

impl Chart {
    pub fn of_renewals(viewer: &Viewer, reader: &mut Reader<'_>) -> Result<Self> {
        let first = viewer.today() - Days::new(DAYS as u64 - 1);

        let days = actions::stats::renewals_by_day(reader, first)?;
        let most = days.iter().map(|day| day.0).max().unwrap_or(0);
        let (count, value) =
            days.iter().fold((0, 0_i64), |sum, day| (sum.0 + day.0, sum.1.saturating_add(day.1)));
        let bar = |(index, (day, (count, value))): (usize, (NaiveDate, (i64, i64)))| Bar {
            day,
            count,
            value: viewer.money(&Money(value)),
            x: index as f64 * 100.0 / DAYS as f64,
            height: TALLEST * count as f64 / most.max(1) as f64,
        };
        let summary = format!(
            "{} in the last {DAYS} days, worth {}",
            text::count(count, "renewal"),
            viewer.money(&Money(value))
        );
        Ok(Self { bars: first.iter_days().zip(days).enumerate().map(bar).collect(), most, summary })
    }
}
