//! The role editor, the matrix of roles, and choosing a reseller's group.

use super::reading::*;
use crate::support::{Browser, Form, Install, Server};

fn with_presets(presets: &[&str]) -> (Server, Browser) {
    let install = Install::with(
        r#"roles = [{ name = "WIDE", allow = ["subscribers.view_all", "transactions.view_all", "sessions.view_all"] }]
        users = [{ username = "root", type = "root" }, { username = "ada", type = "admin" }]"#,
    );
    presets.iter().for_each(|preset| drop(install.ok(&["preset", "add", preset])));
    let server = Server::start(install, &[]);
    let root = server.sign_in("root");
    (server, root)
}

fn new_reseller(who: &Browser, group: &str) -> Form {
    let form = who.open("/resellers/new").form("Add reseller");
    form.set("name", "Acme").set("login.username", "acme").set("group", group)
}

#[test]
fn unsaved_states_outlast_each_search_and_all_reads_leaves_out_the_dangerous_ones() {
    let (server, root) = with_presets(&["isp", "hosting", "game-hosting", "mesh"]);
    let editor = root.open("/permissions/new");
    assert!(editor.texts(".editor fieldset").is_empty());
    let found = editor.form("Search").set("name", "DESK").set("q", "audit.view").submit();
    let found = found
        .form("Search")
        .set(&state(&root, "audit.view"), "deny")
        .set("q", "subscribers.renew")
        .submit();
    let set = found
        .form("Search")
        .set(&state(&root, "subscribers.renew"), "allow")
        .set("q", "")
        .set("only_set", "true")
        .submit();
    assert_eq!(set.texts(".editor legend code"), ["subscribers.renew", "audit.view"]);
    let all = set.form("Allow all reads").submit().shows("Show the next");
    all.form("Add role").submit().follow().hides("no effect");

    server.apply(r#"users = [{ username = "sam", type = "support", roles = ["DESK"] }]"#);
    for (code, answer) in [
        ("audit.view", "deny (role_deny)"),
        ("subscribers.renew", "allow (role_allow)"),
        ("themes.read", "allow (role_allow)"),
        ("themes.write", "deny (no_grant)"),
        ("subscribers.view_all", "deny (no_grant)"),
        ("subscribers.view_password", "deny (no_grant)"),
        ("radius.serve", "deny (no_grant)"),
    ] {
        assert_eq!(server.answer(&["sam", code]), answer, "{code}");
    }
}

#[test]
fn a_narrow_group_is_reviewed_and_can_be_given_the_usual_permissions() {
    let (server, root) = with_presets(&[]);
    let review =
        new_reseller(&root, "WIDE").submit().expect(200).shows("its login has no dashboard");
    assert_eq!(review.texts("h1"), ["Add the reseller Acme with the group WIDE"]);
    let again = review.form("Add the usual reseller permissions to WIDE").submit().expect(200);
    assert_eq!(server.answer(&["acme", "dashboard.view"]), "deny (unknown_user)");
    again.hides("no dashboard").shows("permissions in the role WIDE").confirm().expect(303);
    assert_eq!(server.answer(&["acme", "dashboard.view"]), "allow (role_allow)");

    root.open(&root.path_of("/permissions", "WIDE")).shows("As its reseller's group");
    assert_eq!(root.open("/permissions?q=WIDE").texts("td.amount"), ["1"]);
}

#[test]
fn an_admin_is_offered_no_group_or_fix_beyond_her_rights() {
    let (server, root) = with_presets(&[]);
    server.apply(r#"roles = [{ name = "NARROW", allow = ["subscribers.view"] }]"#);
    let ada = server.sign_in("ada");
    ada.open("/resellers/new").hides("PARTNER");
    new_reseller(&ada, "NARROW").forge("group", "PARTNER").submit().expect(422);
    let review = new_reseller(&ada, "NARROW").submit().shows("no dashboard").hides("Add the usual");
    review.form("Confirm and save").add("takes_offer", "1").submit().expect(403);

    new_reseller(&root, "PARTNER").submit().confirm().expect(303);
    for code in ["subscribers.view_all", "subscribers.renew"] {
        assert_eq!(server.answer(&["acme", code]), "allow (role_allow)");
    }
}

#[test]
fn the_matrix_shows_a_category_where_roles_differ() {
    let (_server, root) = with_presets(&[]);
    let page = root.open("/permissions/matrix?category=Panel+%C2%B7+Subscribers&show=differences");
    let wide = page.texts("thead th").iter().position(|it| it == "WIDE").unwrap() + 1;
    let allowed = page.texts(&format!("tr:has(td.yes:nth-child({wide})) code"));
    assert_eq!(allowed, ["subscribers.view", "subscribers.view_all"]);
    page.hides("users.view").hides("radius.serve");
}
