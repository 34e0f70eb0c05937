//! What forward auth tells an app about its visitor.

use serde_json::json;

use super::client::{Client, bearing, token};
use super::company::{company, forwarded};
use crate::support::Browser;

const WITH_GROUPS: &str = r#"
[[apps]]
id = "noc"
permissions = [
  { code = "maps.view", effect = "read", group = "viewers", default_for = ["admin"], routes = ["GET /maps"] },
  { code = "maps.edit", page = "maps.view", group = "editors", default_for = ["admin"] },
  { code = "maps.print", page = "maps.view", group = "editors", default_for = ["admin"] },
  { code = "nodes.read", effect = "read", per_source = true, group = "All nodes", default_for = ["admin"] },
]

[[apps]]
id = "record"
permissions = [{ code = "record.read", group = "of-another-app", default_for = ["admin"] }]
"#;

fn sent(who: &Browser, name: &str) -> Option<String> {
    let allowed = forwarded(who, "GET", "/maps").open("/auth/forward/noc");
    allowed.headers.get(name).map(|it| String::from_utf8_lossy(it.as_bytes()).into())
}

#[test]
fn the_groups_are_those_of_this_apps_permissions_that_the_visitor_holds_now() {
    let server = company();
    let groups = |who: &Browser| sent(who, "remote-groups").unwrap();
    let [ada, sam] = ["ada", "sam"].map(|name| server.sign_in(name));
    assert_eq!(groups(&ada), "");
    server.apply(WITH_GROUPS);
    assert_eq!([groups(&ada), groups(&sam)], ["All nodes,editors,viewers", "viewers"]);
    assert_eq!(
        groups(&bearing(&server.visitor(), &token(&server, "ada", &["maps.view"]))),
        "viewers"
    );

    server.apply("users = [{ username = 'ada', blocked_sources = ['west'] }]");
    assert_eq!(groups(&ada), "editors,viewers");
    assert!(server.apply(&server.export()).ends_with("0 to add, 0 to change\n"));
    let two = json!({"permissions": [{"code": "maps.view", "group": "a,admins"}]});
    Client::of(&server, "olga").send("PUT", "/api/v1/apps/noc", &two).expect(422);
}

#[test]
fn the_id_outlasts_a_name_and_the_profile_is_sent_only_on_request() {
    let server = company();
    let (olga, sam) = (Client::of(&server, "olga"), server.sign_in("sam"));
    let id = sent(&sam, "remote-id").unwrap();
    let renamed = json!({"username": "sami", "full_name": "Sami Ñ", "email": "sami@example.com"});
    olga.patch("/api/v1/users/sam", renamed).expect(200);
    assert_eq!([sent(&sam, "remote-id"), sent(&sam, "remote-email")], [Some(id.clone()), None]);

    server.apply("apps = [{ id = 'noc', send_profile = true }]");
    assert_eq!(
        ["remote-name", "remote-email"].map(|it| sent(&sam, it).unwrap()),
        ["Sami Ñ", "sami@example.com"]
    );
    assert!(server.export().contains("send_profile = true"));

    olga.delete("/api/v1/users/sami").expect(204);
    server.apply("users = [{ username = 'sami', type = 'admin' }]");
    assert_ne!(sent(&server.sign_in("sami"), "remote-id").unwrap(), id);
}
