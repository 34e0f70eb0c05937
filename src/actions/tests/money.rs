//! Random days of billing actions, checked against a model that tracks each paid day separately.

use std::collections::BTreeMap;

use chrono::{Days, NaiveDate, TimeDelta};

use super::dice::Dice;
use super::install::Install;
use crate::access::dangerously_unscoped;
use crate::actions::accounts::{AccountInput, Profile};
use crate::actions::billing::ledger::Transaction;
use crate::actions::billing::services::ServiceInput;
use crate::actions::billing::upgrade::Upgrade;
use crate::actions::billing::write_off::Debtor;
use crate::actions::billing::{
    Renewal, retail_prices, reversal, services, statements, upgrade, write_off,
};
use crate::actions::{Change, Error, Result, accounts, billing};
use crate::domain::ledger_kind::{RENEWAL, SALES, UPGRADE};
use crate::domain::{Money, Month, ResellerId, Timestamp};
use crate::store;
use crate::store::Listing;
use crate::store::billing::ledger_lists;

const COMPANY: &str = r#"
resellers = [
  { name = "Acme", admin = "ada", credit = "900" },
  { name = "North", parent = "Acme", credit = "300" },
  { name = "Bolt", admin = "ada", credit = "300" },
]
users = [
  { username = "ada", type = "admin" },
  { username = "acme", type = "reseller", reseller = "Acme" },
  { username = "north", type = "reseller", reseller = "North" },
  { username = "bolt", type = "reseller", reseller = "Bolt" },
  { username = "cole", type = "collector", reseller = "Acme" },
  { username = "sam", type = "subscriber", reseller = "Acme" },
  { username = "sue", type = "subscriber", reseller = "North" },
  { username = "sid", type = "subscriber", reseller = "Acme" },
]
"#;
const RESELLERS: [&str; 3] = ["Acme", "North", "Bolt"];
const SUBSCRIBERS: [&str; 3] = ["sam", "sue", "sid"];
/// Each service's name, price in cents, and period in months or days.
const SERVICES: [(&str, i64, i64, i64); 3] =
    [("Basic", 100, 1, 0), ("Weekly", 733, 0, 7), ("Gigabit", 29_999, 3, 0)];
/// Every daily price is a whole multiple of `1 / PARTS` of a cent.
const PARTS: i64 = 365 * 3 * 7;

fn daily_price(service: &str) -> i64 {
    match SERVICES.into_iter().find(|it| it.0 == service).unwrap() {
        (_, price, 0, days) => price * PARTS / days,
        (_, price, months, _) => price * 12 * PARTS / (365 * months),
    }
}

type PaidDays = BTreeMap<NaiveDate, String>;

#[derive(Default)]
struct Model {
    days: PaidDays,
    /// The sales that can still be reversed, each with the paid days as they were before it.
    sales: Vec<(i64, PaidDays)>,
}

struct Desk<'a> {
    install: Install,
    dice: &'a Dice,
    now: Timestamp,
    models: BTreeMap<String, Model>,
    done: &'a mut BTreeMap<&'static str, usize>,
}

impl Desk<'_> {
    fn today(&self) -> NaiveDate {
        self.now.day(chrono_tz::UTC)
    }

    fn profile(&self, name: &str) -> Profile {
        let found = self
            .install
            .panel
            .read(|db| Ok(store::accounts::find_named(db, dangerously_unscoped(), name)?));
        found.unwrap().unwrap().profile
    }

    fn service_of(&self, it: &Profile) -> Option<String> {
        self.install
            .panel
            .read(|db| Ok(store::billing::services::of(db, it)?))
            .unwrap()
            .map(|it| it.name)
    }

    fn reseller(&self, name: &str) -> ResellerId {
        self.install.panel.rules().unwrap().resellers.find(name).unwrap().id
    }

    /// Oldest first.
    fn rows(&self) -> Vec<Transaction> {
        let (filter, listing) = (Default::default(), Listing::first(9999));
        let rows = self
            .install
            .panel
            .read(|db| Ok(ledger_lists::page(db, dangerously_unscoped(), &filter, &listing)?));
        rows.unwrap().into_iter().rev().collect()
    }

    /// Returns `None` if it was refused.
    fn act<T>(
        &mut self,
        who: &str,
        what: &'static str,
        work: impl FnOnce(&mut Change<'_>) -> Result<T>,
    ) -> Option<T> {
        let result = self.install.panel.change(&self.install.actor(who), |change| {
            change.actor.now = self.now;
            work(change)
        });
        assert!(!matches!(result, Err(Error::Unavailable(_))), "{:?}", result.err());
        *self.done.entry(what).or_default() += usize::from(result.is_ok());
        result.ok()
    }

    fn step(&mut self, key: &str) {
        let (dice, today) = (self.dice, self.today());
        let who = dice.pick(&["ada", "ada", "acme", "acme", "acme", "north", "bolt", "cole"]);
        let it = self.profile(dice.pick(&SUBSCRIBERS));
        let (id, service) = (it.id, dice.pick(&SERVICES).0);
        let (reseller, amount) = (dice.pick(&RESELLERS), (1 + dice.below(90)).to_string());
        let reseller_id = self.reseller(reseller);
        match dice.below(14) {
            0..=2 => self.renew(who, &it, key),
            3 | 4 => self.upgrade(who, &it, service, key),
            5 => {
                let input =
                    AccountInput { service: Some(service.into()), ..AccountInput::default() };
                self.act(who, "service change", |change| accounts::update(change, id, &input));
            }
            6 => {
                let input =
                    AccountInput { reseller: Some(reseller.into()), ..AccountInput::default() };
                self.act(who, "transfer", |change| accounts::update(change, id, &input));
            }
            7 => drop(self.act(who, "funds", |change| {
                billing::add_money(change, reseller_id, &amount, "", key)
            })),
            8 => drop(self.act(who, "payment", |change| {
                billing::record_payment(change, id, &amount, "", key)
            })),
            9 => {
                self.act(who, "retail", |change| {
                    retail_prices::set(change, reseller_id, &[(service, &amount)], None)
                });
                self.act(who, "write-off", |change| {
                    write_off::write_off(change, Debtor::Subscriber(id), "1", "Gone", key)
                });
            }
            10 => {
                let Some(after) =
                    self.act(who, "gift", |change| billing::add_days(change, id, "5", None))
                else {
                    return;
                };
                assert_eq!(who, "ada");
                let next = self.service_of(&it).unwrap();
                let model = self.models.entry(it.username).or_default();
                let service =
                    model.days.range(today..).next_back().map_or(next, |(_, it)| it.clone());
                fill(&mut model.days, today, after.profile.paid_until.unwrap(), &service);
                model.sales.clear();
            }
            _ => self.reverse(who, key),
        }
    }

    fn renew(&mut self, who: &str, it: &Profile, key: &str) {
        let (periods, today) = (1 + self.dice.below(3) as i64, self.today());
        let renewal =
            Renewal { subscriber: it.id, periods: &periods.to_string(), price_shown: None, key };
        let Some(row) = self.act(who, "renewal", |change| billing::renew(change, &renewal)) else {
            return;
        };
        assert_eq!(
            self.act(who, "repeat", |change| billing::renew(change, &renewal)).unwrap().id,
            row.id
        );
        let service = self.service_of(it).unwrap();
        let (_, price, months, days) = SERVICES.into_iter().find(|it| it.0 == service).unwrap();
        assert_eq!((row.amount, Some(row.reseller_id)), (Money(-price * periods), it.reseller_id));
        let start = it.paid_until.unwrap_or(today).max(today);
        assert!((row.paid_until.unwrap() - start).num_days() <= periods * (months * 31 + days));
        let model = self.models.entry(it.username.clone()).or_default();
        model.sales.push((row.id, model.days.clone()));
        fill(&mut model.days, today, row.paid_until.unwrap(), &service);
    }

    fn upgrade(&mut self, who: &str, it: &Profile, service: &str, key: &str) {
        let (request, today) =
            (Upgrade { subscriber: it.id, service, cost_shown: None, key }, self.today());
        let Some(done) = self.act(who, "upgrade", |change| upgrade::upgrade(change, &request))
        else {
            return;
        };
        let model = self.models.entry(it.username.clone()).or_default();
        let (before, mut parts) = (model.days.clone(), 0);
        for (_, own) in
            model.days.range_mut(today..).filter(|(_, own)| daily_price(own) < daily_price(service))
        {
            parts += daily_price(service) - daily_price(own);
            *own = service.into();
        }
        assert_eq!(-done.amount.0, (parts + PARTS - 1) / PARTS);
        model.sales.extend((parts > 0).then_some((done.id, before)));
    }

    fn reverse(&mut self, who: &str, key: &str) {
        let (rows, today) = (self.rows(), self.today());
        let Some(row) = rows.iter().rev().nth(self.dice.pick(&[0, 0, 0, 1, 2, 5, 11])) else {
            return;
        };
        let is_sale = SALES.contains(&row.kind.as_str());
        let what = if is_sale { "reversal of a sale" } else { "other reversal" };
        if self.act(who, what, |change| reversal::reverse(change, row.id, "A slip", key)).is_none()
        {
            return;
        }
        assert!(
            self.act(who, "second reversal", |change| reversal::reverse(
                change, row.id, "Again", "x"
            ))
            .is_none()
        );
        if is_sale {
            let model = self.models.get_mut(&row.subscriber_name).unwrap();
            let (latest, before) = model.sales.pop().unwrap();
            let has_begun = row.kind == UPGRADE || !before.contains_key(&today);
            assert_eq!(latest, row.id);
            assert!(who == "ada" || !has_begun || self.now.0 - row.at.0 <= 3600);
            model.days = before;
        }
    }

    fn check_subscribers(&self) {
        let (rows, today) = (self.rows(), self.today());
        for it in SUBSCRIBERS.map(|name| self.profile(name)) {
            let mut stored = PaidDays::new();
            it.paid_time()
                .remaining(today)
                .for_each(|it| fill(&mut stored, today, it.last_day, &it.rate.name));
            let expected =
                self.models.get(&it.username).map(|model| model.days.clone().split_off(&today));
            assert_eq!(stored, expected.unwrap_or_default(), "{}", it.username);
            assert_eq!(
                stored.keys().next_back().copied(),
                it.paid_until.filter(|&day| day >= today)
            );
            let own = rows.iter().filter(|row| {
                (row.subscriber_id, Some(row.reseller_id)) == (Some(it.id), it.reseller_id)
            });
            assert_eq!(it.due, Money::sum(own.map(|row| row.due_change)));
        }
    }

    fn check_books(&self, first: Month) {
        let (rows, ada) = (self.rows(), self.install.actor("ada"));
        let checked = self.install.panel.read_as(&ada, |reader| {
            for id in RESELLERS.map(|name| self.reseller(name)) {
                let (mut month, mut balance) = (first, Money::ZERO);
                while month.first_day <= self.today() {
                    let it = statements::statement(reader, id, month)?;
                    assert_eq!(it.opening, balance, "{month}");
                    let own = rows.iter().filter(|row| {
                        (row.reseller_id, Month::of(row.at.day(chrono_tz::UTC))) == (id, month)
                    });
                    for row in own.clone() {
                        balance.0 += row.amount.0;
                        assert_eq!(row.balance, balance);
                    }
                    assert_eq!(it.closing, balance, "{month}");
                    assert_eq!(
                        Money::sum(it.collectors.into_values()),
                        Money::sum(own.map(|row| row.collected))
                    );
                    month = month.next();
                }
                assert_eq!(billing::resellers::find(reader, id)?.balance, balance);
            }
            let first_day = self.today() - Days::new(29);
            let is_reversed = |id: i64| {
                rows.iter().any(|row| !row.reversed_kind.is_empty() && row.linked_id == Some(id))
            };
            let recent = rows
                .iter()
                .filter(|row| row.kind == RENEWAL && row.at.day(chrono_tz::UTC) >= first_day);
            let charted = crate::actions::stats::renewals_by_day(reader, first_day)?;
            let standing = recent.filter(|row| !is_reversed(row.id)).map(|row| -row.amount.0);
            assert_eq!(charted.iter().map(|day| day.1).sum::<i64>(), standing.sum::<i64>());
            Ok(())
        });
        checked.unwrap();
    }
}

/// Gives `service` to the days from `first` to `last` that have none.
fn fill(days: &mut PaidDays, first: NaiveDate, last: NaiveDate, service: &str) {
    for day in first.iter_days().take_while(|&day| day <= last) {
        days.entry(day).or_insert_with(|| service.into());
    }
}

fn open_shop() -> Install {
    let install = Install::with(COMPANY);
    let opened = install.as_root(|change| {
        for (name, cents, months, days) in SERVICES {
            let length = |length: i64| (length > 0).then(|| length.to_string());
            let price = Some(change.rules().settings.currency.plain(Money(cents)));
            let (name, months, days) = (Some(name.into()), length(months), length(days));
            services::create(
                change,
                &ServiceInput { name, price, months, days, ..Default::default() },
            )?;
        }
        for name in SUBSCRIBERS {
            let id = accounts::find_or_suggest(&mut change.reader(), name)?.profile.id;
            accounts::update(
                change,
                id,
                &AccountInput { service: Some("Basic".into()), ..Default::default() },
            )?;
        }
        Ok(())
    });
    opened.map(|()| install).unwrap()
}

#[test]
fn the_books_balance_and_every_service_day_was_paid_for_or_given() {
    let mut done = BTreeMap::new();
    for seed in 1..=4 {
        let (dice, now) = (&Dice::new(seed), Timestamp::now());
        let mut desk =
            Desk { install: open_shop(), dice, now, models: BTreeMap::new(), done: &mut done };
        let first_month = Month::of(desk.today());
        for step in 0..160 {
            desk.now =
                desk.now.plus(TimeDelta::minutes(dice.pick(&[1, 1, 1, 30, 90, 1500, 20_000])));
            desk.step(&step.to_string());
            desk.check_subscribers();
        }
        desk.check_books(first_month);
    }
    // A sequence in which everything is refused would prove nothing.
    done.remove("second reversal");
    assert!(done.len() == 12 && done.values().all(|&count| count >= 3), "{done:?}");
}
