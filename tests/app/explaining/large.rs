//! Catalogs of 14,000 permissions, in the shapes that are hardest on a tree.

use serde_json::{Value, json};

use crate::support::{Browser, Install, Page, Server};

const SIZE: usize = 14_000;
const LAST: &str = "p13999";

/// So many permissions in a row make a page with its features, and a category.
/// The first `tiny_apps` are an app each, and the rest are one app.
fn serve(per_page: usize, per_category: usize, tiny_apps: usize) -> (Server, Browser) {
    let code = |n: usize| format!("p{n:05}");
    let permission = |n: usize| {
        let mut entry = json!({
            "code": code(n),
            "title": format!("Manage the generated resource {n}"),
            "description": "A description of about the length that real catalogs have for one.",
            "category": format!("Category {:05}", n / per_category),
        });
        if n > tiny_apps && !n.is_multiple_of(per_page) {
            entry["page"] = code(n - n % per_page).into();
        }
        entry
    };
    let app = |first: usize| {
        let end = if first < tiny_apps { first + 1 } else { SIZE };
        let permissions: Vec<Value> = (first..end).map(permission).collect();
        json!({ "id": format!("app{first:05}"), "name": format!("App {first:05}"), "permissions": permissions })
    };
    let policy = json!({
        "apps": (0..=tiny_apps).map(app).collect::<Vec<_>>(),
        "roles": [{ "name": "BIG", "allow": (0..13_500).map(code).collect::<Vec<_>>() }],
        "users": [
            { "username": "root", "type": "root" },
            { "username": "sue", "type": "support", "roles": ["BIG"] },
        ],
    });
    let install = Install::new();
    install.ok(&["apply", &install.file("large.json", policy.to_string())]);
    let server = Server::start(install, &[]);
    let root = server.sign_in("root");
    (server, root)
}

#[track_caller]
fn small(page: Page) -> Page {
    assert!(page.bytes.len() < 400_000, "{} has {} bytes", page.path, page.bytes.len());
    page.expect(200)
}

fn tree(root: &Browser, query: &str) -> Page {
    small(root.get(&format!("/settings/permissions?role=BIG&{query}")))
}

fn codes(page: &Page) -> Vec<String> {
    page.texts(".node code")
}

/// A search that matches everything stays small, and the very last permission can be toggled.
fn search_and_toggle(server: &Server, root: &Browser) {
    tree(root, "");
    tree(root, "q=generated");
    let found = tree(root, &format!("q={LAST}"));
    let node = format!("#{}", found.attributes(".node", "id").pop().unwrap());
    small(found.form_within(&node, "Allow").submit().follow()).shows("is now Allow");
    let mut form = found.form_within(&node, "Deny");
    form.browser = root.with_htmx();
    small(form.submit());
    assert_eq!(server.answer(&["sue", LAST]), "deny (role_deny)");
}

#[test]
fn one_huge_category_is_paged_and_its_branches_open_by_links() {
    let (server, root) = serve(40, SIZE, 0);
    let first = tree(&root, "app=app00000");
    let opened = small(first.click("Show the features"));
    assert!(codes(&opened).iter().any(|code| !codes(&first).contains(code)));
    assert_eq!(codes(&small(first.click("Next")))[0], "p02000");
    search_and_toggle(&server, &root);

    let sue = root.path_of("/users", "sue");
    for path in [
        "/catalog",
        &format!("{sue}/access"),
        &format!("{sue}/permissions/new"),
        "/compare/roles?left=BIG&right=admin",
    ] {
        small(root.get(path));
    }
    small(tree(&root, "app=app00000").form("Deny all").submit()).confirm().expect(303);
    assert_eq!(server.answer(&["sue", "p00000"]), "deny (role_deny)");
}

#[test]
fn one_page_with_thousands_of_features_shows_some_at_a_time() {
    let (server, root) = serve(SIZE, SIZE, 0);
    let first = tree(&root, "app=app00000");
    let second = small(first.click("More features"));
    assert_eq!([&codes(&first)[50], &codes(&second)[1]], ["p00050", "p00051"]);
    assert_eq!(codes(&second.click("Earlier features")), codes(&first));
    let fragment = first.attributes(".features a", "hx-get").remove(0);
    assert_eq!(codes(&small(root.with_htmx().get(&fragment))), codes(&second)[1..]);
    search_and_toggle(&server, &root);
}

/// Follows the outline's links to its end, and opens the last entry.
fn last_in_outline(mut page: Page) -> Page {
    for _ in 0..30 {
        let mut labels = page.texts("#categories a");
        if labels.pop().unwrap() != "More categories" {
            return small(
                page.browser.get(&page.attributes("#categories a", "href").pop().unwrap()),
            );
        }
        page = small(page.click("More categories"));
    }
    panic!("the outline does not end");
}

#[test]
fn thousands_of_categories_are_all_reached_by_links() {
    let (server, root) = serve(7, 7, 0);
    last_in_outline(tree(&root, "app=app00000")).shows(LAST);
    search_and_toggle(&server, &root);
}

#[test]
fn hundreds_of_apps_are_all_reached_by_links() {
    let (server, root) = serve(40, SIZE, 520);
    last_in_outline(tree(&root, "")).shows("p00520");
    search_and_toggle(&server, &root);
}
