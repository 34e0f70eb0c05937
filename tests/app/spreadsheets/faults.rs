//! A long import's rows are written while the next are checked, so a fault is noticed late.

use super::*;

/// On SQLite it ends the transaction, as a full disk may.
fn refuse(company: &Company, table: &str, column: &str, name: &str) {
    company.sql(&match company.is_postgres() {
        true => format!("ALTER TABLE {table} ADD CONSTRAINT no_room CHECK ({column} <> '{name}')"),
        false => format!(
            "CREATE TRIGGER no_room BEFORE INSERT ON {table} WHEN new.{column} = '{name}' \
             BEGIN SELECT RAISE(ROLLBACK, 'no_room'); END"
        ),
    });
}

fn make_room(company: &Company, table: &str) {
    company.sql(&match company.is_postgres() {
        true => format!("ALTER TABLE {table} DROP CONSTRAINT no_room"),
        false => "DROP TRIGGER no_room".into(),
    });
}

#[test]
fn a_failed_write_is_named_and_nothing_before_or_after_it_is_kept() {
    let company = Company::new();
    let header = "username,type,reseller,roles\n";
    company.load("users", &format!("{header}zoe,support,Acme,support"));
    // Staff who move are written at once, so Zoe's old role is deleted after the fault.
    let new: String = (0..2100).map(|it| format!("desk-{it:04},support,Acme,\n")).collect();
    let rows = format!("{header}{new}zoe,support,Bolt,readonly\n");
    let before = company.export();
    for (table, column, name) in [
        ("accounts", "name_key", "desk-0500"),
        ("audit", "target_key", "desk-0500"),
        ("accounts", "name_key", "desk-2099"),
    ] {
        refuse(&company, table, column, name);
        let outcome = import(&company, "users", &rows, &[]);
        assert!(outcome.code != 0 && outcome.stderr.contains("no_room"), "{outcome:?}");
        make_room(&company, table);
        assert_eq!(company.export(), before, "{table} {name}");
    }
    import(&company, "users", &rows, &[]).ends("2100 to add, 1 to change");
    company.ok(&["audit", "verify"]);
}

#[test]
fn the_server_answers_503_and_imports_the_same_upload_afterwards() {
    let company = Company::new();
    let shown = preview(&company.sign_in("acme"), "subscribers", many_subscribers(300));
    let confirmation = shown.form("Confirm and import");
    refuse(&company, "accounts", "name_key", "customer-00200");
    confirmation.submit().expect(503);
    assert!(exported(&company.root, "/subscribers/export").is_empty());

    make_room(&company, "accounts");
    confirmation.submit().follow().shows("300 added");
    company.ok(&["audit", "verify"]);
}
