use super::company::{COMPANY, below, changes_nothing, company, new_override};
use crate::support::{Install, Server};

#[test]
fn overrides_are_added_listed_by_kind_and_deleted() {
    let server = company();
    let (olga, sam) = (server.sign_in("olga"), server.sign_in("sam"));
    let deny = new_override(&olga, "sam", "resellers.view", "deny");
    deny.set("reason", "Under review").submit().expect(303);
    let tab = new_override(&olga, "sam", "users.create", "allow").submit().follow();

    let rows = |table: &str| tab.texts(&format!("[aria-label='{table}'] tbody tr"));
    let page =
        "View resellers resellers.view Resellers Deny Under review Permanent olga Edit Delete";
    assert_eq!(rows("Page overrides"), [page]);
    assert_eq!(
        rows("Feature overrides"),
        ["Add users users.create Users Allow Permanent olga Edit Delete"]
    );
    sam.get("/resellers").expect(403);
    sam.open("/users/new");

    tab.click("Delete the override of resellers.view")
        .form("Delete override")
        .submit()
        .follow()
        .hides("Under review");
    sam.open("/resellers");

    let tab = new_override(&olga, "sam", "users.create", "deny").submit().follow();
    assert_eq!(tab.texts("tbody .badge"), ["Deny"]);
    sam.get("/users/new").expect(403);
}

#[test]
fn an_expired_override_stays_dimmed_and_decides_nothing() {
    let server = company();
    server.apply(
        "[[users]]
        username = 'sam'
        overrides = [{ permission = 'users.view', state = 'deny', expires = '2020-01-01' }]",
    );
    let tab = below(&server.sign_in("olga"), "/users", "sam", "permissions");
    assert_eq!(tab.texts("tr.dimmed .badge"), ["Deny", "Expired"]);
    server.sign_in("sam").open("/users");
}

#[test]
fn an_override_that_could_have_no_effect_is_refused() {
    let server = company();
    let olga = server.sign_in("olga");
    changes_nothing(&server, || {
        for (name, code) in [("rita", "users.edit"), ("amir", "audit.view"), ("suki", "users.view")]
        {
            new_override(&olga, name, code, "allow").submit().expect(422).shows("no effect");
        }
        let on_root = format!("{}/permissions/new", olga.path_of("/users", "olga"));
        let deny = [("permission", "users.view"), ("state", "deny")];
        olga.post(&on_root, &deny).expect(422).shows("Root passes every check");

        let form = new_override(&olga, "sam", "users.view", "deny").set("reason", "Cover");
        let page = form.set("expires", "2031-02-30").submit().expect(422).shows("Expires");
        assert_eq!(page.form("Save override").value("reason"), "Cover");
    });
}

#[test]
fn a_date_ends_with_that_day_in_the_panels_zone() {
    let mut install = Install::with(COMPANY);
    install.env.push(("TZ".into(), "America/Los_Angeles".into()));
    let server = Server::start(install, &[]);
    let olga = server.sign_in("olga");
    for (zone, day, last_second, gone) in [
        ("Asia/Tokyo", "2091-03-01", "2091-03-01T14:59:59Z", "2091-03-01T15:00:00Z"),
        // The clocks go forward on the one day, and back on the other.
        ("Europe/Berlin", "2091-03-25", "2091-03-25T21:59:59Z", "2091-03-25T22:00:00Z"),
        ("Europe/Berlin", "2091-10-28", "2091-10-28T22:59:59Z", "2091-10-28T23:00:00Z"),
    ] {
        server.ok(&["settings", "set", "general.time_zone", zone]);
        let form = new_override(&olga, "sam", "audit.view", "allow");
        form.set("expires", day).submit().follow().shows(zone);
        let at = |time| server.answer(&["sam", "audit.view", "--at", time]);
        assert_eq!([at(last_second), at(gone)], ["allow (override_allow)", "deny (no_grant)"]);
    }
}

#[test]
fn effective_access_matches_the_real_answer_for_every_mix_of_states() {
    let server = company();
    server.apply(
        "roles = [{ name = 'Yes', allow = ['audit.view'] }, { name = 'No', deny = ['audit.view'] }]",
    );
    let (olga, nora) = (server.sign_in("olga"), server.sign_in("nora"));
    let tab = format!("{}/access?q=audit.view", olga.path_of("/users", "nora"));
    for (roles, by_roles, rule) in [
        ("'Spare'", false, "role"),
        ("'Yes', 'Spare'", true, "Yes"),
        ("'Spare', 'Yes'", true, "Yes"),
        ("'Yes', 'No'", false, "No"),
        ("'No', 'admin'", false, "No"),
        ("'admin', 'Sales'", true, "admin"),
    ] {
        for state in [None, Some("allow"), Some("deny")] {
            let overrides =
                state.map(|it| format!("{{ permission = 'audit.view', state = '{it}' }}"));
            let grants =
                format!("roles = [{roles}], overrides = [{}]", overrides.unwrap_or_default());
            server.apply(&format!("users = [{{ username = 'nora', {grants} }}]"));

            let is_allowed = state.map_or(by_roles, |state| state == "allow");
            let (status, outcome) = if is_allowed { (200, "Allowed") } else { (403, "Denied") };
            assert_eq!(nora.get("/audit").status, status, "{grants}");
            let page = olga.open(&tab);
            assert_eq!(page.texts("tbody td")[0], outcome, "{grants}");
            let why = &page.texts("tbody summary")[0];
            assert!(why.contains(state.map_or(rule, |_| "override")), "{grants}: {why}");
        }
    }
}
