use super::*;
use crate::business::company::*;

fn set_retail(company: &Company, price: &str) {
    let prices = json!({ "prices": { "Fibre": price } });
    Client::of(company, "acme").patch("/api/v1/resellers/Acme/prices", prices).expect(200);
}

#[test]
fn the_due_is_renewals_at_their_days_retail_price_less_payments_and_write_offs() {
    let company = shop();
    let (sam, acme) = (company.subscriber("sam", "Acme"), company.sign_in("acme"));
    let api = Client::of(&company, "acme");
    company.subscriber("sue", "Acme");
    company.subscriber("paid", "Acme");
    renew(&api, "sue", 1);
    let form = acme.open("/services").click("Set retail prices").form("Save prices");
    let field = form.fields.iter().find(|it| it.0.starts_with("price")).unwrap().0.clone();
    company.refuses(422, || form.clone().set(&field, "-1").submit());
    form.set(&field, "15").submit().follow().shows("15.00 USD");
    renew(&api, "sam", 2);
    set_retail(&company, "99");
    pay(&api, "sam", "5");
    assert_eq!(company.fact(&sam, "Due"), "25.00 USD");
    assert_eq!(tile(&company.sign_in("sam").open("/portal"), "Due"), "25.00 USD");
    let owing = acme.open("/subscribers?status=owing");
    assert_eq!(
        (names(&owing), tile(&owing, "Owed")),
        (vec!["sam".into(), "sue".into()], "35.00 USD".into())
    );
    assert_eq!(tile(&acme.open("/subscribers?status=owing&q=sue"), "Owed"), "10.00 USD");
    assert_eq!(
        tile(&company.sign_in("bolt").open("/subscribers?status=owing"), "Owed"),
        "0.00 USD"
    );

    let form = acme.open(&sam).click("Write off the due").form("Write off").set("reason", "Storm");
    company.refuses(409, || form.clone().set("amount", "25.01").submit());
    form.set("amount", "20").submit().expect(303);
    assert_eq!(fields(&api, "sam", ["due"]), ["5.00"]);
    assert_eq!(company.balance("Acme"), 497_000);
}

#[test]
fn retail_prices_are_set_within_scope_and_by_permission() {
    let company = shop();
    let prices = || json!({ "prices": { "Fibre": "1" } });
    for (who, status) in [("bolt", 404), ("north", 404), ("zed", 404), ("cole", 403)] {
        Client::of(&company, who).patch("/api/v1/resellers/Acme/prices", prices()).expect(status);
    }
    let acme = Client::of(&company, "acme");
    acme.patch("/api/v1/resellers/Acme/prices", json!({ "prices": { "Fibr": "1" } })).expect(422);
    assert_eq!(
        acme.read("/api/v1/resellers/Acme/prices")["prices"],
        json!({ "Fibre": null, "Gigabit": null })
    );
}

#[test]
fn a_due_stays_with_the_reseller_that_is_owed_it() {
    let company = shop();
    company.subscriber("sam", "Acme");
    let (ada, acme) = (Client::of(&company, "ada"), company.sign_in("acme"));
    let due_at = |reseller: &str| {
        ada.patch("/api/v1/subscribers/sam", json!({ "reseller": reseller })).json(200)["due"]
            .clone()
    };
    renew(&ada, "sam", 3);
    assert_eq!([due_at("Bolt"), due_at("Acme"), due_at("Bolt")], ["0.00", "30.00", "0.00"]);
    let form = acme
        .open("/transactions")
        .shows("still owes 30.00")
        .click("Write off sam")
        .form("Write off");
    form.set("reason", "Moved away").submit().follow().hides("still owes");
    assert_eq!([due_at("Bolt"), due_at("Acme")], ["0.00", "0.00"]);
}

#[test]
fn renewing_with_payment_ends_on_a_receipt_that_leads_back_to_the_list() {
    let company = shop();
    company.import(
        "username,full_name,reseller,service,paid_until",
        "sam,Sam Ray,Acme,Fibre,2091-01-10\n",
    );
    set_retail(&company, "15");
    let (acme, api) = (company.sign_in("acme"), Client::of(&company, "acme"));
    let first =
        acme.open("/subscribers?q=sam").click("Renew sam").form("Renew").set("periods", "2");
    let form = first.submit().form("Renew and take payment");
    let path = created(&form);
    assert_eq!(created(&form), path);
    let receipt = acme.open(&path).shows("Sam Ray (sam)").shows("30.00 USD").shows("2091-03-10");
    assert_eq!(receipt.link("Back"), "/subscribers?q=sam");
    assert_eq!((fields(&api, "sam", ["due"]), company.balance("Acme")), (["0.00".into()], 498_000));

    acme.open(&format!("/transactions/{}", pay(&api, "sam", "5"))).hides("2091");
    reverse(&api, newest_row(&api) - 2).expect(200);
    acme.open(&path).hides("2091");
    assert_eq!(acme.open("/transactions/3?back=//example.com").link("Back"), "/");
}

#[test]
fn a_payment_far_above_the_due_is_asked_about_for_that_very_amount() {
    let company = shop();
    let (sam, cole) = (company.subscriber("sam", "Acme"), company.sign_in("cole"));
    let asked =
        company.refuses(409, || payment_form(&cole, &sam, "1000").submit()).shows("far above");
    let form = asked.form("Record payment");
    company.refuses(409, || form.submit());
    company.refuses(409, || form.clone().set("confirmed", "true").set("amount", "10000").submit());
    form.set("confirmed", "true").submit().expect(303);

    let renewal = renewal_form(&company.root, &company.subscriber("sue", "Acme"));
    company.refuses(409, || renewal.clone().set("amount", "1000").submit()).shows("far above");
    company.refuses(422, || renewal.clone().set("amount", "ten").submit());
}

#[test]
fn the_portal_gives_the_resellers_contact_details_and_not_its_notes() {
    let company = shop();
    let (sam, acme) = (company.subscriber("sam", "Acme"), company.sign_in("acme"));
    let form = acme.open(&company.reseller("Acme")).click("Contact details").form("Save");
    form.set("phone", "+1 555 0199").set("address", "12 Mill Lane").submit().expect(303);
    company.sign_in("bolt").get(&format!("{}/contact", company.reseller("Acme"))).expect(404);
    let form = acme.open(&format!("{sam}/edit")).form("Save");
    form.set("address", "3 Elm Road")
        .set("notes", "Pays <b>late</b>")
        .submit()
        .follow()
        .shows("Pays <b>late</b>");
    company
        .sign_in("sam")
        .open("/portal")
        .shows("+1 555 0199")
        .shows("12 Mill Lane")
        .hides("late<");
    assert_eq!(fields(&Client::of(&company, "acme"), "sam", ["address"]), ["3 Elm Road"]);
    let renamer = Client::limited(&company, "acme", &["subscribers.rename"]);
    renamer.patch("/api/v1/subscribers/sam", json!({ "notes": "x" })).expect(403);
}

#[test]
fn a_form_that_is_sent_again_gets_its_first_answer() {
    let company = shop();
    let (sam, acme) = (company.subscriber("sam", "Acme"), company.sign_in("acme"));
    let renewal = renewal_form(&acme, &sam).periods("12");
    renewal.submit().expect(303);
    company.refuses(422, || renewal.clone().add("then", "pay").submit()).shows("used already");
    let payment = payment_form(&acme, &sam, "120");
    assert_eq!(created(&payment), created(&payment));

    let bare = created(&subscriber_form(&acme, "dan", "Acme"));
    company.refuses(409, || payment_form(&acme, &bare, "3450").submit()).shows("far above");
}

#[test]
fn a_changed_retail_price_stops_the_payment_and_a_reversal_warns_of_a_credit() {
    let company = shop();
    let (sam, acme) = (company.subscriber("sam", "Acme"), company.sign_in("acme"));
    let form = acme.open(&format!("{sam}/renew")).form("Renew and take payment");
    set_retail(&company, "15");
    let again = company.refuses(409, || form.submit()).shows("changed to 15.00");
    let form = again.form("Renew and take payment");
    let receipt = form.submit().expect(303);
    set_retail(&company, "16");
    assert_eq!(form.submit().header("location"), receipt.header("location"));

    let renewals = Client::of(&company, "acme").read("/api/v1/transactions?type=renewal");
    let reversal = format!("/transactions/{}/reverse", renewals["items"][0]["id"]);
    acme.open(&reversal).shows("15.00 USD in credit");
}

#[test]
fn a_partners_dashboard_has_only_its_own_debts() {
    let company = shop();
    company.subscriber("sam", "Acme");
    renew(&Client::of(&company, "acme"), "sam", 1);
    let soon = (chrono::Utc::now() + chrono::TimeDelta::days(2)).date_naive().to_string();
    Client::of(&company, "ada")
        .patch("/api/v1/subscribers/sam", json!({ "paid_until": soon }))
        .expect(200);
    company.apply("roles = [{ name = 'reseller', allow = ['subscribers.view_all'] }]");
    company.sign_in("acme").open("/").shows("Owed by subscribers").shows("Renew");
    company.sign_in("bolt").open("/").hides("Owed by subscribers").hides("Renew sam");
}
