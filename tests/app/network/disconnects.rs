//! When the panel disconnects a line, and what it shows of the router's answer.

use super::router::Router;
use super::*;

fn connect(isp: &Isp, router: &Router, name: &str, session: &str) {
    let class = isp.dial(name)["Class"].clone();
    assert!(class.is_string(), "{name} is refused");
    router.open(name, session);
    isp.account("Start", session, json!({ "User-Name": name, "Class": class }));
}

#[test]
fn every_change_that_alters_a_lines_terms_disconnects_it_and_no_other() {
    let isp = Isp::new();
    let router = Router::of(&isp);
    isp.subscriber("zack", "Zenith", "x");
    connect(&isp, &router, "zack", "bystander");
    let ann = |body: Value| isp.change("subscribers/ann", body);
    let cuts_off = |what: &str, change: &dyn Fn()| {
        connect(&isp, &router, "ann", what);
        change();
        router.comes_to_drop(what);
    };
    cuts_off("deactivation", &|| ann(json!({ "active": false })));
    ann(json!({ "active": true }));
    cuts_off("its reseller", &|| {
        drop(isp.apply("resellers = [{ name = 'Acme', active = false }]"))
    });
    isp.change("resellers/Acme", json!({ "active": true }));
    cuts_off("an upgrade", &|| isp.pay("subscribers/ann/upgrade", json!({ "service": "Fast" })));
    cuts_off("its service", &|| isp.change("services/Fast", json!({ "upload_kbps": 60_000 })));
    isp.change("nas/core", json!({ "expired_pool": "walled" }));
    cuts_off("expiry", &|| ann(json!({ "paid_until": day(-1) })));
    cuts_off("a renewal", &|| isp.pay("subscribers/ann/renew", json!({})));
    let row = isp.root.read("/api/v1/transactions")["items"][0]["id"].clone();
    cuts_off("a reversal", &|| {
        isp.pay(&format!("transactions/{row}/reverse"), json!({ "reason": "A slip" }))
    });
    cuts_off("deletion", &|| drop(isp.root.delete("/api/v1/subscribers/ann").expect(204)));
    assert!(router.has("bystander"));
    eventually("only zack is online", || (isp.online() == ["zack"]).then_some(()));
    isp.sign_in("olga").open("/deliveries").shows("(deleted)");
    isp.sign_in("bea").open("/deliveries").hides("(deleted)");
}

#[test]
fn a_change_between_a_login_and_its_start_is_caught() {
    let isp = Isp::new();
    let router = Router::of(&isp);
    let class = isp.dial("ann")["Class"].clone();
    isp.pay("subscribers/ann/upgrade", json!({ "service": "Fast" }));
    router.open("ann", "late");
    isp.account("Start", "late", json!({ "Class": class }));
    router.comes_to_drop("late");
}

#[test]
fn time_that_ran_out_while_the_panel_was_down_disconnects_at_its_start() {
    let isp = Isp::new();
    let router = Router::of(&isp);
    connect(&isp, &router, "ann", "overnight");
    let install = isp.install.clone();
    drop(isp);
    install.sql(&format!("UPDATE accounts SET paid_until = '{}' WHERE username = 'ann'", day(-1)));
    let _restarted = crate::support::Server::start(install, &[]);
    router.comes_to_drop("overnight");
}

#[test]
fn the_button_shows_the_routers_answer_or_its_silence() {
    let isp = Isp::new();
    let router = Router::of(&isp);
    let acme = isp.sign_in("acme");
    let path = format!("{}/disconnect", acme.path_of("/subscribers", "ann"));
    acme.post(&path, &[]).expect(409).shows("not connected");
    connect(&isp, &router, "ann", "1");
    acme.post(&path, &[]);
    isp.page_comes_to_show("ann", "The router confirmed it.");
    assert!(!router.has("1"));

    isp.account("Start", "forgotten", json!({}));
    assert_eq!(
        Client::of(&isp, "acme").post("/api/v1/subscribers/ann/disconnect", json!({})).json(202)["connections"],
        1
    );
    isp.page_comes_to_show("ann", "The router had no such session.");
    assert_eq!(isp.online(), [""; 0]);

    connect(&isp, &router, "ann", "2");
    isp.change("nas/core", json!({ "secret": "another" }));
    acme.post(&path, &[]).expect(503);
    isp.page_comes_to_show("ann", "The router did not answer.");
    assert_eq!(isp.online(), ["ann"]);
}

#[test]
fn nothing_is_sent_outside_roots_ranges() {
    let isp = Isp::new();
    let router = Router::of(&isp);
    isp.ok(&["settings", "set", "network.nas_ranges", ""]);
    connect(&isp, &router, "ann", "1");
    isp.change("subscribers/ann", json!({ "active": false }));
    isp.page_comes_to_show("ann", "Nothing was sent");
    assert!(router.has("1"));

    isp.ok(&["settings", "set", "network.nas_ranges", CORE]);
    router.comes_to_drop("1");
}
