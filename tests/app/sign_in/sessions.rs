use super::cast::*;
use super::stored::{audited, column};
use crate::support::{Browser, PASSWORD, Server, eventually};

const FIREFOX: &str = "Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0";

fn age(server: &Server, column: &str, minutes: u32) {
    server.sql(&format!("UPDATE sessions SET {column} = {column} - {minutes} * 60"));
}

fn accounts_listed(viewer: &Browser) -> Vec<String> {
    let rows = viewer.open("/sessions").texts("tbody th");
    let mut names: Vec<String> =
        rows.iter().map(|row| row.split(' ').next().unwrap().into()).collect();
    names.sort();
    names
}

#[test]
fn the_account_page_lists_its_sessions_and_ends_one_on_every_node() {
    let server = company();
    let other = second_node(&server);
    let sam = server.sign_in("sam");
    let cafe = at(&other.visitor(), "203.0.113.9").with_header("user-agent", FIREFOX);
    cafe.log_in("sam", PASSWORD).expect(303);

    let page = sam.open("/account").shows("203.0.113.9 Firefox on Linux").shows("Last activity");
    let question = page.click("End a session of sam").shows("203.0.113.9");
    assert_is(&cafe, "sam");
    let page = question.form("End session").submit().follow().hides("203.0.113.9");
    assert_is_nobody(&cafe);
    page.click("End this session").shows("signs you out").form("End session").submit().expect(303);
    assert_is_nobody(&sam);
}

#[test]
fn a_manager_sees_the_sessions_in_scope_and_ends_those_of_lower_rank() {
    let server = company();
    let [root, ada, bea, sam] = ["root", "ada", "bea", "sam"].map(|name| server.sign_in(name));
    assert_eq!(accounts_listed(&root), ["ada", "bea", "root", "sam"]);
    assert_eq!(accounts_listed(&ada), ["ada", "sam"]);
    assert_eq!(accounts_listed(&bea), ["bea"]);

    server.apply(
        "roles = [{ name = 'usher', allow = ['sessions.revoke'] }]
         users = [{ username = 'sam', roles = ['support', 'usher'] }]",
    );
    let adas = root.open("/sessions").link("End a session of ada");
    for path in [format!("/account{adas}"), adas] {
        for (who, status) in [(&sam, 403), (&bea, 404)] {
            who.get(&path).expect(status);
            who.post(&path, &[]).expect(status);
        }
    }
    assert_is(&ada, "ada");

    // A script posts to the bare path, without being asked.
    let sams = ada.open("/sessions").link("End a session of sam");
    ada.post(sams.split('?').next().unwrap(), &[]).expect(303);
    assert_is_nobody(&sam);
    assert_eq!(audited(&server, "ada", "session from"), 1);
}

#[test]
fn an_idle_session_ends_and_activity_keeps_one_alive() {
    let server = company();
    set(&server, "security.session_idle_minutes", "30");
    let sam = server.sign_in("sam");
    let last_seen = || column(&server, "'' || last_seen_at", "sessions");
    for _ in 0..2 {
        age(&server, "last_seen_at", 20);
        let before = last_seen();
        assert_is(&sam, "sam");
        eventually("the visit is noted", || (last_seen() != before).then_some(()));
    }
    age(&server, "last_seen_at", 30);
    assert_is_nobody(&sam);
    assert_eq!(accounts_listed(&server.sign_in("root")), ["root"]);
}

#[test]
fn a_busy_session_ends_at_the_absolute_limit() {
    let server = company();
    let sam = server.sign_in("sam");
    age(&server, "created_at", 7 * 24 * 60 - 10);
    assert_is(&sam, "sam");
    age(&server, "created_at", 10);
    assert_is_nobody(&sam);
}

#[test]
fn a_longer_limit_does_not_bring_an_ended_session_back() {
    let server = company();
    let (root, sam) = (server.sign_in("root"), server.sign_in("sam"));
    let of_sam = "account_id = (SELECT id FROM accounts WHERE username = 'sam')";
    server
        .sql(&format!("UPDATE sessions SET last_seen_at = last_seen_at - 9 * 3600 WHERE {of_sam}"));
    assert_eq!(accounts_listed(&root), ["root"]);
    let form = root.open("/settings/security").form("Save");
    form.set("security.session_idle_minutes", "1440").submit().expect(303);
    assert_is_nobody(&sam);
}

#[test]
fn htmx_on_an_idle_session_takes_the_whole_window_to_the_login_and_back() {
    let server = company();
    let sam = server.sign_in("sam");
    age(&server, "last_seen_at", 480);
    let window = format!("{}/users?q=kim", server.url);
    let answer =
        sam.with_htmx().with_header("hx-current-url", &window).get("/sessions").expect(204);
    let form = sam.open(answer.header("hx-redirect")).form("Sign in").set("username", "sam");
    assert_eq!(form.set("password", PASSWORD).submit().follow().expect(200).path, "/users?q=kim");
}
