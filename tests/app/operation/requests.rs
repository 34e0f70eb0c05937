//! Properties of what a running panel makes of garbled requests: never a failure of its own.

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, TestRunner};
use serde_json::Value;

use super::shop::Shop;
use super::typing::near;
use crate::integration::client::{Answer, Client};
use crate::integration::company::{company, forwarded};
use crate::support::Install;

const VALUES: &[&str] = &[
    "1",
    "50",
    "suki",
    "Acme",
    "active",
    "-name",
    "2031-03-01",
    "12.50",
    "maps.view",
    "a@example.com",
];
const PARAMETERS: &[&str] = &[
    "q",
    "page",
    "after",
    "before",
    "sort",
    "limit",
    "cursor",
    "type",
    "status",
    "reseller",
    "service",
    "role",
    "from",
    "to",
    "action",
    "actor",
    "target",
    "state",
    "source",
    "app",
    "permission",
    "next",
];
const QUESTIONS: &[&str] = &[
    r#"{"subject":{"type":"user","id":"nora"},"action":{"name":"maps.view"},"resource":{"type":"app","id":"any"},"context":{"explain":true}}"#,
    r#"{"subject":{"type":"user","id":"nora"},"action":{"name":"GET"},"resource":{"type":"route","id":"/net/north/x","properties":{"app":"noc"}}}"#,
    r#"{"subject":{"type":"user","id":"nora"},"action":{"name":"nodes.read"},"evaluations":[{"resource":{"type":"source","id":"n\u006frth"}}],"options":{"evaluations_semantic":"execute_all"}}"#,
    r#"{"subject":{"type":"user","id":"nora"},"action":{"name":"read"},"resource":{"type":"record","id":"1","properties":{"owner":"suki"}},"page":{"limit":2,"token":""}}"#,
];
const ENDPOINTS: &[&str] =
    &["evaluation", "evaluations", "search/subject", "search/resource", "search/action"];

fn for_any<S: Strategy>(strategy: S, check: impl Fn(S::Value)) {
    let config = Config { failure_persistence: None, max_shrink_iters: 200, ..Config::default() };
    let outcome = TestRunner::new(config).run(&strategy, |value| {
        check(value);
        Ok(())
    });
    outcome.unwrap();
}

fn encoded(text: &str) -> String {
    utf8_percent_encode(&text.chars().take(600).collect::<String>(), NON_ALPHANUMERIC).to_string()
}

#[test]
fn a_garbled_question_is_refused_or_denied() {
    let server = company();
    let gateway = Client::of(&server, "gateway").0;
    for_any((near(QUESTIONS), select(ENDPOINTS)), |(body, endpoint)| {
        let page = gateway.send(
            "POST",
            &format!("/access/v1/{endpoint}"),
            "application/json",
            body.into(),
        );
        if page.status != 400 {
            // Nora holds nothing, and no slip makes her somebody else.
            assert!(!page.json(200).to_string().contains(r#""decision":true"#));
        }
    });
}

#[test]
fn garbled_forwarded_headers_allow_nothing() {
    let server = company();
    let nora = server.sign_in("nora");
    let sendable = |text: String| text.replace(|c| !matches!(c, ' '..='~'), "");
    let [methods, uris, hops] =
        [&["GET", "POST"], &["/maps/7?a=b", "/tiles/../maps"], &["192.0.2.1, [::1]:80", ""]]
            .map(|examples| near(examples).prop_map(sendable));
    for_any((methods, uris, hops), |(method, uri, hops)| {
        forwarded(&nora, &method, &uri)
            .with_header("x-forwarded-for", &hops)
            .get("/auth/forward/noc")
            .expect(403);
    });
}

#[test]
fn no_query_or_path_makes_a_list_fail() {
    let shop = Shop::on(Install::new());
    shop.renew("one").json(200);
    let olga = shop.server.sign_in("olga");
    let routes = shop.server.ok(&["routes"]);
    let readable = routes.lines().filter_map(|line| line.strip_prefix("GET\t")?.split('\t').next());
    let paths =
        Vec::from_iter(readable.filter(|path| !path.starts_with("/login")).map(String::from));
    let query = vec((select(PARAMETERS), near(VALUES)), 1..6);
    for_any((select(paths), near(VALUES), query), |(path, segment, query)| {
        let parts = path
            .split('/')
            .map(|part| if part.starts_with('{') { encoded(&segment) } else { part.into() });
        let query: String =
            query.iter().map(|(name, value)| format!("{name}={}&", encoded(value))).collect();
        let caller = if path.starts_with("/api") { &shop.olga.0 } else { &olga };
        let page = caller.get(&format!("{}?{query}", Vec::from_iter(parts).join("/")));
        assert!(page.status < 500, "{} {}", page.status, shop.server.log());
    });
}

#[test]
fn no_slip_in_a_form_or_a_body_makes_a_change_fail() {
    let shop = Shop::on(Install::new());
    let olga = shop.server.sign_in("olga");
    let [suki, acme, sam] = [("/subscribers", "suki"), ("/resellers", "Acme"), ("/users", "sam")]
        .map(|(list, name)| olga.path_of(list, name));
    let pages = [
        format!("{suki}/edit"),
        format!("{suki}/renew"),
        format!("{suki}/days"),
        format!("{suki}/payment"),
        format!("{acme}/edit"),
        format!("{acme}/funds"),
        format!("{sam}/edit"),
        format!("{sam}/permissions/new"),
        "/services/new".into(),
        "/banners/new".into(),
    ];
    for path in &pages {
        assert!(!olga.open(path).texts("main button.primary").is_empty(), "{path}");
    }
    let resources = ["users/sam", "resellers/Acme", "subscribers/suki", "services/Day"];
    // These stay as they are, so that the next case finds its rows.
    let is_name = |field: &str| ["name", "username"].contains(&field);
    let slips = vec((any::<Index>(), near(VALUES)), 1..3);
    for_any((0..pages.len() + resources.len(), slips), |(choice, slips)| {
        let answer = if let Some(path) = pages.get(choice) {
            let page = olga.open(path);
            let Some(button) = page.texts("main button.primary").pop() else {
                // An earlier slip may have ruled a renewal out, say by clearing the service.
                return assert!(path.ends_with("/renew"), "{path} has no form");
            };
            let mut form = page.form(&button);
            for (place, typed) in slips {
                let mut fields =
                    Vec::from_iter(form.fields.iter_mut().filter(|it| !is_name(&it.0)));
                place.get_mut(&mut fields).1 = typed;
            }
            form.submit()
        } else {
            let path = format!("/api/v1/{}", resources[choice - pages.len()]);
            let stored = shop.olga.read(&path);
            let names = stored.as_object().unwrap().keys();
            let fields = Vec::from_iter(names.filter(|name| !is_name(name)));
            let typed = |text: String| serde_json::from_str(&text).unwrap_or(Value::String(text));
            let body = slips
                .into_iter()
                .map(|(place, text)| (place.get(&fields).to_string(), typed(text)));
            shop.olga.patch(&path, body.collect())
        };
        assert!(answer.status < 500, "{} {}", answer.status, shop.server.log());
    });
    shop.server.ok(&["audit", "verify"]);
}
