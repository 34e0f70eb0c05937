//! Ways into an account do not survive its promotion.

use serde_json::json;

use super::{company, user_form};
use crate::integration::client::{Client, bearing};
use crate::support::{Browser, PASSWORD, Page, Server};

fn link_in(page: Page) -> String {
    let link = page.expect(200).texts("main code").remove(0);
    link[link.find("/login/link").unwrap()..].into()
}

/// A support account whose password ada chose, her session as it, and her token of it.
fn adas_puppet(server: &Server) -> (Browser, Client) {
    let form = server.sign_in("ada").open("/users/new").form("Add user").set("username", "pup");
    form.set("email", "ada@example.com").set("password", PASSWORD).submit().expect(303);
    let session = server.visitor();
    session.log_in("pup", PASSWORD).expect(303);
    let form = session.open("/account/tokens/new").form("Make token").set("name", "kept");
    let token = form.set("current_password", PASSWORD).submit().texts("main code").remove(0);
    (session, Client(bearing(&server.visitor(), &token)))
}

#[test]
fn a_link_works_only_while_its_maker_could_make_it_again() {
    let server = company();
    let ada = server.sign_in("ada");
    let invite = |name: &str| {
        link_in(ada.open("/users/invite").form("Invite").set("username", name).submit())
    };
    let [untied, strengthened, kept] = ["untied", "strengthened", "kept"].map(invite);
    let subscribers = link_in(user_form(&ada, "suki", "sign-in/link", "Make link").submit());
    let opened = server.visitor().open(&strengthened).form("Set password and sign in");

    server.apply(
        r#"users = [
          { username = "untied", admin = "" },
          { username = "strengthened", roles = ["support", "Extra"] },
          { username = "suki", reseller = "Bolt" },
        ]"#,
    );
    for link in [&untied, &strengthened, &subscribers] {
        server.visitor().get(link).expect(404).shows("no longer works");
    }
    opened.set("password", PASSWORD).submit().expect(404);
    server.visitor().open(&kept);
    server.apply(r#"users = [{ username = "ada", active = false }]"#);
    server.visitor().get(&kept).expect(404);
}

#[test]
fn a_promotion_says_what_it_ends_and_offers_to_clear_what_a_lesser_account_set() {
    let server = company();
    let ((session, token), root) = (adas_puppet(&server), server.sign_in("olga"));
    let review =
        user_form(&root, "pup", "edit", "Save").set("type", "root").set("admin", "").submit();
    let review =
        review.shows("ends its sessions, tokens and links").shows("password of pup was set by ada");
    token.get("/api/v1/users").expect(200);

    review.form("Confirm and save").add("clear_credentials", "true").submit().expect(303);
    token.post("/api/v1/users", json!({"username": "second", "type": "root"})).expect(401);
    session.get("/users").expect(303);
    server.visitor().log_in("pup", PASSWORD).expect(422);
    root.open(&root.path_of("/users", "pup")).hides("ada@example.com").hides("was set by");
}

#[test]
fn a_promotion_by_any_route_ends_tokens_and_a_mere_edit_does_not() {
    let server = company();
    let (_, token) = adas_puppet(&server);
    let [east, otto] = ["east", "otto"].map(|name| Client::of(&server, name));
    server.apply(r#"users = [{ username = "pup", type = "collector" }, { username = "otto", admin = "ben" }]"#);
    for client in [&token, &east, &otto] {
        client.get("/api/auth/me").expect(200);
    }

    let policy = r#"resellers = [{ name = "Acme East", parent = "" }]
        users = [{ username = "pup", admin = "ben" }]"#;
    let planned = server.run(&["plan", &server.file("plan.toml", policy)]).stderr;
    assert!(planned.contains("east rises") && planned.contains("set by ada"), "{planned}");
    assert!(server.run(&["apply", &server.file("plan.toml", policy)]).stderr.contains("pup rises"));
    Client::of(&server, "olga").patch("/api/v1/users/otto", json!({"admin": null})).expect(200);
    for client in [&token, &east, &otto] {
        client.get("/api/auth/me").expect(401);
    }
}

#[test]
fn an_account_that_outgrows_whoever_set_its_password_is_flagged_until_that_is_cleared() {
    let server = company();
    let ((session, token), root) = (adas_puppet(&server), server.sign_in("olga"));
    let page = root.path_of("/users", "pup");
    root.open(&page).hides("was set by");
    // Whoever knows the password can change it, so that clears nothing.
    let form = session.open("/account").form("Change password").set("current_password", PASSWORD);
    form.set("new_password", "another long passphrase").submit().expect(303);

    server.apply(r#"users = [{ username = "pup", roles = ["support", "Extra"] }]"#);
    server.sign_in("ada").post(&format!("{page}/sign-in/clear"), &[]).shows("nothing to clear");
    root.open(&page)
        .shows("password of pup was set by ada")
        .click("Clear")
        .form("Clear them")
        .submit()
        .expect(303);
    root.open(&page).hides("was set by");
    server.visitor().log_in("pup", "another long passphrase").expect(422);
    token.get("/api/auth/me").expect(401);
}

#[test]
fn a_password_reset_revokes_tokens_unless_told_not_to() {
    let server = company();
    let root = server.sign_in("olga");
    let survives = |reset: &dyn Fn()| {
        let token = Client::of(&server, "otto");
        reset();
        token.get("/api/auth/me").status == 200
    };
    let form = || user_form(&root, "otto", "edit", "Save");
    let command = |flags: &[&str]| {
        let arguments = [&["user", "set-password", "otto", "--password-stdin"], flags].concat();
        server.run_with_input(&arguments, PASSWORD).ok();
    };
    assert!(survives(&|| drop(form().set("full_name", "Otto").submit().expect(303))));
    assert!(!survives(&|| drop(form().set("password", PASSWORD).submit().expect(303))));
    assert!(survives(&|| drop(
        form().set("password", PASSWORD).set("revoke_tokens", "false").submit().expect(303)
    )));
    assert!(!survives(&|| drop(
        user_form(&root, "otto", "sign-in/link", "Make link").submit().expect(200)
    )));
    assert!(survives(&|| command(&[])));
    assert!(!survives(&|| command(&["--revoke-tokens"])));
}

#[test]
fn reactivating_staff_is_giving_them_all_that_they_hold() {
    let server = company();
    server.apply(
        r#"resellers = [{ name = "Acme", active = false }, { name = "Apex", active = false }]
        users = [
          { username = "strong", type = "support", admin = "ada", roles = ["Extra"], active = false },
          { username = "plain", type = "support", admin = "ada", active = false },
          { username = "east", roles = ["reseller", "Extra"] },
        ]"#,
    );
    let (ada, on) = (Client::of(&server, "ada"), json!({"active": true}));
    for path in ["users/strong", "resellers/Acme"] {
        ada.patch(&format!("/api/v1/{path}"), on.clone()).expect(403).shows("would gain maps.view");
    }
    assert_eq!(server.answer(&["strong", "maps.view"]), "deny (inactive)");
    for path in ["users/plain", "resellers/Apex"] {
        ada.patch(&format!("/api/v1/{path}"), on.clone()).expect(200);
    }
}

#[test]
fn only_root_stops_requiring_a_second_factor_of_root() {
    let server = company();
    server.ok(&["settings", "set", "security.require_mfa", "root"]);
    let ben = server.sign_in("ben");
    let set = |types: &str| {
        ben.open("/settings/security").form("Save").set("security.require_mfa", types).submit()
    };
    set("support").expect(403).shows("Only root");
    set("root, support").expect(303);
}

#[test]
fn a_promotion_removes_the_notification_targets_that_an_earlier_holder_added() {
    let server = company();
    let (_, token) = adas_puppet(&server);
    // Nothing listens there, and nothing is sent.
    server.ok(&["settings", "set", "notifications.apprise_url", "http://127.0.0.1:9"]);
    let targets = json!({"sources": [], "apprise": ["ntfy://kept-by-ada"]});
    token.send("PUT", "/api/v1/me/alerts", &targets).expect(200).shows("kept-by-ada");
    server.apply(r#"users = [{ username = "pup", admin = "" }]"#);
    Client::of(&server, "pup").get("/api/v1/me/alerts").expect(200).hides("kept-by-ada");
}
