use super::company::{below, changes_nothing, company, deletion, edit, names};
use crate::support::PASSWORD;

#[test]
fn a_reseller_is_created_with_its_first_login_or_not_at_all() {
    let server = company();
    let ada = server.sign_in("ada");
    let form = ada.open("/resellers").click("Add reseller").form("Add reseller");
    let form = form.set("name", "Birch").set("parent", "Acme").set("group", "Sales");
    let form = form.set("login.username", "bob").set("login.password", PASSWORD);
    changes_nothing(&server, || {
        for (field, typed, status) in [
            ("login.username", "sam", 409),
            ("login.username", "", 422),
            ("name", "acme", 409),
            ("parent", "Acme East", 422),
            ("parent", "Zenith", 422),
            ("credit", "-5", 422),
            ("allowed_ips", "192.0.2.0/99", 422),
        ] {
            let page = form.clone().set(field, typed).submit().expect(status);
            assert_eq!(page.attributes("[aria-invalid]", "name"), [field]);
            assert_eq!(page.form("Add reseller").value("group"), "Sales");
        }
    });

    form.submit().confirm().follow().shows("Added Birch and its first login.");
    let bob = server.visitor();
    bob.log_in("bob", PASSWORD).expect(303);
    bob.open("/subscribers");
    bob.get("/users").expect(403).shows("users.view");
}

#[test]
fn the_list_is_a_hierarchy_within_the_viewers_scope() {
    let server = company();
    server.apply(
        "resellers = [{ name = 'Able', parent = 'Zenith', group = 'Sales' }]
        users = [{ username = 'abe', type = 'reseller', reseller = 'Able' }]",
    );
    let (olga, ada) = (server.sign_in("olga"), server.sign_in("ada"));
    let list = olga.open("/resellers");
    assert_eq!(names(&list), ["Acme", "Acme East", "Zenith", "Able"]);
    assert_eq!(list.texts(".sub-row a"), ["Acme East", "Able"]);
    assert_eq!(list.texts("tbody .badge.warn"), ["No group"; 3]);
    assert_eq!(names(&ada.open("/resellers")), ["Acme", "Acme East"]);
    assert_eq!(names(&server.sign_in("erin").open("/resellers")), ["Acme East"]);

    let able = list.link("Able");
    ada.get(&able).expect(404);
    changes_nothing(&server, || {
        for action in ["edit", "delete"] {
            ada.post(&format!("{able}/{action}"), &[("name", "Mine")]).expect(404);
        }
    });
}

#[test]
fn a_parents_group_and_active_switch_bind_its_sub_resellers() {
    let server = company();
    let (olga, erin) = (server.sign_in("olga"), server.sign_in("erin"));
    erin.open("/users");
    edit(&olga, "/resellers", "Acme").set("group", "Sales").submit().confirm().expect(303);
    erin.get("/users").expect(403);
    erin.open("/subscribers");
    assert_eq!(server.answer(&["erin", "users.view"]), "deny (reseller_cap)");

    edit(&olga, "/resellers", "Acme").set("active", "false").submit().expect(303);
    erin.get("/subscribers").expect(303);
    assert_eq!(server.answer(&["suki", "portal.view"]), "deny (inactive)");
    assert_eq!(server.answer(&["zoe", "users.view"]), "allow (default)");
}

#[test]
fn only_an_empty_reseller_is_deleted_and_none_loses_its_last_login() {
    let server = company();
    let olga = server.sign_in("olga");
    let funds = below(&olga, "/resellers", "Zenith", "funds").form("Add money");
    funds.set("amount", "5").submit().expect(303);
    changes_nothing(&server, || {
        for (name, obstacle) in
            [("Acme", "1 subscriber and 1 sub-reseller"), ("Zenith", "a balance")]
        {
            let page = below(&olga, "/resellers", name, "delete").shows(obstacle);
            olga.post(&page.path, &[]).expect(409).shows(obstacle);
        }
        deletion(&olga, "/users", "erin").submit().expect(409).shows("at least one account");
        edit(&olga, "/users", "erin").set("type", "support").submit().expect(409);
    });

    deletion(&olga, "/resellers", "Acme East").submit().follow().shows("Deleted Acme East.");
    assert_eq!(server.answer(&["erin", "users.view"]), "deny (unknown_user)");
}
