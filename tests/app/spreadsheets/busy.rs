//! The rest of the panel, while an import has the database.

use std::thread;

use super::*;
use crate::support::{PASSWORD, Page, eventually};

/// On a slow machine a writer may be told to try again, and that is all.
fn patiently(request: impl Fn() -> Page) -> Page {
    eventually("a turn to write", || Some(request()).filter(|page| page.status != 503))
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
