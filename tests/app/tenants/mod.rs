//! No tenant can reach, stall or crash another.

mod apps;
mod history;
mod imports;
mod names;
mod promotions;
mod sizes;
mod upgrade;

use crate::support::{Browser, Form, Install, Server};

/// Two chains, a reseller of root's, and a support account that sees everything.
const COMPANY: &str = r#"
sources = [{ name = "north" }]
apps = [{ id = "noc", permissions = [{ code = "maps.view", effect = "read", routes = ["/maps"] }] }]
roles = [
  { name = "admin", allow = ["catalog.edit", "decisions.ask", "sources.delete", "settings.security.view", "settings.security.edit"] },
  { name = "Overseer", allow = ["catalog.view", "catalog.edit", "decisions.ask", "subscribers.reset_password", "subscribers.edit"] },
  { name = "Extra", allow = ["maps.view"] },
]
resellers = [
  { name = "Acme", admin = "ada" },
  { name = "Acme East", parent = "Acme" },
  { name = "Apex", admin = "ada" },
  { name = "Bolt", admin = "ben" },
  { name = "Direct" },
]
users = [
  { username = "olga", type = "root" },
  { username = "ada", type = "admin" },
  { username = "ben", type = "admin" },
  { username = "otto", type = "support", roles = ["support", "Overseer"] },
  { username = "acme", type = "reseller", reseller = "Acme" },
  { username = "east", type = "reseller", reseller = "Acme East" },
  { username = "apex", type = "reseller", reseller = "Apex" },
  { username = "bolt", type = "reseller", reseller = "Bolt" },
  { username = "direct", type = "reseller", reseller = "Direct" },
  { username = "suki", type = "subscriber", reseller = "Acme" },
  { username = "sven", type = "subscriber", reseller = "Bolt" },
]
"#;

fn company() -> Server {
    Server::start(Install::with(COMPANY), &["--trusted-proxies", "127.0.0.1"])
}

/// The form with this button, on a page below an account's own.
fn user_form(who: &Browser, name: &str, page: &str, button: &str) -> Form {
    who.open(&format!("{}/{page}", who.path_of("/users", name))).form(button)
}
