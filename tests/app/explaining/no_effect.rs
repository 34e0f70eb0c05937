//! A grant that does nothing says so wherever it is saved or listed.

use serde_json::json;

use crate::integration::client::Client;
use crate::support::{Browser, Form, Install, Server};

const FEATURE: &str = "noc.maps.edit";

fn panel() -> (Server, Browser) {
    let install = Install::with(
        r#"apps = [{ id = "noc", name = "NOC", permissions = [
          { code = "noc.maps.view", title = "View maps", effect = "read" },
          { code = "noc.maps.edit", title = "Edit maps", page = "noc.maps.view" },
        ] }]
        roles = [{ name = "VIEWER", allow = ["noc.maps.view"] }, { name = "NO-MAPS", deny = ["noc.maps.view"] }]
        users = [{ username = "root", type = "root" }, { username = "sam", type = "support" }]"#,
    );
    let server = Server::start(install, &[]);
    let root = server.sign_in("root");
    (server, root)
}

fn for_a_week(root: &Browser) -> Form {
    let page = root.open(&root.path_of("/users", "sam")).click("Add override");
    page.form("Save for 7 days").set("permission", FEATURE)
}

fn in_days(days: i64) -> String {
    (chrono::Utc::now() + chrono::TimeDelta::days(days)).to_rfc3339()
}

#[test]
fn a_feature_for_a_week_brings_its_page_and_both_are_extended() {
    let (server, root) = panel();
    let tab = for_a_week(&root)
        .submit()
        .follow()
        .shows("Its page, noc.maps.view, is allowed")
        .hides("no effect");
    let after = |days| {
        ["noc.maps.view", FEATURE].map(|code| server.answer(&["sam", code, "--at", &in_days(days)]))
    };
    assert_eq!(after(6), ["allow (override_allow)"; 2]);
    assert_eq!(after(8), ["deny (no_grant)"; 2]);

    let edit =
        tab.attributes(&format!("[aria-label='Edit the override of {FEATURE}']"), "href").remove(0);
    root.open(&edit)
        .form("Extend by 7 days")
        .set("reason", "Longer outage")
        .submit()
        .follow()
        .shows("Longer outage");
    assert_eq!(after(13), ["allow (override_allow)"; 2]);
    assert_eq!(after(15), ["deny (no_grant)"; 2]);
    assert_eq!(root.open(&edit).form("Save override").value("reason"), "Longer outage");
}

#[test]
fn without_its_page_it_is_flagged_and_the_fix_works() {
    let (server, root) = panel();
    let tab = for_a_week(&root).set("with_page", "false").submit().follow();
    assert!(tab.texts("#notices .success, td .good").is_empty());
    assert!(
        tab.texts("#notices .warning")[0]
            .contains("has no effect: its page, noc.maps.view, is denied")
    );
    root.open(&root.path_of("/users", "sam")).shows("Allow: no effect");
    let api = Client::of(&server, "root");
    assert!(api.read("/api/v1/users/sam")["warnings"][0].as_str().unwrap().contains("no effect"));

    tab.click("Allow its page too").form("Save override").submit().follow().hides("no effect");
    assert_eq!(server.answer(&["sam", FEATURE]), "allow (override_allow)");
    assert_eq!(server.answer(&["sam", "noc.maps.view", "--at", &in_days(8)]), "deny (no_grant)");
    assert_eq!(api.read("/api/v1/users/sam")["warnings"], json!([]));
}

#[test]
fn a_page_that_is_denied_on_purpose_is_not_allowed_in_passing() {
    let (server, root) = panel();
    server.apply(r#"users = [{ username = "sam", roles = ["NO-MAPS"] }]"#);
    for_a_week(&root).submit().follow().shows("has no effect");
    assert_eq!(server.answer(&["sam", "noc.maps.view"]), "deny (role_deny)");
}

#[test]
fn a_page_that_expires_first_is_flagged_ahead() {
    let (server, root) = panel();
    server.apply(&format!(
        r#"users = [{{ username = "sam", roles = [{{ role = "VIEWER", expires = "{}" }}] }}]"#,
        in_days(2)
    ));
    for_a_week(&root).set("with_page", "false").submit().follow().shows("has no effect from 20");
    for_a_week(&root).submit().follow().hides("no effect");
    assert_eq!(server.answer(&["sam", FEATURE, "--at", &in_days(6)]), "allow (override_allow)");
}

#[test]
fn plan_apply_the_api_and_the_roles_page_name_a_feature_without_its_page() {
    let (server, root) = panel();
    let file = server.file(
        "policy.toml",
        r#"roles = [{ name = "EDITOR", allow = ["noc.maps.edit"] }]
        users = [{ username = "sam", roles = ["EDITOR"] }]"#,
    );
    for command in ["plan", "apply"] {
        let warnings = server.run(&[command, &file]).stderr;
        assert!(
            warnings.contains("In the role EDITOR: Allowing noc.maps.edit has no effect"),
            "{warnings}"
        );
        assert!(warnings.contains("For sam: The role EDITOR has no effect"), "{warnings}");
    }
    let role = Client::of(&server, "root").read("/api/v1/roles/EDITOR");
    assert!(role["warnings"][0].as_str().unwrap().contains("Allow noc.maps.view too"));

    let editor = root.open(&root.path_of("/permissions", "EDITOR")).click("Allow their pages too");
    let review = editor.form("Save").submit().shows("Allow “View maps” in the role EDITOR");
    review.confirm().follow().hides("no effect");
    assert_eq!(server.answer(&["sam", FEATURE]), "allow (role_allow)");
}

#[test]
fn warnings_say_when_they_stop_short() {
    let (server, _) = panel();
    let warnings_for = |roles: usize| {
        let role = |n| format!("[[roles]]\nname = 'R{n}'\nallow = ['{FEATURE}']\n");
        let file = server.file("policy.toml", (0..roles).map(role).collect::<String>());
        let warnings = server.run(&["plan", &file]).stderr;
        (warnings.matches("In the role").count(), warnings.contains("Only 100 are listed"))
    };
    assert_eq!(warnings_for(100), (100, false));
    assert_eq!(warnings_for(101), (100, true));
}

#[test]
fn words_that_are_not_a_code_ask_which_permission_was_meant() {
    let (server, root) = panel();
    let asked = for_a_week(&root).set("permission", "maps").submit().expect(422);
    assert_eq!(asked.attributes("[name=permission]", "value"), ["noc.maps.view", FEATURE]);
    for_a_week(&root).set("permission", "view maps").submit().expect(303);
    assert_eq!(server.answer(&["sam", "noc.maps.view"]), "allow (override_allow)");
}

#[test]
fn a_week_survives_a_question_and_replaces_nothing_longer_unasked() {
    let (server, root) = panel();
    let asked = for_a_week(&root).set("permission", "maps").submit().expect(422);
    asked.form("Save override").set("permission", FEATURE).submit().follow().shows("Until ");
    assert_eq!(server.answer(&["sam", FEATURE, "--at", &in_days(8)]), "deny (no_grant)");

    let tab = root.open(&format!("{}/permissions", root.path_of("/users", "sam")));
    let deletion = tab.click(&format!("Delete the override of {FEATURE}"));
    deletion.form("Delete override").submit().expect(303);
    assert_eq!(server.answer(&["sam", "noc.maps.view"]), "deny (no_grant)");

    server.apply(&format!(
        "users = [{{ username = 'sam', overrides = [{{ permission = '{FEATURE}', state = 'deny' }}] }}]"
    ));
    let warned = for_a_week(&root).submit().expect(409).shows("longer override already");
    assert_eq!(server.answer(&["sam", FEATURE]), "deny (override_deny)");
    warned.form("Save override").set("replace", "true").submit().expect(303);
    assert_eq!(server.answer(&["sam", FEATURE]), "allow (override_allow)");
}

#[test]
fn a_role_on_a_source_that_a_group_voids_is_flagged() {
    let (server, _) = panel();
    server.apply(
        "sources = [{ name = 'north' }]
         resellers = [{ name = 'Acme', group = 'VIEWER' }]
         users = [{ username = 'acme', type = 'reseller', reseller = 'Acme', roles = [{ role = 'admin', source = 'north' }] }]",
    );
    Client::of(&server, "root").get("/api/v1/users/acme").shows("admin on north has no effect");
}

#[test]
fn a_tokens_scope_takes_a_typed_title() {
    let (_server, root) = panel();
    let form = root.open("/account/tokens/new").form("Add another permission");
    let again = form.set("name", "maps").set("scope", "view maps").submit();
    assert_eq!(again.attributes("[name=scope][checked]", "value"), ["noc.maps.view"]);
}
