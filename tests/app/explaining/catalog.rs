use super::reading::*;
use crate::support::{Browser, Page, Server};

const PEOPLE: &str = r#"
roles = [{ name = "admin", allow = ["catalog.edit"] }]
users = [
  { username = "root", type = "root" },
  { username = "ada", type = "admin" },
  { username = "zed", type = "admin" },
  { username = "sue", type = "support" },
]"#;

const READ: &str = r#"{ code = "wiki.read", title = "Read the wiki", description = "Leaf through articles.", effect = "read", default_for = ["admin"] }"#;
const EDIT: &str = r#"{ code = "wiki.edit", page = "wiki.read" }"#;
const GRANTS: &str = r#"
roles = [{ name = "WRITER", allow = ["wiki.read", "wiki.edit"] }]
users = [{ username = "sue", roles = ["WRITER"], overrides = [{ permission = "wiki.read", state = "allow" }] }]"#;

fn manifest(app: &str, permissions: &[&str]) -> String {
    format!("[[apps]]\nid = {app:?}\nname = \"Wiki\"\npermissions = [{}]", permissions.join(", "))
}

fn upload(who: &Browser, text: &str) -> Page {
    let form = who.open("/catalog").click("Upload a manifest").form("Preview");
    form.submit_with_file("file", "app.toml", text.as_bytes())
}

#[test]
fn a_manifest_is_previewed_loaded_audited_and_searchable() {
    let server = Server::with(PEOPLE);
    let (root, before) = (server.sign_in("root"), server.export());
    let preview = upload(&root, &manifest("wiki", &[READ, EDIT]));
    let preview =
        preview.shows("adds 2 permissions").shows("wiki.read, wiki.edit").shows("would gain");
    assert_eq!(server.export(), before);
    preview.confirm().follow().shows("Loaded Wiki");

    assert_eq!(server.answer(&["ada", "wiki.read"]), "allow (default)");
    root.open("/audit?action=create&target=wiki").shows("wiki.edit");
    assert_eq!(root.open("/catalog?app=wiki").texts("tbody code"), ["wiki.read", "wiki.edit"]);
    let page =
        root.open("/catalog?q=LEAF+through").click("Read the wiki").shows("Leaf through articles.");
    page.click("wiki.edit").shows("Feature of");
}

#[test]
fn a_code_that_goes_is_retired_and_its_grants_return_with_it() {
    let server = Server::with(PEOPLE);
    let (root, first) = (server.sign_in("root"), manifest("wiki", &[READ, EDIT]));
    server.apply(&first);
    server.apply(GRANTS);
    let second = manifest("wiki", &[&READ.replace("Leaf", "Look"), r#"{ code = "wiki.export" }"#]);
    let preview = upload(&root, &second)
        .shows("adds 1 permission")
        .shows("changes 1 permission")
        .shows("retires 1 permission");
    assert!(preview.texts(".impact.lose").concat().contains("sue"), "{}", preview.text());
    preview.confirm().expect(303);
    assert_eq!(server.answer(&["sue", "wiki.edit"]), "deny (unknown_permission)");
    root.open("/catalog?app=wiki").hides("wiki.edit");

    upload(&root, &first).confirm().expect(303);
    assert_eq!(server.answer(&["sue", "wiki.edit"]), "allow (role_allow)");
}

#[test]
fn removing_an_app_takes_its_grants_for_good() {
    let server = Server::with(PEOPLE);
    let (root, wiki) = (server.sign_in("root"), manifest("wiki", &[READ, EDIT]));
    server.apply(&wiki);
    server.apply(GRANTS);
    let asked = root.open("/catalog/apps").click("Remove").shows("2 permissions");
    asked.form("Remove Wiki").submit().shows("sue").confirm().expect(303);
    root.open("/audit?action=delete").shows("wiki");

    server.apply(&wiki);
    assert_eq!(server.answer(&["sue", "wiki.read"]), "deny (no_grant)");
    let before = server.export();
    root.post("/catalog/apps/panel/remove", &[]).expect(409);
    assert_eq!(server.export(), before);
}

#[test]
fn a_duplicate_or_malformed_code_is_refused_by_name() {
    let server = Server::with(PEOPLE);
    let (root, before) = (server.sign_in("root"), server.export());
    for (entry, named) in [
        (READ, "wiki.read"),
        (r#"{ code = "users.view" }"#, "users.view"),
        (r#"{ code = "wiki edit!" }"#, "wiki edit!"),
        (r#"{ code = "wiki.edit", page = "wiki.raed" }"#, "wiki.raed"),
        (r#"{ code = "wiki.edit", efect = "read" }"#, "efect"),
    ] {
        let problems =
            upload(&root, &manifest("wiki", &[READ, entry])).expect(422).texts(".problems");
        assert!(problems.concat().contains(named), "{problems:?}");
    }
    for other in [
        &manifest("panel", &[]),
        "",
        "not toml",
        r#"users = [{ username = "eve", type = "root" }]"#,
    ] {
        upload(&root, other).expect(422);
    }
    assert_eq!(server.export(), before);
}

#[test]
fn an_admin_registers_a_plugin_but_only_under_its_own_name() {
    let server = Server::with(PEOPLE);
    let (ada, zed) = (server.sign_in("ada"), server.sign_in("zed"));
    let json = r#"{"apps": [{"id": "wiki", "permissions": [{"code": "PLUGIN_WIKI_READ"}, {"code": "wiki.edit"}]}]}"#;
    ada.open("/catalog/upload")
        .form("Preview")
        .set("manifest", json)
        .submit()
        .confirm()
        .expect(303);
    permission(&ada, "PLUGIN_WIKI_READ");

    let before = server.export();
    upload(&ada, &manifest("wiki", &[r#"{ code = "nas.delete" }"#]))
        .expect(403)
        .shows("nas.delete");
    upload(&ada, &manifest("users", &[r#"{ code = "users.purge" }"#])).expect(403);
    upload(&zed, &manifest("wiki", &[])).expect(403);
    zed.post("/catalog/apps/wiki/remove", &[]).expect(404);
    ada.post("/catalog/presets/mesh", &[]).expect(403);
    server.sign_in("sue").post("/catalog/upload", &[("manifest", json)]).expect(403);
    assert_eq!(server.export(), before);
}

#[test]
fn a_default_that_skips_admin_draws_a_warning() {
    let server = Server::with(PEOPLE);
    let wiki = manifest("wiki", &[&READ.replace("admin", "support")]);
    upload(&server.sign_in("root"), &wiki).shows("admins cannot create such accounts");
}
