use super::*;
use crate::support::PASSWORD;

const STAFF: &str = "username,full_name,email,type,reseller,roles,active
sam,Sam Okoro,sam@example.com,support,Acme,,yes
nia,Nia Park,,Read-only,,\"readonly; support on north until 2031-03-01\",no
";

#[test]
fn a_dry_run_says_what_an_import_does_and_saves_nothing() {
    let install = Install::with(ACME);
    let (before, trail) = (install.export(), install.ok(&["audit", "verify"]));
    let tried = import(&install, "users", STAFF, &["--dry-run"]).ends("2 to add, 0 to change");
    assert_eq!((install.export(), install.ok(&["audit", "verify"])), (before, trail));

    assert_eq!(import(&install, "users", STAFF, &[]).stdout, tried.stdout);
    assert_eq!(install.answer(&["sam", "users.view"]), "allow (default)");
    assert_eq!(install.answer(&["nia", "users.view"]), "deny (inactive)");
    assert!(install.export().contains("2031-03-02T00:00:00Z"));
    import(&install, "users", STAFF, &[]).ends("0 to add, 0 to change");
    install.ok(&["audit", "verify"]);
}

#[test]
fn an_absent_column_stays_an_empty_cell_clears_and_passwords_survive() {
    let company = Company::new();
    company.load("users", "username,full_name,email,type\nsam,Sam,sam@example.com,support");
    company.set_password("sam");

    let cleared = import(&company, "users", "username,email,roles,active\nSAM,,,", &[]);
    assert!(cleared.stdout.contains("email: sam@example.com -> (none)"), "{cleared:?}");
    let row = ["sam", "Sam", "", "support", "", "support", "true"];
    assert_eq!(exported(&company.root, "/users/export?q=sam"), [row]);
    company.visitor().log_in("sam", PASSWORD).expect(303);

    company.load("users", "username,roles\nsam,(none)");
    assert_eq!(company.answer(&["sam", "users.view"]), "deny (no_grant)");
    company.load("users", "username,active\nsam,false");
    assert_eq!(company.answer(&["sam", "users.view"]), "deny (inactive)");
}

#[test]
fn every_bad_row_is_named_by_line_and_nothing_is_applied() {
    let install = Install::with(ACME);
    let before = install.export();
    let rows = "username,email,type,reseller,roles,active

fine,,support,,,
one,nowhere,support,Acne,,
two,,support,,suport,
three,,support,,,perhaps
FINE,,support,,,
,,support,,,
four,,,,,
five,,support,,,,extra
";
    let errors = import(&install, "users", rows, &[]).fails("Nothing was imported.").stderr;
    let places: Vec<&str> = errors.lines().filter_map(|line| line.split(": ").nth(2)).collect();
    let expected = [
        "line 4, email",
        "line 4, reseller",
        "line 5, roles",
        "line 6, active",
        "line 7, username",
        "line 8, username",
        "line 9, type",
        "line 10",
    ];
    assert_eq!(places, expected, "{errors}");
    assert!(errors.contains("The nearest is \"Acme\"") && errors.contains("on line 3 too"));
    assert_eq!(install.export(), before);
}

#[test]
fn a_bad_row_far_down_undoes_the_batches_before_it() {
    let company = Company::new();
    let trail = company.ok(&["audit", "verify"]);
    let rows = many_subscribers(2500) + "customer-00003,,Acme,\n";
    import(&company, "subscribers", rows, &[]).fails("line 2502, username");
    assert_eq!(company.ok(&["audit", "verify"]), trail);
    assert_eq!(exported_names(&company.root, "/subscribers/export"), [""; 0]);
}

#[test]
fn checking_stops_at_a_hundred_errors_and_says_so() {
    let install = Install::with(ACME);
    let unsold = import(&install, "subscribers", many_subscribers(300), &[]);
    assert_eq!(unsold.fails("stopped at 100 errors").stderr.matches("FILE: line").count(), 100);
}

#[test]
fn a_long_file_is_reported_by_line_though_it_is_taken_by_name() {
    let company = Company::new();
    let backwards = |service: &str| {
        let rows = (0..4500).rev().map(|it| format!("customer-{it:05},Acme,{service}\n"));
        format!("username,reseller,service\n{}", rows.collect::<String>())
    };
    let first_hundred = Vec::from_iter(2..102);
    let lines = |text: &str| {
        let numbers =
            text.split("line ").skip(1).map(|it| it.split([',', ':', ')']).next().unwrap());
        Vec::from_iter(numbers.map(|it| it.parse::<usize>().unwrap()))
    };

    let unsold = import(&company, "subscribers", backwards("Copper"), &[]);
    assert_eq!(lines(&unsold.fails("stopped at 100 errors").stderr), first_hundred);
    let sold = import(&company, "subscribers", backwards("Fibre"), &[]);
    assert_eq!(lines(&sold.ends("4500 to add, 0 to change").stdout), first_hundred);
    assert_eq!(exported_names(&company.root, "/subscribers/export").len(), 4500);
}

#[test]
fn thousands_of_changes_are_stored_searched_and_audited_where_they_now_belong() {
    let company = Company::new();
    company.load("subscribers", &many_subscribers(2400));
    // Each row changes other columns than its neighbours do.
    let cells = |it: usize| match it % 4 {
        0 => [format!("Customer {it}"), String::new(), "Acme".into(), "true".into()],
        1 => [format!("\\ Ève {it}"), String::new(), "Acme".into(), "true".into()],
        2 => {
            [format!("Customer {it}"), format!("c{it}@example.org"), "Acme".into(), "false".into()]
        }
        _ => [format!("Customer {it}"), String::new(), "Zenith".into(), "true".into()],
    };
    let rows = (0..2400).map(|it| format!("customer-{it:05},{}\n", cells(it).join(",")));
    let rows = format!("username,full_name,email,reseller,active\n{}", rows.collect::<String>());
    import(&company, "subscribers", &rows, &[]).ends("0 to add, 1800 to change");
    import(&company, "subscribers", &rows, &[]).ends("0 to add, 0 to change");

    let [ada, zed] = ["ada", "zed"].map(|name| company.sign_in(name));
    let count = |who: &Browser, url: &str| exported(who, url).len();
    assert_eq!([&ada, &zed].map(|it| count(it, "/subscribers/export")), [1800, 600]);
    assert_eq!(count(&ada, "/subscribers/export?q=example.org"), 600);
    assert_eq!(exported_names(&ada, "/subscribers/export?q=%C3%A8ve+2397"), ["customer-02397"]);

    assert_eq!([&ada, &zed].map(|it| count(it, "/audit/export?q=customer-02399")), [2, 1]);
    assert_eq!(company.answer(&["customer-02398", "portal.view"]), "deny (inactive)");
    company.ok(&["audit", "verify"]);
}

#[test]
fn a_list_of_subscribers_does_not_reach_staff() {
    let rows = "username,full_name,reseller\nacme,Changed,Acme";
    import(&Install::with(ACME), "subscribers", rows, &[]).fails("\"acme\" is taken");
}

#[test]
fn a_file_past_the_limit_is_refused_unread() {
    let install = Install::new();
    let path = install.file("huge.csv", "");
    std::fs::File::create(&path).unwrap().set_len(100 * 1024 * 1024 + 1).unwrap();
    let output = install.run(&["import", "users", &path]);
    assert!(output.code == 2 && output.stderr.contains("limit of 100 MB"), "{}", output.stderr);
}
