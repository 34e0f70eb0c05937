//! Reading and changing things with JSON.

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use super::client::{Answer, Client, column, may};
use super::company::{changes_nothing, company};

struct Kind {
    list: &'static str,
    /// The field that holds the name.
    key: &'static str,
    new: Value,
    change: Value,
}

impl Kind {
    fn named(&self, name: &str) -> Value {
        let mut body = self.new.clone();
        body[self.key] = name.into();
        if let Some(login) = body.get_mut("login") {
            login["username"] = format!("login of {name}").into();
        }
        body
    }

    fn path(&self, name: &str) -> String {
        format!("{}/{}", self.list, utf8_percent_encode(name, NON_ALPHANUMERIC))
    }
}

fn kinds() -> [Kind; 6] {
    [
        ("/api/v1/users", "username", json!({ "type": "support" }), json!({ "full_name": "Kim" })),
        ("/api/v1/roles", "name", json!({ "title": "New" }), json!({ "deny": ["maps.view"] })),
        ("/api/v1/resellers", "name", json!({ "login": {} }), json!({ "credit": "12.50" })),
        (
            "/api/v1/subscribers",
            "username",
            json!({ "reseller": "Acme" }),
            json!({ "paid_until": "2131-01-31" }),
        ),
        (
            "/api/v1/services",
            "name",
            json!({ "price": "9.90", "days": 7 }),
            json!({ "price": "5.00" }),
        ),
        ("/api/v1/sources", "name", json!({}), json!({ "description": "On the ridge" })),
    ]
    .map(|(list, key, new, change)| Kind { list, key, new, change })
}

#[test]
fn olga_creates_reads_changes_and_deletes_each_kind_under_an_awkward_name() {
    let server = company();
    let olga = Client::of(&server, "olga");
    let name = "a/b 100% c+d %2F?é";
    for kind in kinds() {
        let (path, created) = (kind.path(name), olga.post(kind.list, kind.named(name)));
        assert_eq!(created.header("location"), path);
        let mut expected = created.json(201);
        assert_eq!(expected[kind.key], name);
        assert_eq!(olga.read(&path), expected);
        assert_eq!(olga.list(&format!("{}?q=%25+c%2Bd", kind.list), kind.key), [name]);
        olga.post(kind.list, kind.named(&name.to_uppercase())).problem(409);

        expected.as_object_mut().unwrap().extend(kind.change.as_object().unwrap().clone());
        assert_eq!(olga.patch(&path, kind.change.clone()).json(200), expected);
        assert_eq!(olga.patch(&path, expected.clone()).json(200), expected, "what was read fits");

        olga.delete(&path).expect(204);
        olga.get(&path).problem(404);
        olga.delete(&path).problem(404);
    }
    server.ok(&["audit", "verify"]);
}

#[test]
fn a_stale_if_match_changes_nothing() {
    let server = company();
    let olga = Client::of(&server, "olga");
    for kind in kinds() {
        let path = kind.path("Kim");
        let first = olga.post(kind.list, kind.named("Kim")).expect(201).header("etag").to_owned();
        assert_eq!(olga.get(&path).header("etag"), first);
        let holding_first = olga.with_header("if-match", &first);
        let changed = holding_first.patch(&path, kind.change.clone()).expect(200);
        let second = changed.header("etag").to_owned();

        holding_first.patch(&path, json!({ kind.key: "Late" })).problem(412);
        holding_first.delete(&path).problem(412);
        assert_eq!(olga.read(&path), changed.json(200));
        olga.with_header("if-match", &second).delete(&path).expect(204);
    }
}

#[test]
fn a_grant_made_elsewhere_makes_a_tag_stale() {
    let server = company();
    let olga = Client::of(&server, "olga");
    for (path, policy) in [
        ("/api/v1/users/sam", "users = [{ username = 'sam', roles = [] }]"),
        ("/api/v1/users/sam", "users = [{ username = 'sam', blocked_sources = ['north'] }]"),
        ("/api/v1/roles/Mapper", "roles = [{ name = 'Mapper', allow = [] }]"),
    ] {
        let read = olga.get(path);
        let holder = olga.with_header("if-match", read.header("etag"));
        server.apply(policy);
        changes_nothing(&server, || drop(holder.patch(path, read.json(200)).problem(412)));
    }
}

#[test]
fn cursors_walk_every_list_once() {
    let server = company();
    let olga = Client::of(&server, "olga");
    for (index, kind) in kinds().iter().enumerate() {
        for name in ["Zed", "éa", "_b", "B 2", "b1"] {
            olga.post(kind.list, kind.named(&format!("{name}{index}"))).json(201);
        }
    }
    for key in ["1", "2", "3"] {
        let funder = olga.with_header("idempotency-key", key);
        funder.post("/api/v1/resellers/Acme/funds", json!({ "amount": key })).json(200);
    }
    for list in kinds().map(|it| it.list).iter().chain(&["/api/v1/transactions", "/api/v1/audit"]) {
        let whole = olga.read(&format!("{list}?limit=500"));
        assert_eq!(whole["next"], Value::Null);
        let mut page = olga.read(&format!("{list}?limit=2"));
        let mut walked = page["items"].as_array().unwrap().clone();
        assert_eq!(walked.len(), 2, "{list}");
        while let Some(cursor) = page["next"].as_str() {
            page = olga.read(&format!("{list}?limit=2&cursor={cursor}"));
            walked.extend(page["items"].as_array().unwrap().clone());
            assert!(walked.len() <= 500, "{list} goes round in circles");
        }
        assert_eq!(Value::from(walked), whole["items"], "{list}");
        for query in ["limit=0", "limit=501", "cursor=!"] {
            olga.get(&format!("{list}?{query}")).problem(422);
        }
    }
}

#[test]
fn a_cursor_survives_the_deletion_of_its_row() {
    let server = company();
    let olga = Client::of(&server, "olga");
    let page = olga.read("/api/v1/subscribers?limit=1");
    assert_eq!(column(&page["items"], "username"), ["suki"]);
    olga.delete("/api/v1/subscribers/suki").expect(204);
    let next = format!("/api/v1/subscribers?cursor={}", page["next"].as_str().unwrap());
    assert_eq!(olga.list(&next, "username"), ["zack"]);
}

#[test]
fn bad_input_is_named_and_changes_nothing() {
    let server = company();
    let olga = Client::of(&server, "olga");
    changes_nothing(&server, || {
        for (list, body, named) in [
            ("users", json!({ "username": "kim", "type": "wizard" }), "type"),
            ("users", json!({ "username": "kim", "type": "support", "rolez": [] }), "rolez"),
            (
                "users",
                json!({ "username": "kim", "type": "support", "roles": ["Maper"] }),
                "Mapper",
            ),
            ("roles", json!({ "name": "New", "allow": ["maps.veiw"] }), "maps.view"),
            ("resellers", json!({ "name": "New" }), "login"),
            ("services", json!({ "name": "New", "price": "-1", "days": 1 }), "price"),
            ("sources", json!({ "name": "a\u{0}b" }), "name"),
        ] {
            let detail = olga.post(&format!("/api/v1/{list}"), body).problem(422);
            assert!(detail.contains(named), "{detail}");
        }
        for body in ["{", "7", r#"["east", "As an array"]"#] {
            olga.0.send("POST", "/api/v1/sources", "application/json", body.into()).problem(422);
        }
        let taken_login = json!({ "name": "New", "login": { "username": "sam" } });
        olga.post("/api/v1/resellers", taken_login).problem(409);
        assert!(olga.delete("/api/v1/roles/Mapper").problem(409).contains("sam"));
        olga.get("/api/v1/nothing").problem(404);
    });
}

#[test]
fn a_wrong_method_is_a_problem_too() {
    let server = company();
    let refused = Client::of(&server, "olga").send("PUT", "/api/v1/users/sam", &json!({}));
    assert!(refused.header("allow").contains("PATCH"));
    refused.problem(405);
}

#[test]
fn an_app_loads_its_own_manifest_and_retires_what_it_drops() {
    let server = company();
    let olga = Client::of(&server, "olga");
    let load = |id: &str, permissions: Value| {
        olga.send(
            "PUT",
            &format!("/api/v1/apps/{id}"),
            &json!({ "name": "Wiki", "permissions": permissions }),
        )
    };
    let read = json!([{ "code": "wiki.read", "default_for": ["admin"] }]);
    assert_eq!(load("wiki", read.clone()).json(200)["added"], json!(["wiki.read"]));
    assert_eq!(load("wiki", read).json(200)["added"], json!([]));
    assert!(olga.decision(may("ada", "wiki.read")));
    changes_nothing(&server, || {
        load("wiki", json!([{ "code": "wiki.read", "routes": ["no path"] }])).problem(422);
        load("wiki", json!([{ "code": "maps.view" }])).problem(422);
        load("panel", json!([])).problem(422);
    });
    assert_eq!(load("wiki", json!([])).json(200)["retired"], json!(["wiki.read"]));
    assert_eq!(olga.reason(may("ada", "wiki.read")), "unknown_permission");
}

#[test]
fn sam_asks_who_he_is_by_cookie_or_token() {
    let server = company();
    let me = Client(server.sign_in("sam")).read("/api/auth/me");
    assert_eq!([&me["username"], &me["type"]], ["sam", "support"]);
    assert!(me["permissions"].as_array().unwrap().contains(&"maps.view".into()));
    assert_eq!(me["sources"].as_object().unwrap().keys().collect::<Vec<_>>(), ["north"]);
    assert_eq!(Client::of(&server, "sam").read("/api/auth/me"), me);

    let narrowed = Client::limited(&server, "sam", &["nodes.read"]).read("/api/auth/me");
    assert_eq!(narrowed["permissions"], json!([]));
    assert_eq!(narrowed["sources"], json!({ "north": ["nodes.read"] }));
    server.visitor().get("/api/auth/me").problem(401);
}
