use super::company::*;
use super::mock::Answer;

const PAGE: &str = "/settings/notifications";

#[test]
fn only_root_changes_where_secrets_go_and_what_is_reached() {
    let server = company();
    server.apply(
        r#"roles = [{ name = "Listener", allow = ["settings.notifications.view", "settings.notifications.edit"] }]
        users = [{ username = "sam", roles = ["Listener"] }]"#,
    );
    let sam = server.sign_in("sam");
    sam.open(PAGE).form("Save").set("notifications.wan_misses", "5").submit().expect(303);
    for (name, value) in [
        ("apprise_url", "http://127.0.0.1"),
        ("ultramsg_url", "http://127.0.0.1"),
        ("apprise_schemes", "json"),
        ("apprise_hosts", "localhost"),
        ("push_ranges", "127.0.0.1"),
        ("wan_ranges", "127.0.0.1"),
    ] {
        let key = format!("notifications.{name}");
        sam.open(PAGE).form("Save").forge(&key, value).submit().expect(403);
        assert_ne!(server.ok(&["settings", "get", &key]).trim(), value);
    }
    server.sign_in("nora").get(PAGE).expect(403);
}

#[test]
fn the_test_button_asks_apprise_with_its_login() {
    let (server, apprise) = with_apprise(Answer::Status(417, ""));
    set(&server, "apprise_login", "panel:proxy-password");
    let test = server
        .sign_in("root")
        .open(PAGE)
        .hides("proxy-password")
        .click("Test")
        .form("Ask the server");
    test.submit().shows("Apprise answered 417");
    apprise.answer(OK);
    test.submit().follow().shows("it is well");
    let request = apprise.request(2);
    assert_eq!(request.line, "GET /status");
    assert_eq!(request.headers["authorization"], "Basic cGFuZWw6cHJveHktcGFzc3dvcmQ=");
    assert_eq!(
        server.run(&["settings", "set", "notifications.apprise_url", "http://a:b@127.0.0.1"]).code,
        2
    );
}
