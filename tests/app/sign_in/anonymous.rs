use serde_json::json;

use super::cast::*;
use super::stored::state;
use crate::support::{Install, Server};

const MAPS: &str = r#"
roles = [{ name = "anonymous", allow = ["maps.view", "maps.edit"] }]
[[apps]]
id = "maps"
name = "Maps"
permissions = [{ code = "maps.view", effect = "read" }, { code = "maps.edit" }]
"#;

#[test]
fn it_is_off_until_switched_on_and_then_visitors_read_what_its_role_allows() {
    let server = company();
    server.apply(MAPS);
    let (root, visitor) = (server.sign_in("root"), server.visitor());
    let switch = |to: &str| {
        let form = root.open("/settings/security").form("Save");
        form.set("security.anonymous_access", to).submit().expect(303);
    };
    assert_is_nobody(&visitor);

    switch("true");
    assert_is(&visitor, "anonymous");
    assert_eq!(me(&visitor)["permissions"], json!(["maps.view"]));
    visitor.get("/").expect(303);
    assert_is_nobody(&bearer(&server, "prv_wrong"));
    server.apply("roles = [{ name = 'anonymous', allow = [] }]");
    assert_eq!(me(&visitor)["permissions"], json!([]));

    switch("false");
    assert_is_nobody(&visitor);
}

#[test]
fn the_environment_forces_it_off() {
    let mut install = Install::with(MAPS);
    set(&install, "security.anonymous_access", "true");
    assert!(install.answer(&["anonymous", "maps.view"]).starts_with("allow"));
    install.env.push(("DISABLE_ANONYMOUS".into(), "true".into()));
    assert_eq!(install.answer(&["anonymous", "maps.view"]), "deny (inactive)");
    assert_is_nobody(&Server::start(install, &[]).visitor());
}

#[test]
fn nobody_gives_the_anonymous_account_a_way_in() {
    let server = company();
    set(&server, "security.anonymous_access", "true");
    set(&server, "sso.issuer", &server.url);
    let root = server.sign_in("root");
    let (tab, before) = (sign_in_tab(&root, "anonymous").path, state(&server));
    root.post(&format!("{tab}/link"), &[]).expect(409);
    root.post(&format!("{tab}/identity"), &[("subject", "someone")]).expect(409);
    let command = ["user", "set-password", "anonymous", "--password-stdin"];
    assert_eq!(server.run_with_input(&command, NEW_PASSWORD).code, 2);
    assert_eq!(state(&server), before);
}
