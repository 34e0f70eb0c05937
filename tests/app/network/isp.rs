//! A provider with two chains and one router, and the calls that `rlm_rest` makes to its panel.

use std::ops::Deref;

use chrono::{TimeDelta, Utc};
use serde_json::{Map, Value, json};

use crate::integration::client::{Answer, Client};
use crate::support::{Page, Server, eventually};

const POLICY: &str = r#"
sources = [{ name = "north" }, { name = "south" }, { name = "west" }]
resellers = [{ name = "Acme", admin = "ada", credit = "1000" }, { name = "Zenith", admin = "bea" }]
users = [
  { username = "olga", type = "root" },
  { username = "ada", type = "admin" },
  { username = "bea", type = "admin" },
  { username = "acme", type = "reseller", reseller = "Acme" },
  { username = "zenith", type = "reseller", reseller = "Zenith" },
  { username = "tess", type = "support", admin = "ada", overrides = [
    { permission = "nas.login_full", state = "allow", source = "north" },
    { permission = "nas.login_read", state = "allow", source = "south" },
  ] },
]
"#;

/// The address of root's MikroTik.
pub const CORE: &str = "127.0.0.1";
pub const SECRET: &str = "loopback-only";

/// It sells Home (20 down, 5 up) and Fast (100 down, 50 up). Acme's `ann` has paid for Home.
pub struct Isp {
    pub server: Server,
    pub root: Client,
    pub radius: Client,
}

pub fn day(from_today: i64) -> String {
    (Utc::now() + TimeDelta::days(from_today)).date_naive().to_string()
}

impl Isp {
    pub fn new() -> Self {
        let server = Server::with(POLICY);
        let (root, radius) =
            (Client::of(&server, "olga"), Client::limited(&server, "olga", &["radius.serve"]));
        let isp = Self { server, root, radius };
        for (name, price, down, up) in
            [("Home", "10", 20_000, 5000), ("Fast", "30", 100_000, 50_000)]
        {
            let service = json!({ "name": name, "price": price, "days": 30, "download_kbps": down, "upload_kbps": up });
            isp.root.post("/api/v1/services", service).expect(201);
        }
        isp.root.post("/api/v1/nas", nas("core", CORE, "mikrotik")).expect(201);
        isp.subscriber("ann", "Acme", "ann-password");
        isp
    }

    pub fn subscriber(&self, name: &str, reseller: &str, password: &str) {
        let body = json!({ "username": name, "reseller": reseller, "service": "Home", "paid_until": day(10), "network_password": password });
        self.root.post("/api/v1/subscribers", body).expect(201);
    }

    #[track_caller]
    pub fn change(&self, path: &str, body: Value) {
        self.root.patch(&format!("/api/v1/{path}"), body).expect(200);
    }

    #[track_caller]
    pub fn pay(&self, path: &str, body: Value) {
        let keyed =
            self.root.with_header("idempotency-key", &getrandom::u64().unwrap().to_string());
        keyed.post(&format!("/api/v1/{path}"), body).expect(200);
    }

    pub fn call(&self, path: &str, from: &str, attributes: &Value) -> Page {
        let wrap = |(name, value): (&String, &Value)| {
            let escaped =
                value.as_str().map(|it| json!(String::from_iter(it.bytes().map(char::from))));
            (name.clone(), json!({ "type": "string", "value": [escaped.unwrap_or(value.clone())] }))
        };
        let body: Map<String, Value> = attributes.as_object().unwrap().iter().map(wrap).collect();
        self.radius.post(&format!("/radius/{path}?from={from}"), body.into())
    }

    /// The first value of each attribute in the answer, by its name alone.
    #[track_caller]
    pub fn ask(&self, who: &str, from: &str, attributes: Value) -> Value {
        let answer = self.call(&format!("{who}/authorize"), from, &attributes).json(200);
        let unwrap = |(name, it): (&String, &Value)| {
            assert_eq!(it["do_xlat"], false, "{name}");
            (name.split_once(':').unwrap().1.to_owned(), it["value"][0].clone())
        };
        Map::from_iter(answer.as_object().unwrap().iter().map(unwrap)).into()
    }

    #[track_caller]
    pub fn dial(&self, name: &str) -> Value {
        self.ask("lines", CORE, json!({ "User-Name": name }))
    }

    /// Sends a record about ann until it is acknowledged, as a router does.
    #[track_caller]
    pub fn account(&self, status: &str, session: &str, mut more: Value) {
        let usual =
            json!({ "User-Name": "ann", "Acct-Status-Type": status, "Acct-Session-Id": session });
        for (name, value) in usual.as_object().unwrap() {
            more.as_object_mut().unwrap().entry(name).or_insert(value.clone());
        }
        eventually("an acknowledgement", || {
            Some(self.call("accounting", CORE, &more)).filter(|it| it.status != 503)
        })
        .expect(204);
    }

    pub fn online(&self) -> Vec<String> {
        self.root.list("/api/v1/connections", "username")
    }

    /// Waits until root's view of the subscriber shows the text.
    #[track_caller]
    pub fn page_comes_to_show(&self, name: &str, text: &str) -> Page {
        let olga = self.sign_in("olga");
        let path = olga.path_of("/subscribers", name);
        eventually(text, || Some(olga.open(&path)).filter(|page| page.text().contains(text)))
    }
}

pub fn nas(name: &str, address: &str, kind: &str) -> Value {
    json!({ "name": name, "address": address, "kind": kind, "secret": SECRET })
}

pub fn refused() -> Value {
    json!({ "Auth-Type": "Reject" })
}

impl Deref for Isp {
    type Target = Server;

    fn deref(&self) -> &Server {
        &self.server
    }
}
