use chrono::{TimeDelta, Utc};

use crate::support::Server;

fn neglected() -> Server {
    let [past, soon, later] =
        [-2, 3, 30].map(|days| (Utc::now() + TimeDelta::days(days)).date_naive());
    let server = Server::with(&format!(
        r#"roles = [{{ name = "HELD" }}, {{ name = "GROUP" }}, {{ name = "FORGOTTEN" }}]
        resellers = [{{ name = "Loose", admin = "ada" }}, {{ name = "Grouped", group = "GROUP" }}]
        users = [
          {{ username = "root", type = "root" }},
          {{ username = "ada", type = "admin" }},
          {{ username = "rita", type = "readonly" }},
          {{ username = "loose", type = "reseller", reseller = "Loose" }},
          {{ username = "grouped", type = "reseller", reseller = "Grouped" }},
          {{ username = "customer", type = "subscriber", reseller = "Loose" }},
          {{ username = "absent", type = "support" }},
          {{ username = "never", type = "support" }},
          {{ username = "temp", type = "support", roles = [{{ role = "HELD", expires = "{soon}" }}], overrides = [
            {{ permission = "audit.view", state = "allow", expires = "{soon}" }},
            {{ permission = "catalog.view", state = "allow", expires = "{later}" }},
            {{ permission = "sources.view", state = "allow", expires = "{past}" }},
          ] }},
        ]"#
    ));
    let ago = |days| (Utc::now() - TimeDelta::days(days)).timestamp();
    server.sql(&format!(
        "UPDATE accounts SET created_at = {0} WHERE username IN ('absent', 'never', 'customer', 'temp');
        UPDATE accounts SET last_login_at = {0} WHERE username = 'absent';
        UPDATE accounts SET last_login_at = {1} WHERE username = 'temp';",
        ago(91),
        ago(89)
    ));
    server
}

#[test]
fn root_is_shown_what_needs_a_look_and_no_more() {
    let server = neglected();
    let page = server
        .sign_in("root")
        .open("/")
        .shows("temp : the role HELD")
        .shows("temp : allow audit.view");
    let page =
        page.shows("1 reseller with no group").shows("1 role that nobody holds").shows("FORGOTTEN");
    assert_eq!(page.texts("ul.rows li").len(), 5);
    assert_eq!(page.texts("ul.rows .links a"), ["absent", "never"]);
    assert_eq!(page.click("1 reseller with no group").texts("tbody th"), ["Loose"]);

    server.sign_in("absent");
    assert_eq!(page.browser.open("/").texts("ul.rows .links a"), ["never"]);
}

#[test]
fn others_are_shown_only_what_they_may_act_on() {
    let server = neglected();
    let page = server.sign_in("ada").open("/").shows("1 reseller with no group");
    assert_eq!(page.texts("ul.rows li").len(), 1);
    for name in ["rita", "loose"] {
        server.sign_in(name).open("/").hides("Attention");
    }
}
