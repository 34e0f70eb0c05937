//! A subscriber's paid time: consecutive stretches of days, each paid for at one service's rate.

use chrono::NaiveDate;
use serde::{Deserialize, Serialize};

use super::ids::ServiceId;
use super::money::Money;
use super::period::Period;

/// A service and the price that applies to one subscriber.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Rate {
    pub service: ServiceId,
    /// A copy of the service's name, shown if the service is deleted.
    pub name: String,
    pub price: Money,
    /// The retail price, or `None` for days that were given free.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub retail: Option<Money>,
    pub period: Period,
}

/// A run of days at one rate. It starts on the day after the previous stretch ends.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Stretch {
    pub last_day: NaiveDate,
    pub rate: Rate,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct PaidTime {
    pub stretches: Vec<Stretch>,
    /// The ledger row that last changed the paid time, or `None` if it has been set by hand since.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub last_sale: Option<i64>,
}

/// The cost and result of switching the remaining days to another service.
#[derive(Debug)]
pub struct Upgrade {
    /// How many days switch.
    pub days: i64,
    pub cost: Money,
    pub retail: Money,
    pub paid_time: PaidTime,
}

impl PaidTime {
    pub fn from_stored(json: &str) -> Self {
        serde_json::from_str(json).unwrap_or_default()
    }

    pub fn to_stored(&self) -> String {
        serde_json::to_string(self).ok().filter(|_| *self != Self::default()).unwrap_or_default()
    }

    /// Today's stretch, and those after it.
    pub fn remaining(&self, today: NaiveDate) -> impl Iterator<Item = &Stretch> {
        self.stretches.iter().filter(move |it| it.last_day >= today)
    }

    pub fn append(&mut self, today: NaiveDate, rate: Rate, last_day: NaiveDate) {
        self.stretches.retain(|it| it.last_day >= today);
        match self.stretches.last_mut().filter(|last| last.rate == rate) {
            Some(last) => last.last_day = last_day,
            None => self.stretches.push(Stretch { last_day, rate }),
        }
    }

    /// Shortens the paid time, or extends its last stretch, to end on `end`. If no stretch remains,
    /// the new days use `rate`.
    pub fn set_by_hand(&mut self, today: NaiveDate, end: Option<NaiveDate>, rate: Option<Rate>) {
        let mut kept: Vec<Stretch> = self.remaining(today).cloned().collect();
        *self = Self::default();
        let Some(last_day) = end.filter(|&day| day >= today) else { return };
        kept.truncate(kept.partition_point(|it| it.last_day < last_day) + 1);
        let last = kept.pop().map(|it| it.rate).or(rate);
        kept.extend(last.map(|rate| Stretch { last_day, rate }));
        self.stretches = kept;
    }

    /// Switches each remaining day to `new`, unless it was bought at a higher daily price. Returns
    /// `None` if the cost overflows.
    pub fn upgrade(&self, today: NaiveDate, new: &Rate) -> Option<Upgrade> {
        let (mut paid_time, mut days) = (Self::default(), 0);
        let (mut cost, mut retail, mut first_day) = (Fraction::ZERO, Fraction::ZERO, today);
        for Stretch { last_day, rate: old } in self.remaining(today) {
            let length = (*last_day - first_day).num_days() + 1;
            first_day = last_day.succ_opt()?;
            let rise = |price: fn(&Rate) -> Money| {
                let daily = |rate: &Rate| Fraction::daily(price(rate), rate.period);
                daily(new).plus(daily(old), -1)
            };
            let price_rise = rise(|it| it.price)?;
            if old.service == new.service || price_rise.numerator < 0 {
                paid_time.append(today, old.clone(), *last_day);
                continue;
            }
            let retail_rise = rise(|it| it.retail.unwrap_or(it.price))?;
            cost = cost.plus(price_rise, length)?;
            retail =
                retail.plus(retail_rise, if retail_rise.numerator < 0 { 0 } else { length })?;
            days += length;
            paid_time.append(today, new.clone(), *last_day);
        }
        Some(Upgrade { days, cost: cost.rounded_up()?, retail: retail.rounded_up()?, paid_time })
    }
}

/// An exact amount of minor units, so that an upgrade is rounded only once.
#[derive(Clone, Copy)]
struct Fraction {
    numerator: i128,
    denominator: i128,
}

impl Fraction {
    const ZERO: Self = Self { numerator: 0, denominator: 1 };

    /// A month counts as 365/12 days.
    fn daily(price: Money, period: Period) -> Self {
        let (numerator, denominator) = match period {
            Period::Months(months) => (i128::from(price.0) * 12, i128::from(months) * 365),
            Period::Days(days) => (i128::from(price.0), i128::from(days)),
        };
        Self { numerator, denominator }
    }

    /// Returns `self + other * times`, over the least common denominator.
    fn plus(self, other: Self, times: i64) -> Option<Self> {
        let (mut divisor, mut rest) = (self.denominator, other.denominator);
        while rest != 0 {
            (divisor, rest) = (rest, divisor % rest);
        }
        let denominator = self.denominator.checked_div(divisor)?.checked_mul(other.denominator)?;
        let scaled = |it: Self| it.numerator.checked_mul(denominator.checked_div(it.denominator)?);
        let numerator = scaled(other)?.checked_mul(times.into())?.checked_add(scaled(self)?)?;
        Some(Self { numerator, denominator })
    }

    fn rounded_up(self) -> Option<Money> {
        let units = self.numerator.checked_add(self.denominator - 1)? / self.denominator;
        Money::within_range(units.try_into().ok())
    }
}
