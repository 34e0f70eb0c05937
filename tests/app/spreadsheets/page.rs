use std::io::{BufRead, BufReader};

use super::*;
use crate::business::company::{names, race};
use crate::support::Server;

const TWO: &str = "username,full_name\nzoe,<b>Zoe</b>\nal,Al\n";

#[test]
fn a_reseller_previews_and_confirms() {
    let company = Company::new();
    let (al, acme) = (company.subscriber("al", "Acme"), company.sign_in("acme"));
    let shown = company.refuses(200, || preview(&acme, "subscribers", TWO)).shows("<b>Zoe</b>");
    assert_eq!(counts(&shown), "1 1 0 0");
    assert_eq!(shown.texts("tbody td:first-child"), ["3", "2"]);

    let list = confirm(shown).follow().shows("Imported subscribers: 1 added, 1 changed.");
    assert_eq!(names(&list), ["al", "zoe"]);
    assert_eq!(company.fact(&al, "Service").split(',').next(), Some("Fibre"));
    assert!(company.audit("import")[0].contains("rows.csv"));
    assert!(
        company.audit("create")[0].contains("zoe") && company.audit("modify")[0].contains("Al")
    );

    let again = preview(&acme, "subscribers", TWO).shows("nothing to import").hides("Confirm");
    assert_eq!(counts(&again), "0 0 2 0");
}

#[test]
fn errors_are_listed_by_line_and_nothing_can_be_confirmed() {
    let company = Company::new();
    let rows = "username,reseller,email\nzoe,Acme,\nal,Acme,nowhere\nbo,,\n";
    let page =
        company.refuses(422, || preview(&company.root, "subscribers", rows)).hides("Confirm");
    assert_eq!(page.texts("[aria-label=Errors] tbody th"), ["3", "4"]);
    preview(&company.root, "users", "").expect(422).shows("The file is empty");
}

#[test]
fn what_is_confirmed_is_what_was_previewed() {
    let company = Company::new();
    company.subscriber("al", "Acme");
    let acme = company.sign_in("acme");
    for meanwhile in ["al,Alan,Acme", "zoe,Another Zoe,Acme"] {
        let shown = preview(&acme, "subscribers", TWO);
        company.load("subscribers", &format!("username,full_name,reseller\n{meanwhile}"));
        let stale = company.refuses(409, || confirm(shown)).shows("changed since the preview");
        stale.form("Preview again").submit().shows(meanwhile.split(',').nth(1).unwrap());
    }
    let shown = preview(&acme, "subscribers", TWO);
    company.subscriber("unrelated", "Acme");
    confirm(shown).follow().shows("0 added, 2 changed");
}

#[test]
fn an_upload_serves_its_owner_once_and_for_an_hour() {
    let company = Company::new();
    let (acme, bolt) = (company.sign_in("acme"), company.sign_in("bolt"));
    let previewed = || preview(&acme, "subscribers", TWO).form("Confirm and import");
    let (replaced, form) = (previewed(), previewed());
    company.refuses(409, || replaced.submit());
    let fields = ["upload", "digest"].map(|name| (name, form.value(name)));
    company.refuses(409, || bolt.post(&form.action, &fields));
    company.sql("UPDATE uploads SET expires_at = expires_at - 3600");
    company.refuses(409, || form.submit()).shows("over an hour old");

    assert_eq!(race(&vec![previewed(); 3]), [303, 409, 409]);
    assert_eq!(company.audit("import").len(), 1);
}

#[test]
fn each_step_may_reach_another_node() {
    let company = Company::new();
    let (acme, other) = (company.sign_in("acme"), Server::start(company.install.clone(), &[]));
    let mut form = preview(&acme, "subscribers", TWO).form("Confirm and import");
    form.browser.url.clone_from(&other.url);
    form.submit().expect(303);
    assert_eq!(names(&acme.open("/subscribers")), ["al", "zoe"]);
}

#[test]
fn a_long_import_of_three_megabytes_shows_its_progress() {
    let company = Company::new();
    let rows = many_subscribers(4100).replace('\n', &format!(",{}\n", "notes ".repeat(130)));
    assert!(rows.len() > 3 * 1024 * 1024);
    let shown =
        preview(&company.sign_in("ada"), "subscribers", rows).shows("And 4000 more to add.");

    let done = confirm(shown).expect(200).shows("4100 added");
    assert_eq!(done.attributes("progress", "value"), ["2000", "4000"]);
    assert_eq!(exported_names(&company.root, "/subscribers/export").len(), 4100);
    assert_eq!(exported(&company.root, "/audit/export?action=create&target=customer-").len(), 4100);
    company.ok(&["audit", "verify"]);
}

#[test]
fn a_file_just_past_the_limit_is_told_the_limit() {
    let company = Company::new();
    let file = vec![b'a'; 101 * 1024 * 1024];
    company.refuses(413, || preview(&company.root, "users", file)).shows("limit of 100 MB");

    // The answer comes before any of the file is sent, as does one for who may not import.
    for (who, status) in [(&company.root, "413"), (&company.sign_in("cole"), "403")] {
        let head = format!("POST /users/import HTTP/1.1\r\nContent-Length: {}", 101 << 20);
        let mut answer = BufReader::new(ask(who, &head)).lines().map(Result::unwrap);
        assert!(answer.next().unwrap().contains(status));
        assert!(answer.any(|line| line.contains("</body>")));
    }
}

#[test]
fn the_examples_import_as_they_are() {
    let company = Company::new();
    for (name, list) in [("ada", "users"), ("ada", "subscribers"), ("north", "subscribers")] {
        let who = company.sign_in(name);
        let example = who.open(&format!("/{list}")).click("Import").click("Download an example");
        assert_eq!(counts(&preview(&who, list, example.bytes).expect(200)), "2 0 0 0");
    }
    company.sign_in("cole").open("/subscribers").shows("Export").hides("Import");
    company.sign_in("acme").open("/users").shows("Export").hides("Import");
}
