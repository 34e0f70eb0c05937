//! The search box in the header.

use crate::support::Server;

#[test]
fn it_finds_each_kind_within_scope_and_only_what_the_viewer_can_open() {
    let server = Server::with(
        r#"roles = [{ name = "SOUTH-DESK", owner = "admin:bob" }]
        resellers = [{ name = "Southgate", admin = "ada" }, { name = "Southport", admin = "bob" }]
        users = [
          { username = "root", type = "root" },
          { username = "ada", type = "admin" },
          { username = "bob", type = "admin" },
          { username = "gate", type = "reseller", reseller = "Southgate" },
          { username = "port", type = "reseller", reseller = "Southport", full_name = "Pat South" },
          { username = "cole", type = "collector", reseller = "Southgate" },
          { username = "a.south", type = "subscriber", reseller = "Southgate" },
        ]"#,
    );
    let found = |name: &str, typed: &str| {
        let who = server.sign_in(name);
        let page = who.open(&format!("/search?q={typed}"));
        page.attributes("main .hits a", "href").iter().for_each(|url| drop(who.open(url)));
        page.texts("main .hits strong")
    };
    assert_eq!(found("root", "sout"), ["port", "a.south", "Southgate", "Southport", "SOUTH-DESK"]);
    assert_eq!(found("ada", "sout"), ["a.south", "Southgate"]);
    assert_eq!(found("a.south", "sout"), [""; 0]);
    assert_eq!(found("ada", "audit"), ["Audit", "View the audit trail"]);
    assert_eq!(found("cole", "audit"), [""; 0]);
    assert_eq!(found("ada", "matrix"), ["Matrix of roles"]);
    assert_eq!(found("gate", "import"), ["Import subscribers"]);
    assert_eq!(found("gate", "statement")[0], "Statement");
    assert_eq!(found("root", "sso")[0], "Single sign-on");
}
