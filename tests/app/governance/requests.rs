use chrono::{TimeDelta, Utc};
use serde_json::{Value, json};

use super::company::{company, may};
use crate::integration::client::Client;
use crate::integration::company::forwarded;
use crate::support::{Page, Server, race};

fn ask(server: &Server, name: &str, mut body: Value) -> Page {
    let given = body.as_object_mut().unwrap();
    given.entry("hours").or_insert(8.into());
    given.entry("reason").or_insert("The night shift".into());
    Client::of(server, name).post("/api/v1/requests", body)
}

fn json_of(page: Page) -> Value {
    serde_json::from_str(&page.html).unwrap()
}

/// Returns the request's path in the API.
fn asked(server: &Server, name: &str, body: Value) -> String {
    let made = json_of(ask(server, name, body).expect(201));
    assert_eq!(made["state"], "open");
    format!("/api/v1/requests/{}", made["id"])
}

fn approve(server: &Server, name: &str, request: &str) -> Page {
    Client::of(server, name).post(&format!("{request}/approve"), json!({}))
}

fn in_hours(hours: i64) -> String {
    (Utc::now() + TimeDelta::hours(hours)).to_rfc3339()
}

#[test]
fn a_refusal_leads_to_a_request_whose_approval_grants_for_the_shortened_time() {
    let server = company();
    let (sam, ada) = (server.sign_in("sam"), server.sign_in("ada"));
    let form = sam.get("/subscribers/new").expect(403).click("Request access").form("Send request");
    assert_eq!(form.value("permission"), "subscribers.create");
    let slip = form
        .set("hours", "2161")
        .set("reason", "<b>Cover</b>")
        .submit()
        .expect(422)
        .shows("from 1 to 2160");
    slip.form("Send request").set("hours", "48").submit().follow().shows("Your request is sent");

    ada.open("/inbox")
        .shows("sam asks for the permission subscribers.create for 48 hours")
        .shows("<b>Cover</b>");
    server.sign_in("bea").open("/inbox").hides("asks for");
    let page = ada
        .open("/requests")
        .click("The permission subscribers.create")
        .shows("Add subscribers (subscribers.create)");
    server.sign_in("bea").get(&page.path).expect(404);
    server.sign_in("rita").get(&page.path).expect(404);
    page.form("Approve").set("hours", "49").submit().expect(422);
    page.form("Approve")
        .set("hours", "2")
        .set("note", "Two will do")
        .submit()
        .follow()
        .shows("is approved until");

    sam.get("/subscribers/new").expect(200);
    sam.open("/inbox").shows("is approved").shows("Two will do");
    assert!(may(&server, &["sam", "subscribers.create", "--at", &in_hours(1)]));
    assert!(!may(&server, &["sam", "subscribers.create", "--at", &in_hours(3)]));
    let id = page.path.rsplit('/').next().unwrap();
    assert!(server.export().contains(&format!("Request {id}: <b>Cover</b>")));
    server.ok(&["audit", "verify"]);
}

#[test]
fn a_guarded_app_offers_the_form_and_a_feature_brings_its_page() {
    let server = company();
    let visit = forwarded(&server.sign_in("sam"), "GET", "/maps/north");
    let form = format!("{}/requests/new?permission=maps.view&source=north", server.url);
    assert_eq!(visit.get("/auth/request/noc").expect(403).header("request-access"), form);
    let page = visit.with_header("accept", "text/html").get("/auth/forward/noc").expect(403);
    assert_eq!(page.attributes("a", "href"), [form]);

    let request = asked(&server, "sam", json!({"permission": "maps.edit", "source": "north"}));
    approve(&server, "ada", &request).expect(200);
    assert!(may(&server, &["sam", "maps.edit", "--source", "north"]));
    assert!(!may(&server, &["sam", "maps.view", "--source", "south"]));
    visit.get("/auth/forward/noc").expect(200);
}

#[test]
fn what_could_never_take_effect_is_refused_with_the_reason() {
    let server = company();
    server.apply("users = [{ username = 'sam', blocked_sources = ['south'], overrides = [{ permission = 'maps.view', state = 'deny' }] }]");
    for (name, body, status, why) in [
        ("rita", json!({"permission": "subscribers.renew"}), 422, "no effect"),
        ("cole", json!({"permission": "audit.view"}), 422, "no effect"),
        ("sam", json!({"permission": "maps.edit", "source": "south"}), 422, "no effect"),
        ("sam", json!({"permission": "maps.edit", "source": "north"}), 422, "no effect"),
        (
            "sam",
            json!({"permission": "maps.view", "source": "north"}),
            409,
            "never replaces a deny",
        ),
        ("sam", json!({"permission": "maps.wipe", "source": "north"}), 422, "takes none"),
        ("sam", json!({"role": "desk", "source": "north"}), 422, "would allow nothing"),
        ("sam", json!({"role": "root"}), 422, "role"),
        ("sam", json!({"role": "desk", "permission": "maps.wipe"}), 422, "either"),
        ("sam", json!({"role": "desk", "reason": " "}), 422, "Say what"),
        ("sam", json!({"role": "desk", "hours": 0}), 422, "from 1 to 2160"),
    ] {
        ask(&server, name, body).expect(status).shows(why);
    }
    server.sign_in("suki").get("/requests/new").expect(403).hides("Request access");
    assert_eq!(Client::of(&server, "olga").read("/api/v1/requests")["items"], json!([]));
}

#[test]
fn approval_is_judged_at_its_moment_by_rank_and_by_what_the_approver_holds() {
    let server = company();
    let beyond = asked(&server, "sam", json!({"permission": "maps.wipe"}));
    server.sign_in("ada").open("/inbox").hides("asks for");
    approve(&server, "ada", &beyond).expect(403).shows("do not hold permanently");
    approve(&server, "bea", &beyond).expect(404);
    approve(&server, "rita", &beyond).expect(403);
    approve(&server, "ada", &asked(&server, "ada", json!({"permission": "maps.wipe"})))
        .expect(403)
        .shows("their own");

    server.apply("users = [{ username = 'rita', type = 'support', overrides = [{ permission = 'requests.approve', state = 'allow' }] }]");
    approve(&server, "rita", &beyond).expect(403).shows("lower rank");
    server.apply("users = [{ username = 'sam', overrides = [{ permission = 'maps.wipe', state = 'deny' }] }]");
    approve(&server, "olga", &beyond).expect(409).shows("never replaces a deny");
    assert!(!may(&server, &["sam", "maps.wipe"]));

    let rejected =
        Client::of(&server, "ada").post(&format!("{beyond}/reject"), json!({"note": "Not this"}));
    assert_eq!(json_of(rejected.expect(200))["state"], "rejected");
    approve(&server, "olga", &beyond).expect(409).shows("it is rejected");
}

#[test]
fn an_impersonator_neither_asks_nor_approves() {
    let server = company();
    let request = asked(&server, "sam", json!({"role": "desk"})).replace("/api/v1", "");
    let olga = server.sign_in("olga");
    olga.post(&format!("{}/impersonate", olga.path_of("/users", "ada")), &[]).expect(303);
    olga.post(&request, &[("hours", "1")]).expect(403).shows("while impersonating");
    olga.post("/requests/new", &[("permission", "maps.wipe"), ("hours", "1"), ("reason", "x")])
        .expect(403);
    assert!(!may(&server, &["sam", "subscribers.rename"]));
}

#[test]
fn a_longer_grant_is_not_shortened() {
    let server = company();
    let requests = [json!({"role": "desk"}), json!({"permission": "maps.wipe"})]
        .map(|it| asked(&server, "sam", it));
    server.apply("users = [{ username = 'sam', roles = ['desk'], overrides = [{ permission = 'maps.wipe', state = 'allow', expires = '2090-01-01' }] }]");
    let before = server.export();
    for request in requests {
        approve(&server, "olga", &request).expect(200);
    }
    assert_eq!(server.export(), before);
}

#[test]
fn racing_approvers_grant_once_and_the_role_names_its_request() {
    let server = company();
    let path = asked(&server, "sam", json!({"role": "desk"})).replace("/api/v1", "");
    let mut statuses =
        race(&["ada", "olga"].map(|name| server.sign_in(name).open(&path).form("Approve")));
    statuses.sort_unstable();
    assert_eq!(statuses, [303, 409]);
    let ada = server.sign_in("ada");
    ada.open(&ada.path_of("/users", "sam"))
        .shows(&format!("Request {}: The night shift", &path[10..]));
}

#[test]
fn ten_may_be_open_until_one_is_withdrawn_or_they_lapse() {
    let server = company();
    let wanted = json!({"role": "desk"});
    let open: Vec<String> = (0..10).map(|_| asked(&server, "sam", wanted.clone())).collect();
    ask(&server, "sam", wanted.clone()).expect(409).shows("10 open requests");
    server
        .sign_in("sam")
        .open(&open[0].replace("/api/v1", ""))
        .form("Withdraw")
        .submit()
        .expect(303);
    asked(&server, "sam", wanted.clone());

    server.sql("UPDATE access_requests SET created_at = created_at - 7 * 86400");
    approve(&server, "ada", &open[1]).expect(409).shows("it is lapsed");
    asked(&server, "sam", wanted);
    let count = |name, state| {
        Client::of(&server, name).list(&format!("/api/v1/requests?state={state}"), "user").len()
    };
    assert_eq!(
        [count("ada", "open"), count("sam", "lapsed"), count("sam", "withdrawn")],
        [1, 10, 1]
    );
    assert_eq!([count("bea", "lapsed"), count("rita", "lapsed")], [0, 0]);
}

#[test]
fn a_request_does_not_follow_its_account_to_another_tenant() {
    let server = company();
    let request = asked(&server, "cole", json!({"permission": "subscribers.create"}));
    let bea = server.sign_in("bea");
    server.sign_in("ada").open("/requests").shows("subscribers.create");
    server.apply("resellers = [{ name = 'Acme', admin = 'bea' }]");

    bea.open("/requests").hides("subscribers.create");
    approve(&server, "bea", &request).expect(404);
    let again = asked(&server, "cole", json!({"permission": "subscribers.create"}));
    approve(&server, "bea", &again).expect(200);
}

#[test]
fn an_approver_must_hold_even_what_the_asker_has_already() {
    let server = company();
    server.apply(
        "roles = [{ name = 'wiper', allow = ['maps.wipe'] }, { name = 'cleaner', allow = ['maps.wipe'] }]
         users = [{ username = 'sam', roles = ['support', 'wiper'] }]",
    );
    for wanted in [json!({"permission": "maps.wipe"}), json!({"role": "cleaner"})] {
        approve(&server, "ada", &asked(&server, "sam", wanted)).expect(403).shows("maps.wipe");
    }
    server.sign_in("ada").open("/inbox").hides("asks for");
}

#[test]
fn a_role_that_adds_nothing_is_refused_and_an_extension_is_shown() {
    let server = company();
    ask(&server, "rita", json!({"role": "collector"})).expect(422).shows("no effect");
    server.apply(&format!(
        "users = [{{ username = 'sam', roles = ['support', {{ role = 'desk', expires = '{}' }}] }}]",
        in_hours(2)
    ));
    let path = asked(&server, "sam", json!({"role": "desk"})).replace("/api/v1", "");
    server.sign_in("ada").open(&path).shows("Would keep for longer").shows("subscribers.rename");
}
