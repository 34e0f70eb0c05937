//! These tests read `portreeve routes`, so a new route is tried without being named here.

use std::collections::{BTreeSet, HashMap};

use serde_json::{Value, json};

use super::company::{allow, below, changes_nothing, company, last_segment, permission_id};
use crate::support::{Browser, Install, PASSWORD, Page, Server};

/// Rows for the routes to act on. Applied again, it brings back what was deleted.
const TARGETS: &str = r#"
apps = [{ id = "noc", name = "Operations", permissions = [{ code = "noc.view", effect = "read" }] }]
sources = [{ name = "north" }]
roles = [{ name = "Target" }]
resellers = [{ name = "Target Ltd", parent = "Acme" }]
users = [
  { username = "target-login", type = "reseller", reseller = "Target Ltd" },
  { username = "target-staff", type = "support", reseller = "Acme East" },
  { username = "target-customer", type = "subscriber", reseller = "Acme East" },
]
"#;

struct Route {
    method: String,
    pattern: String,
    need: String,
}

impl Route {
    /// Any one of them opens the route. None, where it takes no permission.
    fn codes(&self) -> Vec<&str> {
        self.need.split(" or ").filter(|code| !code.starts_with('(')).collect()
    }

    fn is_public(&self) -> bool {
        self.need == "(public)"
    }

    fn send(&self, browser: &Browser, path: &str, csrf: &str) -> Page {
        match self.method.as_str() {
            // The password keeps an empty form on `/account` from counting as a wrong guess.
            "POST" => browser.post_raw(path, &[("csrf", csrf), ("current_password", PASSWORD)]),
            method => browser.send(method, path, "", Vec::new()),
        }
    }
}

/// The pages: routes that take a token are swept with the API. Those that delete come last, so that
/// the others find their rows.
fn routes(install: &Install) -> Vec<Route> {
    let parse = |line: &str| {
        let columns: Vec<&str> = line.split('\t').collect();
        Route { method: columns[0].into(), pattern: columns[1].into(), need: columns[2].into() }
    };
    let mut routes: Vec<Route> = install.ok(&["routes"]).lines().map(parse).collect();
    routes.retain(|it| !it.need.contains("token)"));
    routes.sort_by_key(|it| it.method != "GET" && it.pattern.ends_with("/delete"));
    assert!(routes.len() > 100);
    routes
}

/// A real value for each placeholder, by the pattern up to and including it.
struct Ids(HashMap<&'static str, String>);

impl Ids {
    fn of_targets(server: &Server, root: &Browser) -> Self {
        server.apply(TARGETS);
        if !root.open("/services").text().contains("Fibre") {
            let form = root.open("/services/new").form("Save service");
            form.set("name", "Fibre").set("price", "10").set("length", "1").submit().expect(303);
        }
        if !root.open("/banners").text().contains("Works tonight") {
            let form = root.open("/banners/new").form("Post banner");
            form.set("message", "Works tonight").set("ends", "2099-01-01").submit().expect(303);
        }
        if !root.open("/nas").text().contains("192.0.2.1") {
            let form = root.open("/nas/new").form("Save router").set("name", "edge");
            form.set("address", "192.0.2.1").set("secret", "a-secret").submit().expect(303);
        }
        if !root.open("/reviews").text().contains("Spring") {
            root.open("/reviews/new")
                .form("Start review")
                .set("title", "Spring")
                .submit()
                .expect(303);
        }
        if !root.open("/requests").text().contains("Tonight") {
            let form = server.sign_in("sam").open("/requests/new").form("Send request");
            form.set("permission", "subscribers.renew")
                .set("reason", "Tonight")
                .submit()
                .expect(303);
        }
        let payment = below(root, "/subscribers", "suki", "payment").form("Record payment");
        payment.set("amount", "1").submit().expect(303);

        let named = |list, name| last_segment(&root.path_of(list, name));
        let first = |list: &str| {
            let page = root.open(list);
            let mut urls = page.attributes("main a", "href");
            urls.extend(page.attributes("main form", "action"));
            let ids = urls.iter().filter_map(|url| url.strip_prefix(list)?.split('/').nth(1));
            ids.into_iter().find(|id| id.parse::<u64>().is_ok()).expect(list).to_owned()
        };
        let role = named("/permissions", "Target");
        let permission =
            permission_id(&root.open("/settings/permissions?q=users.view"), "users.view");
        Self(HashMap::from([
            ("/users/{id}", named("/users", "target-staff")),
            ("/subscribers/{id}", named("/users", "target-customer")),
            ("/resellers/{id}", named("/resellers", "Target Ltd")),
            ("/sources/{id}", named("/sources", "north")),
            ("/permissions/{id}", role.clone()),
            ("/settings/permissions/{id}", role),
            ("/settings/permissions/{id}/branches/{permission}", permission.clone()),
            ("/settings/permissions/{id}/states/{permission}", permission.clone()),
            ("/catalog/permissions/{id}", permission),
            ("/catalog/apps/{app}", "noc".into()),
            ("/services/{id}", first("/services")),
            ("/nas/{id}", first("/nas")),
            ("/banners/{id}", first("/banners")),
            ("/transactions/{id}", first("/transactions")),
            ("/portal/receipts/{id}", first("/transactions")),
            ("/audit/{id}", first("/audit")),
            ("/requests/{id}", first("/requests")),
            ("/reviews/{id}", first("/reviews")),
        ]))
    }

    /// The path, and whether it is real: an unknown placeholder gets an id that nothing has.
    fn fill(&self, pattern: &str) -> (String, bool) {
        let (mut seen, mut path, mut is_real) = (String::new(), String::new(), true);
        for segment in pattern.split('/').skip(1) {
            seen = format!("{seen}/{segment}");
            let known = self.0.get(seen.as_str()).map(String::as_str);
            let value = if segment.starts_with('{') { known } else { Some(segment) };
            is_real &= value.is_some();
            path = format!("{path}/{}", value.unwrap_or("999999"));
        }
        (path, is_real)
    }
}

/// Those of the routes' permissions that `check` allows.
fn held(install: &Install, name: &str, routes: &[Route]) -> BTreeSet<String> {
    let codes: BTreeSet<&str> = routes.iter().flat_map(Route::codes).collect();
    let questions: String = codes
        .iter()
        .map(|code| format!("{}\n", json!({"user": name, "permission": code})))
        .collect();
    let answers = install.run_with_input(&["check", "--batch"], &questions).ok();
    assert_eq!(answers.lines().count(), codes.len());
    assert!(!answers.contains("unknown_"), "{answers}");
    let is_allowed = |answer| serde_json::from_str::<Value>(answer).unwrap()["allowed"] == true;
    let pairs = codes.into_iter().zip(answers.lines());
    pairs.filter(|(_, answer)| is_allowed(answer)).map(|(code, _)| code.into()).collect()
}

#[test]
fn only_these_routes_are_public() {
    let public = routes(&Install::new()).into_iter().filter(Route::is_public);
    let public: BTreeSet<String> =
        public.map(|it| format!("{} {}", it.method, it.pattern)).collect();
    let expected = [
        "GET /.well-known/authzen-configuration",
        "GET /api/openapi.json",
        "GET /auth/forward/{app}",
        "GET /auth/request/{app}",
        "GET /brand/{handle}/logo",
        "GET /brand/{handle}/theme.css",
        "GET /healthz",
        "GET /login",
        "GET /login/forgot",
        "GET /login/link",
        "GET /login/sso",
        "GET /login/sso/callback",
        "GET /setup",
        "GET /static/{hash}/{name}",
        "POST /login",
        "POST /login/forgot",
        "POST /login/link",
        "POST /setup",
    ];
    assert_eq!(public, expected.map(String::from).into());
}

#[test]
fn a_visitor_is_sent_to_the_login_from_every_other_route() {
    let server = company();
    let (ids, visitor) = (Ids::of_targets(&server, &server.sign_in("olga")), server.visitor());
    changes_nothing(&server, || {
        for route in routes(&server) {
            let page = route.send(&visitor, &ids.fill(&route.pattern).0, "");
            let to_login = page.status == 303 && page.header("location").starts_with("/login");
            let is_right = if route.is_public() { page.status < 500 } else { to_login };
            assert!(is_right, "{} {}: {}", route.method, page.path, page.status);
        }
    });
}

#[test]
fn every_route_refuses_every_kind_of_account_exactly_when_check_denies() {
    let server = company();
    let (olga, routes) = (server.sign_in("olga"), routes(&server));
    let (mut ids, mut faults) = (Ids::of_targets(&server, &olga), Vec::new());
    for name in ["nora", "suki", "rita", "cole", "sam", "erin", "amir", "ada", "olga"] {
        let (held, before) = (held(&server, name, &routes), server.export());
        let mut browser = server.sign_in(name);
        let mut csrf = browser.csrf();
        let (denied, open): (Vec<&Route>, Vec<&Route>) = routes.iter().partition(|route| {
            !route.codes().is_empty() && !route.codes().iter().any(|code| held.contains(*code))
        });
        let mut expect = |is_right: bool, route: &Route, page: &Page| {
            if !is_right {
                let (method, path, status) = (&route.method, &page.path, page.status);
                faults.push(format!("{name}: {method} {path}: {status} {:.200}", page.text()));
            }
        };
        let names_need = |route: &Route, page: &Page| {
            page.status == 403 && page.html.contains(&format!("the permission {}.", route.need))
        };

        for route in denied {
            let page = route.send(&browser, &ids.fill(&route.pattern).0, &csrf);
            expect(names_need(route, &page), route, &page);
        }
        assert_eq!(server.export(), before, "a refusal of {name} changed something");

        for route in open {
            let (path, is_real) = ids.fill(&route.pattern);
            let page = route.send(&browser, &path, &csrf);
            let is_for_staff = !route.is_public() && route.need != "portal.view";
            // An open review has no report to export.
            let is_real = is_real && route.pattern != "/reviews/{id}/export";
            let must_open = name == "olga" && route.method == "GET" && is_real && is_for_staff;
            let limit = if must_open { 400 } else { 500 };
            let is_signed_out = page.header("location").starts_with("/login");
            let is_lost = is_signed_out && route.pattern != "/logout" && !route.is_public();
            expect(page.status < limit && !names_need(route, &page) && !is_lost, route, &page);
            // Signing out or impersonating leaves another session behind.
            if route.method != "GET" && page.status == 303 && browser.csrf() != csrf {
                browser = server.sign_in(name);
                csrf = browser.csrf();
            }
        }
        if name != "olga" && server.export() != before {
            ids = Ids::of_targets(&server, &olga);
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn every_post_needs_the_sessions_own_csrf_token() {
    let server = company();
    let (olga, sams_token) = (server.sign_in("olga"), server.sign_in("sam").csrf());
    let (ids, token) = (Ids::of_targets(&server, &olga), olga.csrf());
    let elsewhere = olga.with_header("sec-fetch-site", "cross-site");
    changes_nothing(&server, || {
        for route in routes(&server).iter().filter(|route| route.method == "POST") {
            let path = ids.fill(&route.pattern).0;
            for page in [
                olga.post_raw(&path, &[("state", "allow")]),
                route.send(&olga, &path, &sams_token),
                route.send(&elsewhere, &path, &token),
            ] {
                assert_eq!(page.status, 403, "{path}");
                let told = if path == "/login" {
                    "form had expired"
                } else {
                    "an earlier session or another site"
                };
                assert!(page.html.contains(told), "{path}");
            }
        }
    });
    olga.open("/account").shows("olga");
}

#[test]
fn the_sidebar_lists_exactly_the_pages_that_open() {
    let server = company();
    let sidebar =
        |browser: &Browser| browser.open("/account").attributes(".wide-menu nav a", "href");
    let all = sidebar(&server.sign_in("olga"));
    for path in
        ["/", "/users?type=staff", "/permissions", "/settings/permissions", "/resellers", "/audit"]
    {
        assert!(all.iter().any(|it| it == path), "{path} is not among {all:?}");
    }
    for name in ["ada", "amir", "sam", "cole", "rita"] {
        let browser = server.sign_in(name);
        // Until there is a router, only those who can add one see that entry.
        let is_listed = |path: &str| path != "/nas" || name == "ada";
        let opening = all.iter().filter(|path| browser.get(path).status < 400 && is_listed(path));
        assert_eq!(sidebar(&browser), opening.cloned().collect::<Vec<_>>(), "{name}");
    }

    let (suki, nora) = (server.sign_in("suki"), server.sign_in("nora"));
    assert_eq!(sidebar(&suki), ["/portal"]);
    assert_eq!(suki.get("/").header("location"), "/portal");
    assert_eq!(sidebar(&nora), [""; 0]);
    allow(&server, "nora", &["resellers.view"]);
    assert_eq!(sidebar(&nora), ["/resellers"]);
    assert_eq!(nora.get("/").header("location"), "/resellers");
}

#[test]
fn no_link_or_button_leads_to_a_refusal() {
    let server = company();
    allow(&server, "cole", &["permissions.view", "audit.view"]);
    let olga = server.sign_in("olga");
    let mut pages: Vec<String> =
        ["/", "/users", "/permissions", "/settings/permissions", "/resellers"]
            .map(Into::into)
            .into();
    let sam = olga.path_of("/users", "sam");
    pages.extend([format!("{sam}/history"), sam, olga.path_of("/users", "amir")]);
    pages.extend([olga.path_of("/resellers", "Acme"), olga.path_of("/permissions", "Sales")]);
    let mut faults = Vec::new();
    for name in ["ada", "amir", "cole", "rita"] {
        let browser = server.sign_in(name);
        let open = pages.iter().map(|path| browser.get(path)).filter(|page| page.status == 200);
        let links: BTreeSet<String> =
            open.flat_map(|page| page.attributes("main a[href^='/']", "href")).collect();
        assert!(links.len() > 5, "{name}");
        let refused = links.iter().filter(|link| browser.get(link).status >= 400);
        faults.extend(refused.map(|link| format!("{name}: {link}")));
    }
    assert_eq!(faults, [""; 0]);

    server.sign_in("ada").open("/users").shows("Add user").shows("Delete");
    let rita = server.sign_in("rita");
    for page in pages.iter().map(|path| rita.get(path)) {
        assert_eq!(page.attributes("main form[method=post]", "action"), [""; 0], "{}", page.path);
    }
}
