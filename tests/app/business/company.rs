//! The company that these stories are set in.
//!
//! Ada's chain has Acme, with the sub-resellers North and South, and Bolt. Zed's has Zenith.

use std::ops::Deref;

use chrono::{TimeDelta, Utc};

pub use crate::support::race;
use crate::support::{Browser, Form, Install, Page, Server};

const POLICY: &str = r#"
resellers = [
  { name = "Acme", admin = "ada" },
  { name = "North", parent = "Acme" },
  { name = "South", parent = "Acme" },
  { name = "Bolt", admin = "ada" },
  { name = "Zenith", admin = "zed" },
]
users = [
  { username = "root", type = "root" },
  { username = "ada", type = "admin" },
  { username = "zed", type = "admin" },
  { username = "acme", type = "reseller", reseller = "Acme" },
  { username = "north", type = "reseller", reseller = "North" },
  { username = "south", type = "reseller", reseller = "South" },
  { username = "bolt", type = "reseller", reseller = "Bolt" },
  { username = "zenith", type = "reseller", reseller = "Zenith" },
  { username = "cole", type = "collector", reseller = "Acme" },
]
"#;

pub struct Company {
    pub server: Server,
    pub root: Browser,
}

impl Company {
    /// It sells Fibre, at 10.00 a month.
    pub fn new() -> Self {
        Self::serving(&[])
    }

    pub fn serving(flags: &[&str]) -> Self {
        let server = Server::start(Install::with(POLICY), flags);
        let root = server.sign_in("root");
        service_form(&root, "Fibre", "10.00").submit().expect(303);
        Self { server, root }
    }

    /// Browsers keep their cookies, but must be [`Self::reconnect`]ed.
    pub fn restart(self) -> Self {
        let Self { server, mut root } = self;
        let install = server.install.clone();
        drop(server);
        let server = Server::start(install, &[]);
        root.url.clone_from(&server.url);
        Self { server, root }
    }

    pub fn reconnect(&self, browser: &mut Browser) {
        browser.url.clone_from(&self.url);
    }

    /// Adds one on Fibre, and returns its path.
    pub fn subscriber(&self, name: &str, reseller: &str) -> String {
        self.subscriber_until(name, reseller, "")
    }

    pub fn subscriber_until(&self, name: &str, reseller: &str, paid_until: &str) -> String {
        let form = subscriber_form(&self.root, name, reseller);
        created(&form.set("service", "Fibre").set("paid_until", paid_until))
    }

    pub fn reseller(&self, name: &str) -> String {
        self.root.path_of("/resellers", name)
    }

    pub fn user(&self, name: &str) -> String {
        self.root.path_of("/users", name)
    }

    pub fn fund(&self, reseller: &str, amount: &str) {
        funds_form(&self.root, &self.reseller(reseller), amount).submit().expect(303);
    }

    /// In cents. Also shows that each row's running balance, and the reseller's, is the ledger's sum.
    #[track_caller]
    pub fn balance(&self, reseller: &str) -> i64 {
        let ledger = self.root.open(&format!("/transactions?reseller={reseller}"));
        let (amounts, balances) =
            (ledger.texts("tbody td:nth-child(7)"), ledger.texts("tbody td:nth-child(8)"));
        let mut sum = 0;
        for (amount, balance) in amounts.iter().zip(&balances).rev() {
            sum += if amount.is_empty() { 0 } else { cents(amount) };
            assert_eq!(cents(balance), sum, "{}", ledger.text());
        }
        assert_eq!(cents(&tile(&self.root.open(&self.reseller(reseller)), "Balance")), sum);
        sum
    }

    /// What a subscriber's page says.
    #[track_caller]
    pub fn fact(&self, subscriber: &str, label: &str) -> String {
        let page = self.root.open(subscriber);
        let mut facts = page.texts("dt").into_iter().zip(page.texts("dd"));
        facts.find(|(name, _)| name == label).unwrap().1
    }

    /// The response must have this status, and leave accounts, services and money as they were.
    #[track_caller]
    pub fn refuses(&self, status: u16, request: impl FnOnce() -> Page) -> Page {
        let state = || {
            let lists = ["/subscribers", "/services", "/transactions"];
            (self.export(), lists.map(|list| self.root.open(list).texts("tbody tr")))
        };
        let before = state();
        let page = request().expect(status);
        assert_eq!(state(), before);
        page
    }

    pub fn add_subscribers(&self, numbers: std::ops::Range<usize>) {
        let rows: String = numbers.map(|n| format!("sub-{n:04},Acme,Fibre\n")).collect();
        self.import("username,reseller,service", &rows);
    }

    pub fn import(&self, header: &str, rows: &str) {
        self.ok(&["import", "subscribers", &self.file("list.csv", format!("{header}\n{rows}"))]);
    }

    pub fn metric(&self, name: &str) -> u64 {
        let (metrics, start) = (self.root.open("/metrics").html, format!("portreeve_{name} "));
        metrics.lines().find_map(|it| it.strip_prefix(&start)).unwrap().parse().unwrap()
    }

    pub fn audit(&self, action: &str) -> Vec<String> {
        self.root.open(&format!("/audit?action={action}")).texts("tbody tr")
    }

    pub fn security_lines(&self) -> Vec<String> {
        self.log().lines().filter(|line| line.contains("SECURITY:")).map(String::from).collect()
    }
}

impl Deref for Company {
    type Target = Server;

    fn deref(&self) -> &Server {
        &self.server
    }
}

pub fn service_form(who: &Browser, name: &str, price: &str) -> Form {
    who.open("/services/new").form("Save service").set("name", name).set("price", price)
}

pub fn subscriber_form(who: &Browser, name: &str, reseller: &str) -> Form {
    let form = who.open("/subscribers/new").form("Add subscriber");
    form.set("username", name).set("reseller", reseller)
}

pub fn funds_form(who: &Browser, reseller: &str, amount: &str) -> Form {
    who.open(&format!("{reseller}/funds")).form("Add money").set("amount", amount)
}

pub fn renewal_form(who: &Browser, subscriber: &str) -> Form {
    who.open(&format!("{subscriber}/renew")).form("Renew")
}

impl Form {
    /// Types a number into the Renew form, whose total has then been redrawn for it.
    pub fn periods(self, number: &str) -> Self {
        self.set("periods", number).forge("previewed", number)
    }
}

pub fn payment_form(who: &Browser, subscriber: &str, amount: &str) -> Form {
    who.open(&format!("{subscriber}/payment")).form("Record payment").set("amount", amount)
}

pub fn banner_form(who: &Browser, message: &str) -> Form {
    who.open("/banners/new").form("Post banner").set("message", message)
}

/// Submits a form, and returns the path of what it made.
#[track_caller]
pub fn created(form: &Form) -> String {
    form.submit().expect(303).header("location").into()
}

pub fn id(path: &str) -> &str {
    path.rsplit('/').next().unwrap()
}

/// So many days from today, in UTC.
pub fn day(offset: i64) -> String {
    (Utc::now() + TimeDelta::days(offset)).date_naive().to_string()
}

/// What each row of a list is headed by.
pub fn names(page: &Page) -> Vec<String> {
    page.texts("tbody th")
}

#[track_caller]
pub fn tile(page: &Page, label: &str) -> String {
    let mut tiles = page.texts(".tile").into_iter().zip(page.texts(".tile strong"));
    let found = tiles.find(|(whole, _)| whole.starts_with(label));
    found.unwrap_or_else(|| panic!("no tile {label}: {}", page.text())).1
}

fn cents(shown: &str) -> i64 {
    shown.replace(|c: char| !c.is_ascii_digit() && c != '-', "").parse().unwrap()
}
