//! The people in these stories, and the steps that several stories share.

use serde_json::Value;

pub use crate::support::race;
use crate::support::{Browser, Form, Install, PASSWORD, Page, Server};

pub const NEW_PASSWORD: &str = "violet kettle harbour";
pub const BEHIND_A_PROXY: &[&str] = &["--trusted-proxies", "127.0.0.1"];

/// Ada and Bea run a chain each. Kim is in Ada's, and holds `permissions.edit`, which Ada lacks.
pub const COMPANY: &str = r#"
roles = [{ name = "keeper", allow = ["permissions.view", "permissions.edit"] }]
resellers = [{ name = "Acme", admin = "ada", allowed_ips = ["192.0.2.0/24"] }]
users = [
  { username = "root", type = "root", email = "root@example.com" },
  { username = "ada", type = "admin", email = "ada@example.com" },
  { username = "bea", type = "admin" },
  { username = "sam", type = "support", admin = "ada", email = "sam@example.com" },
  { username = "kim", type = "support", admin = "ada", roles = ["support", "keeper"] },
  { username = "acme", type = "reseller", reseller = "Acme" },
  { username = "sue", type = "subscriber", reseller = "Acme" },
]
"#;

pub fn company() -> Server {
    Server::start(Install::with(COMPANY), BEHIND_A_PROXY)
}

pub fn second_node(server: &Server) -> Server {
    Server::start(server.install.clone(), BEHIND_A_PROXY)
}

pub fn set(install: &Install, key: &str, value: &str) {
    install.ok(&["settings", "set", key, value]);
}

pub fn set_active(install: &Install, name: &str, active: bool) {
    install.apply(&format!("users = [{{ username = '{name}', active = {active} }}]"));
}

pub fn at(browser: &Browser, address: &str) -> Browser {
    browser.with_header("x-forwarded-for", address)
}

pub fn bearer(server: &Server, token: &str) -> Browser {
    server.visitor().with_header("authorization", &format!("Bearer {token}"))
}

#[track_caller]
pub fn me(caller: &Browser) -> Value {
    serde_json::from_str(&caller.open("/api/auth/me").html).unwrap()
}

#[track_caller]
pub fn holds(caller: &Browser, code: &str) -> bool {
    me(caller)["permissions"].as_array().unwrap().contains(&code.into())
}

#[track_caller]
pub fn assert_is(caller: &Browser, name: &str) {
    assert_eq!(me(caller)["username"], name);
}

#[track_caller]
pub fn assert_is_nobody(caller: &Browser) {
    caller.get("/api/auth/me").expect(401);
}

/// The page at the end of the redirects.
pub fn landing(mut page: Page) -> Page {
    while page.status == 303 {
        page = page.follow();
    }
    page
}

pub fn sign_in_tab(manager: &Browser, name: &str) -> Page {
    manager.open(&format!("{}/sign-in", manager.path_of("/users", name)))
}

#[track_caller]
pub fn shown_once(page: Page) -> String {
    page.expect(200).texts("code.secret").remove(0)
}

/// Makes an invitation or a reset link, and returns its path.
#[track_caller]
pub fn link_for(manager: &Browser, name: &str) -> String {
    let page = manager.open(&format!("{}/link", sign_in_tab(manager, name).path));
    shown_once(page.form("Make link").submit()).strip_prefix(&manager.url).unwrap().into()
}

#[track_caller]
pub fn link_form(visitor: &Browser, link: &str) -> Form {
    visitor.open(link).form("Set password and sign in").set("password", NEW_PASSWORD)
}

#[track_caller]
pub fn token_form(owner: &Browser, name: &str) -> Form {
    let form = owner.open("/account").click("Make a token").form("Make token");
    form.set("name", name).set("current_password", PASSWORD)
}
