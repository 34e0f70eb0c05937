//! A file can do nothing that the forms would refuse.

use super::*;

const MODERATOR: &str = r#"
roles = [
  { name = "Moderator", allow = ["users.view", "users.create", "users.edit", "users.assign_roles"] },
  { name = "Auditor", allow = ["catalog.view", "metrics.view"] },
]
users = [
  { username = "sam", type = "support", admin = "ada" },
  { username = "aud", type = "support", admin = "ada", roles = ["Auditor"] },
  { username = "mod", type = "support", admin = "ada", roles = ["Moderator"] },
]
"#;

#[track_caller]
fn is_refused(company: &Company, who: &Browser, list: &str, rows: &str, why: &str) {
    company.refuses(403, || preview(who, list, rows)).shows(why).hides("Confirm");
    let newest = &company.audit("refuse")[0];
    assert!(newest.contains(why) && newest.contains("line 2"), "{newest}");
    assert!(company.security_lines().last().unwrap().contains(why));
}

#[test]
fn the_lesser_cannot_edit_the_greater() {
    let company = Company::new();
    company.apply(MODERATOR);
    let moderator = company.sign_in("mod");
    for rows in
        ["email\nada,mine@example.com", "active\nada,no", "type\nada,support", "roles\nada,(none)"]
    {
        is_refused(&company, &moderator, "users", &format!("username,{rows}"), "lower rank");
    }
    is_refused(&company, &moderator, "users", "username,roles\nmod,admin", "your own account");
    is_refused(&company, &moderator, "users", "username,type\nnew,root", "lower rank");
}

#[test]
fn nobody_gives_what_they_lack_or_takes_an_account_over() {
    let company = Company::new();
    company.apply(MODERATOR);
    let ada = company.sign_in("ada");
    is_refused(
        &company,
        &ada,
        "users",
        "username,roles\nsam,Auditor",
        "sam would gain metrics.view",
    );
    is_refused(&company, &ada, "users", "username,email\naud,mine@example.com", "take over");

    // Rows that pass vouch only for those that are exactly like them.
    let rows = "username,type,roles\none,support,\ntwo,support,Auditor\nthree,support,Auditor";
    let page = company.refuses(403, || preview(&ada, "users", rows));
    assert_eq!(page.texts("[aria-label=Errors] tbody th"), ["3", "4"]);
}

#[test]
fn each_column_needs_the_permission_of_its_form() {
    let company = Company::new();
    company.subscriber("al", "North");
    let (acme, north) = (company.sign_in("acme"), company.sign_in("north"));
    for name in ["al", "new"] {
        let rows = format!("username,paid_until\n{name},2031-03-01");
        is_refused(&company, &acme, "subscribers", &rows, "subscribers.add_days");
    }
    is_refused(&company, &north, "subscribers", "username,reseller\nal,South", "cannot transfer");
}

#[test]
fn another_resellers_subscriber_is_neither_shown_nor_changed() {
    let company = Company::new();
    company.load("subscribers", "username,full_name,reseller\nbo,Marker,Bolt");
    let (acme, rows) = (company.sign_in("acme"), "username,full_name\nbo,Mine");
    company.refuses(422, || preview(&acme, "subscribers", rows)).shows("is taken").hides("Marker");
    let elsewhere = "username,reseller\nnew,Bolt";
    company.refuses(422, || preview(&acme, "subscribers", elsewhere)).shows("no reseller \"Bolt\"");

    company.apply(r#"users = [{ username = "acme", overrides = [{ permission = "subscribers.view_all", state = "allow" }] }]"#);
    let whole = acme.open("/subscribers/export").bytes;
    assert_eq!(counts(&preview(&acme, "subscribers", whole)), "0 0 1 0");
    is_refused(&company, &acme, "subscribers", rows, "outside your scope");
}

#[test]
fn a_right_that_is_lost_after_the_preview_does_not_act() {
    let company = Company::new();
    let shown = preview(&company.sign_in("acme"), "subscribers", "username\nzoe");
    company.apply(r#"roles = [{ name = "reseller", deny = ["subscribers.create"] }]"#);
    company.refuses(403, || confirm(shown)).shows("subscribers.create");
}

#[test]
fn the_last_root_and_a_resellers_last_login_stay() {
    let company = Company::new();
    for (rows, why) in [
        ("username,active\nroot,no", "The last active root"),
        ("username,type\nroot,admin", "The last active root"),
        ("username,type\nbolt,support", "needs at least one account"),
        ("username,type\nzed,support", "zed still has"),
    ] {
        company.refuses(422, || preview(&company.root, "users", rows)).shows(why);
        import(&company, "users", rows, &[]).fails(why);
    }
    let filler: String = (0..2000).map(|it| format!("staff-{it},support\n")).collect();
    let rows = format!("username,type\nroot,admin\n{filler}");
    import(&company, "users", &rows, &[]).fails("The last active root");
    for flags in [&["--dry-run"][..], &[]] {
        import(&company, "users", format!("{rows}heir,root"), flags)
            .ends("2001 to add, 1 to change");
    }
}
