//! Tokens, scope, delegation and audit hold in the API as on the pages.

use serde_json::json;

use super::client::{Answer, Client, bearing, may};
use super::company::{changes_nothing, company};

#[test]
fn every_token_route_needs_a_token_that_holds_its_permission() {
    let server = company();
    let (table, olga) = (server.ok(&["routes"]), server.sign_in("olga"));
    let strangers = [server.visitor(), olga.clone(), bearing(&olga, "prv_wrong")];
    let lacking = [Client::of(&server, "nora"), Client::limited(&server, "olga", &["maps.view"])];
    let mut tried = 0;
    changes_nothing(&server, || {
        for line in table.lines() {
            let [method, pattern, need] = line.split('\t').collect::<Vec<_>>()[..] else {
                panic!("{line}")
            };
            let Some(codes) = need.strip_prefix("(token)").map(str::trim) else {
                assert!(!pattern.starts_with("/api/v1/"), "{line}");
                continue;
            };
            let path = pattern.replace("{name}", "sam").replace("{id}", "noc");
            let body = if method == "GET" { "" } else { "{}" };
            for browser in &strangers {
                let refused = browser.send(method, &path, "application/json", body.into());
                assert_eq!(refused.expect(401).header("www-authenticate"), "Bearer", "{line}");
            }
            // The alert routes name no code: theirs is per source, and they have tests of their own.
            assert!(!codes.is_empty() || pattern.ends_with("/alerts"), "{line}");
            for Client(browser) in lacking.iter().filter(|_| !codes.is_empty()) {
                let refused = browser.send(method, &path, "application/json", body.into());
                refused.expect(403).shows(codes);
            }
            tried += 1;
        }
    });
    assert!(tried >= 40, "{tried}");
}

#[test]
fn a_token_opens_no_page_and_stops_at_its_expiry() {
    let server = company();
    let olga = Client::of(&server, "olga");
    for page in ["/users", "/account"] {
        assert!(olga.get(page).expect(303).header("location").starts_with("/login"));
    }
    olga.read("/api/v1/users");
    server.sql("UPDATE tokens SET expires_at = 1");
    olga.get("/api/v1/users").problem(401);
    olga.evaluate(json!({})).expect(401);
}

#[test]
fn what_is_outside_adas_chain_does_not_exist_for_her() {
    let server = company();
    server.apply("roles = [{ name = 'admin', allow = ['permissions.view', 'permissions.create', 'permissions.edit', 'permissions.delete'] }]");
    let (ada, bea) = (Client::of(&server, "ada"), Client::of(&server, "bea"));
    bea.post("/api/v1/roles", json!({ "name": "Private" })).json(201);
    bea.post("/api/v1/services", json!({ "name": "Private", "price": "1", "days": 1 })).json(201);
    let keyed = |client: &Client| client.with_header("idempotency-key", "one");
    keyed(&bea).post("/api/v1/resellers/Zenith/funds", json!({ "amount": "5" })).json(200);

    assert_eq!(
        ada.list("/api/v1/users", "username"),
        ["ada", "amir", "erin", "nora", "sam", "suki"]
    );
    assert_eq!(ada.list("/api/v1/resellers", "name"), ["Acme", "Acme East"]);
    assert_eq!(ada.list("/api/v1/subscribers", "username"), ["suki"]);
    for list in ["roles", "services", "transactions", "audit"] {
        ada.get(&format!("/api/v1/{list}?limit=500")).expect(200).hides("Private").hides("Zenith");
    }
    let missing = ada.get("/api/v1/users/nobody").problem(404);
    changes_nothing(&server, || {
        for row in [
            "users/zoe",
            "users/olga",
            "subscribers/zack",
            "subscribers/sam",
            "resellers/Zenith",
            "roles/Private",
            "services/Private",
        ] {
            let path = format!("/api/v1/{row}");
            for answer in [ada.get(&path), ada.patch(&path, json!({})), ada.delete(&path)] {
                assert_eq!(answer.problem(404), missing);
            }
        }
        keyed(&ada).post("/api/v1/resellers/Zenith/funds", json!({ "amount": "5" })).problem(404);
        keyed(&ada).post("/api/v1/subscribers/zack/renew", json!({})).problem(404);
    });
    assert_eq!(bea.read("/api/v1/resellers/Zenith")["balance"], "5.00");
}

#[test]
fn view_all_widens_amirs_reading_and_nothing_else() {
    let server = company();
    server.apply("roles = [{ name = 'reseller', allow = ['subscribers.view_all'] }]");
    let (amir, zack) = (Client::of(&server, "amir"), "/api/v1/subscribers/zack");
    assert_eq!(amir.list("/api/v1/subscribers", "username"), ["suki", "zack"]);
    let before = amir.read(zack);
    amir.patch(zack, json!({ "full_name": "Taken" })).problem(404);
    amir.patch(zack, json!({ "reseller": "Acme" })).problem(404);
    amir.delete(zack).problem(404);
    amir.get("/api/v1/users/zack").problem(404);
    assert_eq!(amir.read(zack), before);
}

#[test]
fn nobody_gives_more_than_they_hold() {
    let server = company();
    let (ada, amir) = (Client::of(&server, "ada"), Client::of(&server, "amir"));
    let editor = Client::limited(&server, "olga", &["users.view", "users.edit"]);
    let suki = amir.read("/api/v1/subscribers/suki");
    changes_nothing(&server, || {
        for (client, row, body) in [
            (&ada, "users/nora", json!({ "roles": ["Writer"] })),
            (&ada, "users/nora", json!({ "type": "root" })),
            (
                &ada,
                "users/nora",
                json!({ "overrides": [{ "permission": "maps.view", "state": "allow" }] }),
            ),
            (&ada, "users/ada", json!({ "roles": ["admin", "Mapper"] })),
            (&ada, "users/amir", json!({ "email": "ada@example.com" })),
            (&ada, "resellers/Acme", json!({ "group": "Writer" })),
            (&amir, "subscribers/suki", json!({ "paid_until": "2131-01-01" })),
            (&amir, "subscribers/suki", json!({ "price": "0.00" })),
            (&editor, "users/nora", json!({ "roles": ["Mapper"] })),
            (&editor, "users/suki", json!({ "full_name": "By the wrong door" })),
        ] {
            client.patch(&format!("/api/v1/{row}"), body).problem(403);
        }
        ada.post("/api/v1/users", json!({ "username": "twin", "type": "admin" })).problem(403);
    });
    assert_eq!(amir.read("/api/v1/subscribers/suki"), suki);
    ada.patch("/api/v1/users/nora", json!({ "roles": ["Mapper"] })).json(200);
}

#[test]
fn a_token_that_may_not_read_a_row_does_not_get_it_from_an_empty_patch() {
    let server = company();
    server.apply("users = [{ username = 'bea', email = 'bea@example.com' }]");
    let script = Client::limited(&server, "olga", &["users.edit"]);
    script.get("/api/v1/users/bea").problem(403);
    script.patch("/api/v1/users/bea", json!({})).hides("bea@example.com");
}

#[test]
fn changes_and_refusals_are_audited_and_decisions_are_not() {
    let server = company();
    let olga = Client::of(&server, "olga");
    let ada = Client::of(&server, "ada").with_header("x-forwarded-for", "192.0.2.7");
    ada.patch("/api/v1/users/nora", json!({ "full_name": "Nora Lind" })).json(200);
    ada.get("/api/v1/sources/north").expect(200);
    ada.delete("/api/v1/sources/north").problem(403);
    ada.evaluate(json!({})).expect(403);

    let entries = olga.read("/api/v1/audit?actor=ada");
    assert_eq!(olga.list("/api/v1/audit?actor=ada", "action"), ["refuse", "refuse", "modify"]);
    let change = &entries["items"][2];
    assert_eq!([&change["target"], &change["address"]], ["nora", "192.0.2.7"]);
    assert!(change["new"].to_string().contains("Nora Lind"), "{change}");
    assert_eq!(server.log().matches("SECURITY:").count(), 2);

    let before = olga.read("/api/v1/audit");
    assert!(!olga.decision(may("nora", "maps.view")));
    assert_eq!(olga.read("/api/v1/audit"), before);
    olga.get("/api/v1/audit?limit=500").hides("prv_");
}
