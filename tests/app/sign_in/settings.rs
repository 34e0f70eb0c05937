use super::cast::*;
use super::stored::{audited, state};
use crate::support::Server;

const SECTIONS: [(&str, &str, &str); 4] = [
    ("general", "general.company", "Northwind"),
    ("security", "security.session_idle_minutes", "45"),
    ("email", "email.username", "postmaster"),
    ("sso", "sso.label", "Northwind ID"),
];

fn get(server: &Server, key: &str) -> String {
    server.ok(&["settings", "get", key]).trim_end().into()
}

fn give_sam(server: &Server, codes: &[String]) {
    server.apply(&format!(
        "roles = [{{ name = 'clerk', allow = {codes:?} }}]
         users = [{{ username = 'sam', roles = ['clerk'] }}]"
    ));
}

#[test]
fn the_pages_and_the_command_line_show_each_others_changes() {
    let server = company();
    let root = server.sign_in("root");
    for (section, key, value) in SECTIONS {
        let form = || root.open(&format!("/settings/{section}")).form("Save");
        form().set(key, value).submit().follow().shows("Saved the settings");
        assert_eq!(get(&server, key), value);
        assert_eq!(audited(&server, "root", key), 1);

        let old_tab = form();
        set(&server, key, "60");
        old_tab.submit().expect(409);
        assert_eq!(form().value(key), "60");
    }
}

#[test]
fn each_section_has_its_own_view_permission_which_changes_and_tests_nothing() {
    let server = company();
    let sam = server.sign_in("sam");
    for (section, key, value) in SECTIONS {
        give_sam(&server, &[format!("settings.{section}.view")]);
        for (other, ..) in SECTIONS {
            sam.get(&format!("/settings/{other}")).expect(if other == section { 200 } else { 403 });
        }
        let (page, before) = (sam.open("/settings"), state(&server));
        assert_eq!(page.texts("main button.primary"), [""; 0]);
        sam.post(&format!("/settings/{section}"), &[(key, value)]).expect(403);
        if ["email", "sso"].contains(&section) {
            sam.post(&format!("/settings/{section}/test"), &[("to", "sam@example.com")])
                .expect(403);
        }
        assert_eq!(state(&server), before);
    }
}

#[test]
fn an_edit_permission_reaches_its_own_section_and_no_other() {
    let server = company();
    let sam = server.sign_in("sam");
    for (section, key, value) in &SECTIONS[..2] {
        give_sam(&server, &["view", "edit"].map(|verb| format!("settings.{section}.{verb}")));
        let form = sam.open(&format!("/settings/{section}")).form("Save").set(key, value);
        form.forge("email.username", "sam").submit().expect(303);
        assert_eq!([get(&server, key), get(&server, "email.username")], [value, ""]);
    }
}

#[test]
fn one_bad_value_saves_nothing() {
    let server = company();
    let (root, before) = (server.sign_in("root"), state(&server));
    let form = root.open("/settings/sso").form("Save").set("sso.label", "Northwind ID");
    for (key, value) in [
        ("sso.issuer", "http://id.example.com"),
        ("sso.role_mapping", "owners = root"),
        ("sso.role_mapping", "owners"),
        ("sso.new_account_type", "root"),
        ("sso.new_account_admin", "sam"),
    ] {
        let page = form.clone().set(key, value).submit().expect(422);
        assert_eq!(page.form("Save").value("sso.label"), "Northwind ID");
        assert_eq!(server.run(&["settings", "set", key, value]).code, 2);
    }
    let misspelt = server.run(&["settings", "get", "general.timezone"]);
    assert!(misspelt.code == 2 && misspelt.stderr.contains("general.time_zone"));
    assert_eq!(state(&server), before);
}

#[test]
fn a_secret_is_never_shown_again_and_stays_until_it_is_removed() {
    let server = company();
    let root = server.sign_in("root");
    for (path, key) in
        [("/settings/email", "email.password"), ("/settings/sso", "sso.client_secret")]
    {
        let form = || root.open(path).form("Save");
        form().set(key, "hush-hush").submit().follow().shows("One is stored").hides("hush-hush");
        assert_eq!(get(&server, key), "(set)");
        let before = state(&server);
        form().submit().expect(303);
        assert_eq!(state(&server), before);
        form().set(&format!("{key}.remove"), "true").submit().expect(303);
        assert_eq!(get(&server, key), "");
    }
}
