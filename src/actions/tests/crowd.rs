//! A company of a few thousand accounts with a history, changed at random directly through the
//! store.

use chrono::{NaiveDate, TimeDelta};

use super::dice::Dice;
use super::install::Install;
use super::snapshot::Snapshot;
use crate::access::{Assignment, Tenant, dangerously_unscoped};
use crate::domain::{
    AccountId, AccountType, Money, Period, ResellerId, ServiceId, Timestamp, ledger_kind,
};
use crate::store;
use crate::store::Tx;
use crate::store::accounts::{Profile, Record};
use crate::store::audit::Entry;
use crate::store::billing::ledger;
use crate::store::billing::ledger::Transaction;
use crate::store::billing::services::Service;

/// Includes `LIKE` and FTS5 metacharacters, and letters that case folding changes.
pub const WORDS: [&str; 9] =
    ["Ana", "berg", "Émile", "50%", "a_b", "\"or\"", "x\\y", "ß", "王小明"];
pub const SERVICE: ServiceId = ServiceId(900_000);

pub struct Crowd<'a> {
    pub dice: &'a Dice,
    pub now: Snapshot,
}

impl Crowd<'_> {
    /// Creates enough accounts that Ann's chain is read in index order instead of being sorted.
    pub fn gather(install: &Install, dice: &Dice) {
        let (crowd, mut tx) = Crowd::begin(install, dice);
        let service = Service {
            id: SERVICE,
            name: "Fibre".into(),
            price: Money(100),
            period: Period::Months(1),
            limits: Default::default(),
            tenant: Tenant::Root,
            version: 1,
        };
        store::billing::services::save(&mut tx, &service).unwrap();
        let records: Vec<_> = (0..2600).map(|_| crowd.account(AccountId(tx.next_id()))).collect();
        store::accounts::insert_all(&mut tx, &records).unwrap();
        tx.commit().unwrap();
    }

    /// Changes accounts, writes history, and then runs `last`, all in one transaction.
    pub fn stir(install: &Install, dice: &Dice, last: impl FnOnce(&Crowd<'_>, &mut Tx<'_>)) {
        let (crowd, mut tx) = Crowd::begin(install, dice);
        let mut changes = Vec::new();
        for before in crowd.now.accounts.values().filter(|it| it.profile.created_by == "crowd") {
            match dice.below(100) {
                0 => store::accounts::delete(&mut tx, before).unwrap(),
                1..4 => changes.push((before, crowd.account(before.profile.id))),
                _ => {}
            }
        }
        // This last update changes one column, whereas those above change all of them.
        let before = crowd.now.named("bob");
        let profile = Profile { phone: format!("00{}", dice.below(9)), ..before.profile.clone() };
        changes.push((before, Record { profile, ..before.clone() }));
        let changes = Vec::from_iter(changes.iter().map(|(before, after)| (*before, after)));
        store::accounts::update_all(&mut tx, &changes).unwrap();
        for (_, after) in changes {
            let stored = store::accounts::find(&mut tx, dangerously_unscoped(), after.profile.id);
            assert_eq!(stored.unwrap().as_ref(), Some(after));
        }
        for _ in 0..60 {
            crowd.write_history(&mut tx);
        }
        last(&crowd, &mut tx);
        tx.commit().unwrap();
    }

    fn begin<'a>(install: &'a Install, dice: &'a Dice) -> (Crowd<'a>, Tx<'a>) {
        let crowd = Crowd { dice, now: Snapshot::of(&install.panel) };
        (crowd, install.panel.database.write().unwrap())
    }

    pub fn reseller(&self) -> ResellerId {
        self.dice.pick(&self.now.resellers.keys().copied().collect::<Vec<_>>())
    }

    pub fn role(&self) -> crate::domain::RoleId {
        let name =
            if self.dice.chance(4) { "wide" } else { self.dice.pick(&["muzzle", "support"]) };
        self.now.rules.roles.find(name).unwrap().id
    }

    pub fn day(&self) -> NaiveDate {
        self.moment().day(chrono_tz::UTC) + TimeDelta::days(20)
    }

    /// A random time in the last 40 days, so that rows are out of order as if the clock had been
    /// reset.
    pub fn moment(&self) -> Timestamp {
        Timestamp::now().plus(-TimeDelta::minutes(self.dice.below(40 * 24 * 60) as i64))
    }

    fn account(&self, id: AccountId) -> Record {
        let (dice, word) = (self.dice, || self.dice.pick(&WORDS));
        let kind = if dice.chance(90) { AccountType::Subscriber } else { AccountType::Support };
        let is_subscriber = kind == AccountType::Subscriber;
        let reseller_id = (is_subscriber || dice.chance(60)).then(|| self.reseller());
        let admin = || self.now.named(dice.pick(&["ann", "bob"])).profile.id;
        let profile = Profile {
            id,
            username: format!("{}{}-{id}", word(), dice.below(30)),
            kind,
            full_name: dice.up_to(2, word).join(" "),
            email: dice
                .maybe(70, || format!("n{}@example.com", dice.below(99)))
                .unwrap_or_default(),
            phone: dice.pick(&["", "", "007", "1e3", "null", "[1]", "'🦀'"]).into(),
            reseller_id,
            admin_id: dice.maybe(70, admin).filter(|_| reseller_id.is_none()),
            active: dice.chance(97),
            service_id: (is_subscriber && dice.chance(50)).then_some(SERVICE),
            own_price: dice.maybe(20, || Money(9_007_199_254_740_993)).filter(|_| is_subscriber),
            paid_until: dice.maybe(80, || self.day()).filter(|_| is_subscriber),
            anchor_day: dice.maybe(20, || 31).filter(|_| is_subscriber),
            paid_time: String::new(),
            due: Money(if is_subscriber { dice.below(9) as i64 - 6 } else { 0 }),
            address: String::new(),
            notes: String::new(),
            network_password: String::new(),
            fixed_address: None,
            bind_mac: false,
            mac: String::new(),
            created_by: "crowd".into(),
            created_at: self.moment(),
            last_login_at: dice.maybe(30, || self.moment()),
            version: 1,
        };
        let assignments = dice.up_to(2, || Assignment {
            role: self.role(),
            source: dice.maybe(10, || self.now.rules.sources.find("north").unwrap().id),
            expires: dice.maybe(10, || self.moment()),
        });
        Record { profile, assignments, overrides: vec![], blocks: vec![], read_only: vec![] }
    }

    fn write_history(&self, tx: &mut Tx<'_>) {
        let (dice, reseller) = (self.dice, &self.now.resellers[&self.reseller()]);
        let account = || dice.pick(&self.now.accounts.keys().copied().collect::<Vec<_>>());
        let (subscriber, text) = (account(), String::new);
        let row = Transaction {
            id: ledger::last_id(tx).unwrap() + 1,
            at: self.moment(),
            kind: dice
                .pick(&[ledger_kind::RENEWAL, ledger_kind::RENEWAL, ledger_kind::FUNDS])
                .into(),
            reseller_id: reseller.id,
            reseller_name: text(),
            parent_id: reseller.parent_id,
            admin_id: reseller.admin_id,
            subscriber_id: Some(subscriber),
            subscriber_name: text(),
            amount: Money(-(dice.below(900) as i64)),
            collected: Money::ZERO,
            balance: Money::ZERO,
            paid_until: None,
            details: text(),
            note: text(),
            linked_id: None,
            actor_id: subscriber,
            actor_name: text(),
            request_key: None,
            request_digest: text(),
            full_name: text(),
            due_change: Money::ZERO,
            margin: Money::ZERO,
            undo: text(),
            reversed_kind: text(),
            is_limited: false,
        };
        ledger::append(tx, &row).unwrap();
        let mut head = store::audit::head(tx).unwrap();
        head.audit_length += 1;
        let entry = Entry {
            id: head.audit_length,
            at: row.at,
            actor_id: dice.maybe(50, || self.now.named("acme").profile.id),
            account_id: dice.maybe(60, account),
            reseller_id: dice.maybe(70, || reseller.id),
            admin_id: reseller.admin_id,
            ..store::audit::after(tx, crate::access::dangerously_unscoped(), 0).unwrap().remove(0)
        };
        store::audit::append(tx, vec![entry], head).unwrap();
    }
}
