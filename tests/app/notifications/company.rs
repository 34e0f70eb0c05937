//! The people of these tests, and what they often do.

use serde_json::{Value, json};

use super::mock::{Answer, Mock};
use crate::support::{Browser, Install, Page, Server, eventually};

/// Nora hears the north, Sam the south, and the app posts on the north.
const POLICY: &str = r#"
sources = [{ name = "north" }, { name = "south" }]
roles = [{ name = "Listener", allow = ["alerts.receive"] }]
resellers = [{ name = "Acme", credit = "500" }, { name = "Rival" }]
users = [
  { username = "root", type = "root" },
  { username = "nora", type = "support", email = "nora@example.com", roles = ["support", { role = "Listener", source = "north" }] },
  { username = "sam", type = "support", roles = ["support", { role = "Listener", source = "south" }] },
  { username = "app", type = "support", overrides = [{ permission = "alerts.publish", state = "allow", source = "north", reason = "Its job" }] },
  { username = "acme", type = "reseller", reseller = "Acme" },
  { username = "rival", type = "reseller", reseller = "Rival" },
]
"#;

pub const OK: Answer = Answer::Status(200, "{}");
pub const CHANNELS: &str = "/account/notifications";

/// Ultramsg's URL is cleared, so that no mistake in a test can reach the real one.
pub fn company() -> Server {
    let install = Install::with(POLICY);
    set(&install, "ultramsg_url", "");
    Server::start(install, &[])
}

/// Nora has the north's alerts sent to an Apprise target.
pub fn with_apprise(answer: Answer) -> (Server, Mock) {
    let (server, apprise) = (company(), Mock::http(answer));
    set(&server, "apprise_url", &apprise.url);
    let wanted = json!({"sources": ["north"], "apprise": ["ntfy://nora-secret-topic"]});
    Api::of(&server, "nora").send("PUT", "/me/alerts", wanted).expect(200);
    (server, apprise)
}

#[track_caller]
pub fn set(install: &Install, name: &str, value: &str) {
    install.ok(&["settings", "set", &format!("notifications.{name}"), value]);
}

pub struct Api(Browser);

impl Api {
    pub fn of(server: &Server, name: &str) -> Self {
        Self::limited(server, name, &[])
    }

    pub fn limited(server: &Server, name: &str, flags: &[&str]) -> Self {
        let label = getrandom::u64().unwrap().to_string();
        let token = server.ok(&[&["token", "create", name, "--name", &label], flags].concat());
        Self(server.visitor().with_header("authorization", &format!("Bearer {}", token.trim())))
    }

    pub fn send(&self, method: &str, path: &str, body: Value) -> Page {
        self.0.send(method, &format!("/api/v1{path}"), "application/json", body.to_string().into())
    }

    pub fn preferences(&self) -> Value {
        serde_json::from_str(&self.0.open("/api/v1/me/alerts").html).unwrap()
    }

    #[track_caller]
    pub fn alert(&self, title: &str, body: &str) {
        self.send("POST", "/sources/north/alerts", json!({"title": title, "body": body}))
            .expect(202);
    }
}

/// Opens the page again and again until it shows this.
#[track_caller]
pub fn comes_to_show(browser: &Browser, path: &str, wanted: &str) -> Page {
    eventually(wanted, || Some(browser.open(path)).filter(|page| page.text().contains(wanted)))
}

/// Waits until so many deliveries are in this state.
#[track_caller]
pub fn deliveries(browser: &Browser, state: &str, count: usize) -> Page {
    let path = format!("/deliveries?state={state}");
    eventually(state, || Some(browser.open(&path)).filter(|it| it.texts("tbody tr").len() == count))
}

/// Turns the clock past every backoff and claim.
pub fn hurry(install: &Install) {
    install.sql("UPDATE outbox SET due_at = 0");
}

/// Every file of the install, logs and SQLite database included, and the audit trail.
#[track_caller]
pub fn assert_kept_secret(server: &Server, secret: &str) {
    for entry in std::fs::read_dir(server.folder.path()).unwrap().flatten() {
        let content = std::fs::read(entry.path()).unwrap_or_default();
        assert!(!String::from_utf8_lossy(&content).contains(secret), "{:?}", entry.path());
    }
    let root = server.sign_in("root");
    root.open("/audit").hides(secret);
    root.open("/deliveries").hides(secret);
}

/// Returns the subscriber's page.
pub fn subscriber(server: &Server, name: &str, mut fields: Value) -> String {
    (fields["username"], fields["reseller"]) = (name.into(), "Acme".into());
    Api::of(server, "root").send("POST", "/subscribers", fields).expect(201);
    server.sign_in("root").path_of("/subscribers", name)
}
