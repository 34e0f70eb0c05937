use super::company::*;

#[test]
fn a_subscriber_sees_its_service_and_payments_and_nothing_else() {
    let company = Company::new();
    let own = company.subscriber_until("sam", "Acme", "2091-01-10");
    company.fund("Acme", "777");
    renewal_form(&company.root, &own).submit().expect(303);
    let mine = created(&payment_form(&company.root, &own, "15"));
    let theirs = created(&payment_form(&company.root, &company.subscriber("ulla", "Acme"), "49"));
    let sam = company.sign_in("sam");

    let portal = sam.get("/").follow().shows("Fibre").shows("2091-02-10").shows("15.00 USD");
    let portal = portal.hides("49.00").hides("767.00").hides("10.00 USD");
    assert_eq!(portal.attributes(".wide-menu nav a", "href"), ["/portal"]);
    portal.click(&format!("Receipt {}", id(&mine))).shows("15.00 USD").hides("767.00");
    portal.click("Your account");

    let renewal = id(&mine).parse::<i64>().unwrap() - 1;
    sam.get(&format!("/portal/receipts/{renewal}")).expect(404);
    sam.get(&format!("/portal/receipts/{}", id(&theirs))).expect(404);
    for path in [&own, &mine, "/subscribers", "/services", "/transactions", "/users", "/resellers"]
    {
        sam.get(path).expect(403);
    }
    let fields = [("periods", "1"), ("idempotency_key", "k")];
    company.refuses(403, || sam.post(&format!("{own}/renew"), &fields));
}

#[test]
fn a_lapsed_subscriber_can_still_see_whom_to_pay() {
    let company = Company::new();
    company.subscriber_until("sam", "Acme", &day(-5));
    company.sign_in("sam").open("/portal").shows("Expired").shows("contact Acme");
}
