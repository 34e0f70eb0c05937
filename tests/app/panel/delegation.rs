//! Nobody reaches above their rank, or gives what they do not hold.

use super::company::{allow, below, changes_nothing, company, edit, new_override, state_field};
use crate::support::PASSWORD;

const NEW_PASSWORD: &str = "a passphrase of my choosing";

#[test]
fn a_moderator_cannot_touch_an_equal_or_a_greater_account() {
    let server = company();
    server.apply("users = [{ username = 'mo', type = 'support', roles = ['admin'] }]");
    server.set_password("ada");
    let (olga, mo) = (server.sign_in("olga"), server.sign_in("mo"));
    changes_nothing(&server, || {
        for name in ["olga", "ada", "amir", "sam", "mo"] {
            let path = mo.path_of("/users", name);
            mo.open(&path).hides("/edit").hides("/delete").hides("/impersonate");
            for field in
                [("password", NEW_PASSWORD), ("email", "mo@example.com"), ("active", "false")]
            {
                mo.post(&format!("{path}/edit"), &[field]).expect(403);
            }
            for action in ["delete", "impersonate"] {
                mo.post(&format!("{path}/{action}"), &[]).expect(403);
            }
        }
    });
    server.visitor().log_in("ada", PASSWORD).expect(303);
    assert_eq!(olga.open("/audit?actor=mo&action=refuse").texts("tbody tr").len(), 15);
}

#[test]
fn an_admin_makes_no_equal_and_takes_over_nobody_who_holds_more() {
    let server = company();
    allow(&server, "sam", &["subscribers.view_all"]);
    server.set_password("sam");
    let ada = server.sign_in("ada");
    changes_nothing(&server, || {
        for kind in ["root", "admin"] {
            let form = ada.open("/users/new").form("Add user").set("username", "puppet");
            form.set("type", kind).submit().expect(403);
            let promotion = edit(&ada, "/users", "nora").set("type", kind).submit();
            assert!([403, 422].contains(&promotion.status), "{}", promotion.text());
        }
        for (field, value) in [("password", NEW_PASSWORD), ("email", "ada@example.com")] {
            let form = edit(&ada, "/users", "sam").forge(field, value);
            form.submit().expect(403).shows("subscribers.view_all");
        }
        ada.post(&format!("{}/impersonate", ada.path_of("/users", "sam")), &[]).expect(403);
        edit(&ada, "/users", "cole").forge("admin", "").submit().expect(403);
    });
    server.visitor().log_in("sam", PASSWORD).expect(303);
    edit(&ada, "/users", "cole").set("password", NEW_PASSWORD).submit().expect(303);
}

#[test]
fn a_manager_cannot_give_what_she_lacks_by_any_form() {
    const LACKED: &str = "subscribers.view_all";
    let server = company();
    allow(&server, "ada", &["users.override", "permissions.create", "permissions.edit"]);
    server.apply(
        "roles = [
          { name = 'Wide', allow = ['subscribers.view_all'] },
          { name = 'Narrow', deny = ['subscribers.view_all'] },
        ]
        resellers = [{ name = 'Acme', group = 'Sales' }]
        users = [
          { username = 'amir', roles = ['Wide'] },
          { username = 'cole', roles = ['Wide', 'Narrow'] },
          { username = 'rita', roles = ['Wide'], overrides = [{ permission = 'subscribers.view_all', state = 'deny' }] },
        ]",
    );
    let ada = server.sign_in("ada");
    let editor = ada.open("/permissions/new");
    let (field, new_role) = (state_field(&editor, LACKED), editor.form("Add role"));
    assert_eq!(editor.attributes(&format!("[name='{field}'][disabled]"), "value"), ["allow"]);
    new_role.clone().set("name", "Hers").submit().expect(303);

    let cole = edit(&ada, "/users", "cole");
    let narrow = if cole.value("roles[0].role") == "Narrow" { 0 } else { 1 };
    let attempts = [
        new_role.set("name", "Wider").forge(&field, "allow"),
        edit(&ada, "/permissions", "Hers").forge(&field, "allow"),
        below(&ada, "/permissions", "Wide", "copy").form("Copy role"),
        edit(&ada, "/users", "sam").set("roles[1].role", "Wide"),
        ada.open("/users/new")
            .form("Add user")
            .set("username", "puppet")
            .set("roles[0].role", "Wide"),
        new_override(&ada, "sam", LACKED, "allow"),
        // Taking away a deny or a group is giving, and so is letting one expire.
        cole.clone().set(&format!("roles[{narrow}].role"), ""),
        cole.set(&format!("roles[{narrow}].expires"), "2099-01-01"),
        below(&ada, "/users", "rita", "permissions")
            .click(&format!("Delete the override of {LACKED}"))
            .form("Delete override"),
        new_override(&ada, "rita", LACKED, "deny").set("expires", "2099-01-01"),
        edit(&ada, "/resellers", "Acme").set("group", ""),
    ];
    changes_nothing(&server, || {
        for attempt in attempts {
            attempt.submit().expect(403).shows(LACKED);
        }
        let own_role = format!("{}/edit", ada.path_of("/permissions", "admin"));
        ada.post(&own_role, &[(&field, "allow"), ("complete", "1")]).expect(403);
        let herself = format!("{}/permissions/new", ada.path_of("/users", "ada"));
        ada.post(&herself, &[("permission", LACKED), ("state", "allow")]).expect(403);
    });
    new_override(&ada, "sam", "audit.view", "allow").submit().expect(303);
}

#[test]
fn the_users_form_changes_a_subscriber_only_under_the_subscribers_permissions() {
    let server = company();
    server.apply("roles = [{ name = 'admin', deny = ['subscribers.edit', 'subscribers.delete'] }]");
    let ada = server.sign_in("ada");
    changes_nothing(&server, || {
        let form = edit(&ada, "/users", "suki").forge("full_name", "Suki Tan");
        form.submit().expect(403).shows("subscribers.edit");
        let path = format!("{}/delete", ada.path_of("/users", "suki"));
        ada.post(&path, &[]).expect(403).shows("subscribers.delete");
    });
}
