//! What a subscriber's login is answered.

use super::isp::{nas, refused};
use super::*;
use crate::support::Browser;

fn from_device(isp: &Isp, mac: &str) -> Value {
    isp.ask("lines", CORE, json!({ "User-Name": "ann", "Calling-Station-Id": mac }))
}

fn days_left(answer: &Value) -> i64 {
    answer["Session-Timeout"].as_str().unwrap().parse::<i64>().unwrap() / 86_400
}

#[test]
fn each_kind_of_router_gets_the_speed_in_its_own_dialect() {
    let isp = Isp::new();
    for (kind, attribute, value) in [
        ("mikrotik", "Mikrotik-Rate-Limit", "5000k/20000k"),
        ("accel-ppp", "Filter-Id", "20000/5000"),
        ("cisco", "Cisco-AVPair", "ip:sub-qos-policy-out=20000k"),
        ("juniper", "ERX-Ingress-Policy-Name", "5000k"),
        ("generic", "WISPr-Bandwidth-Max-Down", "20000000"),
    ] {
        isp.change("nas/core", json!({ "kind": kind }));
        let answer = isp.dial("ANN");
        assert_eq!([&answer[attribute], &answer["Cleartext-Password"]], [value, "ann-password"]);
    }
}

#[test]
fn the_speed_and_the_timeout_are_those_of_the_time_that_is_paid_for_today() {
    let isp = Isp::new();
    isp.pay("subscribers/ann/renew", json!({}));
    isp.change("subscribers/ann", json!({ "service": "Fast" }));
    isp.pay("subscribers/ann/renew", json!({}));
    let answer = isp.dial("ann");
    assert_eq!((&answer["Mikrotik-Rate-Limit"], days_left(&answer)), (&json!("5000k/20000k"), 40));
    isp.pay("subscribers/ann/upgrade", json!({ "service": "Fast" }));
    let answer = isp.dial("ann");
    assert_eq!(
        (&answer["Mikrotik-Rate-Limit"], days_left(&answer)),
        (&json!("50000k/100000k"), 70)
    );
    isp.change("subscribers/ann", json!({ "paid_until": "9999-01-01" }));
    assert_eq!(isp.dial("ann")["Session-Timeout"], "2147483647");
}

#[test]
fn each_refusal_shows_on_the_subscribers_page_with_its_reason() {
    let isp = Isp::new();
    for (change, back, reason) in [
        (json!({ "active": false }), json!({ "active": true }), "or its reseller is inactive"),
        (json!({ "paid_until": day(-1) }), json!({ "paid_until": day(0) }), "has no paid time"),
        (
            json!({ "network_password": null }),
            json!({ "network_password": "x" }),
            "No network password",
        ),
        (json!({ "bind_mac": true }), json!({ "bind_mac": false }), "sent no MAC address"),
    ] {
        isp.change("subscribers/ann", change);
        assert_eq!(isp.dial("ann"), refused());
        isp.page_comes_to_show("ann", reason);
        isp.change("subscribers/ann", back);
        assert_ne!(isp.dial("ann"), refused());
    }
    isp.call("lines/Access-Reject", CORE, &json!({ "User-Name": "ann" })).expect(204);
    isp.page_comes_to_show("ann", "The password was wrong");
    for name in ["nobody", "", "ann\0", "tess"] {
        assert_eq!(isp.dial(name), refused(), "{name}");
    }
}

#[test]
fn a_subscriber_is_never_let_into_a_console() {
    let isp = Isp::new();
    for (attribute, value) in
        [("Service-Type", "Login-User"), ("Service-Type", "99"), ("NAS-Port-Id", "tty2")]
    {
        assert_eq!(
            isp.ask("lines", CORE, json!({ "User-Name": "ann", attribute: value })),
            refused()
        );
    }
    assert_eq!(isp.ask("staff", CORE, json!({ "User-Name": "ann" })), refused());
}

#[test]
fn only_the_unpaid_go_to_the_pool_and_without_their_fixed_address() {
    let isp = Isp::new();
    isp.change("nas/core", json!({ "expired_pool": "walled" }));
    isp.change("subscribers/ann", json!({ "fixed_address": "100.64.0.9" }));
    let place = || ["Framed-IP-Address", "Framed-Pool"].map(|it| isp.dial("ann")[it].clone());
    assert_eq!(place(), [json!("100.64.0.9"), Value::Null]);
    isp.change("subscribers/ann", json!({ "paid_until": day(-1) }));
    assert_eq!(place(), [Value::Null, json!("walled")]);
    isp.apply("roles = [{ name = 'subscriber', deny = ['network.connect'] }]");
    assert_eq!(isp.dial("ann"), refused());

    isp.subscriber("zack", "Zenith", "x");
    let taken =
        isp.root.patch("/api/v1/subscribers/zack", json!({ "fixed_address": "100.64.0.9" }));
    taken.expect(409).hides("ann");
}

#[test]
fn only_a_login_that_worked_binds_a_device_until_that_is_reset() {
    let isp = Isp::new();
    let [first, second] = ["00-00-5e-00-53-01", "00:00:5E:00:53:02"];
    isp.change("subscribers/ann", json!({ "bind_mac": true }));
    let result = |result: &str, mac: &str| {
        let request = json!({ "User-Name": "ann", "Calling-Station-Id": mac });
        isp.call(&format!("lines/{result}"), CORE, &request).expect(204);
    };
    assert_eq!(from_device(&isp, second)["Tmp-Integer-0"], "1");
    result("Access-Reject", second);
    result("Access-Accept", first);
    isp.page_comes_to_show("ann", "Only 00:00:5E:00:53:01");
    assert_eq!(from_device(&isp, second), refused());
    assert_ne!(from_device(&isp, "0000.5e00.5301"), refused());

    let acme = isp.sign_in("acme");
    let page = acme.open(&acme.path_of("/subscribers", "ann"));
    page.click("Reset MAC address").form("Reset MAC address").submit().expect(303);
    assert_ne!(from_device(&isp, second), refused());
}

#[test]
fn neither_a_stale_connection_nor_the_devices_own_counts_against_the_limit() {
    let isp = Isp::new();
    let [first, second] = ["00:00:5E:00:53:01", "00:00:5E:00:53:02"];
    isp.change("services/Home", json!({ "max_connections": 1 }));
    isp.account("Start", "old", json!({ "Calling-Station-Id": first, "Acct-Delay-Time": 901 }));
    assert_ne!(from_device(&isp, second), refused());
    isp.account("Interim-Update", "old", json!({ "Acct-Session-Time": 901 }));
    assert_eq!(from_device(&isp, second), refused());
    assert_ne!(from_device(&isp, first), refused());
    isp.account("Start", "new", json!({ "Calling-Station-Id": first }));
    assert_eq!(isp.online(), ["ann"]);
    isp.change("services/Home", json!({ "max_connections": null }));
    assert_ne!(from_device(&isp, second), refused());
}

#[test]
fn a_router_serves_and_reports_only_its_owners_subscribers() {
    let isp = Isp::new();
    Client::of(&isp, "bea").post("/api/v1/nas", nas("rival", "127.0.0.2", "generic")).expect(201);
    isp.subscriber("zack", "Zenith", "x");
    let at_rival = |name: &str| isp.ask("lines", "127.0.0.2", json!({ "User-Name": name }));
    assert_eq!(at_rival("ann"), refused());
    assert!(at_rival("zack") != refused() && isp.dial("zack") != refused());
    let class = isp.dial("ann")["Class"].clone();
    let start = json!({ "User-Name": "zack", "Class": class, "Acct-Status-Type": "Start", "Acct-Session-Id": "1" });
    eventually("an acknowledgement", || {
        (isp.call("accounting", "127.0.0.2", &start).status == 204).then_some(())
    });
    assert_eq!(isp.online(), [""; 0]);
    let ada = isp.sign_in("ada");
    ada.open(&ada.path_of("/subscribers", "ann")).shows("does not serve").hides("rival");
    isp.call("lines/authorize", "127.0.0.3", &json!({ "User-Name": "ann" })).expect(404);
}

#[test]
fn a_network_password_shows_only_under_its_permission_and_that_is_audited() {
    let isp = Isp::new();
    let (ada, acme) = (isp.sign_in("ada"), isp.sign_in("acme"));
    let path = ada.path_of("/subscribers", "ann");
    let reveal = |who: &Browser| who.post(&format!("{path}/network-password/show"), &[]);
    reveal(&acme).expect(403);
    reveal(&isp.sign_in("bea")).expect(404);
    acme.post(&format!("{path}/network-password"), &[("generate", "1")]).expect(403);
    reveal(&ada).shows("ann-password");
    isp.root.get("/api/v1/audit").shows("(revealed)").hides("ann-password");
    for page in
        [ada.open(&path), ada.open("/subscribers/export"), isp.root.get("/api/v1/subscribers/ann")]
    {
        page.shows("ann").hides("ann-password");
    }

    let form = acme.open(&path).click("Set network password").form("Set password");
    form.submit().expect(422);
    form.set("network_password", " 50%\\ö ").submit().expect(303);
    assert_eq!(isp.dial("ann")["Cleartext-Password"], " 50%\\\\ö ");
    let generated =
        ada.post(&format!("{path}/network-password"), &[("generate", "1")]).texts(".secret");
    assert_eq!(isp.dial("ann")["Cleartext-Password"], generated[0]);
}

#[test]
fn an_import_sets_network_passwords_and_never_prints_them() {
    let isp = Isp::new();
    let rows = format!(
        "username,reseller,paid_until,network_password\nann,Acme,{0},\nbob,Acme,{0},bobs-own\n",
        day(10)
    );
    let file = isp.file("lines.csv", rows);
    for arguments in
        [&["import", "subscribers", &file, "--dry-run"][..], &["import", "subscribers", &file]]
    {
        let printed = isp.ok(arguments);
        assert!(
            printed.ends_with("1 to add, 0 to change\n") && !printed.contains("bobs-own"),
            "{printed}"
        );
    }
    assert_eq!(
        ["ann", "bob"].map(|it| isp.dial(it)["Cleartext-Password"].clone()),
        ["ann-password", "bobs-own"]
    );
    assert!(isp.ok(&["import", "subscribers", &file]).ends_with("0 to add, 0 to change\n"));
}

#[test]
fn logins_go_on_while_a_change_holds_the_database_and_no_record_is_lost() {
    let isp = Isp::new();
    let mut import = isp.connect();
    let lock =
        if isp.is_postgres() { "BEGIN; SELECT 1 FROM panel FOR UPDATE" } else { "BEGIN IMMEDIATE" };
    import.batch_execute(lock).unwrap();
    let start = json!({ "User-Name": "ann", "Acct-Status-Type": "Start", "Acct-Session-Id": "1" });
    if isp.is_postgres() {
        isp.account("Start", "1", json!({}));
    } else {
        isp.call("accounting", CORE, &start).expect(503);
    }
    assert_ne!(isp.dial("ann"), refused());
    import.batch_execute("COMMIT").unwrap();
    eventually("ann is online", || (isp.online() == ["ann"]).then_some(()));
}
