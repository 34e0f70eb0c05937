//! The tests stand in for the proxy. `proxies` has real ones.

use super::client::{Client, bearing, token};
use super::company::{BEHIND_A_PROXY, COMPANY, company, forwarded};
use crate::support::{Browser, Install, PASSWORD, Page, Server};

const FORWARD: &str = "/auth/forward/noc";
const NGINX: &str = "/auth/request/noc";

fn visit(browser: &Browser, uri: &str) -> Page {
    forwarded(browser, "GET", uri).get(FORWARD)
}

fn identity(page: &Page) -> [&str; 3] {
    ["remote-user", "remote-type", "remote-reseller"].map(|name| page.header(name))
}

/// In both modes, and with nothing for a proxy to copy.
#[track_caller]
fn is_refused(request: &Browser, why: &str) {
    for path in [FORWARD, NGINX] {
        assert_eq!(identity(&request.get(path).expect(403).shows(why)), ["", "", ""]);
    }
}

#[test]
fn an_allow_says_who_it_is_and_a_denial_names_the_permission() {
    let server = company();
    let (sam, amir) = (server.sign_in("sam"), Client::of(&server, "amir").0);
    for path in [FORWARD, NGINX] {
        let allowed = |browser| forwarded(browser, "GET", "/maps/7").get(path).expect(200);
        assert_eq!(identity(&allowed(&sam)), ["sam", "support", "-"]);
        assert_eq!(identity(&allowed(&amir)), ["amir", "reseller", "Acme"]);
    }
    visit(&sam, "/net/north/nodes").expect(200);
    is_refused(&forwarded(&sam, "GET", "/net/south/nodes"), "nodes.read");
    is_refused(&forwarded(&sam, "POST", "/maps"), "maps.edit");
    is_refused(&forwarded(&sam, "GET", "/elsewhere"), "no route");
    forwarded(&sam, "GET", "/status").get("/auth/forward/record").expect(403);
    forwarded(&sam, "GET", "/status").get("/auth/forward/unheard-of").expect(403);
    // Caddy leaves the visitor's query on the URL that it asks.
    forwarded(&sam, "GET", "/status").get("/auth/forward/record?app=noc").expect(403);
}

#[test]
fn a_name_beyond_ascii_reaches_the_app_as_utf_8() {
    let server = company();
    server.apply("users = [{ username = 'Zoë 李', type = 'admin' }]");
    let allowed = visit(&Client::of(&server, "Zoë 李").0, "/maps").expect(200);
    assert_eq!(allowed.headers["remote-user"].as_bytes(), "Zoë 李".as_bytes());
}

#[test]
fn a_token_reaches_only_what_its_scope_names() {
    let server = company();
    let script = Client::limited(&server, "olga", &["maps.view"]).0;
    visit(&script, "/maps").expect(200);
    is_refused(&forwarded(&script, "POST", "/maps"), "maps.edit");

    let sam = server.sign_in("sam");
    for path in [FORWARD, NGINX] {
        let refused = forwarded(&bearing(&sam, "prv_wrong"), "GET", "/maps").get(path).expect(401);
        assert_eq!(
            [refused.header("www-authenticate"), refused.header("location")],
            ["Bearer", ""]
        );
    }
    visit(&bearing(&sam, "a-token-of-the-app"), "/maps").expect(200);
}

#[test]
fn only_a_trusted_proxy_is_answered() {
    let install = std::sync::Arc::new(Install::with(COMPANY));
    let olga = token(&install, "olga", &[]);
    for flags in [&[][..], &["--trusted-proxies", "192.0.2.1"]] {
        let server = Server::start(install.clone(), flags);
        let claiming =
            bearing(&server.visitor(), &olga).with_header("x-forwarded-for", "192.0.2.1");
        is_refused(&forwarded(&claiming, "GET", "/maps"), "--trusted-proxies");
    }
}

#[test]
fn a_missing_or_doubled_header_and_an_ambiguous_path_are_refused_even_for_root() {
    let server = company();
    let olga = Client::of(&server, "olga").0;
    let good = forwarded(&olga, "GET", "/maps");
    good.get(FORWARD).expect(200);
    is_refused(&good.with_header("x-forwarded-uri", "/maps"), "x-forwarded-uri");
    is_refused(&good.with_header("x-forwarded-method", "GET"), "x-forwarded-method");
    is_refused(&olga.with_header("x-forwarded-uri", "/maps"), "x-forwarded-method");
    let other_family =
        olga.with_header("x-forwarded-method", "GET").with_header("x-original-url", "/maps");
    is_refused(&other_family, "x-forwarded-uri");
    for rest in
        ["../maps", "./a", "%2e%2E/a", "..;/a", "/a", "a%2Fb", "a\\b", "%252e%252e/a", "a%00"]
    {
        is_refused(&forwarded(&olga, "GET", &format!("/tiles/{rest}")), "ambiguous");
    }
    visit(&olga, "/tiles/a?back=../..//b").expect(200);
}

#[test]
fn sam_signs_in_and_returns_to_the_page_he_wanted() {
    let server = company();
    server.set_password("sam");
    let sam = server.visitor();
    let login = visit(&sam, "/maps/7?zoom=3&layer=a%20b").expect(302).header("location").to_owned();
    let for_nginx = forwarded(&sam, "GET", "/maps/7?zoom=3&layer=a%20b").get(NGINX).expect(401);
    assert_eq!(for_nginx.header("location"), login);

    let page = sam.open(login.strip_prefix(&server.url).unwrap());
    // Browsers apply form-action to the redirect that follows a form.
    assert!(page.header("content-security-policy").contains("'self' https://noc.example.com"));
    let form = page.form("Sign in").set("username", "sam").set("password", PASSWORD);
    let back = form.submit().expect(303);
    assert_eq!(back.header("location"), "https://noc.example.com/maps/7?zoom=3&layer=a%20b");
    visit(&sam, "/maps/7").expect(200);

    sam.post("/logout", &[]).expect(303);
    visit(&sam, "/maps/7").expect(302);
}

#[test]
fn a_login_returns_to_no_host_that_the_app_has_not_registered() {
    let server = company();
    server.set_password("sam");
    let strangers =
        ["other.example", "noc.example.com.other.example", "noc.example.com@other.example"];
    for host in strangers.into_iter().chain(["records.example.com"]) {
        let request = server
            .visitor()
            .with_header("x-forwarded-method", "GET")
            .with_header("x-forwarded-uri", "/maps")
            .with_header("x-forwarded-host", host);
        let login = request.get(FORWARD).expect(302);
        assert_eq!(login.header("location"), format!("{}/login", server.url), "{host}");
    }
    for host in strangers {
        let page = server.visitor().open(&format!("/login?next=https://{host}/maps"));
        let form = page.form("Sign in").set("username", "sam").set("password", PASSWORD);
        assert_eq!(form.submit().expect(303).header("location"), "/", "{host}");
    }
}

#[test]
fn the_cookie_that_apps_get_says_who_the_visitor_is_and_opens_no_page() {
    let flags = ["--public-url", "http://panel.example.com", "--cookie-domain", "example.com"];
    let server = Server::start(Install::with(COMPANY), &[&flags[..], &BEHIND_A_PROXY[..]].concat());
    server.set_password("sam");
    let sam = server.visitor().with_header("host", "panel.example.com");
    sam.log_in("sam", PASSWORD).expect(303);
    let (name, value) = sam
        .cookies
        .lock()
        .unwrap()
        .clone()
        .into_iter()
        .find(|(name, _)| name.ends_with("_apps"))
        .unwrap();
    let holding = |name: &str| server.visitor().with_header("cookie", &format!("{name}={value}"));

    assert_eq!(identity(&visit(&holding(&name), "/maps").expect(200))[0], "sam");
    holding(&name).open("/api/auth/me").shows("sam");
    holding(&name).get("/account").expect(303);
    holding(&name.replace("_apps", "_session")).get("/account").expect(303);
    sam.post("/logout", &[]).expect(303);
    visit(&holding(&name), "/maps").expect(302);
}

#[test]
fn the_cookie_domain_widens_that_cookie_alone_and_only_on_hosts_under_it() {
    let flags = ["--public-url", "http://panel.example.com", "--cookie-domain", "example.com"];
    let server = Server::start(Install::with(COMPANY), &flags);
    server.set_password("sam");
    let widened = |page: Page| -> Vec<bool> {
        let lines = page.headers.get_all("set-cookie").iter().map(|it| it.to_str().unwrap());
        let shared = lines.filter(|line| line.contains("Domain=example.com"));
        shared.map(|line| line.split('=').next().unwrap().ends_with("_apps")).collect()
    };
    let sam = server.visitor().with_header("host", "panel.example.com");
    assert_eq!(widened(sam.log_in("sam", PASSWORD).expect(303)), [true]);
    assert_eq!(widened(sam.post("/logout", &[]).expect(303)), [true]);
    let elsewhere = server.visitor().with_header("host", "notexample.com");
    assert!(widened(elsewhere.log_in("sam", PASSWORD).expect(303)).is_empty());

    let refused =
        server.run(&["serve", "--listen", "127.0.0.1:0", "--cookie-domain", "example.com"]);
    assert_eq!(refused.code, 2);
    assert!(refused.stderr.contains("--cookie-domain"), "{}", refused.stderr);
}

#[test]
fn visitors_get_what_anonymous_holds_while_that_is_on_and_not_disabled() {
    for (disabled, status) in [("false", 200), ("true", 302)] {
        let mut install = Install::with(COMPANY);
        install.apply("roles = [{ name = 'anonymous', allow = ['maps.view', 'maps.edit'] }]");
        install.env.push(("DISABLE_ANONYMOUS".into(), disabled.into()));
        let server = Server::start(install, &BEHIND_A_PROXY);
        let visitor = server.visitor();
        visit(&visitor, "/maps").expect(302);

        server.ok(&["settings", "set", "security.anonymous_access", "true"]);
        let answer = visit(&visitor, "/maps").expect(status);
        assert_eq!(identity(&answer) == ["anonymous", "anonymous", "-"], status == 200);
        forwarded(&visitor, "POST", "/maps").get(FORWARD).expect(302);
        visit(&bearing(&visitor, "prv_wrong"), "/maps").expect(401);
        visitor.get("/api/v1/users").expect(401);

        server.ok(&["settings", "set", "security.anonymous_access", "false"]);
        visit(&visitor, "/maps").expect(302);
    }
}

#[test]
fn acmes_ip_list_binds_amir_in_the_app_too() {
    let server = company();
    let (by_cookie, by_token) = (server.sign_in("amir"), Client::of(&server, "amir").0);
    server.apply("resellers = [{ name = 'Acme', allowed_ips = ['192.0.2.0/24'] }]");
    for amir in [by_cookie, by_token] {
        let from = |hops| forwarded(&amir.with_header("x-forwarded-for", hops), "GET", "/maps");
        from("192.0.2.7").get(FORWARD).expect(200);
        is_refused(&from("198.51.100.7"), "198.51.100.7");
        is_refused(&from("192.0.2.7, 198.51.100.7"), "198.51.100.7");
    }
}

#[test]
fn a_failing_database_denies_with_a_status_that_each_proxy_understands() {
    let server = company();
    let callers = [server.sign_in("sam"), Client::of(&server, "sam").0];
    server.sql("ALTER TABLE panel RENAME TO panel_gone");
    for sam in &callers {
        visit(sam, "/maps").expect(503);
        forwarded(sam, "GET", "/maps").get(NGINX).expect(403);
    }
    server.sql("ALTER TABLE panel_gone RENAME TO panel");
    for sam in &callers {
        visit(sam, "/maps").expect(200);
    }
}
