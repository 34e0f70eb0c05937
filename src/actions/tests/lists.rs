//! Lists and counts come from indexes, tenant columns and counters. Each must match a scan of every
//! row, whatever has been moved or deleted since the rows were written.

use std::collections::BTreeMap;

use chrono::{Days, NaiveDate};

use super::crowd::{Crowd, SERVICE, WORDS};
use super::dice::Dice;
use super::install::Install;
use super::oracle;
use super::snapshot::{Snapshot, scope_of};
use crate::access::{Extent, Scope, dangerously_unscoped};
use crate::domain::{AccountType, Money, ResellerId, Search, Timestamp, fold, ledger_kind, search};
use crate::store;
use crate::store::accounts::{Filter, Record, Standing};
use crate::store::audit::Entry;
use crate::store::billing::ledger::Transaction;
use crate::store::billing::{ledger, ledger_lists};
use crate::store::derived::counters::RENEWAL_DAYS;
use crate::store::derived::stats;
use crate::store::{Database, Db, Listing, Rows, Tx};

type Step = fn(&Crowd<'_>, &mut Tx<'_>);

#[test]
fn lists_and_counts_follow_every_move() {
    let (install, dice) = (Install::with(include_str!("company.toml")), Dice::new(1));
    Crowd::gather(&install, &dice);
    let steps: [Step; 7] = [
        |_, _| {},
        |crowd, tx| move_reseller(crowd, tx, "Nut", Some("Core"), "bob"),
        |_, tx| store::settings::set(tx, "general.time_zone", "Asia/Kathmandu").unwrap(),
        |crowd, tx| delete_reseller(crowd, tx, "Leaf"),
        |crowd, tx| move_reseller(crowd, tx, "Bolt", None, "bob"),
        |crowd, tx| delete_reseller(crowd, tx, "Bolt"),
        |crowd, tx| {
            move_reseller(crowd, tx, "Twig", None, "ann");
            move_reseller(crowd, tx, "Acme", Some("Core"), "bob");
        },
    ];
    let searcher = install.open_again().database;
    for step in steps {
        Crowd::stir(&install, &dice, step);
        let crowd = Crowd { dice: &dice, now: Snapshot::of(&install.panel) };
        let checked = install.panel.read(|db| {
            for name in ["owner", "ann", "bob", "acme", "twig", "core"] {
                let view = View { crowd: &crowd, viewer: crowd.now.named(name) };
                view.check_counts(db);
                view.check_history(db);
                (0..20).for_each(|_| view.check_a_list_of_accounts(&install.panel.database, 40));
                (0..15).for_each(|_| view.check_a_list_of_accounts(&searcher, 100));
                for kind in [None, Some(AccountType::Subscriber)] {
                    let filter = Filter { kind, ..Filter::default() };
                    view.check_accounts(&install.panel.database, filter, Listing::first(9));
                }
            }
            Ok(())
        });
        checked.unwrap();
    }
}

fn move_reseller(crowd: &Crowd<'_>, tx: &mut Tx<'_>, name: &str, to: Option<&str>, admin: &str) {
    let id = |name: &str| crowd.now.rules.resellers.find(name).unwrap().id;
    let mut record = crowd.now.resellers[&id(name)].clone();
    (record.parent_id, record.admin_id) = (to.map(id), Some(crowd.now.named(admin).profile.id));
    store::billing::resellers::save(tx, &record).unwrap();
}

fn delete_reseller(crowd: &Crowd<'_>, tx: &mut Tx<'_>, name: &str) {
    let id = crowd.now.rules.resellers.find(name).unwrap().id;
    let own = Filter { reseller: Some(id), ..Filter::default() };
    let ids = store::accounts::ids(tx, dangerously_unscoped(), own).unwrap();
    for record in store::accounts::find_all(tx, dangerously_unscoped(), &ids).unwrap() {
        store::accounts::delete(tx, &record).unwrap();
    }
    store::billing::resellers::delete(tx, id).unwrap();
}

/// Follows the cursor for three pages, and then loads the last of them again by offset alone.
#[track_caller]
fn check_pages<T, K: PartialEq + std::fmt::Debug>(
    mut listing: Listing,
    expected: &[K],
    key: impl Fn(&T) -> K,
    mut list: impl FnMut(&Listing) -> Rows<T>,
) {
    for step in 0..4 {
        let (rows, all) = (list(&listing), expected.len() as i64);
        let page = expected.iter().skip(listing.offset as usize).take(listing.size as usize);
        let found: Vec<K> = rows.items.iter().map(&key).collect();
        assert_eq!(found.iter().collect::<Vec<_>>(), page.collect::<Vec<_>>(), "{listing:?}");
        assert!(if rows.capped { rows.total < all } else { rows.total == all }, "{listing:?}");
        if step == 2 || listing.offset + listing.size >= all {
            listing.after = None;
        } else {
            listing.offset += listing.size;
            listing.after = Some(rows.cursor).filter(|it| !it.is_empty());
        }
    }
}

fn counted<K: Ord>(keys: impl Iterator<Item = K>) -> BTreeMap<K, i64> {
    let mut counts = BTreeMap::new();
    keys.for_each(|key| *counts.entry(key).or_default() += 1);
    counts
}

struct View<'a> {
    crowd: &'a Crowd<'a>,
    viewer: &'a Record,
}

impl View<'_> {
    fn scope(&self) -> Scope {
        scope_of(self.viewer)
    }

    fn today(&self) -> NaiveDate {
        Timestamp::now().day(self.crowd.now.rules.settings.zone)
    }

    fn accounts(&self) -> impl Iterator<Item = &Record> {
        let now = &self.crowd.now;
        now.accounts.values().filter(|other| oracle::in_scope(now, self.viewer, other))
    }

    /// Returns `None` if the reseller no longer exists.
    fn holds(&self, id: ResellerId) -> Option<bool> {
        let now = &self.crowd.now;
        now.resellers.contains_key(&id).then(|| self.scope().holds_reseller(&now.rules, id))
    }

    fn sees_row(&self, row: &Transaction) -> bool {
        self.holds(row.reseller_id).unwrap_or(match self.scope().extent() {
            Extent::Chain(admin) => row.admin_id == Some(admin),
            Extent::Reseller(id) => row.parent_id == Some(id),
            _ => true,
        })
    }

    fn sees_entry(&self, entry: &Entry) -> bool {
        let scope = self.scope();
        let Extent::Chain(admin) = scope.extent() else {
            return scope.extent() == Extent::Everything;
        };
        entry.reseller_id.and_then(|id| self.holds(id)).unwrap_or(entry.admin_id == Some(admin))
    }

    fn check_counts(&self, db: &mut Db) {
        let (scope, today) = (self.scope(), self.today());
        let subscribers = || self.accounts().map(|it| &it.profile).filter(|it| it.is_subscriber());
        let by_reseller = stats::subscribers_by_reseller(db, scope).unwrap();
        assert_eq!(
            BTreeMap::from_iter(by_reseller),
            counted(subscribers().flat_map(|it| it.reseller_id))
        );
        let by_service = stats::subscribers_by_service(db, scope).unwrap();
        assert_eq!(
            BTreeMap::from_iter(by_service),
            counted(subscribers().flat_map(|it| it.service_id))
        );
        let roles = self.accounts().flat_map(|it| counted(it.assignments.iter().map(|it| it.role)));
        let by_role = stats::holders_by_role(db, scope).unwrap();
        assert_eq!(BTreeMap::from_iter(by_role), counted(roles.map(|(role, _)| role)));
        let having = |standing| subscribers().filter(|it| it.standing(today) == standing).count();
        let [paid, expiring, expired] =
            [Standing::Active, Standing::Expiring, Standing::Expired].map(having);
        let found = stats::standings(db, scope, today).unwrap();
        assert_eq!(
            [found.all, found.active, found.expiring, found.expired].map(|it| it as usize),
            [subscribers().count(), paid + expiring, expiring, expired]
        );
    }

    fn check_history(&self, db: &mut Db) {
        let (scope, crowd) = (self.scope(), self.crowd);
        let mut rows = ledger_lists::page(
            db,
            dangerously_unscoped(),
            &Default::default(),
            &Listing::first(9999),
        )
        .unwrap();
        for row in &rows {
            assert_eq!(ledger::find(db, scope, row.id).unwrap().is_some(), self.sees_row(row));
        }
        rows.retain(|row| self.sees_row(row));
        let dues: Vec<i64> =
            self.accounts().map(|it| it.profile.due.0).filter(|&due| due > 0).collect();
        let owed = Money(dues.iter().sum());
        assert_eq!(store::accounts::owed(db, scope, Filter::default(), "").unwrap(), owed);
        if !matches!(scope.extent(), Extent::Only(_)) {
            assert_eq!(stats::owing(db, scope).unwrap(), (dues.len() as i64, owed));
        }
        let first = self.today() - Days::new(RENEWAL_DAYS as u64 - 1);
        let days = first.iter_days().zip(stats::renewals_by_day(db, scope, first).unwrap());
        for (day, found) in days {
            let is_counted = |it: &&Transaction| {
                it.kind == ledger_kind::RENEWAL && it.at.day(crowd.now.rules.settings.zone) == day
            };
            let values: Vec<i64> = rows.iter().filter(is_counted).map(|it| -it.amount.0).collect();
            assert_eq!(found, (values.len() as i64, values.iter().sum()), "{day}");
        }
        let mut entries = store::audit::after(db, dangerously_unscoped(), 0).unwrap();
        entries.retain(|entry| self.sees_entry(entry));
        for _ in 0..4 {
            let [from, until] = [(); 2].map(|()| crowd.dice.maybe(40, || crowd.moment()));
            let is_within = |at| from.is_none_or(|it| it <= at) && until.is_none_or(|it| at < it);
            let filter = ledger_lists::Filter { from, until, ..Default::default() };
            let ids: Vec<_> = rows.iter().filter(|it| is_within(it.at)).map(|it| it.id).collect();
            let list = |at: &Listing| ledger_lists::list(db, scope, &filter, at).unwrap();
            check_pages(Listing::first(7), &ids, |row| row.id, list);
            let filter = store::audit::Filter { from, until, ..Default::default() };
            let ids = entries.iter().rev().filter(|it| is_within(it.at)).map(|it| it.id);
            let list = |at: &Listing| store::audit::list(db, scope, &filter, at).unwrap();
            check_pages(Listing::first(7), &ids.collect::<Vec<_>>(), |entry| entry.id, list);
        }
        let account = Some(crowd.now.named("acme").profile.id);
        let ids = entries.iter().rev().filter(|it| [it.account_id, it.actor_id].contains(&account));
        let filter = store::audit::Filter { account, ..Default::default() };
        let list = |at: &Listing| store::audit::list(db, scope, &filter, at).unwrap();
        check_pages(
            Listing::first(7),
            &ids.map(|it| it.id).collect::<Vec<_>>(),
            |entry| entry.id,
            list,
        );
    }

    fn check_a_list_of_accounts(&self, database: &Database, percent_searched: usize) {
        let (crowd, dice, today) = (self.crowd, self.crowd.dice, self.today());
        let standings = [
            Standing::Active,
            Standing::Expiring,
            Standing::Expired,
            Standing::Unpaid,
            Standing::Inactive,
        ];
        let filter = Filter {
            kind: dice.maybe(20, || dice.pick(&[AccountType::Subscriber, AccountType::Support])),
            staff_only: dice.chance(8),
            reseller: dice.maybe(15, || crowd.reseller()),
            role: dice.maybe(15, || crowd.role()),
            service: dice.maybe(8, || SERVICE),
            active: dice.maybe(12, || dice.chance(50)),
            owing: dice.chance(12),
            standing: dice.maybe(15, || (dice.pick(&standings), today)),
        };
        let search = dice.maybe(percent_searched, || {
            format!("{}{}", dice.pick(&WORDS), dice.pick(&["", "1", "17-", " ana"]))
        });
        let address = || format!("n{}@example.", dice.below(99));
        let search = dice.maybe(10, address).or(search);
        let sort =
            dice.pick(&["", "", "", "full_name", "email", "type", "last_login", "paid_until"]);
        let listing = Listing {
            search: search.unwrap_or_default().to_uppercase(),
            sort: sort.into(),
            descending: dice.chance(40),
            ..Listing::first(9)
        };
        self.check_accounts(database, filter, listing);
    }

    fn check_accounts(&self, database: &Database, filter: Filter, listing: Listing) {
        let mut expected: Vec<_> = self.accounts().filter(|it| admits(&filter, it)).collect();
        expected.retain(|Record { profile: it, .. }| {
            let fields = [&it.username, &it.full_name, &it.email, &it.phone]
                .map(|it| search::with_phones(it));
            let wanted = Search::of_accounts(&listing.search);
            wanted.words().iter().all(|word| fields.iter().any(|it| it.contains(word)))
        });
        expected.sort_by_cached_key(|Record { profile: it, .. }| {
            let first = match listing.sort.as_str() {
                "full_name" => Some(it.full_name.clone()),
                "email" => Some(it.email.clone()),
                "type" => Some(it.kind.name().into()),
                "last_login" => it.last_login_at.map(Timestamp::rfc3339),
                "paid_until" => it.paid_until.map(|day| day.to_string()),
                _ => None,
            };
            (first, fold(&it.username))
        });
        if listing.descending {
            expected.reverse();
        }
        let rows: Vec<_> =
            expected.iter().map(|it| (it.profile.clone(), it.assignments.clone())).collect();
        let list = |at: &Listing| database.list_accounts(self.scope(), filter, at).unwrap();
        check_pages(listing, &rows, |it| (it.profile.clone(), it.assignments.clone()), list);
    }
}

fn admits(filter: &Filter, Record { profile: it, assignments, .. }: &Record) -> bool {
    let stands = |(wanted, today)| match it.standing(today) {
        Standing::Expiring => [Standing::Active, Standing::Expiring].contains(&wanted),
        standing => standing == wanted,
    };
    filter.kind.is_none_or(|kind| kind == it.kind)
        && (!filter.staff_only || it.kind.is_staff())
        && filter.reseller.is_none_or(|id| Some(id) == it.reseller_id)
        && filter.role.is_none_or(|id| assignments.iter().any(|held| held.role == id))
        && filter.service.is_none_or(|id| Some(id) == it.service_id)
        && filter.active.is_none_or(|active| active == it.active)
        && filter.standing.is_none_or(stands)
        && (!filter.owing || it.due > Money::ZERO)
}
