use super::reading::*;
use crate::support::{Browser, Install, Page, Server};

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

fn matrix(who: &Browser, source: &str) -> Page {
    who.open(&format!("{}/sources?source={source}", who.path_of("/users", "nadia")))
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
        matrix(&root, source)
            .form("Save")
            .set("roles[0].role", role)
            .submit()
            .confirm()
            .expect(303);
    }
    matrix(&root, "bench").form("Save").set("blocked", "true").submit().confirm().expect(303);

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
    let map = state(&root, "channel_3.view_on_map");
    assert!(page.attributes("td:nth-child(4) select", "name").contains(&map));
    let form = page.form("Save").set(&map, "allow").set(&state(&root, "nodes.read"), "allow");
    form.set(&state(&root, "nodes.write"), "allow").submit().confirm().expect(303);

    assert_eq!(
        answers(&server, "channel_3.view_on_map"),
        ["allow (override_allow)", "deny (no_grant)", "deny (no_grant)"]
    );
    assert_eq!(answers(&server, "channel_3.read")[0], "deny (no_grant)");
    assert_eq!(answers(&server, "nodes.delete")[0], "deny (no_grant)");
    assert_eq!(matrix(&root, "ridge").texts(".outcome.allowed").len(), 3);
    assert!(matrix(&root, "harbour").texts(".outcome.allowed").is_empty());

    // Saving a filtered matrix leaves the hidden rows alone.
    matrix(&root, "ridge&q=channel_3")
        .form("Save")
        .set(&map, "inherit")
        .submit()
        .confirm()
        .expect(303);
    assert_eq!(answers(&server, "channel_3.view_on_map")[0], "deny (no_grant)");
    assert_eq!(answers(&server, "nodes.write")[0], "allow (override_allow)");
}

#[test]
fn the_global_scope_counts_everywhere_unless_a_source_says_otherwise() {
    let (server, root) = meshes();
    let nodes = state(&root, "nodes.read");
    matrix(&root, "harbour").form("Save").set(&nodes, "deny").submit().expect(303);
    matrix(&root, "")
        .shows("themes.read")
        .form("Save")
        .set(&nodes, "allow")
        .submit()
        .confirm()
        .expect(303);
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
        let controls = page.attributes(&format!("td:nth-child({column}) select"), "name");
        assert!(controls.contains(&state(&root, code)), "{code}");
    }
}

#[test]
fn an_admin_gives_nothing_on_a_source_that_she_is_blocked_from() {
    let (server, root) = meshes();
    server.apply(
        r#"roles = [{ name = "admin", allow = ["users.override"] }]
        users = [{ username = "ada", blocked_sources = ["bench"] }]"#,
    );
    let (ada, before, nodes) = (server.sign_in("ada"), server.export(), state(&root, "nodes.read"));
    for (source, field, value) in [
        ("bench", nodes.as_str(), "allow"),
        ("bench", "roles[0].role", "readonly"),
        ("", &nodes, "allow"),
    ] {
        matrix(&ada, source).form("Save").set(field, value).submit().expect(403);
    }
    assert_eq!(server.export(), before);
    matrix(&ada, "ridge").form("Save").set(&nodes, "allow").submit().confirm().expect(303);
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
