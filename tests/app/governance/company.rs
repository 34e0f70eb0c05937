//! Two chains, and an app.

use chrono::{SecondsFormat, Utc};

use crate::integration::company::BEHIND_A_PROXY;
use crate::support::{Install, Server};

const COMPANY: &str = r#"
sources = [{ name = "north" }, { name = "south" }]
resellers = [{ name = "Acme", admin = "ada" }]
roles = [
  { name = "desk", allow = ["subscribers.view", "subscribers.rename", "transactions.view"] },
  { name = "asker", allow = ["decisions.ask"] },
]
users = [
  { username = "olga", type = "root" },
  { username = "ada", type = "admin" },
  { username = "bea", type = "admin" },
  { username = "app", type = "support", roles = ["asker"] },
  { username = "sam", type = "support", admin = "ada" },
  { username = "rita", type = "readonly", admin = "ada" },
  { username = "cole", type = "collector", reseller = "Acme", roles = ["collector", "desk"] },
  { username = "amir", type = "reseller", reseller = "Acme" },
  { username = "suki", type = "subscriber", reseller = "Acme" },
]

[[apps]]
id = "noc"
name = "NOC"
permissions = [
  { code = "maps.view", effect = "read", per_source = true, default_for = ["admin"], routes = ["GET /maps/{source}"] },
  { code = "maps.edit", page = "maps.view", per_source = true, default_for = ["admin"] },
  { code = "maps.wipe" },
]
"#;

pub fn company() -> Server {
    Server::start(Install::with(COMPANY), &BEHIND_A_PROXY)
}

pub fn now() -> String {
    Utc::now().to_rfc3339_opts(SecondsFormat::Micros, true)
}

pub fn may(server: &Server, question: &[&str]) -> bool {
    server.answer(question).starts_with("allow")
}
