use super::reading::*;
use crate::support::Server;

const POLICY: &str = r#"
sources = [{ name = "bench" }, { name = "ridge" }]
roles = [
  { name = "READER", allow = ["transactions.view"] },
  { name = "WIDE", allow = ["transactions.view_all"] },
  { name = "EMPTY" },
]
resellers = [{ name = "Acme", admin = "ada", group = "READER" }, { name = "Bolt", group = "EMPTY" }]
users = [
  { username = "root", type = "root" },
  { username = "ada", type = "admin", blocked_sources = ["bench"] },
  { username = "by-group", type = "reseller", reseller = "Acme", roles = [] },
  { username = "by-role", type = "support", roles = ["READER", { role = "admin", source = "ridge" }] },
  { username = "by-override", type = "support", roles = [], overrides = [{ permission = "transactions.view", state = "allow" }] },
  { username = "by-widening", type = "support", roles = ["WIDE"] },
  { username = "capped", type = "reseller", reseller = "Bolt" },
  { username = "denied", type = "support", overrides = [{ permission = "transactions.view", state = "deny" }] },
  { username = "expired", type = "support", roles = [{ role = "READER", expires = "2020-01-01" }] },
  { username = "inactive", type = "support", active = false },
]"#;

#[test]
fn the_page_and_the_command_list_holders_by_every_route() {
    let server = Server::with(POLICY);
    let holders = [
        ("ada", "default", "has it by default"),
        ("by-group", "role_allow", "READER"),
        ("by-override", "override_allow", "an override"),
        ("by-role", "role_allow", "READER"),
        ("by-widening", "widened", "transactions.view_all"),
        ("root", "root", "is root"),
    ];
    let lines = holders.map(|(name, reason, _)| format!("{name}\t{reason}\n"));
    assert_eq!(server.ok(&["who-can", "transactions.view"]), lines.concat());

    let root = server.sign_in("root");
    let path = permission(&root, "transactions.view");
    let page = root.open(&path);
    assert_eq!(page.texts("tbody th"), holders.map(|(name, ..)| name));
    for (name, _, how) in holders {
        assert!(row(&page, name).contains(how), "{}", row(&page, name));
    }
    assert_eq!(server.sign_in("ada").open(&path).texts("tbody th"), ["ada", "by-group"]);
}

#[test]
fn holders_are_listed_for_one_source_at_a_time() {
    let server = Server::with(POLICY);
    let root = server.sign_in("root");
    let path = permission(&root, "alerts.receive");
    for (source, holders) in [("ridge", &["ada", "by-role", "root"][..]), ("bench", &["root"])] {
        assert_eq!(root.open(&format!("{path}?source={source}")).texts("tbody th"), holders);
        let printed = server.ok(&["who-can", "alerts.receive", "--source", source]);
        assert_eq!(
            printed.lines().filter_map(|it| it.split('\t').next()).collect::<Vec<_>>(),
            holders
        );
    }
    for wrong in
        [&["alerts.receive"][..], &["alerts.recieve"], &["alerts.receive", "--source", "moon"]]
    {
        assert_eq!(server.run(&[&["who-can"], wrong].concat()).code, 2);
    }
}
