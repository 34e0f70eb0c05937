use super::company::{changes_nothing, company, deletion, edit, names};
use crate::support::PASSWORD;

#[test]
fn root_adds_edits_and_deletes_a_user() {
    let server = company();
    let olga = server.sign_in("olga");
    let form = olga.open("/users").click("Add user").form("Add user");
    let form = form.set("username", "Nadia").set("full_name", "Nadia Haddad");
    let form = form.set("email", "nadia@example.com").set("type", "collector");
    let form = form.set("reseller", "Acme").set("password", PASSWORD);
    form.submit().follow().shows("Added Nadia.").hides(PASSWORD);
    let row = "Nadia Nadia Haddad nadia@example.com Collector Acme collector Active Never";
    olga.open("/users?q=haddad").shows(row);

    let nadia = server.visitor();
    nadia.log_in("nadia", PASSWORD).expect(303);
    olga.open("/users?q=haddad").hides("Never");

    let form = edit(&olga, "/users", "Nadia").set("roles[1].role", "Sales");
    let review = form.set("roles[1].expires", "2099-03-01").submit().shows("subscribers.renew");
    assert_eq!(server.answer(&["nadia", "subscribers.renew"]), "deny (no_grant)");
    review.confirm().follow().shows("Saved Nadia.").shows("2099");
    let at = |time| server.answer(&["nadia", "subscribers.renew", "--at", time]);
    assert_eq!(at("2099-03-01T23:59:59Z"), "allow (role_allow)");
    assert_eq!(at("2099-03-02T00:00:00Z"), "deny (no_grant)");

    let path = olga.path_of("/users", "Nadia");
    deletion(&olga, "/users", "Nadia").submit().follow().shows("Deleted Nadia.");
    olga.get(&path).expect(404);
    nadia.get("/account").expect(303);
}

#[test]
fn bad_input_is_named_and_kept_and_changes_nothing() {
    let server = company();
    let form = server.sign_in("olga").open("/users/new").form("Add user");
    let form = form.set("username", "nadia").set("full_name", "Nadia Haddad");
    changes_nothing(&server, || {
        for (field, typed, status, label) in [
            ("username", " ", 422, "Username"),
            ("username", &"n".repeat(129), 422, "Username"),
            ("username", "na\0dia", 422, "Username"),
            ("username", " SAM ", 409, "Username"),
            ("email", "not an address", 422, "Email"),
            ("password", "short", 422, "Password"),
            ("type", "wizard", 422, "Type"),
            ("type", "reseller", 422, "Reseller"),
            ("reseller", "Nowhere", 422, "Reseller"),
            ("roles[0].role", "Nothing", 422, "Role"),
        ] {
            let page = form.clone().set(field, typed).submit().expect(status);
            let problems = page.texts(".problems").concat();
            assert!(problems.starts_with(label), "{field} = {typed:?}: {problems}");
            assert_eq!(page.form("Add user").value("full_name"), "Nadia Haddad");
        }
    });
}

#[test]
fn names_are_compared_after_normalising_and_folding() {
    let server = company();
    server.apply("users = [{ username = 'Zoë Straße', type = 'support' }]");
    let olga = server.sign_in("olga");
    let twin = olga.open("/users/new").form("Add user").set("username", "ZOE\u{308} STRASSE");
    changes_nothing(&server, || twin.submit().expect(409).shows("is taken"));
    assert_eq!(names(&olga.open("/users?q=STRASSE")), ["Zoë Straße"]);
}

#[test]
fn the_list_is_searched_filtered_and_paged() {
    let server = company();
    server.apply("users = [{ username = 'cole', active = false, roles = ['Sales'] }]");
    let olga = server.sign_in("olga");
    let found = |query: &str| names(&olga.open(&format!("/users?{query}")));
    assert_eq!(found("q=OKORO"), ["sam"]);
    assert_eq!(found("type=admin"), ["ada", "bea"]);
    assert_eq!(found("reseller=Zenith"), ["zoe"]);
    assert_eq!(found("role=Sales"), ["cole"]);
    assert_eq!(found("status=inactive&type=collector"), ["cole"]);
    for query in ["q=%25", "q=_", "q=%5C", "q=%27", "role=Nothing", "status=active&role=Sales"] {
        assert_eq!(found(query), [""; 0], "{query}");
    }
    for list in ["/users", "/permissions", "/resellers", "/audit", "/settings/permissions"] {
        for query in ["q=a%00b", "page=-1", "page=9223372036854775807", "sort=%27", "actor=%00"] {
            let page = olga.get(&format!("{list}?{query}"));
            assert!(page.status < 500, "{}: {}", page.path, page.status);
        }
    }

    let temps: String =
        (0..55).map(|n| format!("{{ username = 'temp-{n:02}', type = 'support' }},")).collect();
    server.apply(&format!("users = [{temps}]"));
    let first = olga.open("/users?q=temp-");
    assert_eq!(names(&first).len(), 50);
    assert_eq!(names(&first.click("Next")), [50, 51, 52, 53, 54].map(|n| format!("temp-{n}")));
}

#[test]
fn the_filter_by_reseller_searches_once_there_are_many() {
    let server = company();
    let olga = server.sign_in("olga");
    assert_eq!(olga.open("/users").texts("select[name=reseller]").len(), 1);

    let shop = |n| {
        format!(
            "[[resellers]]\nname = 'Shop {n}'\n\
             [[users]]\nusername = 'shop{n}'\ntype = 'reseller'\nreseller = 'Shop {n}'\n"
        )
    };
    server.apply(&String::from_iter((0..60).map(shop)));
    let list = olga.open("/users?reseller=Zenith");
    assert_eq!(names(&list), ["zoe"]);
    assert_eq!(list.attributes("input[name=reseller]", "value"), ["Zenith"]);
    let search = list.attributes("input[name=reseller]", "hx-get").remove(0);
    let found = olga.with_htmx().open(&format!("{search}?reseller=p+59"));
    assert_eq!(found.attributes("option", "value"), ["Shop 59"]);
}

#[test]
fn an_account_out_of_scope_is_like_one_that_does_not_exist() {
    let server = company();
    let (olga, ada) = (server.sign_in("olga"), server.sign_in("ada"));
    assert_eq!(names(&server.sign_in("amir").open("/users")), ["amir", "erin", "suki"]);
    assert_eq!(names(&server.sign_in("erin").open("/users")), ["erin"]);
    ada.open("/users").hides("Zenith").hides(">bea<").hides("olga");

    let (zoe, missing) = (olga.path_of("/users", "zoe"), ada.get("/users/999999").expect(404));
    changes_nothing(&server, || {
        for tab in ["", "/edit", "/delete", "/permissions", "/access", "/sources", "/history"] {
            assert_eq!(ada.get(&format!("{zoe}{tab}")).expect(404).text(), missing.text());
        }
        for action in ["edit", "delete", "impersonate"] {
            ada.post(&format!("{zoe}/{action}"), &[("full_name", "Mine")]).expect(404);
        }
    });
}

#[test]
fn a_form_opened_before_another_save_gets_a_conflict_and_keeps_its_input() {
    let server = company();
    let olga = server.sign_in("olga");
    for (list, name, field) in [
        ("/users", "sam", "full_name"),
        ("/permissions", "Sales", "title"),
        ("/resellers", "Acme", "allowed_ips"),
    ] {
        let [first, second] = [(); 2].map(|()| edit(&olga, list, name));
        first.set(field, "192.0.2.1").submit().expect(303);
        changes_nothing(&server, || {
            let conflict = second.set(field, "192.0.2.2").submit().expect(409);
            let again = conflict.shows("Someone else changed this").form("Save");
            assert_eq!(again.value(field), "192.0.2.2");
            again.submit().expect(409);
        });
    }
}

#[test]
fn an_old_form_or_review_does_not_bring_back_a_revoked_role() {
    let server = company();
    let olga = server.sign_in("olga");
    let form = edit(&olga, "/users", "sam");
    let review = form.clone().set("roles[1].role", "Sales").submit();
    server.apply("users = [{ username = 'sam', roles = [] }]");
    changes_nothing(&server, || {
        form.set("full_name", "Samuel").submit().expect(409);
        review.confirm().expect(409);
    });
    assert_eq!(server.answer(&["sam", "users.view"]), "deny (no_grant)");
}
