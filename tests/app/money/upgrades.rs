use super::*;
use crate::business::company::*;

#[test]
fn a_changed_service_waits_until_the_difference_is_paid() {
    let company = shop();
    let sam = company.subscriber_until("sam", "Acme", &day(364));
    let (acme, api) = (company.sign_in("acme"), Client::of(&company, "acme"));
    api.patch("/api/v1/subscribers/sam", json!({ "service": "Gigabit" })).expect(200);
    assert_eq!(fields(&api, "sam", ["current_service", "service"]), ["Fibre", "Gigabit"]);
    let switch = format!("Gigabit from {}", day(365));
    company.sign_in("sam").open("/portal").shows("Fibre").shows(&switch);
    acme.open("/subscribers").shows(&switch);

    let dialog =
        acme.open(&sam).shows(&switch).click("Upgrade now").shows("080.00 USD for 365 days");
    let form = dialog.form("Upgrade now");
    for _ in 0..2 {
        form.submit().follow().shows("Upgraded sam to Gigabit").hides(&switch);
    }
    assert_eq!(company.balance("Acme"), 500_000 - 108_000);
    assert_eq!(fields(&api, "sam", ["current_service", "due"]), ["Gigabit", "1080.00"]);
}

#[test]
fn a_cheaper_service_refunds_nothing_and_a_dearer_one_needs_funds_and_both_permissions() {
    let company = shop();
    let (ada, bolt) = (Client::of(&company, "ada"), Client::of(&company, "bolt"));
    company.subscriber_until("sam", "Bolt", &day(30));
    let to = |client: &Client, service: &str| {
        send(client, "/subscribers/sam/upgrade", json!({ "service": service }))
    };
    company.refuses(409, || to(&bolt, "Gigabit"));
    company.refuses(404, || to(&Client::of(&company, "acme"), "Gigabit"));
    company.fund("Bolt", "100");
    let renewer = Client::limited(&company, "bolt", &["subscribers.view", "subscribers.renew"]);
    company.refuses(403, || to(&renewer, "Gigabit"));
    company.refuses(422, || to(&bolt, ""));
    assert_eq!(to(&bolt, "Gigabit").json(200)["balance"], "8.27");
    let keyed = bolt.with_header("idempotency-key", "once");
    let downgrade = || keyed.post("/api/v1/subscribers/sam/upgrade", json!({ "service": "Fibre" }));
    assert_eq!(downgrade().json(200)["balance"], "8.27");
    assert_eq!(fields(&ada, "sam", ["current_service", "service"]), ["Gigabit", "Fibre"]);

    // It cost nothing, but its key is used up, and it does not stand in the way of a reversal.
    let free = newest_row(&ada);
    bolt.patch("/api/v1/subscribers/sam", json!({ "service": "Gigabit" })).expect(200);
    company.refuses(200, downgrade);
    company.refuses(409, || reverse(&ada, free));
    reverse(&ada, free - 1).expect(200);
}

#[test]
fn only_those_who_may_add_days_switch_for_nothing() {
    let company = shop();
    let (sam, ada) =
        (company.subscriber_until("sam", "Acme", &day(30)), Client::of(&company, "ada"));
    let form = |who: &str| {
        company
            .sign_in(who)
            .open(&format!("{sam}/service"))
            .form("Change service")
            .set("service", "Gigabit")
    };
    company.refuses(403, || form("acme").forge("switches_now", "true").submit());
    form("ada").set("switches_now", "true").submit().expect(303);
    assert_eq!(fields(&ada, "sam", ["current_service"]), ["Gigabit"]);

    ada.patch("/api/v1/subscribers/sam", json!({ "service": "Fibre", "paid_until": day(30) }))
        .expect(200);
    assert_eq!(fields(&ada, "sam", ["current_service"]), ["Gigabit"]);
    ada.patch("/api/v1/subscribers/sam", json!({ "paid_until": day(31) })).expect(200);
    assert_eq!(fields(&ada, "sam", ["current_service"]), ["Gigabit"]);
    ada.patch("/api/v1/subscribers/sam", json!({ "service": "Gigabit" })).expect(200);
    ada.patch("/api/v1/subscribers/sam", json!({ "service": "Fibre", "paid_until": day(32) }))
        .expect(200);
    assert_eq!(fields(&ada, "sam", ["current_service"]), ["Fibre"]);
    assert_eq!(company.balance("Acme"), 500_000);
}

#[test]
fn paid_time_keeps_its_price_through_a_change_of_decimals() {
    let company = Company::new();
    service_form(&company.root, "Gigabit", "100").submit().expect(303);
    company.subscriber_until("sam", "Acme", &day(364));
    company.ok(&["settings", "set", "general.currency_decimals", "0"]);
    company.fund("Acme", "150.000");
    let answer = send(
        &Client::of(&company, "acme"),
        "/subscribers/sam/upgrade",
        json!({ "service": "Gigabit" }),
    );
    assert_eq!(answer.json(200)["balance"], "148920");
}

#[test]
fn without_script_the_total_for_the_typed_periods_is_shown_before_it_is_charged() {
    let company = shop();
    let (sam, acme) =
        (company.subscriber_until("sam", "Acme", "2091-01-10"), company.sign_in("acme"));
    let shown = company.refuses(200, || renewal_form(&acme, &sam).set("periods", "12").submit());
    shown.shows("120.00 USD for 12 periods").shows("2092-01-10").form("Renew").submit().expect(303);
    assert_eq!(company.balance("Acme"), 488_000);
}

#[test]
fn a_parent_neither_uses_nor_fills_an_inactive_sub_reseller() {
    let company = shop();
    company.subscriber("sam", "Acme");
    company.subscriber_until("sue", "North", &day(9));
    company.apply(r#"resellers = [{ name = "North", active = false, credit = "500" }]"#);
    let acme = Client::of(&company, "acme");
    company.refuses(403, || acme.patch("/api/v1/subscribers/sam", json!({ "reseller": "North" })));
    company.refuses(403, || send(&acme, "/subscribers/sue/renew", json!({})));
    company
        .refuses(403, || send(&acme, "/subscribers/sue/upgrade", json!({ "service": "Gigabit" })));
    acme.patch("/api/v1/subscribers/sue", json!({ "reseller": "Acme" })).expect(200);
}
