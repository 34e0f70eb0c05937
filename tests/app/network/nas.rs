//! Who may register a router, and what its pages show.

use super::isp::nas;
use super::*;
use crate::support::Server;

#[test]
fn the_pages_stay_out_of_the_way_until_there_is_a_router() {
    let isp = Isp::new();
    let acme = isp.sign_in("acme");
    let path = acme.path_of("/subscribers", "ann");
    assert!(acme.open(&path).shows("Network password").html.contains("/connections"));
    isp.root.delete("/api/v1/nas/core").expect(204);
    assert!(!acme.open(&path).hides("Network password").html.contains("/connections"));
    isp.call("client", CORE, &json!({})).expect(404);
}

#[test]
fn a_generated_secret_shows_once_in_the_lines_to_paste() {
    let isp = Isp::new();
    let ada = isp.sign_in("ada");
    let form = || ada.open("/nas/new").form("Save router").set("name", "edge");
    form().set("address", CORE).submit().expect(409).shows("Another NAS").hides("core");
    form().set("address", "192.0.2.0/24").submit().expect(422).shows("one host");
    let page = form().set("address", "::ffff:127.0.0.2").submit().expect(200);
    let secret = page.texts("#secret").remove(0);
    page.shows(&format!("secret={secret} src-address=127.0.0.2"));
    let client = isp.call("client", "127.0.0.2", &json!({})).json(200);
    assert_eq!(client["control:FreeRADIUS-Client-Secret"]["value"][0], secret);

    let path = ada.path_of("/nas", "edge");
    ada.open(&format!("{path}/edit")).form("Save router").set("kind", "cisco").submit().expect(303);
    assert_eq!(isp.call("client", "127.0.0.2", &json!({})).json(200), client);
    for page in
        [ada.open(&path).shows("Never"), isp.root.get("/api/v1/nas"), isp.root.get("/api/v1/audit")]
    {
        page.shows("edge").hides(&secret);
    }
    isp.ask("lines", "127.0.0.2", json!({ "User-Name": "ann" }));
    eventually("it was heard", || (!ada.open(&path).text().contains("Never")).then_some(()));
    isp.sign_in("bea").get(&path).expect(404);
    assert_eq!(Client::of(&isp, "ada").list("/api/v1/nas", "name"), ["edge"]);
}

#[test]
fn once_root_lists_ranges_a_router_must_be_in_them() {
    let isp = Isp::new();
    isp.apply(
        "roles = [{ name = 'admin', allow = ['settings.network.view', 'settings.network.edit'] }]",
    );
    let form = isp.sign_in("ada").open("/settings/network").form("Save");
    form.forge("network.nas_ranges", "0.0.0.0/0").submit().expect(403);
    isp.ok(&["settings", "set", "network.nas_ranges", "127.0.0.0/24"]);
    isp.root
        .post("/api/v1/nas", nas("far", "192.0.2.1", "cisco"))
        .expect(422)
        .shows("outside the ranges");
}

#[test]
fn a_routers_source_is_given_only_by_who_holds_its_logins() {
    let isp = Isp::new();
    let ada = Client::of(&isp, "ada");
    ada.post("/api/v1/nas", nas("edge", "127.0.0.2", "cisco")).expect(201);
    let move_to = |source: Value| ada.patch("/api/v1/nas/edge", json!({ "source": source }));
    move_to("north".into()).expect(403).shows("nas.login_full on north");
    move_to("west".into()).expect(200);
    isp.root.delete("/api/v1/sources/west").expect(409);
    isp.apply("users = [{ username = 'ada', overrides = [{ permission = 'nas.login_full', state = 'allow', source = 'north' }] }]");
    for source in [json!("north"), Value::Null] {
        move_to(source).expect(403).shows("nas.login_full on west");
    }
    isp.change("nas/edge", json!({ "source": null }));
    move_to("north".into()).expect(200);
}

#[test]
fn only_root_gives_radius_serve_and_a_chains_token_serves_only_its_routers() {
    let mut isp = Isp::new();
    let allow = |code: &str| json!({ "permission": code, "state": "allow" });
    isp.change(
        "users/ada",
        json!({ "overrides": [allow("radius.serve"), allow("users.override")] }),
    );
    let ada = Client::of(&isp, "ada");
    let staff =
        json!({ "username": "new", "type": "support", "overrides": [allow("radius.serve")] });
    ada.post("/api/v1/users", staff).expect(403).shows("radius.serve");
    ada.post("/api/v1/nas", nas("edge", "127.0.0.2", "cisco")).expect(201);
    isp.radius = ada;
    isp.call("client", CORE, &json!({})).expect(404);
    isp.call("client", "127.0.0.2", &json!({})).expect(200);
    isp.root.delete("/api/v1/users/ada").expect(409).shows("the NAS edge");
}

#[test]
fn after_an_upgrade_the_page_offers_root_the_default_that_subscribers_need() {
    let server = Server::start(crate::operation::released::at_migration_6(), &[]);
    let olga = server.sign_in("olga");
    let page = olga.open("/nas").shows("Subscribers cannot connect yet");
    page.click("Review and accept")
        .shows("network.connect")
        .form("Accept these defaults")
        .submit()
        .confirm();
    olga.open("/nas").hides("cannot connect");
}

#[test]
fn the_configuration_takes_no_text_that_freeradius_would_expand() {
    let install = crate::support::Install::new();
    let config = |more: &[&str]| install.run(&[&["radius", "config", "--url"], more].concat());
    for url in ["http://a/%{User-Name}", "http://a/$ENV", "http://me:secret@a", "ftp://a", "a"] {
        assert!(config(&[url]).error().contains("--url"), "{url}");
    }
    assert!(config(&["http://127.0.0.1", "--run-dir", "/a\"b"]).error().contains("--run-dir"));
    assert!(config(&["http://panel.example"]).stderr.contains("unencrypted"));
    assert!(config(&["https://panel.example/", "--port", "2000"]).ok().contains("port = 2002"));
}

#[test]
fn the_configuration_ignores_the_panels_own_address() {
    let install = crate::support::Install::new();
    let mut command = install.command(&["radius", "config", "--url", "http://127.0.0.1:8080"]);
    let printed = command.env("PORTREEVE_LISTEN", "127.0.0.1:8080").output().unwrap().stdout;
    assert!(String::from_utf8(printed).unwrap().contains("ipaddr = 0.0.0.0\n"));
}
