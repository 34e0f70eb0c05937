//! The people and apps that these stories share.

use crate::support::{Browser, Install, Server};

/// Olga owns the panel. Ada's chain holds Sam, Nora, Acme and Acme East; Zenith is Bea's.
/// Alice, Bob and the app `record` are the fixture of AuthZEN's certification scenario.
pub const COMPANY: &str = r#"
sources = [{ name = "north" }, { name = "south" }, { name = "west" }]
roles = [
  { name = "Mapper", allow = ["maps.view"] },
  { name = "Reader", allow = ["record.read"] },
  { name = "Writer", allow = ["record.read", "record.write"] },
  { name = "Asker", allow = ["decisions.ask"] },
]
resellers = [
  { name = "Acme", admin = "ada" },
  { name = "Acme East", parent = "Acme" },
  { name = "Zenith", admin = "bea" },
]
users = [
  { username = "olga", type = "root" },
  { username = "ada", type = "admin" },
  { username = "bea", type = "admin" },
  { username = "gateway", type = "readonly", roles = ["Asker"] },
  { username = "alice", type = "support", roles = ["Writer"] },
  { username = "bob", type = "support", roles = ["Reader"] },
  { username = "sam", type = "support", admin = "ada", roles = ["Mapper", { role = "admin", source = "north" }] },
  { username = "nora", type = "support", admin = "ada", roles = [] },
  { username = "amir", type = "reseller", reseller = "Acme", roles = ["reseller", "Mapper", "Asker"] },
  { username = "erin", type = "reseller", reseller = "Acme East" },
  { username = "zoe", type = "reseller", reseller = "Zenith", roles = ["reseller", "Mapper"] },
  { username = "suki", type = "subscriber", reseller = "Acme" },
  { username = "zack", type = "subscriber", reseller = "Zenith" },
]

[[apps]]
id = "noc"
name = "Network operations"
hosts = ["noc.example.com", "localhost"]
permissions = [
  { code = "maps.view", effect = "read", default_for = ["admin"], routes = ["GET /maps", "GET /maps/{id}", "/tiles/**", "GET /status"] },
  { code = "maps.edit", page = "maps.view", default_for = ["admin"], routes = ["POST /maps", "/maps/new", "/tiles/admin/**"] },
  { code = "nodes.read", effect = "read", per_source = true, default_for = ["admin"], routes = ["GET /net/{source}/**"] },
]

[[apps]]
id = "record"
name = "Records"
hosts = ["records.example.com"]
permissions = [
  { code = "record.read", effect = "read", routes = ["GET /status"] },
  { code = "record.write" },
  { code = "record.delete" },
]
"#;

pub const BEHIND_A_PROXY: [&str; 2] = ["--trusted-proxies", "127.0.0.1"];

pub fn company() -> Server {
    Server::start(Install::with(COMPANY), &BEHIND_A_PROXY)
}

/// The browser's request for a page of `noc`, as its proxy reports it.
pub fn forwarded(browser: &Browser, method: &str, uri: &str) -> Browser {
    browser
        .with_header("x-forwarded-method", method)
        .with_header("x-forwarded-uri", uri)
        .with_header("x-forwarded-proto", "https")
        .with_header("x-forwarded-host", "noc.example.com")
}

#[track_caller]
pub fn changes_nothing(install: &Install, attempts: impl FnOnce()) {
    let before = install.export();
    attempts();
    assert_eq!(install.export(), before);
}
