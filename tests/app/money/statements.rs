use super::*;
use crate::business::company::*;

/// Acme sells Fibre at 15.00. It renews three months and reverses one, and two people take cash.
fn trading() -> Company {
    let company = shop();
    company.subscriber_until("sam", "Acme", "2091-01-10");
    let (acme, cole) = (Client::of(&company, "acme"), Client::of(&company, "cole"));
    acme.patch("/api/v1/resellers/Acme/prices", json!({ "prices": { "Fibre": "15" } })).expect(200);
    send(&acme, "/resellers/North/funds", json!({ "amount": "100" })).expect(200);
    renew(&acme, "sam", 2);
    reverse(&acme, renew(&acme, "sam", 1)).expect(200);
    reverse(&acme, pay(&cole, "sam", "1200")).expect(200);
    pay(&cole, "sam", "12");
    pay(&acme, "sam", "8");
    send(&acme, "/subscribers/sam/write-off", json!({ "reason": "Storm" })).expect(200);
    company
}

#[test]
fn a_statement_says_the_same_on_its_page_as_csv_and_in_the_api() {
    let company = trading();
    let (api, month) = (Client::of(&company, "acme"), &day(0)[..7]);
    let expected = json!({
        "reseller": "Acme", "month": month, "opening": "0.00", "funds": "4900.00", "renewals": "-30.00",
        "reversals": "10.00", "closing": "4880.00", "margin": "10.00", "written_off": "10.00", "collected": "20.00",
        "collectors": [{ "name": "acme", "collected": "8.00" }, { "name": "cole", "collected": "12.00" }],
    });
    assert_eq!(api.read(&format!("/api/v1/resellers/Acme/statement?month={month}")), expected);
    let later = api.read("/api/v1/resellers/Acme/statement?month=2091-03");
    assert_eq!(
        [&later["opening"], &later["closing"], &later["collected"]],
        ["4880.00", "4880.00", "0.00"]
    );
    assert!(
        api.get("/api/v1/resellers/Acme/statement?month=2031-13").problem(422).contains("2031-03")
    );

    let page = company
        .sign_in("acme")
        .open(&company.reseller("Acme"))
        .click("Statement")
        .shows("cole 12.00 USD");
    let csv = page.click("Export CSV").html;
    assert!(csv.contains(&format!("Acme,{month},closing,,4880.00\r\n")), "{csv}");
    assert!(csv.contains(",collected_by,cole,12.00\r\n"), "{csv}");
    page.click("Previous month").hides("880.00");
    for (who, status) in [("north", 404), ("bolt", 404), ("zed", 404), ("cole", 403)] {
        Client::of(&company, who).get("/api/v1/resellers/Acme/statement").expect(status);
    }
}

#[test]
fn totals_and_revenue_leave_out_what_was_reversed_and_what_is_out_of_scope() {
    let company = trading();
    let page = company.sign_in("acme").open("/transactions?q=sam");
    assert_eq!(page.texts(".tile strong"), ["-20.00 USD", "20.00 USD", "10.00 USD"]);
    let bars = |who: &str| company.sign_in(who).open("/reports").texts(".bars li");
    assert_eq!(bars("ada"), ["Acme 20.00 USD", "Fibre 20.00 USD"]);
    assert_eq!(bars("zed"), ["Nothing was sold in this month."; 2]);
    assert_eq!(bars("acme"), [""; 0]);
}

#[test]
fn names_in_rows_link_only_to_pages_that_the_viewer_can_open() {
    let company = trading();
    let (sam, ada) = (company.root.path_of("/subscribers", "sam"), company.sign_in("ada"));
    for page in [ada.open(&company.reseller("Acme")), ada.open("/audit")] {
        assert_eq!([page.link("sam"), page.link("cole")], [sam.clone(), company.user("cole")]);
    }
    Client::of(&company, "root")
        .patch("/api/v1/subscribers/sam", json!({ "reseller": "Zenith" }))
        .expect(200);
    ada.open("/transactions").shows("sam").hides(&format!("\"{sam}\""));
    company.sign_in("cole").open("/transactions").hides("/users/");
}
