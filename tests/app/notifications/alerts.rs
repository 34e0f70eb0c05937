use chrono::{SecondsFormat, TimeDelta, Utc};
use serde_json::json;

use super::company::*;
use super::mock::Answer;
use crate::support::eventually;

const NORA_LISTENS: &str = r#"users = [{ username = "nora", roles = ["support", { role = "Listener", source = "north" }] }]"#;

#[test]
fn an_alert_reaches_those_who_hold_its_source_as_text() {
    let (server, apprise) = with_apprise(OK);
    Api::of(&server, "app").alert("<b>Mast</b> down", "<script>x</script>\n& more");

    let request = apprise.request(1);
    assert_eq!(request.line, "POST /notify");
    let body = "<script>x</script>\n& more\n\nSource: north";
    let expected = json!({"urls": "ntfy://nora-secret-topic?overflow=truncate", "title": "<b>Mast</b> down", "body": body, "type": "info", "format": "text"});
    assert_eq!(request.json(), expected);

    let inbox = server.sign_in("nora").open("/inbox").shows("<b>Mast</b> down").shows("1 unread");
    assert!(inbox.texts("main b, main script").is_empty());
    inbox.form("Mark all as read").submit().follow().shows("Mast").hides("unread");
    server.sign_in("sam").open("/inbox").hides("Mast");
    deliveries(&server.sign_in("root"), "sent", 1).hides("Mast");
    assert_kept_secret(&server, "nora-secret-topic");
}

#[test]
fn publishing_needs_the_permission_on_that_source() {
    let server = company();
    let (app, alert) = (Api::of(&server, "app"), json!({"title": "Forged"}));
    let post = |api: &Api, source: &str| {
        api.send("POST", &format!("/sources/{source}/alerts"), alert.clone())
    };
    post(&app, "south").expect(403);
    post(&app, "nowhere").expect(403);
    post(&Api::of(&server, "root"), "nowhere").expect(404);
    post(&Api::of(&server, "nora"), "north").expect(403);
    post(&Api::limited(&server, "app", &["--scope", "users.view"]), "north").expect(403);
    server
        .sign_in("root")
        .send("POST", "/api/v1/sources/north/alerts", "application/json", alert.to_string().into())
        .expect(401);
    for bad in [
        json!({}),
        json!({"title": " "}),
        json!({"title": "a\nBcc: b"}),
        json!({"title": "a", "body": "\0"}),
    ] {
        app.send("POST", "/sources/north/alerts", bad).expect(422);
    }
    server.sign_in("root").open("/inbox").shows("Nothing yet");
}

#[test]
fn preferences_are_for_held_sources_and_allowed_targets() {
    let (server, _apprise) = with_apprise(OK);
    let nora = Api::of(&server, "nora");
    let before = nora.preferences();
    assert_eq!(before["sources"], json!(["north"]));
    assert_eq!(before["apprise"], json!(["ntfy://nora-secret-topic"]));

    let put = |body| nora.send("PUT", "/me/alerts", body);
    put(json!({"sources": ["south"]})).expect(403);
    put(json!({"sources": ["nowhere"]})).expect(403);
    put(json!({"sources": [], "apprise": ["ntfy://own.example/topic"]}))
        .expect(422)
        .hides("own.example");
    put(json!({"channels": {"north": ["whatsapp"]}})).expect(422);
    let narrow = Api::limited(&server, "nora", &["--scope", "users.view"]);
    narrow.send("PUT", "/me/alerts", json!({"apprise": []})).expect(403);
    put(before.clone()).expect(200);
    assert_eq!(nora.preferences(), before);

    put(json!({"sources": [], "apprise": []})).expect(200);
    assert_eq!(nora.preferences(), json!({"sources": [], "channels": {}, "apprise": []}));
}

#[test]
fn channels_are_chosen_on_the_account_page() {
    let (server, apprise) = with_apprise(OK);
    let sam = server.sign_in("sam");
    let form = sam.open(CHANNELS).hides("north").click("Add a target").form("Add target");
    form.clone().set("url", "json://own.example/key").submit().expect(422).hides("own.example");
    let page = form.set("url", "tgram://1:sams-bot/2").submit().follow().hides("sams-bot");
    page.form("Save choices").set("apprise", "north").submit().expect(403);
    page.form("Save choices").set("apprise", "south").submit().expect(303);
    assert_eq!(Api::of(&server, "sam").preferences()["channels"], json!({"south": ["apprise"]}));

    page.form("Send me a test").submit().expect(303);
    assert_eq!(apprise.request(1).json()["urls"], "tgram://1:sams-bot/2?overflow=truncate");
    let label = &page.texts(".rows code")[0];
    let removal = page.click(&format!("Remove {label}")).hides("sams-bot").form("Remove target");
    let nora = server.sign_in("nora");
    nora.get(&removal.action).expect(404);
    nora.post(&removal.action, &[]).expect(404);
    sam.open(CHANNELS).shows(label);
    removal.submit().follow().hides("tgram://");
}

#[test]
fn every_way_of_losing_a_source_clears_its_preferences() {
    let server = company();
    let nora = Api::of(&server, "nora");
    for (take, give_back) in [
        (r#"users = [{ username = "nora", roles = ["support"] }]"#, NORA_LISTENS),
        (
            r#"users = [{ username = "nora", blocked_sources = ["north"] }]"#,
            r#"users = [{ username = "nora", blocked_sources = [] }]"#,
        ),
        (
            r#"roles = [{ name = "Listener", allow = [] }]"#,
            r#"roles = [{ name = "Listener", allow = ["alerts.receive"] }]"#,
        ),
    ] {
        nora.send("PUT", "/me/alerts", json!({"sources": ["north"]})).expect(200);
        server.apply(take);
        server.apply(give_back);
        assert_eq!(nora.preferences()["sources"], json!([]), "{take}");
    }

    nora.send("PUT", "/me/alerts", json!({"sources": ["north"]})).expect(200);
    server.apply(r#"users = [{ username = "nora", active = false }]"#);
    server.apply(r#"users = [{ username = "nora", active = true }]"#);
    assert_eq!(nora.preferences()["sources"], json!(["north"]));
    Api::of(&server, "root").send("DELETE", "/sources/north", json!({})).expect(204);
    assert_eq!(nora.preferences()["sources"], json!([]));
}

#[test]
fn a_grant_that_runs_out_takes_its_preferences_along() {
    let (server, _apprise) = with_apprise(OK);
    let soon = (Utc::now() + TimeDelta::seconds(3)).to_rfc3339_opts(SecondsFormat::Secs, true);
    server.apply(&NORA_LISTENS.replace(r#""north""#, &format!(r#""north", expires = "{soon}""#)));
    let root = server.sign_in("root");
    eventually("the clean-up", || {
        root.open("/audit").texts("del").contains(&"on".into()).then_some(())
    });
    server.apply(NORA_LISTENS);
    assert_eq!(Api::of(&server, "nora").preferences()["sources"], json!([]));
}

#[test]
fn access_is_checked_again_at_sending_and_at_reading() {
    let (server, apprise) = with_apprise(Answer::Status(500, ""));
    let root = server.sign_in("root");
    Api::of(&server, "app").alert("Mast down", "");
    apprise.request(1);
    server.apply(r#"users = [{ username = "nora", roles = ["support"] }]"#);
    deliveries(&root, "dropped", 1).shows("no longer receives");
    server.sign_in("nora").open("/inbox").hides("Mast down");
}
