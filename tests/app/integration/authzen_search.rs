//! The three searches, and their pages.

use serde_json::{Value, json};

use super::client::{Answer, Client, column, question, resource};
use super::company::company;
use crate::support::Page;

fn search(client: &Client, kind: &str, request: &Value) -> Page {
    client.send("POST", &format!("/access/v1/search/{kind}"), request)
}

#[track_caller]
fn found(client: &Client, kind: &str, request: &Value) -> Vec<String> {
    let field = if kind == "action" { "name" } else { "id" };
    column(&search(client, kind, request).json(200)["results"], field)
}

fn who_can(action: &str, resource: Value) -> Value {
    json!({ "subject": { "type": "user" }, "action": { "name": action }, "resource": resource })
}

#[test]
fn the_subject_search_finds_holders_within_the_callers_scope() {
    let server = company();
    let (gateway, amir) = (Client::of(&server, "gateway"), Client::of(&server, "amir"));
    let subjects = |request| found(&gateway, "subject", &request);
    let record = || resource("record", "record-1");
    assert_eq!(subjects(who_can("read", record())), ["alice", "bob", "olga"]);
    assert_eq!(subjects(question("bob", "write", record())), ["alice", "olga"]);
    assert_eq!(
        subjects(who_can("nodes.read", resource("source", "north"))),
        ["ada", "bea", "olga", "sam"]
    );
    let maps = who_can("GET", resource("route", "/maps"));
    assert_eq!(found(&gateway, "subject", &maps), ["ada", "amir", "bea", "olga", "sam", "zoe"]);
    assert_eq!(found(&amir, "subject", &maps), ["amir"]);
}

#[test]
fn the_resource_search_finds_sources() {
    let server = company();
    let gateway = Client::of(&server, "gateway");
    server.apply("users = [{ username = 'ada', blocked_sources = ['south'] }]");
    let sources = |user| question(user, "nodes.read", json!({ "type": "source" }));
    assert_eq!(found(&gateway, "resource", &sources("sam")), ["north"]);
    assert_eq!(found(&gateway, "resource", &sources("ada")), ["north", "west"]);
    assert!(found(&Client::of(&server, "amir"), "resource", &sources("ada")).is_empty());
}

#[test]
fn the_action_search_finds_codes_and_methods() {
    let server = company();
    let gateway = Client::of(&server, "gateway");
    let actions = |user, kind, id| {
        let request = json!({ "subject": resource("user", user), "resource": resource(kind, id) });
        found(&gateway, "action", &request)
    };
    assert_eq!(actions("alice", "record", "record-1"), ["read", "write"]);
    assert_eq!(actions("bob", "record", "record-1"), ["read"]);
    assert_eq!(actions("sam", "route", "/maps"), ["GET", "HEAD"]);
    assert!(actions("sam", "source", "north").contains(&"nodes.read".into()));
    assert!(actions("sam", "source", "south").is_empty());
}

#[test]
fn the_unknown_finds_nothing_and_a_missing_id_is_a_400() {
    let server = company();
    let gateway = Client::of(&server, "gateway");
    let record = || resource("record", "record-1");
    let mut spaceships = who_can("read", record());
    spaceships["subject"]["type"] = "spaceship".into();
    for (kind, request) in [
        ("subject", spaceships),
        ("subject", who_can("shred", record())),
        ("resource", question("alice", "read", json!({ "type": "spaceship" }))),
        ("action", question("nobody", "", record())),
    ] {
        assert!(found(&gateway, kind, &request).is_empty(), "{request}");
    }
    for kind in ["subject", "resource", "action"] {
        search(&gateway, kind, &who_can("read", json!({ "type": "record" }))).expect(400);
    }
}

#[test]
fn a_page_token_keeps_its_limit_and_fits_only_its_own_search() {
    let server = company();
    let gateway = Client::of(&server, "gateway");
    let paged = |action, page: Value| {
        let mut request = who_can(action, resource("app", "noc"));
        request["page"] = page;
        search(&gateway, "subject", &request)
    };
    let after = |answer: &Value| json!({ "token": answer["page"]["next_token"] });
    let first = paged("maps.view", json!({ "limit": 2 })).json(200);
    let second = paged("maps.view", after(&first)).json(200);
    let last = paged("maps.view", after(&second)).json(200);
    assert_eq!(
        [&first, &second, &last].map(|answer| column(&answer["results"], "id")),
        [["ada", "amir"], ["bea", "olga"], ["sam", "zoe"]]
    );
    assert_eq!(last["page"], json!({ "next_token": "", "count": 2, "total": 6 }));

    paged("maps.edit", after(&first)).expect(400);
    paged("maps.view", json!({ "token": first["page"]["next_token"], "limit": 3 })).expect(400);
    paged("maps.view", json!({ "token": "made up" })).expect(400);
    paged("maps.view", json!({ "limit": -1 })).expect(400);
}
