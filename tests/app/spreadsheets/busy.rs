//! The rest of the panel, while an import has the database.

use std::thread;

use super::*;
use crate::support::{PASSWORD, Page, eventually};

/// On a slow machine a writer may be told to try again, and that is all.
fn patiently(request: impl Fn() -> Page) -> Page {
    eventually("a turn to write", || Some(request()).filter(|page| page.status != 503))
}

#[test]
fn few_files_are_in_hand_at_once_and_one_of_each_account() {
    let company = Company::new();
    let [acme, bolt] = ["acme", "bolt"].map(|name| company.sign_in(name));
    let answer = |who: &Browser, status: u16| {
        let tried = || preview(who, "subscribers", "username\n");
        eventually("the seats are as expected", || Some(tried()).filter(|it| it.status == status))
    };
    let head = "POST /subscribers/import HTTP/1.1\r\nContent-Length: 90000000\r\n\
                Content-Type: multipart/form-data; boundary=edge";
    // A try of the same account's may get the seat first, and then the upload is begun again.
    let begin_upload = |who: &Browser| {
        eventually("an upload has a seat", || {
            let upload = ask(who, head);
            (0..5)
                .any(|_| preview(who, "subscribers", "username\n").html.contains("still running"))
                .then_some(upload)
        })
    };
    let first = begin_upload(&acme);
    answer(&company.root, 200);
    let _second = begin_upload(&bolt);
    answer(&company.root, 409).shows("Other imports are running");
    drop(first);
    answer(&acme, 200);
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
