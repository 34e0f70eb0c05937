//! What the release at migration 0006 accepted, and this one would refuse, still works.

use serde_json::json;

use crate::integration::client::Client;
use crate::integration::company::forwarded;
use crate::operation::released;
use crate::support::Server;

fn upgraded() -> Server {
    Server::start(released::at_migration_6(), &["--trusted-proxies", "127.0.0.1"])
}

#[test]
fn a_tenants_stored_app_keeps_its_reach_until_root_confines_it() {
    let server = upgraded();
    assert_eq!(server.answer(&["sven", "wiki.read"]), "allow (default)");
    let unchanged = json!({"hosts": ["wiki.example.com"]});
    Client::of(&server, "ada").send("PUT", "/api/v1/apps/wiki", &unchanged).expect(200);

    let root = server.sign_in("olga");
    let form = root.open("/").shows("reaches everyone").click("wiki").form("Save");
    form.set("owner", "admin:ada").submit().shows("would lose access").confirm().expect(303);
    assert_eq!(server.answer(&["sven", "wiki.read"]), "deny (unknown_permission)");
    assert_eq!(server.answer(&["suki", "wiki.read"]), "allow (default)");
    root.open("/").hides("reaches everyone");
}

#[test]
fn stored_names_and_long_lists_keep_working() {
    let server = upgraded();
    let root = Client::of(&server, "olga");
    root.patch("/api/v1/subscribers/command%20line", json!({"phone": "1"})).expect(200);
    let changed = root.patch("/api/v1/resellers/-", json!({"credit": "1.00"})).expect(200);
    assert!(changed.html.contains("10.0.1.43"));
    assert!(server.apply(&server.export()).ends_with("0 to add, 0 to change\n"));

    let allowed = forwarded(&server.sign_in("command line"), "GET", "/")
        .get("/auth/forward/wiki")
        .expect(200);
    assert_eq!(allowed.headers["remote-reseller"].as_bytes(), "\u{FF0D}".as_bytes());
}

#[test]
fn stored_entries_return_to_their_chain_and_stored_links_get_their_maker() {
    let server = upgraded();
    server.sign_in("ben").open("/audit?q=mover").shows("mover").hides("Acme").hides("acme");
    server.sign_in("ada").open("/audit?q=mover").shows("acme");
    server.ok(&["audit", "verify"]);

    server.sql("UPDATE links SET expires_at = 4102444800");
    server.visitor().open(released::NEWHIRES_LINK);
    server.apply(r#"users = [{ username = "newhire", overrides = [{ permission = "users.override", state = "allow" }] }]"#);
    server.visitor().get(released::NEWHIRES_LINK).expect(404);
}
