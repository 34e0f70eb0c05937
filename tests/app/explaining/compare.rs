use super::reading::*;
use crate::support::Server;

const POLICY: &str = r#"
sources = [{ name = "ridge" }]
roles = [
  { name = "DAY", allow = ["users.view", "audit.view"] },
  { name = "NIGHT", allow = ["users.view"], deny = ["audit.view"] },
]
users = [
  { username = "root", type = "root" },
  { username = "dina", type = "support", roles = ["DAY"] },
  { username = "nils", type = "support", roles = ["NIGHT", { role = "admin", source = "ridge" }] },
]"#;

#[test]
fn two_roles_show_where_they_differ() {
    let server = Server::with(POLICY);
    let root = server.sign_in("root");
    let start = root.open(&root.path_of("/permissions", "DAY")).link("Compare");
    let page = root.open(&format!("{start}&right=NIGHT"));
    assert_eq!(page.texts("tbody th code"), ["audit.view"]);
    assert_eq!(page.texts("tbody .badge"), ["Allowed", "Denied"]);

    assert!(!row(&root.open(&format!("{}&show=all", page.path)), "users.view").contains("Denied"));
    root.open(&format!("{start}&right=DAY")).shows("do not differ");
    assert!(root.open(&format!("{start}&right=NIGT")).texts(".problems")[0].contains("NIGHT"));
}

#[test]
fn two_accounts_show_where_and_why_they_differ_on_any_source() {
    let server = Server::with(POLICY);
    let root = server.sign_in("root");
    let page = root.open("/compare/users?left=dina&right=nils");
    assert_eq!(page.texts("tbody th code"), ["audit.view"]);
    let page = page.shows("the role DAY allows it").shows("the role NIGHT denies it");
    let on_ridge = root.open(&format!("{}&source=ridge", page.path));
    assert!(row(&on_ridge, "alerts.receive").contains("the role admin has it by default"));
}
