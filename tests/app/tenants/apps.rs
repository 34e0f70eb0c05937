//! An app that is registered inside a chain means nothing outside it.

use serde_json::{Value, json};

use super::{company, user_form};
use crate::integration::client::{Client, question};
use crate::integration::company::forwarded;
use crate::support::{Install, PASSWORD, Server};

fn manifest() -> Value {
    let everyone = ["admin", "support", "reseller", "subscriber"];
    json!({"permissions": [{"code": "wiki.read", "effect": "read", "default_for": everyone, "routes": ["/**"]}]})
}

fn with_adas_wiki() -> Server {
    let server = company();
    Client::of(&server, "ada").send("PUT", "/api/v1/apps/wiki", &manifest()).expect(200);
    server
}

#[test]
fn its_permissions_and_defaults_do_not_exist_for_other_tenants() {
    let server = with_adas_wiki();
    for (name, answer) in [
        ("suki", "allow (default)"),
        ("olga", "allow (root)"),
        ("otto", "deny (no_grant)"),
        ("ben", "deny (unknown_permission)"),
        ("sven", "deny (unknown_permission)"),
        ("direct", "deny (unknown_permission)"),
    ] {
        assert_eq!(server.answer(&[name, "wiki.read"]), answer, "{name}");
    }
    for (name, status) in [("suki", 200), ("sven", 403), ("otto", 403)] {
        forwarded(&server.sign_in(name), "GET", "/page").get("/auth/forward/wiki").expect(status);
    }
    let (ben, otto) = (server.sign_in("ben"), server.sign_in("otto"));
    let access = format!("{}/access?q=wiki", ben.path_of("/users", "sven"));
    for page in
        ["/catalog?q=wiki", "/catalog/apps", "/settings/permissions?q=wiki", "/audit", &access]
    {
        assert!(!ben.open(page).text().contains("wiki"), "{page}");
    }
    otto.open("/catalog?q=wiki").shows("wiki.read");
    server.sign_in("ada").open("/audit").shows("wiki");
}

#[test]
fn its_defaults_stop_nobody_outside_from_managing_accounts() {
    let server = with_adas_wiki();
    let for_others =
        json!({"permissions": [{"code": "wiki.read", "default_for": ["support", "reseller"]}]});
    Client::of(&server, "ada").send("PUT", "/api/v1/apps/wiki", &for_others).expect(200);
    let ben = Client::of(&server, "ben");
    ben.post("/api/v1/users", json!({"username": "new", "type": "support"})).expect(201);
    ben.post("/api/v1/resellers", json!({"name": "New", "login": {"username": "login"}}))
        .expect(201);

    server.apply(r#"users = [{ username = "suki", overrides = [{ permission = "wiki.read", state = "allow" }] }]"#);
    let otto = server.sign_in("otto");
    let form = otto
        .open(&format!("{}/password", otto.path_of("/subscribers", "suki")))
        .form("Set password");
    form.set("password", PASSWORD).submit().expect(303);
}

#[test]
fn its_routes_answer_only_when_it_is_named_or_its_own_chain_asks() {
    let server = with_adas_wiki();
    let ask = |caller: &str, name: &str, path: &str, app: Option<&str>| {
        let route = json!({"type": "route", "id": path, "properties": {"app": app}});
        Client::of(&server, caller).reason(question(name, "GET", route))
    };
    for name in ["sven", "suki", "olga"] {
        assert_eq!(ask("otto", name, "/unrouted", None), "no_route");
    }
    assert_eq!(ask("otto", "olga", "/maps", None), "root");
    assert_eq!(ask("ben", "sven", "/unrouted", Some("wiki")), "no_route");
    assert_eq!(ask("otto", "sven", "/unrouted", Some("wiki")), "unknown_permission");
    assert_eq!(ask("otto", "suki", "/unrouted", Some("wiki")), "default");
    assert_eq!(ask("ada", "suki", "/unrouted", None), "default");
}

#[test]
fn a_taken_prefix_is_refused_and_only_those_who_see_everything_set_hosts() {
    let server = with_adas_wiki();
    let (ada, hosts) = (Client::of(&server, "ada"), json!({"hosts": ["wiki.example.com"]}));
    for id in ["maps", "Maps", "WIKI"] {
        ada.send("PUT", &format!("/api/v1/apps/{id}"), &json!({})).expect(403).shows("taken");
    }
    ada.send("PUT", "/api/v1/apps/wiki", &hosts).expect(403).shows("hosts");
    ada.send("PUT", "/api/v1/apps/wiki", &json!({"admin": ""})).expect(403);
    Client::of(&server, "ben").send("PUT", "/api/v1/apps/wiki", &json!({})).expect(403);

    let form = server.sign_in("otto").open("/catalog/apps/wiki/edit").form("Save");
    form.set("hosts", "wiki.example.com").submit().expect(303);
    ada.send("PUT", "/api/v1/apps/wiki", &json!({"hosts": []})).expect(200);
    assert!(server.export().contains("wiki.example.com"));
}

#[test]
fn an_export_keeps_it_in_its_chain_and_its_admin_stays_while_it_is_there() {
    let server = with_adas_wiki();
    let copy = Install::with(&server.export());
    assert_eq!(copy.answer(&["sven", "wiki.read"]), "deny (unknown_permission)");
    assert_eq!(copy.export(), server.export());

    server.apply(r#"resellers = [{ name = "Acme", admin = "" }, { name = "Apex", admin = "" }]"#);
    user_form(&server.sign_in("olga"), "ada", "delete", "Delete ada")
        .submit()
        .expect(409)
        .shows("the app wiki");
}

#[test]
fn deleting_a_source_counts_only_the_grants_in_scope() {
    let server = company();
    server.apply(
        r#"users = [
          { username = "acme", blocked_sources = ["north"] },
          { username = "apex", blocked_sources = ["north"] },
          { username = "bolt", blocked_sources = ["north"] },
        ]"#,
    );
    for (name, count) in [("ben", "1 grant on"), ("olga", "3 grants on")] {
        let who = server.sign_in(name);
        who.open(&format!("{}/delete", who.path_of("/sources", "north"))).shows(count);
    }
}

#[test]
fn a_resellers_new_domain_waits_for_an_operator() {
    let server = company();
    let [ada, ben, acme] = ["ada", "ben", "acme"].map(|name| server.sign_in(name));
    let form = |who: &crate::support::Browser, name: &str| {
        who.open(&who.path_of("/resellers", name)).click("Branding").form("Save")
    };
    let wears = || {
        server.visitor().with_header("host", "shop.example").open("/login").texts(".brand").concat()
    };
    form(&ada, "Acme").set("enabled", "true").submit().expect(303);
    form(&acme, "Acme")
        .set("domain", "shop.example")
        .submit()
        .follow()
        .shows("waits for an operator");
    form(&acme, "Acme")
        .add("domain_answer", "approve")
        .add("requested_domain", "shop.example")
        .submit()
        .expect(403);
    assert!(!wears().contains("Acme"));
    ben.open("/").hides("shop.example");
    ada.open("/").shows("shop.example");

    // An approval is for the domain that the operator saw.
    let seen = form(&ada, "Acme").set("domain_answer", "approve");
    form(&acme, "Acme").set("domain", "bank.example").submit().expect(303);
    seen.submit().expect(409);
    form(&acme, "Acme").set("domain", "shop.example").submit().expect(303);

    // Asking reserves nothing, so its owner can still have it.
    form(&ben, "Bolt").set("enabled", "true").set("domain", "shop.example").submit().expect(303);
    form(&ada, "Acme").set("domain_answer", "approve").submit().expect(409);
    form(&ada, "Acme").set("domain_answer", "reject").submit().expect(303);
    assert!(wears().contains("Bolt"));
    ada.open("/").hides("asks for a domain");
}
