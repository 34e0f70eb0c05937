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
fn a_permission_that_most_accounts_hold_is_paged_without_counting_them_all() {
    let server = Server::with(POLICY);
    let rows = (0..620).map(|n| {
        let (reseller, is_active) = (if n % 2 == 0 { "Acme" } else { "Bolt" }, n % 7 != 0);
        format!("home-{n:03},Someone 60,{reseller},{is_active}\n")
    });
    let list = format!("username,full_name,reseller,active\n{}", String::from_iter(rows));
    server.ok(&["import", "subscribers", &server.file("list.csv", list)]);
    let homes = |wanted: fn(&i32) -> bool| -> Vec<String> {
        (0..620).filter(|n| n % 7 != 0).filter(wanted).map(|n| format!("home-{n:03}")).collect()
    };
    let (root, ada) = (server.sign_in("root"), server.sign_in("ada"));
    let path = permission(&root, "portal.view");

    let mut page = ada.open(&path).shows("1–50 of more than 200");
    let mut listed = page.texts("tbody th");
    for _ in 0..5 {
        page = page.click("Next");
        listed.extend(page.texts("tbody th"));
    }
    assert_eq!(listed, homes(|n| n % 2 == 0));
    assert_eq!(page.shows("251–265 of 265").click("Previous").texts("tbody th"), listed[200..250]);
    assert_eq!(root.open(&format!("{path}?page=10")).texts("tbody th"), homes(|_| true)[450..500]);
    let found = root.open(&format!("{path}?q=60")).texts("tbody th");
    assert_eq!(found, homes(|n| n.to_string().contains("60")));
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
