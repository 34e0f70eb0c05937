use serde_json::json;

use super::reading::*;
use crate::integration::client::Client;
use crate::support::{Browser, Form, Install, Page, Server};

fn meshes() -> (Server, Browser) {
    let install = Install::with(
        r#"sources = [{ name = "ridge" }, { name = "harbour" }, { name = "bench" }]
        users = [
          { username = "root", type = "root" },
          { username = "ada", type = "admin" },
          { username = "nadia", type = "support", admin = "ada" },
        ]"#,
    );
    install.ok(&["preset", "add", "mesh"]);
    let server = Server::start(install, &[]);
    let root = server.sign_in("root");
    (server, root)
}

fn tab(who: &Browser) -> String {
    format!("{}/sources", who.path_of("/users", "nadia"))
}

/// With no source, it is the matrix for everywhere.
fn matrix(who: &Browser, source: &str) -> Page {
    who.open(&format!("{}?source={source}&everywhere=1", tab(who)))
}

fn rules(who: &Browser, source: &str) -> Form {
    matrix(who, source).click("Edit roles and limits").form("Save")
}

/// The value of a toggle's button in the matrix.
fn button(who: &Browser, code: &str, new: &str) -> String {
    format!("{}:{new}", state(who, code).trim_start_matches("state."))
}

fn toggle(who: &Browser, source: &str, code: &str, new: &str) -> Page {
    who.post(&format!("{}/state?source={source}", tab(who)), &[("set", &button(who, code, new))])
}

fn choose(who: &Browser, source: &str, level: &str) -> Page {
    who.post(&format!("{}/level?source={source}", tab(who)), &[("level", level)])
}

fn answers(server: &Server, code: &str) -> [String; 3] {
    ["ridge", "harbour", "bench"].map(|source| server.answer(&["nadia", code, "--source", source]))
}

#[test]
fn root_adds_and_renames_a_source_and_an_admin_only_looks() {
    let (server, root) = meshes();
    let form = root.open("/sources").click("Add source").form("Save source");
    form.clone().set("name", " RIDGE").submit().expect(409);
    let page = form.set("name", "valley").submit().follow();
    let edit = page.click("Edit").form("Save source").set("name", "vale");
    edit.set("description", "Down below").submit().follow().shows("Down below");
    assert_eq!(root.open("/sources").texts("tbody th"), ["bench", "harbour", "ridge", "vale"]);

    let (ada, before) = (server.sign_in("ada"), server.export());
    ada.open(&page.path);
    for action in
        ["/sources/new".into(), format!("{}/edit", page.path), format!("{}/delete", page.path)]
    {
        ada.post(&action, &[("name", "mine")]).expect(403);
    }
    assert_eq!(server.export(), before);
}

#[test]
fn one_account_is_admin_on_one_source_reads_a_second_and_is_blocked_from_a_third() {
    let (server, root) = meshes();
    for (source, role) in [("ridge", "admin"), ("harbour", "readonly"), ("bench", "admin")] {
        rules(&root, source).set("roles[0].role", role).submit().confirm().expect(303);
    }
    rules(&root, "bench").set("blocked", "true").submit().confirm().expect(303);

    assert_eq!(
        answers(&server, "messages.read"),
        ["allow (default)", "allow (default)", "deny (source_blocked)"]
    );
    assert_eq!(
        answers(&server, "messages.write"),
        ["allow (default)", "deny (no_grant)", "deny (source_blocked)"]
    );
    assert_eq!(server.answer(&["nadia", "messages.read"]), "deny (source_required)");
    // A role on a source gives nothing global, and the global role is still there.
    let nadia = server.sign_in("nadia");
    nadia.get("/audit").expect(403);
    nadia.open("/subscribers");

    for (source, says) in
        [("ridge", "admin on ridge"), ("harbour", "readonly on harbour"), ("bench", "Blocked")]
    {
        let shown = row(&root.open(&root.path_of("/sources", source)), "nadia");
        assert!(shown.contains(says), "{shown}");
    }
}

#[test]
fn a_cell_of_the_matrix_decides_one_flag_on_one_source() {
    let (server, root) = meshes();
    let page = matrix(&root, "ridge").hides("themes.read");
    assert_eq!(page.texts("thead th")[..5], ["Resource", "Read", "Write", "View on map", "Delete"]);
    assert!(page.texts("tbody th").iter().any(|it| it.starts_with("Channel 3")));
    let map = button(&root, "channel_3.view_on_map", "allow");
    assert!(page.attributes("td:nth-child(4) button", "value").contains(&map));
    toggle(&root, "ridge", "channel_3.view_on_map", "allow").expect(303);
    toggle(&root, "ridge", "nodes.write", "allow")
        .follow()
        .shows("has no effect: its page, nodes.read");
    toggle(&root, "ridge", "nodes.read", "allow").follow().hides("has no effect");

    assert_eq!(
        answers(&server, "channel_3.view_on_map"),
        ["allow (override_allow)", "deny (no_grant)", "deny (no_grant)"]
    );
    assert_eq!(answers(&server, "channel_3.read")[0], "deny (no_grant)");
    assert_eq!(answers(&server, "nodes.delete")[0], "deny (no_grant)");
    assert_eq!(matrix(&root, "ridge").texts(".outcome.allowed").len(), 3);
    assert!(matrix(&root, "harbour").texts(".outcome.allowed").is_empty());

    // The form of roles and limits also takes states, and leaves those that it does not name.
    let map = state(&root, "channel_3.view_on_map");
    rules(&root, "ridge").add(&map, "inherit").submit().confirm().expect(303);
    assert_eq!(answers(&server, "channel_3.view_on_map")[0], "deny (no_grant)");
    assert_eq!(answers(&server, "nodes.write")[0], "allow (override_allow)");
}

#[test]
fn the_global_scope_counts_everywhere_unless_a_source_says_otherwise() {
    let (server, root) = meshes();
    toggle(&root, "harbour", "nodes.read", "deny").expect(303);
    matrix(&root, "").shows("themes.read");
    toggle(&root, "", "nodes.read", "allow").expect(303);
    assert_eq!(
        answers(&server, "nodes.read"),
        ["allow (override_allow)", "deny (override_deny)", "allow (override_allow)"]
    );
}

#[test]
fn the_matrix_is_drawn_from_whatever_the_catalog_has() {
    let server = Server::with(
        r#"sources = [{ name = "depot" }]
        users = [{ username = "root", type = "root" }, { username = "nadia", type = "support" }]
        apps = [{ id = "farm", name = "Farm", permissions = [
          { code = "barns.read", effect = "read", per_source = true },
          { code = "barns.delete", page = "barns.read", per_source = true },
          { code = "barns.paint", page = "barns.read", per_source = true },
        ] }]"#,
    );
    let root = server.sign_in("root");
    let page = matrix(&root, "depot").hides("channel");
    for (column, code) in [(2, "barns.read"), (5, "barns.delete"), (6, "barns.paint")] {
        let controls = page.attributes(&format!("td:nth-child({column}) button"), "value");
        assert!(controls.contains(&button(&root, code, "allow")), "{code}");
    }
}

#[test]
fn an_admin_gives_nothing_on_a_source_that_she_is_blocked_from() {
    let (server, _) = meshes();
    server.apply(
        r#"roles = [{ name = "admin", allow = ["users.override"] }]
        users = [{ username = "ada", blocked_sources = ["bench"] }]"#,
    );
    let (ada, before) = (server.sign_in("ada"), server.export());
    toggle(&ada, "bench", "nodes.read", "allow").expect(403);
    toggle(&ada, "", "nodes.read", "allow").expect(403);
    rules(&ada, "bench").set("roles[0].role", "readonly").submit().expect(403);
    choose(&ada, "bench", "read-only").expect(403);
    assert_eq!(ada.open(&tab(&ada)).texts(".toggle [disabled]"), ["Admin", "Read-only"]);
    assert_eq!(server.export(), before);
    toggle(&ada, "ridge", "nodes.read", "allow").expect(303);
}

#[test]
fn deleting_a_source_says_how_many_grants_go_and_none_becomes_global() {
    let (server, root) = meshes();
    server.apply(
        r#"[[users]]
        username = "nadia"
        roles = [{ role = "admin", source = "ridge" }]
        overrides = [{ permission = "nodes.read", state = "allow", source = "ridge" }]
        [[users]]
        username = "ada"
        blocked_sources = ["ridge"]"#,
    );
    let asked = root.open(&root.path_of("/sources", "ridge")).click("Delete");
    asked.shows("3 grants").shows("2 accounts").form("Delete ridge").submit().expect(303);
    assert_eq!(answers(&server, "nodes.read")[0], "deny (unknown_source)");

    server.apply(r#"sources = [{ name = "ridge" }]"#);
    assert_eq!(answers(&server, "nodes.read"), ["deny (no_grant)"; 3]);
    assert_eq!(server.answer(&["ada", "nodes.read", "--source", "ridge"]), "allow (default)");
}

#[test]
fn read_only_takes_the_writes_from_an_admin_and_the_role_alone_is_flagged() {
    let (server, root) = meshes();
    server.apply(r#"users = [{ username = "nadia", roles = ["admin"] }]"#);
    let review = rules(&root, "ridge").set("roles[0].role", "readonly").submit().expect(200);
    assert_eq!(review.texts("h1"), ["Give nadia the role readonly on ridge"]);
    let saved = review.shows("limits nothing").confirm().follow();
    assert!(saved.texts("#notices .warning")[0].contains("limits nothing"));
    assert_eq!(answers(&server, "nodes.write")[0], "allow (default)");

    // It replaces a custom rule, and so is reviewed.
    choose(&root, "ridge", "read-only")
        .shows("would lose access")
        .confirm()
        .follow()
        .hides("limits nothing");
    assert_eq!(
        answers(&server, "nodes.write"),
        ["deny (source_read_only)", "allow (default)", "allow (default)"]
    );
    assert_eq!(answers(&server, "nodes.read")[0], "allow (default)");
    toggle(&root, "ridge", "nodes.delete", "allow")
        .follow()
        .shows("no effect: nadia is limited to reading");
    assert_eq!(answers(&server, "nodes.delete")[0], "deny (source_read_only)");
}

#[test]
fn each_level_replaces_the_last_and_can_be_undone() {
    let (server, root) = meshes();
    let both = || ["nodes.read", "nodes.write"].map(|code| answers(&server, code)[0].clone());
    for (level, read, write) in [
        ("admin", "allow (default)", "allow (default)"),
        ("blocked", "deny (source_blocked)", "deny (source_blocked)"),
        ("everywhere", "deny (no_grant)", "deny (no_grant)"),
        ("read-only", "allow (default)", "deny (source_read_only)"),
    ] {
        let before = both();
        choose(&root, "ridge", level).follow().form("Undo").submit().expect(303);
        assert_eq!(both(), before);
        let page = choose(&root, "ridge", level).follow();
        assert_eq!(
            page.attributes("[aria-pressed=true]", "value"),
            ["everywhere", "everywhere", level]
        );
        assert_eq!(both(), [read, write]);
    }
}

#[test]
fn a_limit_travels_in_the_policy_file_and_the_api_and_lifting_it_is_giving() {
    let (server, _) = meshes();
    server.apply(
        r#"roles = [{ name = "admin", allow = ["users.override"] }]
        users = [
          { username = "ada", read_only_sources = ["ridge"] },
          { username = "nadia", roles = ["admin"], read_only_sources = ["ridge", "bench"], blocked_sources = ["bench"] },
        ]"#,
    );
    assert!(server.apply(&server.export()).ends_with("0 to add, 0 to change\n"));
    let (ada, path) = (Client::of(&server, "ada"), "/api/v1/users/nadia");
    let nadia = ada.read(path);
    assert_eq!(
        [&nadia["read_only_sources"], &nadia["blocked_sources"]],
        [&json!(["bench", "ridge"]), &json!(["bench"])]
    );
    ada.patch(path, nadia).expect(200);
    ada.patch(path, json!({ "read_only_sources": ["bench"] })).expect(403);
    ada.patch(path, json!({ "read_only_sources": ["ridge", "nowhere"] })).expect(422);
    ada.patch(path, json!({ "blocked_sources": [] })).expect(200);
    assert_eq!(
        answers(&server, "nodes.write"),
        ["deny (source_read_only)", "allow (default)", "deny (source_read_only)"]
    );
}
