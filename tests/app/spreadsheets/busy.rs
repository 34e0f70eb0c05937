//! The rest of the panel, while an import has the database.

use std::thread;

use super::*;
use crate::support::{PASSWORD, Page, eventually};

/// On a slow machine a writer may be told to try again, and that is all.
fn patiently(request: impl Fn() -> Page) -> Page {
    eventually("a turn to write", || Some(request()).filter(|page| page.status != 503))
}

#[test]
fn a_resellers_file_is_too_short_to_hold_up_the_company() {
    let company = Company::new();
    let rows = format!("username\n{}", "same\n".repeat(100_001));
    preview(&company.sign_in("acme"), "subscribers", &rows).expect(422).shows("100,000 rows");
    preview(&company.sign_in("ada"), "subscribers", &rows)
        .hides("100,000 rows")
        .shows("line 2 too");
}

#[test]
#[ignore = "needs PostgreSQL"]
fn not_all_accounts_are_read_for_each_one_that_is_added_on_postgres() {
    let company = Company::new();
    company.sql("ANALYZE");
    // The first teaches the server's connection its plans, on a table of a dozen rows.
    for count in [10, 1900] {
        confirm(preview(&company.root, "subscribers", many_subscribers(count))).expect(303);
    }
    // A connection reports its figures when it closes, at the latest.
    let install = company.install.clone();
    drop(company);
    let holds = |condition: &str| {
        let figure =
            format!("SELECT {condition} FROM pg_stat_user_tables WHERE relname = 'accounts'");
        install.connect().batch_execute(&format!("DO $$ BEGIN ASSERT ({figure}); END $$")).is_ok()
    };
    eventually("the figures are in", || holds("n_tup_ins >= 1900").then_some(()));
    assert!(holds("seq_tup_read < 100000"));
}

#[test]
fn twenty_clients_sign_in_and_edit_during_an_import() {
    let company = Company::new();
    let paths: Vec<String> =
        (0..20).map(|it| company.subscriber(&format!("own-{it}"), "Bolt")).collect();
    company.set_password("bolt");
    let shown = preview(&company.sign_in("acme"), "subscribers", many_subscribers(5000));
    let confirmation = shown.form("Confirm and import");
    thread::scope(|scope| {
        scope.spawn(|| patiently(|| confirmation.submit()).shows("5000 added"));
        for path in &paths {
            let client = company.visitor();
            scope.spawn(move || {
                patiently(|| client.log_in("bolt", PASSWORD)).expect(303);
                let form = client.open(&format!("{path}/edit")).form("Save").set("phone", "555");
                patiently(|| form.submit()).follow().shows("555");
            });
        }
    });
    assert_eq!(exported(&company.root, "/subscribers/export").len(), 5020);
    company.ok(&["audit", "verify"]);
}
