use super::company::{below, changes_nothing, company, deletion, edit, state_field};
use crate::support::{Form, Server};

fn with_every_state(mut form: Form, state: &str) -> Form {
    let states = form.fields.iter_mut().filter(|(name, _)| name.starts_with("state."));
    states.for_each(|(_, value)| *value = state.into());
    form
}

#[test]
fn a_role_is_created_edited_copied_and_deleted() {
    let server = company();
    let (olga, nora) = (server.sign_in("olga"), server.sign_in("nora"));
    let editor = olga.open("/permissions").click("Add role");
    let [audit, users] = ["audit.view", "users.view"].map(|code| state_field(&editor, code));
    let form = editor.form("Add role").set(&audit, "allow");
    let taken = changes_nothing(&server, || form.set("name", "SALES").submit().expect(409));
    taken.form("Add role").set("name", "Auditor").submit().follow().shows("Added Auditor.");
    server.apply("users = [{ username = 'nora', roles = ['Auditor'] }]");
    nora.open("/audit");

    let form = edit(&olga, "/permissions", "Auditor").set(&audit, "inherit").set(&users, "allow");
    let review = form.submit().shows("would gain").shows("would lose").shows("nora");
    nora.open("/audit");
    review.confirm().expect(303);
    nora.get("/audit").expect(403);
    nora.open("/users");

    let copy = below(&olga, "/permissions", "Auditor", "copy").form("Copy role");
    copy.set("name", "Trainee").submit().follow().shows("Holders 0");
    assert_eq!(edit(&olga, "/permissions", "Trainee").value(&users), "allow");
    deletion(&olga, "/permissions", "Trainee").submit().follow().shows("Deleted Trainee.");
    assert!(!server.export().contains("Trainee"));
}

#[test]
fn a_role_in_use_lists_its_holders_and_cannot_be_deleted() {
    let server = company();
    server.apply(
        "users = [{ username = 'nora', roles = ['Sales'] }]
        resellers = [{ name = 'Zenith', group = 'Sales' }]",
    );
    let olga = server.sign_in("olga");
    olga.open("/permissions?q=junior")
        .shows("2 Zenith")
        .click("Sales")
        .shows("nora")
        .shows("Zenith");
    let refusal = changes_nothing(&server, || deletion(&olga, "/permissions", "Sales").submit());
    refusal.expect(409).shows("nora").shows("Zenith");
    server
        .sign_in("ada")
        .open("/permissions?q=junior")
        .hides("Zenith")
        .click("Sales")
        .hides("Zenith");
}

#[test]
fn a_roles_page_says_what_it_comes_to() {
    let server = company();
    server.apply(
        "roles = [{ name = 'Sales', deny = ['audit.view'],
                    allow = ['subscribers.view', 'subscribers.renew', 'users.edit'] }]",
    );
    let olga = server.sign_in("olga");
    let role = |name: &str| olga.open(&olga.path_of("/permissions", name));
    assert_eq!(
        role("Sales").texts("main section[aria-label]"),
        [
            "Allows Panel · Subscribers View subscribers , Renew subscribers",
            "No effect without their page Panel · Users Edit users",
            "Denies Panel · Audit View the audit trail",
        ]
    );
    role("Sales").click("Panel · Audit").shows("Deny · denied");
    role("collector").shows("Record payments").hides("Renew subscribers");
    role("Spare").shows("allows and denies nothing");

    for preset in ["hosting", "game-hosting", "mesh"] {
        server.ok(&["preset", "add", preset]);
    }
    assert_eq!(role("admin").shows("more, which the tree shows").texts("dd span").len(), 150);
}

#[test]
fn built_in_roles_are_protected() {
    let server = company();
    let olga = server.sign_in("olga");
    let [root, support] = ["root", "support"].map(|name| olga.path_of("/permissions", name));
    olga.open(&support).hides("/delete");
    olga.open(&root).hides("/edit");
    changes_nothing(&server, || {
        olga.post(&format!("{support}/delete"), &[]).expect(409).shows("built-in");
        let renamed = edit(&olga, "/permissions", "support").forge("name", "Helpdesk");
        renamed.submit().expect(422).shows("cannot be renamed");
        olga.post(&format!("{root}/edit"), &[("title", "Mine"), ("complete", "1")]).expect(409);
        edit(&olga, "/users", "sam").set("roles[1].role", "root").submit().expect(422);
    });
}

#[test]
fn ticking_all_that_the_editor_offers_opens_every_page() {
    let server = company();
    let (olga, nora) = (server.sign_in("olga"), server.sign_in("nora"));
    with_every_state(edit(&olga, "/permissions", "Spare"), "allow").submit().expect(303);
    server.apply("users = [{ username = 'nora', roles = ['Spare'] }]");
    let routes = server.ok(&["routes"]);
    let pages = routes.lines().filter_map(|line| line.strip_prefix("GET\t")?.split_once('\t'));
    let pages: Vec<_> =
        pages.filter(|(path, need)| !path.contains('{') && !need.starts_with('(')).collect();
    assert!(pages.len() > 20);
    for (path, _) in pages {
        assert!(nora.get(path).status < 400, "{path}");
    }
}

#[test]
fn a_form_of_1500_permissions_is_saved_whole_or_not_at_all() {
    let codes: String = (0..1500).map(|n| format!("{{ code = 'big.p{n:04}' }},")).collect();
    let server = Server::with(&format!(
        "apps = [{{ id = 'big', name = 'Big', permissions = [{codes}] }}]
        roles = [{{ name = 'Wide' }}]
        users = [{{ username = 'olga', type = 'root' }}]"
    ));
    let olga = server.sign_in("olga");
    let path = format!("{}/edit", olga.path_of("/permissions", "Wide"));
    let mut page = olga.open(&format!("{path}?q=big.p"));
    while page.text().contains("Show the next") {
        page = with_every_state(page.form("Show the next permissions"), "allow").submit();
    }
    let form = with_every_state(page.form("Save"), "allow");
    let allowed = || {
        let exported: serde_json::Value =
            serde_json::from_str(&server.ok(&["export", "--format", "json"])).unwrap();
        let wide = exported["roles"].as_array().unwrap().iter().find(|it| it["name"] == "Wide");
        let codes = wide.unwrap()["allow"].as_array().unwrap().iter();
        codes.filter(|code| code.as_str().unwrap().starts_with("big.")).count()
    };

    changes_nothing(&server, || {
        let mut cut = form.clone();
        cut.fields.truncate(1000);
        cut.submit().expect(422).shows("Only part of the form arrived");
    });
    form.add("padding", &"x".repeat(100_000)).submit().expect(303);
    assert_eq!(allowed(), 1500);

    let filtered = olga.open(&format!("{path}?q=big.p1499")).form("Save");
    with_every_state(filtered, "deny").submit().expect(303);
    assert_eq!(allowed(), 1499);
}

#[test]
fn a_form_above_the_limit_is_told_the_limit() {
    let server = company();
    let form = edit(&server.sign_in("olga"), "/permissions", "Sales").set("title", "Changed");
    changes_nothing(&server, || {
        form.add("padding", &"x".repeat(16 << 20)).submit().expect(413).shows("256 kB");
    });
}
