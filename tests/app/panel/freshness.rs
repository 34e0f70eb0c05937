//! What is acknowledged holds for every later request, and a busy database signs nobody out.

use super::company::{allow, changes_nothing, company, edit, new_override};
use crate::support::{Browser, Server};

#[test]
fn every_worker_of_every_node_obeys_a_change_at_once() {
    let server = company();
    let second = Server::start(server.install.clone(), &[]);
    let (olga, sam) = (server.sign_in("olga"), server.sign_in("sam"));
    let mut on_second: Browser = sam.clone();
    on_second.url.clone_from(&second.url);
    let all_get = |status| {
        for browser in [&sam, &on_second].repeat(25) {
            browser.get("/resellers").expect(status);
        }
    };

    all_get(200);
    server.apply("roles = [{ name = 'support', deny = ['resellers.view'] }]");
    all_get(403);
    server.apply("roles = [{ name = 'support', deny = [] }]");
    all_get(200);
    new_override(&olga, "sam", "resellers.view", "deny").submit().expect(303);
    all_get(403);
    new_override(&olga, "sam", "resellers.view", "allow").submit().expect(303);
    all_get(200);
}

#[test]
fn an_open_form_stops_working_when_its_right_account_or_password_is_gone() {
    let server = company();
    let set_active = |active| {
        server.apply(&format!("users = [{{ username = 'nora', active = {active} }}]"));
    };
    let revocations: [(&dyn Fn(), u16, u16); 3] = [
        (&|| allow(&server, "nora", &[]), 403, 403),
        (&|| set_active(false), 303, 204),
        (&|| server.set_password("nora"), 303, 204),
    ];
    for (revoke, form_status, fragment_status) in revocations {
        set_active(true);
        allow(&server, "nora", &["permissions.view", "permissions.create"]);
        let nora = server.sign_in("nora");
        let form = nora.open("/permissions/new").form("Add role").set("name", "Late");
        nora.with_htmx().open("/choices/roles");

        revoke();

        changes_nothing(&server, || form.submit().expect(form_status));
        nora.with_htmx().get("/choices/roles").expect(fragment_status).hides("Sales");
    }
}

#[test]
fn a_held_write_lock_gives_503_and_the_session_survives() {
    let server = company();
    let olga = server.sign_in("olga");
    let form = edit(&olga, "/users", "sam").set("full_name", "Samuel Okoro");
    let before = server.export();
    let mut holder = server.connect();
    holder.batch_execute("BEGIN; UPDATE panel SET revision = revision").unwrap();

    let busy = form.submit().expect(503).shows("nothing was changed");
    assert_ne!(busy.header("retry-after"), "");
    olga.open("/users").shows("Sam Okoro");

    holder.batch_execute("ROLLBACK").unwrap();
    assert_eq!(server.export(), before);
    busy.form("Save").submit().follow().shows("Samuel Okoro");
}
