use serde_json::json;

use super::company::{company, may, now};
use crate::integration::client::Client;

#[test]
fn the_commands_answer_as_they_would_have_then() {
    let server = company();
    let question = ["check", "cole", "subscribers.rename", "--owner", "suki"];
    let (answer, holders, then) =
        (server.ok(&question), server.ok(&["who-can", "subscribers.rename"]), now());
    let olga = Client::of(&server, "olga");
    olga.patch("/api/v1/users/cole", json!({"username": "nicole", "roles": []})).expect(200);
    olga.delete("/api/v1/subscribers/suki").expect(204);
    olga.delete("/api/v1/roles/desk").expect(204);
    server.apply("users = [{ username = 'cole', type = 'readonly' }]");

    assert_eq!(server.ok(&[&question[..], &["--as-of", &then]].concat()), answer);
    assert_eq!(server.ok(&["who-can", "subscribers.rename", "--as-of", &then]), holders);
    assert_eq!(server.answer(&["nicole", "users.view", "--as-of", &then]), "deny (unknown_user)");
    assert!(!may(&server, &["cole", "subscribers.rename", "--at", &then]));

    for command in [&["check", "cole", "users.view"][..], &["who-can", "users.view"]] {
        let asked = |time| server.run(&[command, &["--as-of", time]].concat()).error();
        assert!(asked("2001-01-01T00:00:00Z").contains("before history began"));
        assert!(asked("2999-01-01").contains("not come yet"));
    }
    let lines = [then.as_str(), "2001-01-01T00:00:00Z", "soon"].map(|as_of| {
        json!({"user": "cole", "permission": "subscribers.rename", "as_of": as_of}).to_string()
    });
    let answers = server.run_with_input(&["check", "--batch"], &lines.join("\n")).stdout;
    let reasons = answers
        .lines()
        .map(|it| serde_json::from_str::<serde_json::Value>(it).unwrap()["reason"].clone());
    assert_eq!(Vec::from_iter(reasons), ["role_allow", "before_history", "bad_question"]);
}

#[test]
fn the_pages_show_the_past_and_what_changed_even_of_a_deleted_account() {
    let server = company();
    let (ada, then) = (server.sign_in("ada"), now());
    let cole = ada.path_of("/users", "cole");
    let permission = ada.open("/catalog?q=subscribers.rename").link("Rename subscribers");
    server.apply("users = [{ username = 'cole', roles = ['collector', 'support'] }]");

    let changes = ada
        .open(&format!("{cole}/access/changes?from={then}"))
        .shows("The role desk")
        .shows("The role support");
    let rows = changes.texts("tbody tr");
    assert!(rows.iter().any(|it| it.contains("subscribers.rename Lost")), "{rows:?}");
    assert!(rows.iter().any(|it| it.contains("users.view Gained")), "{rows:?}");
    ada.get(&format!("{cole}/access/changes?from={}&to=2001-01-01", now()))
        .expect(409)
        .shows("before history");
    ada.get(&format!("{cole}/access?as_of=2001-01-01"))
        .expect(409)
        .shows("before history")
        .hides("Allowed:");
    ada.get(&format!("{permission}?as_of=2001-01-01"))
        .expect(409)
        .shows("before history")
        .hides("cole");

    Client::of(&server, "olga").delete("/api/v1/users/cole").expect(204);
    ada.open(&permission).hides("cole");
    let page = ada
        .open(&format!("{permission}?as_of={then}"))
        .click("cole")
        .shows("Deleted")
        .shows("desk");
    page.click("What has changed since").shows("no longer there");
    server.sign_in("bea").get(&format!("{cole}/access?as_of={then}")).expect(404);
}

#[test]
fn a_viewer_sees_only_what_was_in_its_scope_then_and_is_now() {
    let server = company();
    let (olga, ada, bea, then) =
        (server.sign_in("olga"), server.sign_in("ada"), server.sign_in("bea"), now());
    let cole = olga.path_of("/users", "cole");
    let holders = format!(
        "{}?as_of={then}",
        olga.open("/catalog?q=subscribers.rename").link("Rename subscribers")
    );
    server.apply("resellers = [{ name = 'Acme', admin = 'bea' }]");

    olga.open(&holders).shows("cole");
    ada.open(&holders).hides("cole");
    bea.open(&holders).hides("cole");
    ada.get(&format!("{cole}/access?as_of={then}")).expect(404);
    bea.open(&format!("{cole}/access?as_of={then}")).shows("was not in your scope").hides("desk");
    bea.open(&format!("{cole}/access?as_of={}", now())).shows("desk");

    Client::of(&server, "olga").delete("/api/v1/users/cole").expect(204);
    ada.open(&holders).hides("cole");
}

#[test]
fn the_staff_of_a_deleted_reseller_stay_in_the_past_of_those_above_it() {
    let server = company();
    server.apply(
        "resellers = [{ name = 'Twig', parent = 'Acme' }]
         users = [{ username = 'tess', type = 'reseller', reseller = 'Twig', roles = ['desk'] }]",
    );
    let (ada, olga) = (server.sign_in("ada"), Client::of(&server, "olga"));
    let access = format!("{}/access?as_of={}", ada.path_of("/users", "tess"), now());
    olga.delete("/api/v1/resellers/Twig").expect(204);
    ada.open(&access).shows("desk");
    olga.delete("/api/v1/subscribers/suki").expect(204);
    olga.delete("/api/v1/resellers/Acme").expect(204);
    ada.open(&access).shows("desk");
    server.sign_in("bea").get(&access).expect(404);
}

#[test]
fn a_moved_resellers_staff_no_longer_see_the_apps_of_their_former_admin() {
    let server = company();
    server.apply(
        "apps = [{ id = 'mine', name = 'Mine', admin = 'ada', permissions = [{ code = 'mine.open' }] }]
         roles = [{ name = 'lead', allow = ['users.view', 'permissions.view'] }]
         users = [{ username = 'amir', roles = ['reseller', 'lead'] }]",
    );
    let amir = server.sign_in("amir");
    let access = format!("{}/access?q=mine&as_of={}", amir.path_of("/users", "cole"), now());
    amir.open(&access).shows("mine.open");
    server.apply("resellers = [{ name = 'Acme', admin = 'bea' }]");
    server.sign_in("amir").open(&access).hides("mine.open");
}

/// Stored history is a file format, so these rows must stay readable.
#[test]
fn history_is_read_in_the_form_in_which_it_was_first_stored() {
    let server = company();
    let then = now();
    server.sql(
        r#"INSERT INTO history VALUES
        ('account', 900001, 900000, '{"id":900001,"name":"old","kind":"Support","reseller":900002,"admin":null,"active":true,"paid_until":"2020-01-01","assignments":[{"role":900003,"source":900004,"expires":null}],"overrides":[{"permission":1,"source":null,"allow":false,"expires":5,"reason":"","set_by":"x"}],"blocks":[],"read_only":[]}'),
        ('reseller', 900002, 900000, '{"id":900002,"name":"Gone","parent":null,"admin":null,"group":null,"active":true}'),
        ('role', 900003, 900000, '{"id":900003,"name":"elder","title":"","description":"","builtin":null,"tenant":{"Reseller":900002},"version":1,"allow":[5000],"deny":[]}'),
        ('source', 900004, 900000, '{"id":900004,"name":"east","description":"","version":1}'),
        ('permission', 5000, 900000, '{"id":5000,"app":"was","code":"was.do","title":"","description":"","category":"","page":null,"independent":false,"effect":"Write","audience":"Staff","per_source":true,"paid_only":false,"group":"","widens":null,"default_for":["Admin"],"routes":[],"position":0,"retired":false,"chain":null}'),
        ('apps', 0, 900000, '[{"id":"was","name":"Was","hosts":[],"send_profile":false,"registered_by":null,"chain":null}]'),
        ('settings', 0, 900000, '["Europe/Lisbon",false]');
        INSERT INTO history_keys VALUES ('name old', 900000, 900001)"#,
    );
    assert_eq!(
        server.answer(&["old", "was.do", "--source", "east", "--as-of", &then]),
        "allow (role_allow)"
    );
}

#[test]
fn a_source_is_found_by_todays_name_and_a_newer_one_is_explained() {
    let server = company();
    let (olga, then) = (server.sign_in("olga"), now());
    let root = crate::integration::client::Client::of(&server, "olga");
    root.patch("/api/v1/sources/north", serde_json::json!({"name": "ridge"})).expect(200);
    server.apply("sources = [{ name = 'airport' }]");
    let access = format!("{}/access?q=maps.view&as_of={then}", olga.path_of("/users", "ada"));
    olga.open(&format!("{access}&source=ridge")).shows("Allowed: ");
    olga.get(&format!("{access}&source=airport")).expect(422).shows("no source \"airport\" then");
}
