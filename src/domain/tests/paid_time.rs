use chrono::{Days, NaiveDate};

use crate::domain::paid_time::{PaidTime, Rate};
use crate::domain::{Money, Period, ServiceId};

fn day(offset: u64) -> NaiveDate {
    NaiveDate::from_ymd_opt(2031, 3, 1).unwrap() + Days::new(offset)
}

fn rate(id: i64, price: i64, period: Period) -> Rate {
    Rate { service: ServiceId(id), name: id.to_string(), price: Money(price), retail: None, period }
}

fn monthly(id: i64, price: i64) -> Rate {
    rate(id, price, Period::Months(1))
}

fn paid(stretches: &[(&Rate, u64)]) -> PaidTime {
    let mut time = PaidTime::default();
    stretches.iter().for_each(|&(rate, last)| time.append(day(0), rate.clone(), day(last)));
    time
}

#[test]
fn a_year_of_days_costs_twelve_months_difference() {
    let upgrade = paid(&[(&monthly(1, 100), 364)]).upgrade(day(0), &monthly(2, 10_000)).unwrap();
    assert_eq!((upgrade.days, upgrade.cost), (365, Money(12 * 9900)));
}

#[test]
fn the_cost_is_rounded_up_once_and_not_for_each_stretch() {
    let thirds = [rate(1, 2, Period::Days(3)), rate(2, 2, Period::Days(3))];
    let time = paid(&[(&thirds[0], 0), (&thirds[1], 1)]);
    assert_eq!(time.upgrade(day(0), &rate(3, 1, Period::Days(1))).unwrap().cost, Money(1));
}

#[test]
fn dearer_days_keep_their_service_and_earn_no_refund() {
    let (cheap, middle, dear) = (monthly(1, 365), monthly(2, 730), monthly(3, 36_500));
    let upgrade = paid(&[(&dear, 9), (&cheap, 19)]).upgrade(day(5), &middle).unwrap();
    assert_eq!((upgrade.days, upgrade.cost), (10, Money(120)));
    assert_eq!(upgrade.paid_time, paid(&[(&dear, 9), (&middle, 19)]));
}

#[test]
fn days_of_the_same_service_are_not_charged_again_after_a_price_rise() {
    let upgrade = paid(&[(&monthly(1, 100), 30)]).upgrade(day(0), &monthly(1, 200)).unwrap();
    assert_eq!((upgrade.days, upgrade.cost), (0, Money::ZERO));
}

#[test]
fn a_date_set_by_hand_cuts_or_extends_the_stretches() {
    let (first, second, next) = (monthly(1, 1), monthly(2, 2), monthly(3, 3));
    let set = |today: u64, end: u64| {
        let mut time = paid(&[(&first, 9), (&second, 19)]);
        time.set_by_hand(day(today), Some(day(end)), Some(next.clone()));
        time
    };
    assert_eq!(set(0, 30), paid(&[(&first, 9), (&second, 30)]));
    assert_eq!(set(0, 9), paid(&[(&first, 9)]));
    assert_eq!(set(0, 4), paid(&[(&first, 4)]));
    assert_eq!(set(20, 30), paid(&[(&next, 30)]));
    assert_eq!(set(5, 4), PaidTime::default());
}
