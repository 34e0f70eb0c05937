use super::*;
use crate::business::company::*;

#[test]
fn a_reversed_payment_is_void_everywhere() {
    let company = shop();
    let sam = company.subscriber("sam", "Acme");
    let (acme, cole) = (company.sign_in("acme"), Client::of(&company, "cole"));
    let payment = pay(&cole, "sam", "3450");
    company.refuses(403, || reverse(&cole, payment));
    company.refuses(404, || reverse(&Client::of(&company, "bolt"), payment));

    let receipt = format!("/transactions/{payment}");
    let form = acme.open(&receipt).click("Reverse").form("Reverse");
    company.refuses(422, || form.submit()).shows("Give a reason");
    let form = form.set("reason", "Meant 34.50");
    for _ in 0..2 {
        form.submit().follow().shows("Void").shows("Meant 34.50");
    }
    company.refuses(409, || reverse(&Client::of(&company, "root"), payment));
    company.refuses(409, || reverse(&Client::of(&company, "root"), payment + 1));
    assert_eq!(company.fact(&sam, "Due"), "Nothing");
    assert_eq!(tile(&acme.open("/"), "Today's cash"), "0.00 USD");
    assert_eq!(tile(&acme.open("/transactions?type=payment"), "Total collected"), "0.00 USD");
    let portal = company.sign_in("sam").open("/portal").shows("Void");
    portal.click(&format!("Receipt {payment}")).shows("Void").hides("Meant");
    company.ok(&["audit", "verify"]);
}

#[test]
fn sales_are_undone_newest_first_and_give_back_the_date_the_service_and_the_money() {
    let company = shop();
    company.subscriber_until("sam", "Acme", "2091-01-31");
    let (acme, ada) = (Client::of(&company, "acme"), Client::of(&company, "ada"));
    let (first, second) = (renew(&acme, "sam", 1), renew(&acme, "sam", 120));
    company.refuses(409, || reverse(&ada, first));
    reverse(&acme, second).expect(200);
    // The anchor day came back too.
    let third = renew(&acme, "sam", 1);
    assert_eq!(fields(&ada, "sam", ["paid_until"]), ["2091-03-31"]);
    company.apply(r#"resellers = [{ name = "Acme", credit = "100000" }]"#);
    send(&acme, "/subscribers/sam/upgrade", json!({ "service": "Gigabit" })).expect(200);
    for row in [newest_row(&ada), third, first] {
        reverse(&acme, row).expect(200);
    }
    let after = fields(&ada, "sam", ["paid_until", "service", "current_service", "due"]);
    assert_eq!(after, ["2091-01-31", "Fibre", "Fibre", "0.00"]);
    assert_eq!(company.balance("Acme"), 500_000);
    company.root.open("/").shows("0 renewals");
    company.ok(&["settings", "set", "general.time_zone", "Asia/Tokyo"]);
    company.root.open("/").shows("0 renewals");
}

#[test]
fn a_date_set_by_hand_ends_the_chance_even_if_it_is_set_back() {
    let company = shop();
    company.subscriber_until("sam", "Acme", "2091-01-10");
    let ada = Client::of(&company, "ada");
    let renewal = renew(&ada, "sam", 1);
    for date in ["2091-05-01", "2091-02-10"] {
        ada.patch("/api/v1/subscribers/sam", json!({ "paid_until": date })).expect(200);
        assert!(company.refuses(409, || reverse(&ada, renewal)).html.contains("by hand"));
    }
}

#[test]
fn a_reseller_cannot_make_free_service_out_of_days_that_have_begun() {
    let company = shop();
    company.add_subscribers(0..5);
    let (acme, ada) = (Client::of(&company, "acme"), Client::of(&company, "ada"));
    let refused = |row: i64, limit: &str| {
        assert!(company.refuses(403, || reverse(&acme, row)).html.contains(limit));
        reverse(&ada, row).expect(200);
    };
    let old = renew(&acme, "sub-0004", 1);
    company.sql(&format!("UPDATE ledger SET at = at - 3700 WHERE id = {old}"));
    refused(old, "within an hour");
    reverse(&acme, renew(&acme, "sub-0000", 1)).expect(200);
    refused(renew(&acme, "sub-0000", 1), "once in 30 days");
    for name in ["sub-0001", "sub-0002"] {
        reverse(&acme, renew(&acme, name, 1)).expect(200);
    }
    refused(renew(&acme, "sub-0003", 1), "3 times");
    assert_eq!(
        fields(&ada, "sub-0000", ["paid_until", "current_service"]),
        [Value::Null, Value::Null]
    );
}

#[test]
fn funds_are_for_operators_and_a_subscriber_who_left_is_out_of_reach() {
    let company = shop();
    company.subscriber_until("sam", "Acme", "2091-01-10");
    let [acme, ada, root] = ["acme", "ada", "root"].map(|name| Client::of(&company, name));
    send(&acme, "/resellers/North/funds", json!({ "amount": "40" })).expect(200);
    let transfer = newest_row(&ada);
    company.refuses(403, || reverse(&acme, transfer));
    company.refuses(403, || {
        reverse(&Client::limited(&company, "ada", &["transactions.reverse"]), transfer)
    });
    reverse(&ada, transfer).expect(200);
    company.refuses(409, || reverse(&ada, transfer - 1));
    assert_eq!((company.balance("Acme"), company.balance("North")), (500_000, 0));

    let (renewal, payment) = (renew(&acme, "sam", 1), pay(&acme, "sam", "4"));
    root.patch("/api/v1/subscribers/sam", json!({ "reseller": "Zenith" })).expect(200);
    for (who, row) in [(&acme, renewal), (&acme, payment), (&ada, renewal)] {
        company.refuses(403, || reverse(who, row));
    }
    reverse(&ada, payment).expect(200);
    reverse(&root, renewal).expect(200);
    assert_eq!(fields(&root, "sam", ["paid_until", "due"]), ["2091-01-10", "0.00"]);
    company
        .sign_in("zed")
        .open("/audit?action=reverse")
        .shows("2091-01-10")
        .hides("Acme")
        .hides("5000");
}

#[test]
fn of_racing_reversals_one_succeeds() {
    let company = shop();
    company.subscriber_until("sam", "Acme", "2091-01-10");
    let path = format!("/transactions/{}/reverse", renew(&Client::of(&company, "acme"), "sam", 3));
    let forms: Vec<_> =
        (0..6).map(|_| company.root.open(&path).form("Reverse").set("reason", "Slip")).collect();
    assert_eq!(race(&forms), [303, 409, 409, 409, 409, 409]);
    assert_eq!(company.balance("Acme"), 500_000);
}
