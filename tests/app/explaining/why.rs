use super::reading::*;
use crate::support::{Browser, Page, Server};

const POLICY: &str = r#"
sources = [{ name = "ridge" }, { name = "bench" }]
roles = [
  { name = "JR-SALES", allow = ["subscribers.view", "subscribers.renew"] },
  { name = "YES", allow = ["audit.view", "subscribers.create", "transactions.view_all"] },
  { name = "NO", deny = ["audit.view", "subscribers.view"] },
]
resellers = [{ name = "Acme", group = "JR-SALES" }]
users = [
  { username = "root", type = "root" },
  { username = "acme", type = "reseller", reseller = "Acme" },
  { username = "rita", type = "readonly", roles = ["readonly", "YES"], blocked_sources = ["bench"] },
  { username = "torn", type = "support", roles = ["YES", "NO"] },
  { username = "sue", type = "support", roles = ["support", "NO", { role = "admin", source = "ridge" }], overrides = [
    { permission = "audit.view", state = "allow" },
    { permission = "users.view", state = "deny" },
    { permission = "catalog.view", state = "allow", expires = "2020-01-01" },
  ] },
]"#;

fn access(root: &Browser, name: &str, query: &str) -> Page {
    root.open(&format!("{}/access?{query}", root.path_of("/users", name)))
}

#[test]
fn effective_access_agrees_with_what_the_pages_answer() {
    let server = Server::with(POLICY);
    let (root, table) = (server.sign_in("root"), server.ok(&["routes"]));
    let routes = table.lines().filter_map(|line| line.strip_prefix("GET\t")?.split_once('\t'));
    let routes: Vec<_> =
        routes.filter(|(path, need)| !path.contains('{') && !need.contains([' ', '('])).collect();
    assert!(routes.len() > 20);
    for name in ["acme", "rita", "torn", "sue"] {
        let (who, view) = (server.sign_in(name), access(&root, name, "source=ridge"));
        let next =
            |page: &Page| page.texts("a").contains(&"Next".into()).then(|| page.click("Next"));
        let verdicts: Vec<_> = std::iter::successors(Some(view), next)
            .flat_map(|it| it.texts("tbody th code").into_iter().zip(it.texts("tbody summary")))
            .collect();
        for (path, code) in &routes {
            let verdict = &verdicts.iter().find(|(shown, _)| shown == code).unwrap().1;
            if verdict.starts_with("Allowed") {
                who.open(path);
            } else {
                who.get(path).expect(403).shows(code).shows(verdict);
            }
        }
    }
}

#[test]
fn each_outcome_names_the_rule_that_decided_it() {
    let server = Server::with(POLICY);
    let root = server.sign_in("root");
    for (name, code, source, sentence) in [
        ("root", "audit.view", "", "Allowed: root is root"),
        ("acme", "subscribers.delete", "", "Denied: Acme's group JR-SALES does not include it"),
        ("acme", "audit.view", "", "Denied: it is only for staff who belong to no reseller"),
        ("rita", "subscribers.create", "", "Denied: readonly accounts never hold a write"),
        ("rita", "audit.view", "", "Allowed: the role YES allows it"),
        ("rita", "alerts.receive", "bench", "Denied: rita is blocked from bench"),
        ("torn", "audit.view", "", "Denied: the role NO denies it"),
        ("torn", "subscribers.create", "", "Denied: its page, subscribers.view, is denied"),
        ("torn", "transactions.view", "", "transactions.view_all is allowed, and widens it"),
        ("sue", "audit.view", "", "Allowed: an override says allow"),
        ("sue", "catalog.view", "", "An override has expired"),
        ("sue", "alerts.receive", "ridge", "Allowed: the role admin has it by default"),
        ("sue", "alerts.receive", "bench", "Denied: no role of sue grants it"),
        ("sue", "alerts.receive", "", "Choose a source"),
    ] {
        let shown = row(&access(&root, name, &format!("q={code}&source={source}")), code);
        assert!(shown.contains(sentence), "{name}, {code}: {shown}");
    }
    let allowed = access(&root, "acme", "outcome=allowed").texts("tbody th code");
    assert_eq!(allowed, ["subscribers.view", "subscribers.renew"]);
}

#[test]
fn a_trace_is_the_commands_and_leads_to_the_rule_that_can_be_changed() {
    let server = Server::with(POLICY);
    let root = server.sign_in("root");
    let view = access(&root, "acme", "q=subscribers.delete");
    let printed = server.run(&["check", "acme", "subscribers.delete"]);
    assert_eq!(printed.code, 1);
    assert_eq!(
        printed.stdout.lines().skip(1).map(str::trim).collect::<Vec<_>>(),
        view.texts(".trace li")
    );

    let tree = view.click("Denied: Acme's group JR-SALES does not include it.");
    let node = format!("#node-{}", id_of(&root, "subscribers.delete"));
    tree.form_within(&node, "Allow").submit().expect(303);
    root.open(&view.path).shows("Allowed: the role JR-SALES allows it");
}

#[test]
fn every_link_in_a_trace_opens_for_its_viewer() {
    let server = Server::with(POLICY);
    server.apply(
        r#"roles = [{ name = "JR-SALES", allow = ["users.view", "permissions.view"] }]
        resellers = [{ name = "North", parent = "Acme" }]
        users = [{ username = "north", type = "reseller", reseller = "North" }]"#,
    );
    for (viewer, name) in [("root", "sue"), ("north", "north")] {
        let who = server.sign_in(viewer);
        let mut links = access(&who, name, "source=ridge&q=view").attributes(".trace a", "href");
        links.sort();
        links.dedup();
        assert!(!links.is_empty());
        for link in links {
            who.open(&link);
        }
    }
}
