use super::company::{changes_nothing, company, deletion, edit};
use crate::support::{PASSWORD, race};

#[test]
fn the_last_active_root_cannot_be_deleted_deactivated_or_demoted() {
    let server = company();
    server.apply("users = [{ username = 'otto', type = 'root', active = false }]");
    let olga = server.sign_in("olga");
    changes_nothing(&server, || {
        for form in [
            deletion(&olga, "/users", "olga"),
            edit(&olga, "/users", "olga").set("active", "false"),
            edit(&olga, "/users", "olga").set("type", "admin"),
        ] {
            form.submit().expect(409).shows("last active root");
        }
        for change in ["active = false", "type = 'admin'"] {
            let file = server.file("out.toml", format!("[[users]]\nusername = 'olga'\n{change}"));
            let output = server.run(&["apply", &file]);
            assert!(output.code == 2 && output.stderr.contains("last active root"), "{change}");
        }
    });
}

#[test]
fn of_two_roots_who_demote_each_other_at_once_one_remains() {
    let server = company();
    server.apply("users = [{ username = 'otto', type = 'root' }]");
    let reviews = [("olga", "otto"), ("otto", "olga")].map(|(actor, target)| {
        let form = edit(&server.sign_in(actor), "/users", target).set("type", "admin");
        form.submit().form("Confirm and save")
    });
    let statuses = race(&reviews);
    assert!(matches!(statuses[..], [303, 403 | 404 | 409]), "{statuses:?}");
    let answers = ["olga", "otto"].map(|name| server.answer(&[name, "users.view"]));
    assert_eq!(answers.iter().filter(|it| *it == "allow (root)").count(), 1);
}

#[test]
fn the_command_line_restores_a_forgotten_login() {
    let server = company();
    let olga = server.visitor();
    olga.log_in("olga", PASSWORD).expect(422);
    server.set_password("olga");
    olga.log_in("olga", PASSWORD).follow().expect(200);
}

#[test]
fn an_admin_stays_until_its_chain_has_been_moved() {
    let server = company();
    let olga = server.sign_in("olga");
    changes_nothing(&server, || {
        deletion(&olga, "/users", "bea").submit().expect(409).shows("Zenith");
        edit(&olga, "/users", "bea").set("type", "support").submit().expect(409).shows("Zenith");
    });
    server.apply("resellers = [{ name = 'Zenith', admin = 'ada' }]");
    deletion(&olga, "/users", "bea").submit().follow().shows("Deleted bea.");
}
