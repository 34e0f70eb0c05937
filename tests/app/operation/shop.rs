//! A reseller that renews one subscriber a day at a time, so that the books show any loss.

use std::collections::BTreeSet;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use chrono::{Days, NaiveDate};
use serde_json::json;

use crate::integration::client::{Answer, Client};
use crate::sign_in::stored::column;
use crate::support::{Install, Page, Server, eventually};

pub const RENEW: &str = "/api/v1/subscribers/suki/renew";

const POLICY: &str = r#"
resellers = [{ name = "Acme", credit = "1000000" }]
users = [
  { username = "olga", type = "root" },
  { username = "sam", type = "support" },
  { username = "amir", type = "reseller", reseller = "Acme" },
]
apps = [{ id = "noc", permissions = [{ code = "maps.view", effect = "read", routes = ["/maps"] }] }]
"#;

pub struct Shop {
    pub server: Server,
    pub olga: Client,
}

/// The keys of the renewals that were sent, by whether they were acknowledged.
#[derive(Default)]
pub struct Traffic {
    pub acknowledged: Mutex<Vec<String>>,
    pub unanswered: Mutex<Vec<String>>,
    is_over: AtomicBool,
}

impl Shop {
    pub fn on(install: Install) -> Self {
        Self::serving(install, &[])
    }

    pub fn serving(install: Install, flags: &[&str]) -> Self {
        install.apply(POLICY);
        let server = Server::start(install, &[&["--trusted-proxies", "127.0.0.1"], flags].concat());
        let olga = Client::of(&server, "olga");
        olga.post("/api/v1/services", json!({ "name": "Day", "price": "1", "days": 1 })).json(201);
        let suki = json!({ "username": "suki", "reseller": "Acme", "service": "Day", "paid_until": "2091-01-01" });
        olga.post("/api/v1/subscribers", suki).json(201);
        Self { server, olga }
    }

    pub fn renew(&self, key: &str) -> Page {
        self.olga.with_header("idempotency-key", key).post(RENEW, json!({}))
    }
}

impl Traffic {
    /// Four clients renew for as long as `meanwhile` runs, or until the server is gone.
    pub fn of(client: &Client, meanwhile: impl FnOnce(&Self)) -> Self {
        struct Ends<'a>(&'a Traffic);
        impl Drop for Ends<'_> {
            fn drop(&mut self) {
                self.0.is_over.store(true, Ordering::Relaxed);
            }
        }
        let traffic = Self::default();
        thread::scope(|scope| {
            let _even_on_a_panic = Ends(&traffic);
            (0..4).for_each(|_| drop(scope.spawn(|| traffic.keep_renewing(client))));
            meanwhile(&traffic);
        });
        traffic
    }

    fn keep_renewing(&self, client: &Client) {
        while !self.is_over.load(Ordering::Relaxed) {
            let key = getrandom::u64().unwrap().to_string();
            let keyed = client.0.with_header("idempotency-key", &key);
            match keyed.try_send("POST", RENEW, "application/json", "{}".into()) {
                Ok(busy) if busy.status == 503 => self.unanswered.lock().unwrap().push(key),
                Ok(page) => {
                    page.expect(200);
                    self.acknowledged.lock().unwrap().push(key);
                }
                Err(_) => return self.unanswered.lock().unwrap().push(key),
            }
        }
    }

    /// Returns all that have been acknowledged by then.
    pub fn wait_for(&self, more: usize) -> Vec<String> {
        let so_far = || self.acknowledged.lock().unwrap().clone();
        let wanted = so_far().len() + more;
        eventually("more renewals", || Some(so_far()).filter(|keys| keys.len() >= wanted))
    }
}

#[track_caller]
pub fn assert_balances_sum(install: &Install) {
    let differing = "resellers WHERE balance <> \
        (SELECT COALESCE(SUM(amount), 0) FROM ledger WHERE reseller_id = resellers.id)";
    assert_eq!(column(install, "name", differing), [""; 0]);
}

/// Each renewal has its row, its charge, its day and its audit entry. Returns how many there are.
#[track_caller]
pub fn assert_books_whole(install: &Install, acknowledged: &[String]) -> usize {
    install.ok(&["audit", "verify"]);
    assert_balances_sum(install);
    let keys = BTreeSet::from_iter(column(install, "request_key", "ledger"));
    assert_eq!(Vec::from_iter(acknowledged.iter().filter(|key| !keys.contains(*key))), [""; 0]);
    let paid_until = NaiveDate::from_ymd_opt(2091, 1, 1).unwrap() + Days::new(keys.len() as u64);
    let stored = column(install, "CAST(paid_until AS TEXT)", "accounts WHERE username = 'suki'");
    assert_eq!(stored, [paid_until.to_string()]);
    assert_eq!(column(install, "action", "audit WHERE action = 'renew'").len(), keys.len());
    keys.len()
}
