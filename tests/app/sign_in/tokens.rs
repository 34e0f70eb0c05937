use serde_json::json;

use super::cast::*;
use super::stored::{audited, column, state};
use crate::support::{Browser, PASSWORD, Server, eventually};

fn command_line_token(server: &Server, owner: &str, flags: &[&str]) -> Browser {
    let printed = server.ok(&[&["token", "create", owner, "--name", "script"], flags].concat());
    assert_eq!(printed.lines().count(), 1);
    bearer(server, printed.trim())
}

#[test]
fn the_command_line_revokes_a_token_by_its_name() {
    let server = company();
    let script = command_line_token(&server, "sam", &[]);
    assert!(
        server.run(&["token", "revoke", "sam", "--name", "scrip"]).stderr.contains("\"script\"")
    );
    script.open("/api/auth/me");
    server.ok(&["token", "revoke", "sam", "--name", "Script"]);
    script.get("/api/auth/me").expect(401);
}

#[test]
fn tokens_are_named_scoped_shown_once_and_note_their_last_use() {
    let server = company();
    let sam = server.sign_in("sam");
    let whole = shown_once(token_form(&sam, "backup").submit());
    let narrow = shown_once(token_form(&sam, "report").set("scope", "users.view").submit());
    let page = sam.open("/account").hides(&whole).hides(&narrow);
    page.shows("report users.view Permanent Never");

    assert_eq!(me(&bearer(&server, &whole)), me(&sam));
    assert_eq!(
        me(&bearer(&server, &narrow)),
        json!({ "username": "sam", "type": "support", "permissions": ["users.view"], "sources": {} })
    );
    eventually("the use is noted", || {
        (!sam.open("/account").text().contains("Never")).then_some(())
    });
}

#[test]
fn a_token_that_would_be_wrong_is_not_made() {
    let server = company();
    let (sam, sue) = (server.sign_in("sam"), server.sign_in("sue"));
    shown_once(token_form(&sam, "backup").submit());
    let before = state(&server);
    token_form(&sam, "BACKUP").submit().expect(409);
    token_form(&sam, "").submit().expect(422);
    token_form(&sam, "a").set("expires", "2001-01-01").submit().expect(422).shows("has passed");
    token_form(&sam, "a").set("scope", "users.veiw").submit().expect(422).shows("users.view");
    token_form(&sam, "a").set("scope", "users.edit").submit().expect(422).shows("does not hold");
    sue.post("/account/tokens/new", &[("name", "a"), ("current_password", PASSWORD)]).expect(403);
    for arguments in [&["sue"][..], &["anonymous"], &["sam", "--scope", "users.edit"]] {
        assert_eq!(server.run(&[&["token", "create", "--name", "a"], arguments].concat()).code, 2);
    }
    assert_eq!(state(&server), before);
}

#[test]
fn a_token_never_does_more_than_its_owner_can_at_that_moment() {
    let server = company();
    let script = command_line_token(&server, "kim", &["--scope", "permissions.view"]);
    assert!(holds(&script, "permissions.view"));
    server.apply("users = [{ username = 'kim', roles = ['support'] }]");
    assert_eq!(me(&script)["permissions"], json!([]));

    set_active(&server, "kim", false);
    assert_is_nobody(&script);
    set_active(&server, "kim", true);
    assert_is(&script, "kim");

    let acme = command_line_token(&server, "acme", &[]);
    assert_is(&at(&acme, "192.0.2.9"), "acme");
    at(&acme, "203.0.113.9").get("/api/auth/me").expect(403);
}

#[test]
fn a_scope_binds_root_too_and_me_lists_each_source() {
    let server = company();
    server.apply("sources = [{ name = 'north' }]");
    let flags = ["--scope", "alerts.publish", "--scope", "audit.view"];
    let answer = me(&command_line_token(&server, "root", &flags));
    assert_eq!(answer["permissions"], json!(["audit.view"]));
    assert_eq!(answer["sources"], json!({ "north": ["alerts.publish"] }));
}

#[test]
fn a_token_opens_no_page_and_makes_no_token() {
    let server = company();
    let form = token_form(&server.sign_in("root"), "offspring");
    let (script, before) = (command_line_token(&server, "root", &[]), state(&server));
    for page in [script.get("/account"), script.post_raw(&form.action, &form.fields)] {
        assert!(page.expect(303).header("location").starts_with("/login"));
    }
    assert_eq!(state(&server), before);
}

#[test]
fn a_wrong_token_is_a_401_even_beside_a_good_cookie() {
    let server = company();
    let sam = server.sign_in("sam").with_header("authorization", "Bearer prv_wrong");
    let page = sam.get("/api/auth/me").expect(401);
    assert_eq!(page.header("content-type"), "application/problem+json");
    assert_eq!(page.header("www-authenticate"), "Bearer");
}

#[test]
fn its_owner_or_a_manager_revokes_it_on_every_node_and_nobody_else_does() {
    let server = company();
    let other = second_node(&server);
    let [ada, bea, sam, kim] = ["ada", "bea", "sam", "kim"].map(|name| server.sign_in(name));
    let [first, second] =
        ["first", "second"].map(|it| bearer(&other, &shown_once(token_form(&sam, it).submit())));
    let own = sam.open("/account").click("Revoke first").form("Revoke token");
    let managers = sign_in_tab(&ada, "sam").click("Revoke second").form("Revoke token");

    kim.post(&own.action, &[]).expect(404);
    kim.post(&managers.action, &[]).expect(403);
    bea.post(&managers.action, &[]).expect(404);
    assert_is(&first, "sam");
    own.submit().expect(303);
    assert_is_nobody(&first);
    assert_is(&second, "sam");
    managers.submit().expect(303);
    assert_is_nobody(&second);
    assert_eq!(audited(&server, "ada", "token second"), 1);
}

#[test]
fn an_expiry_is_extended_shortened_cleared_and_otherwise_left_alone() {
    let server = company();
    set(&server, "general.time_zone", "Asia/Tokyo");
    let sam = server.sign_in("sam");
    let script = command_line_token(&server, "sam", &["--expires", "2090-06-01T12:34:56Z"]);
    let form = || {
        sam.open("/account").click("Change expiry").form("Save").set("current_password", PASSWORD)
    };
    let stored = || column(&server, "'' || COALESCE(expires_at, 0)", "tokens");
    let (before, old_tab) = (stored(), form());
    form().submit().expect(303);
    assert_eq!(stored(), before);

    for typed in ["2095-01-01", "2080-01-01", ""] {
        server.sql("UPDATE tokens SET expires_at = 1000000000");
        assert_is_nobody(&script);
        form().submit().follow().shows("Expired");
        assert_is_nobody(&script);
        form().set("expires", typed).submit().follow().hides("Expired");
        assert_eq!(form().value("expires"), typed);
        assert_is(&script, "sam");
    }
    old_tab.submit().expect(409);
    assert_eq!(stored(), ["0"]);

    form().set("expires", "2095-01-01").submit().expect(303);
    form().set("expires", "2080-01-01").submit().expect(303);
    // 2080-01-01T15:00:00Z, when that day ends in Tokyo.
    assert_eq!(stored(), ["3471346800"]);
}

#[test]
fn a_scope_is_obeyed_by_the_api() {
    let server = company();
    let (script, before) =
        (command_line_token(&server, "root", &["--scope", "users.view"]), state(&server));
    script.open("/api/v1/users/sam");
    script.get("/api/v1/audit").expect(403);
    let change = json!({ "email": "thief@example.com" }).to_string();
    script.send("PATCH", "/api/v1/users/sam", "application/json", change.into()).expect(403);
    assert_eq!(state(&server), before);
}
