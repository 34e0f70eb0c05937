//! What was written in one chain is not shown in another after a move.

use serde_json::json;

use super::company;
use crate::integration::client::{Answer, Client};
use crate::support::Server;

const OLD_ADDRESS: &str = "192.0.2.77";

/// Every place where an admin reads about `name`.
fn all_about(server: &Server, admin: &str, name: &str) -> String {
    let (browser, api) = (server.sign_in(admin), Client::of(server, admin));
    let own = browser.path_of("/users", name);
    let tabs = ["", "/history", "/permissions", "/sign-in"].map(|tab| format!("{own}{tab}"));
    let lists =
        ["/audit", "/audit/export", "/transactions", "/transactions/export"].map(String::from);
    let pages = tabs.iter().chain(&lists).map(|path| browser.open(path).html);
    pages
        .chain(["audit", "transactions"].map(|it| api.get(&format!("/api/v1/{it}")).html))
        .collect()
}

fn trade(server: &Server, seller: &str, reseller: &str) {
    let from_afar = |name| Client::of(server, name).with_header("x-forwarded-for", OLD_ADDRESS);
    let (ada, seller) = (from_afar("ada"), from_afar(seller));
    let funds = format!("/api/v1/resellers/{reseller}/funds");
    ada.with_header("idempotency-key", "a").post(&funds, json!({"amount": "777.00"})).expect(200);
    Client::of(server, "olga")
        .post("/api/v1/services", json!({"name": "Line", "price": "10.00", "months": 1}))
        .expect(201);
    seller.post("/api/v1/subscribers", json!({"username": "mover", "service": "Line"})).expect(201);
    seller
        .with_header("idempotency-key", "b")
        .post("/api/v1/subscribers/mover/renew", json!({}))
        .expect(200);
}

#[test]
fn a_moved_subscribers_entries_stay_where_they_were_written() {
    let server = company();
    trade(&server, "acme", "Acme");
    server.apply(
        r#"roles = [{ name = "Acme perks", owner = "admin:ada" }]
        users = [{ username = "mover", roles = ["subscriber", "Acme perks"] }]"#,
    );
    server.apply(r#"users = [{ username = "mover", reseller = "Bolt", roles = ["subscriber"] }]"#);

    let read = all_about(&server, "ben", "mover").to_lowercase();
    assert!(read.contains("mover") && read.contains("(hidden)"));
    for secret in ["acme", OLD_ADDRESS, "767.00"] {
        assert!(!read.contains(secret), "{secret}");
    }
    let kept = server.sign_in("ada").open("/audit?q=mover");
    kept.shows("767.00").shows(OLD_ADDRESS).shows("away from this admin").hides("Bolt");
    server.sign_in("olga").open("/audit?q=mover").shows("Acme perks").hides("(hidden)");
    server.ok(&["audit", "verify"]);
}

#[test]
fn a_moved_reseller_brings_its_entries_without_the_old_chains_names() {
    let server = company();
    server.apply(
        r#"users = [{ username = "old-boss", type = "admin" }]
        resellers = [{ name = "Apex", admin = "old-boss" }]"#,
    );
    let boss = Client::of(&server, "old-boss").with_header("x-forwarded-for", OLD_ADDRESS);
    boss.with_header("idempotency-key", "a")
        .post("/api/v1/resellers/Apex/funds", json!({"amount": "777.00"}))
        .expect(200);
    boss.post("/api/v1/users", json!({"username": "clerk", "type": "support", "reseller": "Apex"}))
        .expect(201);
    server.apply(r#"resellers = [{ name = "Apex", admin = "ben" }]"#);

    let read = all_about(&server, "ben", "clerk");
    assert!(read.contains("777.00"));
    assert!(!read.contains("old-boss") && !read.contains(OLD_ADDRESS));
}

#[test]
fn impersonating_a_moved_subscriber_shows_nothing_that_it_paid_to_the_old_chain() {
    let server = company();
    trade(&server, "acme", "Acme");
    let acme = Client::of(&server, "acme").with_header("idempotency-key", "c");
    let paid = acme.post("/api/v1/subscribers/mover/payments", json!({"amount": "9.87"}));
    let receipt = format!("/portal/receipts/{}", paid.json(200)["id"]);
    server.apply(r#"users = [{ username = "mover", reseller = "Bolt" }]"#);

    let (mover, ben) = (server.sign_in("mover"), server.sign_in("ben"));
    mover.open("/portal").shows("9.87");
    mover.open(&receipt);
    ben.post(&format!("{}/impersonate", ben.path_of("/users", "mover")), &[]).expect(303);
    ben.open("/portal").hides("9.87");
    ben.get(&receipt).expect(404);
}
