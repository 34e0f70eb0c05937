use super::company::{changes_nothing, company, edit, last_segment, permission_id};
use crate::support::{Browser, Form, Page};

/// The tree, at the category with this name.
fn category(browser: &Browser, role: &str, name: &str) -> Page {
    browser.open(&format!("/settings/permissions?role={role}&app=panel&category={name}"))
}

pub fn toggle(browser: &Browser, role: &str, code: &str, state: &str) -> Form {
    let page = browser.open(&format!("/settings/permissions?role={role}&q={code}"));
    page.form_within(&format!("#node-{}", permission_id(&page, code)), state)
}

fn marker(page: &Page, category: &str) -> String {
    let entries = page.texts("#categories a");
    let found = entries.iter().find_map(|it| it.strip_prefix(category));
    found.unwrap_or_else(|| panic!("no {category} among {entries:?}")).trim().into()
}

fn statistic(page: &Page, label: &str) -> usize {
    let position = page.texts("#statistics dt").iter().position(|it| it == label).unwrap();
    page.texts("#statistics dd")[position].parse().unwrap()
}

#[test]
fn without_script_a_toggle_saves_and_returns_to_its_node() {
    let server = company();
    let (olga, sam) = (server.sign_in("olga"), server.sign_in("sam"));
    for (state, status, answer) in [
        ("Deny", 403, "deny (role_deny)"),
        ("Allow", 200, "allow (role_allow)"),
        ("Inherit", 200, "allow (default)"),
    ] {
        let saved = toggle(&olga, "support", "resellers.view", state).submit().expect(303);
        let node = format!("#{}", saved.header("location").split_once('#').unwrap().1);
        assert_eq!(saved.follow().texts(&format!("{node} [aria-pressed=true]")), [state]);
        sam.get("/resellers").expect(status);
        assert_eq!(server.answer(&["sam", "resellers.view"]), answer);
    }
}

#[test]
fn with_htmx_a_toggle_swaps_its_node_the_markers_and_the_statistics() {
    let server = company();
    let olga = server.sign_in("olga");
    let page = category(&olga, "Sales", "Audit");
    assert_eq!([marker(&page, "Audit"), marker(&page, "Subscribers")], ["Denied", "Mixed"]);
    let node = format!("#node-{}", permission_id(&page, "audit.view"));
    let mut form = page.form_within(&node, "Allow");
    form.browser = olga.with_htmx();

    let fragment = form.submit().expect(200).hides("<html");

    assert_eq!(fragment.texts(&format!("{node} [aria-pressed=true]")), ["Allow"]);
    assert_eq!(marker(&fragment, "Audit"), "Allowed");
    assert_eq!([&page, &fragment].map(|it| statistic(it, "Set to Allow")), [2, 3]);
    let reloaded = category(&olga, "Sales", "Audit");
    for part in [node.as_str(), "#categories", "#statistics"] {
        assert_eq!(fragment.texts(&format!("{part}[hx-swap-oob]")), reloaded.texts(part));
    }

    let refusal = changes_nothing(&server, || form.forge("state", "maybe").submit().expect(422));
    assert_eq!(refusal.header("hx-retarget"), "#notices");
    assert!(refusal.texts("[role=alert]").concat().contains("maybe"));
}

#[test]
fn a_toggle_saves_one_node_and_makes_an_open_editor_stale() {
    let server = company();
    let olga = server.sign_in("olga");
    let editor = edit(&olga, "/permissions", "Sales");
    let tabs = [("subscribers.renew", "Inherit"), ("audit.view", "Allow")];
    for tab in tabs.map(|(code, state)| toggle(&olga, "Sales", code, state)) {
        tab.submit().expect(303);
    }
    changes_nothing(&server, || editor.submit().expect(409));

    server.apply("users = [{ username = 'nora', roles = ['Sales'] }]");
    assert_eq!(server.answer(&["nora", "subscribers.renew"]), "deny (no_grant)");
    assert_eq!(server.answer(&["nora", "subscribers.view"]), "allow (role_allow)");
    assert_eq!(server.answer(&["nora", "audit.view"]), "allow (role_allow)");
}

#[test]
fn a_whole_category_is_set_and_a_reset_returns_to_the_defaults() {
    let server = company();
    let (olga, defaults) = (server.sign_in("olga"), server.export());
    let page =
        category(&olga, "support", "Resellers").form("Allow all").submit().confirm().follow();
    assert_eq!(marker(&page, "Resellers"), "Allowed");
    assert_eq!(server.answer(&["sam", "resellers.delete"]), "allow (role_allow)");
    assert_eq!(server.answer(&["sam", "users.delete"]), "deny (no_grant)");

    let page = toggle(&olga, "support", "resellers.view", "Deny").submit().follow();
    assert_eq!(server.answer(&["sam", "resellers.delete"]), "deny (page_denied)");

    page.click("Reset to defaults").form("Reset support").submit().confirm().expect(303);
    assert_eq!(server.export(), defaults);
}

#[test]
fn a_search_narrows_the_tree() {
    let server = company();
    let olga = server.sign_in("olga");
    let found = olga.open("/settings/permissions?role=Sales&q=RENEW+SUB");
    found.shows("subscribers.renew").hides("users.view");
    olga.open("/settings/permissions?role=Sales&q=xyzzy").shows("Nothing matches");
    olga.get("/settings/permissions?role=Nothing").expect(404);
}

#[test]
fn the_root_role_and_a_viewers_tree_have_no_toggles() {
    let server = company();
    let (olga, ada) = (server.sign_in("olga"), server.sign_in("ada"));
    for (browser, role, status) in [(&olga, "root", 409), (&ada, "Sales", 403)] {
        let page = category(browser, role, "Users").shows("look, but not change").hides("hx-post");
        let id = last_segment(&olga.path_of("/permissions", role));
        let permission = permission_id(&page, "users.view");
        changes_nothing(&server, || {
            for ending in
                [&format!("states/{permission}"), "category?app=panel&category=Users", "reset"]
            {
                let path = format!("/settings/permissions/{id}/{ending}");
                browser.post(&path, &[("state", "deny")]).expect(status);
            }
        });
    }
}
