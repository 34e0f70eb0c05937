//! Everything in one chain has a marker in its name, and the other chain looks for it everywhere.

use std::collections::BTreeSet;

use super::company::*;
use crate::support::{Browser, Page};

const MARKER: &str = "quokka";

/// Both admins and all resellers hold every right that does not widen their scope.
fn two_chains() -> Company {
    let company = Company::new();
    let rights = r#""permissions.create", "permissions.edit", "permissions.delete", "users.override",
        "permissions.view", "users.create", "users.edit", "users.assign_roles", "resellers.edit",
        "resellers.create", "dashboard.view_admin", "catalog.edit", "sources.edit", "sources.delete""#;
    company.apply(&format!(
        r#"sources = [{{ name = "ridge" }}]
        roles = [{{ name = "admin", allow = [{rights}] }}, {{ name = "reseller", allow = [{rights}] }}, {{ name = "SHARED" }}]
        resellers = [
          {{ name = "quokka-net", admin = "quokka-admin" }},
          {{ name = "quokka-sub", parent = "quokka-net", group = "SHARED" }},
        ]
        users = [
          {{ username = "quokka-admin", type = "admin", email = "quokka@example.com" }},
          {{ username = "quokka-login", type = "reseller", reseller = "quokka-net" }},
          {{ username = "quokka-junior", type = "reseller", reseller = "quokka-sub" }},
          {{ username = "quokka-staff", type = "support", admin = "quokka-admin", roles = ["SHARED", {{ role = "admin", source = "ridge", expires = "{}" }}] }},
        ]"#,
        day(2)
    ));
    company.subscriber("sam", "Acme");
    company
}

/// Fills the marked chain, and returns the ids of its rows by the first segment of their routes.
fn plant(company: &Company) -> Vec<(&'static str, String)> {
    let (admin, root) = (company.sign_in("quokka-admin"), &company.root);
    service_form(&admin, "quokka-plan", "1").submit().expect(303);
    let editor = admin.open("/permissions/new");
    let form = editor.form("Add role").set("name", "quokka-role");
    let states = editor.attributes(".editor input[value=deny]", "name");
    let role = created(&states.iter().fold(form, |form, state| form.set(state, "deny")));
    let form =
        subscriber_form(&admin, "quokka-customer", "quokka-net").set("service", "quokka-plan");
    let customer = created(&form.set("full_name", "quokka person"));
    let reseller = company.reseller("quokka-net");
    funds_form(&admin, &reseller, "9").set("note", "quokka funds").submit().expect(303);
    renewal_form(&admin, &customer).submit().expect(303);
    let receipt = created(&payment_form(&admin, &customer, "1").set("note", "quokka cash"));
    banner_form(&admin, "quokka news").submit().expect(303);
    let brand = admin.open(&reseller).click("Branding").form("Save").set("enabled", "true");
    brand.set("tagline", "quokka tagline").set("domain", "quokka.example").submit().expect(303);
    company.sign_in("quokka-login").get("/audit").expect(403);

    let nas = admin.open("/nas/new").form("Save router").set("name", "quokka-router");
    let nas = created(&nas.set("address", "192.0.2.7").set("secret", "a-secret"));

    let request =
        company.sign_in("quokka-login").open("/requests/new?permission=subscribers.view_password");
    request.form("Send request").set("reason", "quokka reason").submit().expect(303);
    let request = root.open("/requests").link("The permission subscribers.view_password");
    let review = admin.open("/reviews/new").form("Start review").set("title", "quokka review");

    let service = root.open("/services?q=quokka").link("Edit").replace("/edit", "");
    let banner = root.open("/banners").attributes("a[href$=delete]", "href").remove(0);
    let mut rows = vec![
        ("banners", banner.replace("/delete", "")),
        ("nas", nas),
        ("requests", request),
        ("reviews", created(&review)),
        ("subscribers", customer.clone()),
        ("users", customer),
        ("users", company.user("quokka-admin")),
        ("users", company.user("quokka-staff")),
        ("resellers", reseller),
        ("resellers", company.reseller("quokka-sub")),
        ("services", service),
        ("transactions", receipt.clone()),
        ("portal", receipt),
        ("permissions", role.clone()),
        ("settings", role),
    ];
    let entries = root.open("/audit?q=quokka").attributes("tbody th a", "href");
    rows.extend(entries.into_iter().map(|entry| ("audit", entry)));
    rows.into_iter().map(|(kind, path)| (kind, id(&path).into())).collect()
}

#[track_caller]
fn assert_clean(page: &Page) {
    assert!(page.status < 500, "{}: {}", page.path, page.status);
    let found = page.html.lines().find(|line| line.to_lowercase().contains(MARKER));
    assert_eq!(found, None, "{}", page.path);
}

/// Every GET route: with the marked chain's ids, with shared rows' and with the viewer's own.
fn crawl(company: &Company, viewer: &Browser, marked: &[(&str, String)]) {
    let root = &company.root;
    let permission =
        root.open("/catalog?q=subscribers.view").attributes("tbody th a", "href").remove(0);
    let per_source =
        root.open("/catalog?q=alerts.receive").attributes("tbody th a", "href").remove(0);
    let [shared, admin] = ["SHARED", "admin"].map(|role| root.path_of("/permissions", role));
    let open = [
        ("subscribers", root.path_of("/subscribers", "sam")),
        ("users", company.user("cole")),
        ("resellers", company.reseller("North")),
        ("services", root.open("/services?q=Fibre").link("Edit").replace("/edit", "")),
        ("sources", root.path_of("/sources", "ridge")),
        ("catalog", permission.clone()),
        ("catalog", per_source),
        ("permissions", shared.clone()),
        ("permissions", admin),
        ("settings", shared),
    ];
    // Near misses of the marker: pages repeat what was asked, and suggest the nearest name.
    let queries = [
        "",
        "?q=uokka",
        "?reseller=uokka-net&actor=uokka&target=uokka",
        "?role=uokka-role",
        "?left=uokka-role&right=uokka-staff",
    ];
    let table = company.ok(&["routes"]);
    let routes = table.lines().filter_map(|line| line.strip_prefix("GET\t")?.split('\t').next());
    for route in routes {
        let kind = route.split('/').nth(1).unwrap();
        let route = route.replace("{permission}", id(&permission)).replace("{app}", "panel");
        if !route.contains("{id}") {
            let route = route.replace(['{', '}'], "");
            queries.iter().for_each(|query| assert_clean(&viewer.get(&format!("{route}{query}"))));
            assert_clean(&viewer.with_htmx().get(&route));
            continue;
        }
        let mut tried = 0;
        // Shows, and so clears, any message that the last route left for the next page.
        viewer.get("/account");
        let missing = viewer.get(&route.replace("{id}", "987654321"));
        for (_, id) in marked.iter().filter(|(of, _)| *of == kind) {
            let page = viewer.get(&route.replace("{id}", id));
            assert_clean(&page);
            assert!([403, 404].contains(&page.status), "{}: {}", page.path, page.status);
            assert_eq!(
                (page.status, page.text()),
                (missing.status, missing.text()),
                "{}",
                page.path
            );
            tried += 1;
        }
        for (_, path) in open.iter().filter(|(of, _)| *of == kind) {
            assert_clean(&viewer.get(&route.replace("{id}", id(path))));
            tried += 1;
        }
        assert!(tried > 0, "give the crawl an id for {route}");
    }
}

#[test]
fn no_page_shows_one_chain_to_another() {
    let company = two_chains();
    let marked = plant(&company);
    for list in [
        "/",
        "/users",
        "/resellers",
        "/subscribers",
        "/services",
        "/transactions",
        "/banners",
        "/permissions",
        "/audit",
        "/choices/roles",
        "/nas",
        "/requests",
        "/reviews",
        "/search?q=uokka",
        "/permissions/matrix",
    ] {
        assert!(company.root.open(list).html.contains(MARKER), "root must find it in {list}");
    }
    for name in ["ada", "acme", "sam"] {
        crawl(&company, &company.sign_in(name), &marked);
    }
    assert_clean(&company.visitor().open("/login"));
}

#[test]
fn no_count_moves_when_another_chain_grows() {
    let company = two_chains();
    let ada = company.sign_in("ada");
    let lists = [
        "/",
        "/users",
        "/resellers",
        "/subscribers",
        "/services",
        "/transactions",
        "/permissions",
        "/audit",
        "/banners",
    ];
    let counts =
        || lists.map(|list| ada.open(list).texts(".tile, .pager, td.amount, .rows, .chart"));
    let before = counts();
    plant(&company);
    company.subscriber("quokka-second", "quokka-net");
    assert_eq!(counts(), before);
}

#[test]
fn no_post_reaches_the_other_chains_rows() {
    let company = two_chains();
    let marked = plant(&company);
    let (ada, before) = (company.sign_in("ada"), company.export());
    let permission =
        company.root.open("/catalog?q=users.view").attributes("tbody th a", "href").remove(0);
    let fields = [
        ("amount", "1"),
        ("periods", "1"),
        ("idempotency_key", "k"),
        ("state", "deny"),
        ("permission", id(&permission)),
    ];
    let mut tried = BTreeSet::new();
    for line in company
        .ok(&["routes"])
        .lines()
        .filter(|line| line.starts_with("POST") && line.contains("{id}"))
        // Dismissing a banner that one is not shown does nothing, whether or not it exists.
        .filter(|line| !line.contains("/dismiss"))
    {
        let route = line.split('\t').nth(1).unwrap().replace("{permission}", id(&permission));
        for (kind, id) in marked.iter().filter(|(kind, _)| route.starts_with(&format!("/{kind}/")))
        {
            assert_clean(&ada.post(&route.replace("{id}", id), &fields).expect(404));
            tried.insert(kind);
        }
    }
    assert_eq!(tried.len(), 11);
    assert_eq!(company.export(), before);
    assert_eq!(company.balance("quokka-net"), 800);
}

#[test]
fn no_error_suggests_a_name_from_the_other_chain() {
    let company = two_chains();
    plant(&company);
    for name in ["ada", "acme"] {
        let who = company.sign_in(name);
        let subscriber = subscriber_form(&who, "sue", "Acme");
        let user = who.open("/users/new").form("Add user").set("username", "sue");
        let reseller = who
            .open("/resellers/new")
            .form("Add reseller")
            .set("name", "New")
            .set("login.username", "new");
        for (form, field, near) in [
            (&subscriber, "reseller", "uokka-net"),
            (&subscriber, "service", "uokka-plan"),
            (&user, "reseller", "uokka-net"),
            (&user, "admin", "uokka-admin"),
            (&user, "roles[0].role", "uokka-role"),
            (&reseller, "parent", "uokka-net"),
            (&reseller, "admin", "uokka-admin"),
            (&reseller, "group", "uokka-role"),
        ] {
            let [miss, hit] = [near.into(), format!("q{near}")]
                .map(|typed: String| form.clone().forge(field, &typed).submit());
            assert_clean(&miss);
            assert!(miss.status >= 400, "{name}, {field}");
            assert_eq!(hit.status, miss.status, "{name}, {field}");
        }
    }
}
