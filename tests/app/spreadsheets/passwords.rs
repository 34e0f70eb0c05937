//! Passwords that come along with an import, and invitations for those who have none.

use super::*;
use crate::notifications::mock::{Answer, Mock};
use crate::sign_in::stored::column;
use crate::support::PASSWORD;

/// Normalising would change it, and the other software did not normalise.
const OLD_PASSWORD: &str = "sésame²";
/// Made from it with Python's bcrypt and argon2-cffi, and with Django.
const HASHES: [&str; 6] = [
    "$2b$04$A0KhQfuq1KtP6fgPfavcse5HdB984XCqqABt762ksvEPSJy3e6/mW",
    "$2y$04$A0KhQfuq1KtP6fgPfavcse5HdB984XCqqABt762ksvEPSJy3e6/mW",
    "$argon2id$v=19$m=64,t=1,p=2$Sgo8raN8NYJayz29plxurQ$xLKxjaXIP6LvCVQ4EG4iPXDKo2hHZGRmvI669XSpKMc",
    "argon2$argon2i$v=19$m=64,t=1,p=2$4x9VQ81L1cFB6BmEYiQ2mw$mKuB7q3WeT9434BGtI2DAmIGgx6SZmTV62YBzuW68iY",
    "pbkdf2_sha256$1000$Ab3dEf6hIj9k$Zr7kzTUyk1G3681yUllNzAy8jmCMD1SAZyy8qExf2mA=",
    "pbkdf2_sha1$1000$Ab3dEf6hIj9k$illwrY9ZPWCeGpzPhwTSWAR+C4M=",
];

fn with_hashes(hashes: &[&str]) -> String {
    let rows = hashes.iter().enumerate().map(|(at, hash)| format!("old-{at};Acme;{hash}\n"));
    format!("username;reseller;password_hash\n{}", rows.collect::<String>())
}

fn still_imported(company: &Company) -> usize {
    column(company, "password_hash", "credentials")
        .iter()
        .filter(|it| it.starts_with("imported:"))
        .count()
}

#[test]
fn an_imported_hash_signs_in_once_and_is_replaced() {
    let company = Company::new();
    let shown = preview(&company.root, "subscribers", with_hashes(&HASHES));
    let mut said = shown.html.clone();
    confirm(shown).follow().shows("6 added");
    for name in (0..6).map(|at| format!("old-{at}")) {
        company.visitor().log_in(&name, "sésame2").expect(422);
        company.visitor().log_in(&name, OLD_PASSWORD).expect(303);
    }
    assert_eq!(still_imported(&company), 0);
    company.visitor().log_in("old-0", OLD_PASSWORD).expect(303);

    said.extend([company.log(), company.export(), company.root.open("/audit/export").html]);
    assert!(HASHES.iter().all(|hash| !said.contains(&hash[hash.len() - 12..])));
    company.ok(&["audit", "verify"]);
}

#[test]
fn a_hash_never_replaces_a_password_and_only_root_imports_one() {
    let company = Company::new();
    company.load("subscribers", "username,reseller\nold-0,Acme\nold-1,Acme");
    company.set_password("old-0");
    let rows = with_hashes(&HASHES[..3]);
    let shown =
        preview(&company.sign_in("ada"), "subscribers", &rows).shows("ignored: \"password_hash\"");
    company.refuses(403, || shown.form("Update preview").set("column.2", "password_hash").submit());
    assert_eq!(still_imported(&company), 0);

    let outcome = import(&company, "subscribers", &rows, &[]).ends("1 to add, 1 to change");
    assert!(outcome.stderr.contains("keeps the password that it has in 1 row"), "{outcome:?}");
    company.visitor().log_in("old-0", PASSWORD).expect(303);
    company.visitor().log_in("old-1", OLD_PASSWORD).expect(303);
    import(&company, "subscribers", &rows, &[]).ends("0 to add, 0 to change");
}

#[test]
fn a_costly_or_unknown_hash_is_refused_without_being_shown() {
    let install = Install::with(ACME);
    for (hash, cause) in [
        (HASHES[0].replace("$04$", "$15$"), "costs too much"),
        (HASHES[2].replace("m=64", "m=4000000"), "costs too much"),
        (HASHES[2].replace("t=1", "t=100000"), "costs too much"),
        (HASHES[4].replace("$1000$", "$900000000$"), "costs too much"),
        ("5f4dcc3b5aa765d61d8327deb882cf99".into(), "not a hash"),
    ] {
        let outcome = import(&install, "subscribers", with_hashes(&[&hash]), &[])
            .fails("line 2, password_hash")
            .fails(cause);
        assert!(!outcome.stderr.contains(&hash[hash.len() - 12..]));
    }
}

#[test]
fn a_password_becomes_the_network_password_only_when_it_is_mapped() {
    let company = Company::new();
    let rows = "username,reseller,password\nzoe,Acme,'=dial-up";
    let has_one =
        || column(&company, "network_password", "accounts").iter().any(|it| !it.is_empty());
    confirm(
        preview(&company.root, "subscribers", rows)
            .shows("choose Network password")
            .hides("dial-up"),
    )
    .expect(303);
    assert!(!has_one());

    let form = preview(&company.root, "subscribers", rows).form("Update preview");
    confirm(form.set("column.2", "network_password").submit().hides("dial-up")).expect(303);
    let page = company.root.path_of("/subscribers", "zoe") + "/network-password/show";
    company.root.open(&page).form("Show password").submit().shows("'=dial-up");
    assert!(!(company.log() + &company.root.open("/audit/export").html).contains("dial-up"));
}

#[test]
fn those_with_an_address_are_invited_in_one_step() {
    let (company, smtp) = (Company::new(), Mock::smtp(Answer::Status(250, "ok")));
    company.load("subscribers", "username,reseller,email\nearlier,Acme,earlier@example.com");
    let mut rows: String =
        (0..52).map(|it| format!("new-{it:02},new-{it}@example.com,yes\n")).collect();
    rows.push_str("gone,gone@example.com,no\nmute,,yes");
    let acme = company.sign_in("acme");
    let list =
        confirm(preview(&acme, "subscribers", format!("username,email,active\n{rows}"))).follow();
    let url = list.link("Invite 52 by email");
    acme.open(&url).shows("no mail server");

    let port = smtp.port.to_string();
    for (key, value) in [
        ("host", "127.0.0.1"),
        ("port", &port),
        ("security", "none"),
        ("from", "panel@example.com"),
    ] {
        company.ok(&["settings", "set", &format!("email.{key}"), value]);
    }
    company.sign_in("bolt").open(&url).shows("Nobody");
    company.sign_in("cole").get(&url).expect(403);
    let limited = acme.open(&url).form("Send invitations").submit().follow();
    limited.shows("Invited 50 accounts").shows("2 could not be invited").shows("too many links");
    company.root.open(&url).form("Send invitations").submit().follow().shows("Invited 2 accounts");
    assert_eq!(column(&company, "hash", "links").len(), 52);

    let mail = smtp.request(1).text();
    let token = mail.split_once("/login/link?token=").unwrap().1.lines().next().unwrap();
    company.visitor().open(&format!("/login/link?token={token}")).shows("new-");
}
