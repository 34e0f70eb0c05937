use super::reading::*;
use crate::support::{Browser, Page, Server};

/// Olga's override makes the role DESK irrelevant to whether she reads the audit trail.
fn desk() -> (Server, Browser) {
    let server = Server::with(
        r#"roles = [{ name = "DESK", allow = ["audit.view"] }, { name = "NARROW", allow = ["subscribers.view"] }]
        resellers = [{ name = "Acme" }, { name = "North", parent = "Acme" }]
        users = [
          { username = "root", type = "root" },
          { username = "dina", type = "support", roles = ["DESK"] },
          { username = "olga", type = "support", roles = ["DESK"], overrides = [{ permission = "audit.view", state = "allow" }] },
          { username = "acme", type = "reseller", reseller = "Acme" },
          { username = "north", type = "reseller", reseller = "North" },
          { username = "sam", type = "subscriber", reseller = "Acme" },
        ]"#,
    );
    let root = server.sign_in("root");
    (server, root)
}

/// The names that the counts of gainers and of losers open into.
fn affected(review: &Page) -> [String; 2] {
    ["gain", "lose"].map(|side| {
        let shown = review
            .texts(&format!(".impact.{side} > details > p, .impact.{side} > strong"))
            .concat();
        shown.replace(&format!(" would {side} access"), "")
    })
}

fn tree(root: &Browser) -> Page {
    root.open("/settings/permissions?role=DESK&q=audit.view")
}

#[test]
fn a_roles_edit_waits_for_a_look_at_who_gains_and_loses() {
    let (server, root) = desk();
    let before = server.export();
    let form = root.open(&root.path_of("/permissions", "DESK")).click("Edit").form("Save");
    let (audit, catalog) = (state(&root, "audit.view"), state(&root, "catalog.view"));
    let review = form.set(&audit, "inherit").set(&catalog, "allow").submit();
    let review = review.shows("2 accounts would gain").shows("dina would lose");
    assert_eq!(affected(&review), ["dina, olga", "dina"]);

    assert_eq!(review.form("Back to the form").submit().form("Save").value(&catalog), "allow");
    assert_eq!(server.export(), before);
    review.confirm().expect(303);
    assert_eq!(server.answer(&["dina", "audit.view"]), "deny (no_grant)");
    assert_eq!(server.answer(&["dina", "catalog.view"]), "allow (role_allow)");
}

#[test]
fn a_review_that_was_overtaken_saves_nothing() {
    let (server, root) = desk();
    let form = root.open(&root.path_of("/permissions", "DESK")).click("Edit").form("Save");
    let review = form.set(&state(&root, "catalog.view"), "allow").submit();
    server.apply(r#"roles = [{ name = "DESK", allow = [] }]"#);
    let before = server.export();
    review.confirm().expect(409);
    assert_eq!(server.export(), before);
}

#[test]
fn a_reset_and_a_whole_category_are_reviewed() {
    let (server, root) = desk();
    let review = tree(&root).click("Reset to defaults").form("Reset DESK").submit();
    assert_eq!(affected(&review), ["", "dina"]);
    assert_eq!(server.answer(&["dina", "audit.view"]), "allow (role_allow)");
    review.confirm().expect(303);
    assert_eq!(server.answer(&["dina", "audit.view"]), "deny (no_grant)");

    let review = root.open("/settings/permissions?role=DESK").form("Allow all").submit();
    assert_eq!(affected(&review), ["dina, olga", ""]);
    review.confirm().expect(303);
    assert_eq!(server.answer(&["dina", "dashboard.view"]), "allow (role_allow)");
}

#[test]
fn a_new_group_is_reviewed_down_to_the_sub_resellers() {
    let (server, root) = desk();
    let form = root.open(&root.path_of("/resellers", "Acme")).click("Edit").form("Save");
    let review = form.set("group", "NARROW").submit().shows("subscribers.renew");
    assert_eq!(affected(&review), ["", "acme, north"]);
    assert_eq!(server.answer(&["north", "subscribers.renew"]), "allow (default)");
    review.confirm().expect(303);
    assert_eq!(server.answer(&["north", "subscribers.renew"]), "deny (reseller_cap)");
}

#[test]
fn an_accounts_new_roles_are_reviewed_and_a_new_name_is_not() {
    let (server, root) = desk();
    let form = || root.open(&root.path_of("/users", "dina")).click("Edit").form("Save");
    form().set("full_name", "Dina Roy").submit().expect(303);
    let review = form().set("roles[0].role", "NARROW").submit();
    assert_eq!(review.texts(".impact.gain code"), ["subscribers.view"]);
    assert_eq!(review.texts(".impact.lose code"), ["audit.view"]);
    review.confirm().expect(303);
    assert_eq!(server.answer(&["dina", "subscribers.view"]), "allow (role_allow)");
}

#[test]
fn a_plan_says_who_gains_and_loses_and_changes_nothing() {
    let (server, _) = desk();
    let before = server.export();
    let file = server.file("next.toml", r#"roles = [{ name = "DESK", allow = ["catalog.view"] }]"#);
    let plan = server.ok(&["plan", &file]);
    let ending = "2 accounts would gain access:\n    catalog.view (2): dina, olga\n\
        1 account would lose access:\n    audit.view (1): dina\n0 to add, 1 to change\n";
    assert!(plan.replace(" and ", ", ").ends_with(ending), "{plan}");
    assert_eq!(server.export(), before);
}

#[test]
fn a_toggle_is_one_click_says_whom_it_affected_and_can_be_undone() {
    let (server, root) = desk();
    let (dina, before) = (server.sign_in("dina"), server.export());
    let node = format!("#node-{}", id_of(&root, "audit.view"));
    for with_script in [false, true] {
        let mut form = tree(&root).form_within(&node, "Deny");
        if with_script {
            form.browser = root.with_htmx();
        }
        let answer = if with_script { form.submit() } else { form.submit().follow() };
        let answer = answer.expect(200).shows("1 account lost access: dina.");
        dina.get("/audit").expect(403);
        answer.form("Undo").submit();
        dina.open("/audit");
        assert_eq!(server.export(), before);
    }
}
