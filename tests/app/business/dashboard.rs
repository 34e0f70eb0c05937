use super::company::*;

/// Acme has two subscribers and one renewal; Bolt has five, and a renewal of two months.
fn trading() -> Company {
    let company = Company::new();
    company.subscriber_until("sub-a1", "Acme", &day(3));
    for n in 1..5 {
        company.subscriber(&format!("sub-b{n}"), "Bolt");
    }
    for (name, reseller, periods) in [("sub-a2", "Acme", "1"), ("sub-b5", "Bolt", "2")] {
        company.fund(reseller, "50");
        let form = renewal_form(&company.root, &company.subscriber(name, reseller));
        form.periods(periods).submit().expect(303);
    }
    company
}

#[test]
fn every_count_is_of_the_viewers_own() {
    let company = trading();
    let acme = company.sign_in("acme");
    for newcomer in ["sub-b6", "sub-b7"] {
        let page = acme.open("/").shows("1 renewal in the last").shows("worth 10.00 USD");
        assert_eq!(
            page.texts(".tile strong"),
            ["40.00 USD", "0.00 USD", "10.00 USD", "2", "2", "1", "0"]
        );
        acme.open("/subscribers").shows("of 2");
        acme.open("/subscribers?q=sub-").shows("of 2");
        assert_eq!(acme.open("/services").texts("tbody td:nth-child(4)"), ["2"]);
        company.subscriber(newcomer, "Bolt");
    }
    assert_eq!(tile(&company.sign_in("ada").open("/"), "Subscribers"), "9");
    assert_eq!(tile(&company.sign_in("zed").open("/").shows("0 renewals"), "Subscribers"), "0");
}

#[test]
fn each_permission_widens_its_own_part() {
    let company = trading();
    let acme = company.sign_in("acme");
    let allowed = |codes: &[&str]| {
        company.apply(&format!(r#"roles = [{{ name = "reseller", allow = {codes:?} }}]"#));
        acme.open("/")
    };
    let page = allowed(&["subscribers.view_all"])
        .shows("1 renewal in")
        .hides("Top resellers")
        .hides("Memory");
    assert_eq!(tile(&page, "Subscribers"), "7");
    let page = allowed(&["transactions.view_all"]).shows("2 renewals in").shows("worth 30.00 USD");
    assert_eq!(tile(&page, "Subscribers"), "2");

    let page = allowed(&["dashboard.view_admin"]).hides("Memory").hides("Bolt");
    company.sign_in("ada").open("/").shows("MiB in use");
    assert_eq!(page.texts("ol.rows a"), ["Acme"]);
    let page = allowed(&["dashboard.view_admin", "subscribers.view_all"]);
    assert_eq!(page.texts("ol.rows a"), ["Bolt", "Acme"]);
}

#[test]
fn a_reseller_with_no_grants_sees_and_changes_nothing() {
    let company = trading();
    let (acme, other) = (company.sign_in("acme"), company.root.path_of("/subscribers", "sub-b1"));
    company.apply(r#"users = [{ username = "acme", roles = [] }]"#);
    assert_eq!(acme.get("/").header("location"), "/account");
    for list in
        ["/subscribers", "/services", "/resellers", "/transactions", "/users", "/choices/resellers"]
    {
        acme.get(list).expect(403).hides("Bolt");
    }
    company.refuses(403, || acme.post(&format!("{other}/delete"), &[]));
}

#[test]
fn a_reseller_sees_its_balance_and_who_expires_soonest() {
    let company = Company::new();
    company.import(
        "username,reseller,phone,paid_until",
        &format!("abe,Acme,+1 555 01,{}\nzoe,North,+1 555 02,{}\nlate,Acme,,{}\nnew,Acme,,\nbo,Bolt,,{}\n", day(6), day(1), day(-1), day(1)),
    );
    company.fund("Acme", "7");
    let acme = company.sign_in("acme");
    let page = acme.open("/").shows("+1 555 02");
    assert_eq!(names(&page), ["zoe", "abe"]);
    assert_eq!([tile(&page, "Expired"), tile(&page, "Unpaid")], ["1", "1"]);
    assert_eq!(names(&acme.open("/subscribers?status=expired")), ["late"]);
    assert_eq!(names(&acme.open("/subscribers?status=unpaid")), ["new"]);

    company.apply(r#"users = [{ username = "acme", roles = [], overrides = [{ permission = "dashboard.view_admin", state = "allow" }] }]"#);
    assert_eq!(tile(&acme.open("/").hides("Memory").hides("zoe"), "Your balance"), "7.00 USD");
}
