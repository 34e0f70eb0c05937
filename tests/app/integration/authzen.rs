//! Evaluations, single and in batches.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::client::{Answer, Client, bearing, may, question, resource};
use super::company::{COMPANY, company};
use crate::support::{Install, Server};

const SINGLE: &str = "/access/v1/evaluation";
const BATCH: &str = "/access/v1/evaluations";

fn on_record(user: &str, action: &str) -> Value {
    question(user, action, resource("record", "record-1"))
}

#[track_caller]
fn decisions(client: &Client, request: Value) -> Vec<bool> {
    let answer = client.post(BATCH, request).json(200);
    assert_eq!(answer.get("decision"), None);
    let items = answer["evaluations"].as_array().unwrap();
    items.iter().map(|item| item["decision"].as_bool().unwrap()).collect()
}

#[test]
fn alice_reads_and_writes_and_bob_only_reads() {
    let server = company();
    let gateway = Client::of(&server, "gateway");
    for (user, action, decision) in [
        ("alice", "read", true),
        ("alice", "write", true),
        ("bob", "read", true),
        ("bob", "write", false),
        ("ALICE", "record.write", true),
        ("nobody", "read", false),
        ("alice", "shred", false),
    ] {
        let answer = gateway.evaluate(on_record(user, action)).json(200);
        assert_eq!(answer, json!({ "decision": decision }), "{user} {action}");
    }
    for (kind, decision) in [("identity", true), ("group", false)] {
        let mut request = on_record("alice", "read");
        request["subject"]["type"] = kind.into();
        assert_eq!(gateway.decision(request), decision, "{kind}");
    }
}

#[test]
fn context_properties_and_unknown_members_change_no_answer() {
    let server = company();
    let gateway = Client::of(&server, "gateway");
    for (user, decision) in [("alice", true), ("bob", false)] {
        let mut request = on_record(user, "write");
        request["context"] = json!({ "time": "2025-06-27T18:03-07:00", "ip": "192.0.2.1" });
        request["subject"]["properties"] = json!({ "role": "admin" });
        request["action"]["properties"] = json!({ "method": "PUT" });
        request["resource"]["properties"] = json!({ "status": "active" });
        request["future"] = json!({ "nested": [true] });
        assert_eq!(gateway.decision(request), decision);
    }
}

#[test]
fn every_malformed_request_is_a_400() {
    let server = company();
    let (gateway, good) = (Client::of(&server, "gateway"), on_record("alice", "read"));
    for (parent, member) in [
        ("", "subject"),
        ("", "action"),
        ("", "resource"),
        ("/subject", "type"),
        ("/subject", "id"),
        ("/action", "name"),
        ("/resource", "type"),
        ("/resource", "id"),
    ] {
        let mut request = good.clone();
        request.pointer_mut(parent).unwrap().as_object_mut().unwrap().remove(member);
        gateway.evaluate(request.clone()).expect(400).shows(member);
        for wrong in [json!(7), json!(["user", "alice"])] {
            request.pointer_mut(parent).unwrap()[member] = wrong;
            gateway.evaluate(request.clone()).expect(400);
        }
    }
    let mut numbered_owner = good.clone();
    numbered_owner["resource"]["properties"] = json!({ "owner": 7 });
    gateway.evaluate(numbered_owner).expect(400).shows("owner");

    let send = |content_type, body: &str| gateway.0.send("POST", SINGLE, content_type, body.into());
    for body in ["", "{", "[]", "null"] {
        send("application/json", body).expect(400);
    }
    send("text/plain", &good.to_string()).expect(400);
    send("", &good.to_string()).expect(400);
    send("application/json; charset=utf-8", &good.to_string()).expect(200);
}

#[test]
fn the_request_id_comes_back_with_every_status() {
    let server = company();
    let (gateway, good) = (Client::of(&server, "gateway"), on_record("bob", "read"));
    for (client, request, status) in [
        (gateway.clone(), good.clone(), 200),
        (gateway.clone(), json!({}), 400),
        (Client(server.visitor()), good.clone(), 401),
        (Client(bearing(&server.visitor(), "prv_wrong")), good.clone(), 401),
        (Client::of(&server, "ada"), good.clone(), 403),
    ] {
        let answer = client.with_header("x-request-id", "call 17").evaluate(request).expect(status);
        assert_eq!(answer.header("x-request-id"), "call 17");
    }
}

#[test]
fn the_metadata_is_public_and_built_from_the_public_url() {
    let server =
        Server::start(Install::with(COMPANY), &["--public-url", "https://panel.example.com"]);
    assert_eq!(
        server.visitor().get("/.well-known/authzen-configuration").json(200),
        json!({
            "policy_decision_point": "https://panel.example.com",
            "access_evaluation_endpoint": "https://panel.example.com/access/v1/evaluation",
            "access_evaluations_endpoint": "https://panel.example.com/access/v1/evaluations",
            "search_subject_endpoint": "https://panel.example.com/access/v1/search/subject",
            "search_resource_endpoint": "https://panel.example.com/access/v1/search/resource",
            "search_action_endpoint": "https://panel.example.com/access/v1/search/action",
        })
    );
}

#[test]
fn a_batch_stops_where_its_semantic_says() {
    let server = company();
    let gateway = Client::of(&server, "gateway");
    let batch = |semantic: &str, actions: &[&str]| {
        let mut request = on_record("bob", "read");
        request["options"] = json!({ "evaluations_semantic": semantic });
        request["evaluations"] =
            actions.iter().map(|name| json!({ "action": { "name": name } })).collect();
        request
    };
    let ask = |semantic, actions| decisions(&gateway, batch(semantic, actions));
    assert_eq!(ask("execute_all", &["read", "write", "read"]), [true, false, true]);
    assert_eq!(ask("deny_on_first_deny", &["read", "write", "read"]), [true, false]);
    assert_eq!(ask("permit_on_first_permit", &["write", "read", "write"]), [false, true]);
    gateway.post(BATCH, batch("first_come", &["read"])).expect(400);

    assert_eq!(decisions(&gateway, batch("execute_all", &["read"; 1000])), [true; 1000]);
    gateway.post(BATCH, batch("execute_all", &["read"; 1001])).expect(400).shows("1000");
}

#[test]
fn an_item_inherits_whole_members_and_fails_alone() {
    let server = company();
    let gateway = Client::of(&server, "gateway");
    let mut request = on_record("alice", "write");
    assert_eq!(gateway.post(BATCH, request.clone()).json(200), json!({ "decision": true }));
    request["evaluations"] = json!([]);
    assert_eq!(gateway.post(BATCH, request.clone()).json(200), json!({ "decision": true }));

    request["evaluations"] =
        json!([{}, { "subject": resource("user", "bob") }, { "subject": { "id": "alice" } }, {}]);
    assert_eq!(decisions(&gateway, request.clone()), [true, false, false, true]);
    let answer = gateway.post(BATCH, request).json(200);
    assert_eq!(answer["evaluations"][2]["context"]["error"]["status"], 400);
}

#[test]
fn amir_learns_nothing_about_accounts_outside_his_scope() {
    let server = company();
    let (amir, gateway) = (Client::of(&server, "amir"), Client::of(&server, "gateway"));
    let explained = |user| {
        let mut request = may(user, "maps.view");
        request["context"] = json!({ "explain": true });
        amir.evaluate(request).json(200)
    };
    // The gateway's question puts Zoe in the server's memory first.
    assert!(gateway.decision(may("zoe", "maps.view")));
    assert_eq!(explained("zoe"), explained("nobody"));
    assert_eq!(explained("zoe")["context"]["reason"], "unknown_user");
    assert!(explained("amir")["context"]["trace"].to_string().contains("Mapper"));

    let renews = |owner| {
        let thing = json!({ "type": "subscribers", "id": "1", "properties": { "owner": owner } });
        question("amir", "renew", thing)
    };
    assert!(amir.decision(renews("suki")));
    assert_eq!(amir.reason(renews("zack")), "unknown_owner");
    assert_eq!(gateway.reason(renews("zack")), "out_of_scope");
}

#[test]
fn a_route_is_judged_by_the_most_specific_pattern() {
    let server = company();
    let gateway = Client::of(&server, "gateway");
    for (method, path, reason) in [
        ("GET", "/maps/7?next=/maps/new", "role_allow"),
        ("HEAD", "/maps", "role_allow"),
        ("GET", "/maps/{id}", "role_allow"),
        ("POST", "/maps", "no_grant"),
        ("GET", "/maps/new", "no_grant"),
        ("GET", "/maps/NEW", "no_grant"),
        ("PUT", "/tiles/1/2/3.png", "role_allow"),
        ("GET", "/tiles/admin/purge", "no_grant"),
        ("GET", "/net/north/nodes", "default"),
        ("GET", "/net/south/nodes", "no_grant"),
        ("GET", "/net/mars/nodes", "unknown_source"),
        ("DELETE", "/maps/7", "no_route"),
        ("GET", "/tiles/../maps/new", "ambiguous_path"),
        ("GET", "/status", "ambiguous_app"),
    ] {
        let request = question("sam", method, resource("route", path));
        let allowed = ["role_allow", "default"].contains(&reason);
        assert_eq!(gateway.decision(request.clone()), allowed, "{method} {path}");
        assert_eq!(gateway.reason(request), reason, "{method} {path}");
    }
    for (app, decision) in [("noc", true), ("record", false), ("unheard-of", false)] {
        let route = json!({ "type": "route", "id": "/status", "properties": { "app": app } });
        assert_eq!(gateway.decision(question("sam", "GET", route)), decision, "{app}");
    }
}

/// AuthZEN always asks about now, so each expiry is moved to the side of now on which it lies
/// from the case's own instant.
#[test]
fn every_sample_question_gets_its_answer_over_http() {
    let mut by_instant = BTreeMap::<String, Vec<Value>>::new();
    for line in include_str!("../cases/answers.jsonl").lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        by_instant.entry(case["at"].as_str().unwrap().into()).or_default().push(case);
    }
    assert_eq!(by_instant.values().flatten().count(), 315);
    let server = Server::with("users = [{ username = 'owner', type = 'root' }]");
    let owner = Client::of(&server, "owner");
    for (at, cases) in by_instant {
        let mut policy = include_str!("../cases/policy.json").to_owned();
        for end in ["2040-01-01T00:00:00Z", "2050-06-01T12:00:00Z"] {
            let moved = if *end <= *at { "2020-01-01T00:00:00Z" } else { "2200-01-01T00:00:00Z" };
            policy = policy.replace(end, moved);
        }
        server.ok(&["apply", &server.file("policy.json", policy)]);
        for case in cases {
            let properties = json!({ "source": case["source"], "owner": case["owner"] });
            let request = question(
                case["user"].as_str().unwrap(),
                case["permission"].as_str().unwrap(),
                json!({ "type": "thing", "id": "1", "properties": properties }),
            );
            assert_eq!(owner.reason(request.clone()), case["reason"], "{case}");
            assert_eq!(owner.decision(request), case["allowed"], "{case}");
        }
    }
}

#[test]
fn members_of_other_endpoints_are_ignored_whatever_they_hold() {
    let server = company();
    let gateway = Client::of(&server, "gateway");
    let with = |members: &[&str]| {
        let mut request = on_record("alice", "read");
        members.iter().for_each(|&name| request[name] = "unknown here".into());
        request
    };
    assert!(gateway.decision(with(&["page", "options", "evaluations"])));
    assert_eq!(gateway.post(BATCH, with(&["page"])).json(200)["decision"], true);
    gateway.post("/access/v1/search/action", with(&["options", "evaluations"])).expect(200);
    gateway.post("/access/v1/search/action", with(&["page"])).expect(400);
}
