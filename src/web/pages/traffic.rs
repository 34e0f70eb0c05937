//! The SVG chart of a subscriber's traffic per day.

use chrono::NaiveDate;

use super::prelude::*;
use crate::actions::network::accounting::Traffic;
use crate::actions::network::connections::{self, TRAFFIC_DAYS};
use crate::domain::AccountId;
use crate::domain::network::bytes;

/// In percent of the chart's height; the labels take the rest.
const BASELINE: f64 = 88.0;
const TALLEST: f64 = 76.0;

#[derive(Template)]
#[template(path = "connections/traffic.html")]
pub struct Chart {
    days: Vec<(NaiveDate, Traffic)>,
    most: i64,
}

impl HtmlSafe for Chart {}

impl Chart {
    /// Returns `None` if there has been no traffic.
    pub fn of(reader: &mut Reader<'_>, subscriber: AccountId) -> Result<Option<Self>> {
        let days = connections::traffic(reader, subscriber)?;
        let most = days.iter().map(|(_, it)| it.download.max(it.upload)).max();
        Ok(most.filter(|&most| most > 0).map(|most| Self { days, most }))
    }

    fn summary(&self) -> String {
        let total =
            |side: fn(&Traffic) -> i64| bytes(&self.days.iter().map(|it| side(&it.1)).sum());
        format!(
            "{} down and {} up in the last {TRAFFIC_DAYS} days",
            total(|it| it.download),
            total(|it| it.upload)
        )
    }

    /// The position and size of a bar. `shift` moves it right by a part of a day.
    fn bar(&self, day: &usize, shift: f64, bytes: &i64) -> [String; 3] {
        let height = TALLEST * *bytes as f64 / self.most as f64;
        [(*day as f64 + shift) * 100.0 / TRAFFIC_DAYS as f64, BASELINE - height, height]
            .map(|it| format!("{it:.1}%"))
    }
}
