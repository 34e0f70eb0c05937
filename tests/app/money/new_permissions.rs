//! An upgrade from the first release changes nobody's access, and its money carries on.

use super::*;
use crate::operation::released;
use crate::support::{Install, Server};

/// Its app `isp` declares `reports.view` as the preset did, and `till` owns `transactions.reverse`.
fn upgraded() -> Server {
    let install = released::at_migration_6();
    install.sql("UPDATE permissions SET audience = 'staff' WHERE code = 'reports.view'");
    Server::start(install, &["--trusted-proxies", "127.0.0.1"])
}

#[test]
fn new_permissions_have_no_defaults_until_root_accepts_them() {
    let server = upgraded();
    let write_off = || server.answer(&["acme", "transactions.write_off"]);
    assert_eq!(write_off(), "deny (no_grant)");
    let staff = json!({ "username": "desk", "type": "reseller", "reseller": "Acme" });
    Client::of(&server, "ada").post("/api/v1/users", staff).expect(201);
    server.sign_in("ada").open("/").hides("An upgrade added");
    server.apply(r#"users = [{ username = "ada", overrides = [{ permission = "catalog.edit", state = "allow" }] }]"#);
    server.sign_in("ada").post("/catalog/new-permissions", &[]).expect(403);
    assert!(server.ok(&["permissions", "accept-new", "--dry-run"]).contains("would gain"));
    assert_eq!(write_off(), "deny (no_grant)");

    let olga = server.sign_in("olga");
    let page = olga.open("/").click("Review the new defaults").shows("Write off dues");
    page.form("Accept these defaults")
        .submit()
        .shows("would gain")
        .confirm()
        .follow()
        .hides("An upgrade added");
    assert_eq!(write_off(), "allow (default)");
    assert!(server.ok(&["permissions", "accept-new"]).ends_with("0 to add, 0 to change\n"));
    Install::new().ok(&["permissions", "accept-new"]);
}

#[test]
fn the_presets_code_is_taken_over_with_its_defaults_and_routes() {
    let server = upgraded();
    let reaches = |server: &Server, who: &str| {
        let browser = server.sign_in(who).with_header("x-forwarded-method", "GET");
        browser.with_header("x-forwarded-uri", "/reports/sales").get("/auth/request/isp").status
    };
    let check = |server: &Server| {
        assert_eq!([reaches(server, "ada"), reaches(server, "acme")], [200, 403]);
        assert_eq!(
            ["ada", "acme"].map(|who| server.sign_in(who).get("/reports").status),
            [200, 403]
        );
    };
    check(&server);
    let export = server.export();
    assert!(server.apply(&export).ends_with("0 to add, 0 to change\n"));

    let apps = &export[..export.find("[[roles]]").unwrap()];
    let users = r#"
        [[resellers]]
        name = "Acme"
        [[users]]
        username = "ada"
        type = "admin"
        [[users]]
        username = "acme"
        type = "reseller"
        reseller = "Acme"
    "#;
    let fresh = Server::start(
        Install::with(&format!("{apps}{users}")),
        &["--trusted-proxies", "127.0.0.1"],
    );
    check(&fresh);
    assert_eq!(fresh.answer(&["acme", "transactions.reverse"]), "deny (no_grant)");
    assert_eq!(fresh.answer(&["acme", "panel:transactions.reverse"]), "allow (default)");
}

#[test]
fn another_app_keeps_its_code_and_its_holders_gain_nothing_in_the_panel() {
    let server = upgraded();
    server.sign_in("olga").open("/").shows("The app till owns the code transactions.reverse");
    let (cole, ada) = (Client::of(&server, "cole"), Client::of(&server, "ada"));
    let payment = pay(&cole, "suki", "1");
    assert!(reverse(&ada, payment).problem(403).contains("panel:transactions.reverse"));
    server.ok(&["permissions", "accept-new"]);
    assert_eq!(server.answer(&["cole", "transactions.reverse"]), "allow (default)");
    reverse(&cole, payment).expect(403);
    reverse(&ada, payment).expect(200);
}

#[test]
fn a_presets_code_that_was_given_another_meaning_stays_with_its_app() {
    let server = Server::start(released::at_migration_6(), &[]);
    assert_eq!(server.answer(&["ada", "reports.view"]), "allow (default)");
    server.sign_in("ada").get("/reports").expect(403).shows("panel:reports.view");
}

#[test]
fn old_rows_count_towards_no_due_and_can_be_found_and_reversed() {
    let server = upgraded();
    let olga = Client::of(&server, "olga");
    assert_eq!(fields(&olga, "suki", ["current_service", "due"]), ["Basic", "0.00"]);
    olga.patch("/api/v1/subscribers/suki", json!({ "service": "Fast" })).expect(200);
    assert_eq!(fields(&olga, "suki", ["current_service"]), ["Basic"]);

    let row = |kind: &str| {
        olga.read(&format!("/api/v1/transactions?q=suki&type={kind}"))["items"][0].clone()
    };
    let (renewal, payment) = (row("renewal"), row("payment"));
    let by_maker = format!("/api/v1/transactions?q={}", payment["actor"].as_str().unwrap());
    assert!(olga.list(&by_maker, "collected").contains(&"34.50".into()));
    assert_eq!(reverse(&olga, renewal["id"].as_i64().unwrap()).json(200)["amount"], "1200.00");
    reverse(&olga, payment["id"].as_i64().unwrap()).expect(200);
    let after = fields(&olga, "suki", ["paid_until", "current_service", "due"]);
    assert_eq!(after, [Value::Null, Value::Null, "0.00".into()]);
}
