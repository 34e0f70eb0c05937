//! Technicians' logins to routers.

use super::isp::{nas, refused};
use super::*;
use crate::sign_in::stored::column;
use crate::support::PASSWORD;

fn with_technician() -> Isp {
    let isp = Isp::new();
    isp.change("nas/core", json!({ "source": "north" }));
    isp.ok(&["user", "router-password", "tess"]);
    isp
}

fn log_in(isp: &Isp, router: &str) -> Value {
    isp.ask("staff", router, json!({ "User-Name": "tess" }))
}

#[test]
fn the_level_comes_from_the_routers_source_in_its_dialect() {
    let isp = with_technician();
    for (kind, attribute, levels) in [
        ("mikrotik", "Mikrotik-Group", ["full", "read"]),
        ("cisco", "Cisco-AVPair", ["shell:priv-lvl=15", "shell:priv-lvl=1"]),
        ("juniper", "Juniper-Local-User-Name", ["full", "read"]),
    ] {
        for (source, level) in ["north", "south"].into_iter().zip(levels) {
            isp.change("nas/core", json!({ "kind": kind, "source": source }));
            assert_eq!(log_in(&isp, CORE)[attribute], level);
        }
    }
    for change in [
        json!({ "source": "west" }),
        json!({ "source": null }),
        json!({ "source": "north", "kind": "generic" }),
    ] {
        isp.change("nas/core", change);
        assert_eq!(log_in(&isp, CORE), refused());
    }
}

#[test]
fn a_shared_source_opens_no_other_chains_router_and_no_line() {
    let isp = with_technician();
    let mut rival = nas("rival", "127.0.0.2", "mikrotik");
    rival["source"] = "north".into();
    Client::of(&isp, "bea").post("/api/v1/nas", rival).expect(201);
    assert_eq!(log_in(&isp, "127.0.0.2"), refused());
    let ada = Client::of(&isp, "ada");
    let audit = eventually("the refusal", || {
        Some(ada.get("/api/v1/audit")).filter(|it| it.html.contains("another tenant"))
    });
    audit.hides("rival");
    assert_eq!(
        isp.ask("staff", CORE, json!({ "User-Name": "tess", "Service-Type": "Framed-User" })),
        refused()
    );
}

#[test]
fn logins_are_audited_and_guesses_are_slowed_only_where_they_come_from() {
    let isp = with_technician();
    let from = |address: &str| json!({ "User-Name": "tess", "Calling-Station-Id": address });
    isp.call("staff/Access-Accept", CORE, &from("192.0.2.7")).expect(204);
    eventually("the entry", || {
        isp.root
            .get("/api/v1/audit?action=sign_in")
            .html
            .contains("\"level\":\"full\"")
            .then_some(())
    });
    eventually("its use", || {
        let used = column(&isp, "code", "last_uses JOIN permissions ON id = permission_id");
        used.contains(&"nas.login_full".into()).then_some(())
    });
    let mut guesses = 0;
    eventually("a guess is refused unchecked", || {
        guesses += 1;
        isp.call("staff/Access-Reject", CORE, &from("198.51.100.9")).expect(204);
        (isp.ask("staff", CORE, from("198.51.100.9")) == refused()).then_some(())
    });
    assert!(guesses >= 5);
    assert_ne!(isp.ask("staff", CORE, from("192.0.2.7")), refused());
    isp.root.get("/api/v1/audit").shows("The router password was wrong.");
}

#[test]
fn making_anothers_password_is_a_takeover_and_a_promotion_removes_it() {
    let isp = with_technician();
    let (ada, tess, first) = (isp.sign_in("ada"), isp.sign_in("tess"), log_in(&isp, CORE));
    let path = format!("{}/sign-in/router-password", ada.path_of("/users", "tess"));
    ada.post(&path, &[]).expect(403).shows("cannot take over");
    isp.sign_in("bea").post(&path, &[]).expect(404);
    tess.post("/account/router-password", &[("current_password", "a guess")]).expect(422);
    assert_eq!(log_in(&isp, CORE), first);

    let form = tess.open("/account").click("Router password").form("Make a new password");
    assert_eq!(form.set("current_password", PASSWORD).submit().texts(".secret")[0].len(), 20);
    assert_ne!(log_in(&isp, CORE)["NT-Password"], first["NT-Password"]);
    isp.sign_in("olga").post(&path, &[("remove", "1")]).expect(303);
    assert_eq!(log_in(&isp, CORE), refused());

    isp.ok(&["user", "router-password", "tess"]);
    isp.apply("users = [{ username = 'tess', type = 'admin' }]");
    assert_eq!(log_in(&isp, CORE), refused());
    assert!(isp.run(&["user", "router-password", "ann"]).error().contains("Only staff"));
}

#[test]
fn a_router_password_that_a_lesser_manager_made_is_flagged_and_a_reset_removes_one() {
    let isp = with_technician();
    isp.apply("users = [{ username = 'tess', overrides = [] }]");
    let (ada, olga) = (isp.sign_in("ada"), isp.sign_in("olga"));
    let page = ada.path_of("/users", "tess");
    ada.post(&format!("{page}/sign-in/router-password"), &[]).expect(200);
    isp.apply(
        "users = [{ username = 'tess', overrides = [{ permission = 'nas.login_full', state = 'allow' }] }]",
    );
    let warning = olga.open(&page).shows("router password of tess was set by ada");
    warning.click("Clear").form("Clear them").submit().expect(303);
    assert_eq!(log_in(&isp, CORE), refused());

    isp.ok(&["user", "router-password", "tess"]);
    assert_ne!(log_in(&isp, CORE), refused());
    let reset = ["user", "set-password", "tess", "--password-stdin", "--revoke-tokens"];
    isp.run_with_input(&reset, PASSWORD).ok();
    assert_eq!(log_in(&isp, CORE), refused());
}

#[test]
fn a_moved_reseller_does_not_bring_the_old_chains_router_names_or_addresses() {
    let isp = Isp::new();
    let mut own = nas("adas-own", "127.0.0.2", "mikrotik");
    own["source"] = "west".into();
    Client::of(&isp, "ada").post("/api/v1/nas", own).expect(201);
    isp.apply(
        "users = [{ username = 'acme', overrides = [{ permission = 'nas.login_read', state = 'allow' }] }]",
    );
    let login = json!({ "User-Name": "acme", "Calling-Station-Id": "192.0.2.7" });
    isp.call("staff/Access-Accept", "127.0.0.2", &login).expect(204);
    isp.call("staff/Access-Reject", "127.0.0.2", &login).expect(204);
    let start = json!({ "User-Name": "ann", "Acct-Status-Type": "Start", "Acct-Session-Id": "1", "Framed-IP-Address": "100.64.7.7" });
    eventually("the record", || {
        (isp.call("accounting", "127.0.0.2", &start).status == 204).then_some(())
    });
    eventually("the entries", || {
        isp.root.get("/api/v1/audit").html.contains("was wrong").then_some(())
    });
    Client::of(&isp, "ada").get("/api/v1/audit").shows("adas-own").shows("192.0.2.7");

    isp.apply("resellers = [{ name = 'Acme', admin = 'bea' }]");
    let bea = Client::of(&isp, "bea");
    bea.get("/api/v1/audit").shows("was wrong").hides("adas-own").hides("192.0.2.7");
    bea.get("/api/v1/connections").shows("ann").hides("100.64.7.7");
}

#[test]
fn a_reseller_sets_no_fixed_address_and_no_router_is_named_hidden() {
    let isp = Isp::new();
    let (acme, address) = (Client::of(&isp, "acme"), json!({ "fixed_address": "100.64.0.1" }));
    acme.patch("/api/v1/subscribers/ann", address.clone()).expect(403);
    acme.post("/api/v1/subscribers", json!({ "username": "al", "fixed_address": "100.64.0.1" }))
        .expect(403);
    Client::of(&isp, "ada").patch("/api/v1/subscribers/ann", address).expect(200);
    acme.patch("/api/v1/subscribers/ann", json!({ "bind_mac": true }))
        .expect(200)
        .shows("100.64.0.1");
    isp.root
        .post("/api/v1/nas", nas("(hidden)", "127.0.0.2", "cisco"))
        .expect(422)
        .shows("reserved");
}

#[test]
fn a_kind_or_an_address_that_opens_a_router_to_staff_is_giving() {
    let isp = with_technician();
    let ada = Client::of(&isp, "ada");
    ada.post("/api/v1/nas", nas("edge", "127.0.0.2", "generic")).expect(201);
    isp.change("nas/edge", json!({ "source": "north" }));
    ada.patch("/api/v1/nas/edge", json!({ "kind": "mikrotik" })).expect(403);
    assert_eq!(log_in(&isp, "127.0.0.2"), refused());
    isp.change("nas/edge", json!({ "kind": "mikrotik" }));
    ada.patch("/api/v1/nas/edge", json!({ "address": "127.0.0.3" })).expect(403);
    ada.patch("/api/v1/nas/edge", json!({ "name": "rim", "kind": "cisco" })).expect(200);
}
