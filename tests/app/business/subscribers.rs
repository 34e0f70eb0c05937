use super::company::*;
use crate::support::PASSWORD;

#[test]
fn a_reseller_signs_up_edits_renames_and_deletes_a_subscriber() {
    let company = Company::new();
    let acme = company.sign_in("acme");
    let form = subscriber_form(&acme, "sam", "Acme").set("service", "Fibre");
    let sam = created(&form.set("full_name", "Sam Reed").set("email", "sam@example.com"));
    let page = acme.open(&sam).shows("Sam Reed").shows("sam@example.com").shows("Not paid yet");

    page.click("Edit details").form("Save").set("phone", "555 0100").submit().expect(303);
    assert_eq!(names(&acme.open("/subscribers?q=0100")), ["sam"]);
    page.click("Rename").form("Rename").set("username", "samuel").submit().expect(303);
    assert_eq!(names(&acme.open("/subscribers")), ["samuel"]);
    page.click("Delete").form("Delete samuel").submit().expect(303);
    acme.get(&sam).expect(404);
}

#[test]
fn bad_details_are_refused_and_kept_in_the_form() {
    let company = Company::new();
    company.subscriber("sam", "Acme");
    let form = subscriber_form(&company.root, "sue", "Acme").set("full_name", "Sue Hale");
    for (field, value, status) in [
        ("username", "SAM", 409),
        ("reseller", "", 422),
        ("email", "no address", 422),
        ("price", "-1", 422),
        ("paid_until", "2091-02-30", 422),
        ("password", "short", 422),
    ] {
        let page = company.refuses(status, || form.clone().set(field, value).submit());
        assert_eq!(page.form("Add subscriber").value("full_name"), "Sue Hale");
    }
}

#[test]
fn the_list_filters_by_standing_and_reseller() {
    let company = Company::new();
    company.subscriber_until("paid", "Acme", &day(40));
    company.subscriber_until("soon", "Acme", &day(3));
    company.subscriber_until("lapsed", "North", &day(-2));
    company.subscriber_until("other", "Bolt", &day(-2));
    let acme = company.sign_in("acme");
    let listed = |query: &str| names(&acme.open(&format!("/subscribers?{query}")));

    assert_eq!(listed(""), ["lapsed", "paid", "soon"]);
    assert_eq!(listed("status=active"), ["paid", "soon"]);
    assert_eq!(listed("status=expiring"), ["soon"]);
    assert_eq!(listed("status=expired"), ["lapsed"]);
    assert_eq!(listed("reseller=North"), ["lapsed"]);
    assert!(listed("reseller=Bolt").is_empty());
    assert_eq!(names(&company.sign_in("north").open("/subscribers")), ["lapsed"]);
}

#[test]
fn an_inactive_subscriber_is_shut_out_until_activated() {
    let company = Company::new();
    let path = company.subscriber("sam", "Acme");
    let (acme, sam) = (company.sign_in("acme"), company.sign_in("sam"));

    acme.open(&path).click("Deactivate").form("Deactivate sam").submit().expect(303);
    assert_ne!(sam.get("/portal").status, 200);
    assert_ne!(company.visitor().log_in("sam", PASSWORD).status, 303);
    assert_eq!(names(&acme.open("/subscribers?status=inactive")), ["sam"]);

    acme.open(&path).click("Activate").form("Activate sam").submit().expect(303);
    company.sign_in("sam").open("/portal");
}

#[test]
fn a_reset_password_replaces_the_old_one_and_ends_sessions() {
    let company = Company::new();
    let path = company.subscriber("sam", "Acme");
    let (acme, sam) = (company.sign_in("acme"), company.sign_in("sam"));
    let form = acme.open(&path).click("Reset password").form("Set password");
    form.set("password", "another long passphrase").submit().expect(303);

    sam.get("/portal").expect(303);
    assert_ne!(company.visitor().log_in("sam", PASSWORD).status, 303);
    company.visitor().log_in("sam", "another long passphrase").expect(303);
    company.root.open("/audit").hides("another long passphrase");
}

#[test]
fn an_own_price_is_charged_until_the_service_changes() {
    let company = Company::new();
    let (sam, acme) =
        (company.subscriber_until("sam", "Acme", "2091-01-10"), company.sign_in("acme"));
    service_form(&company.root, "Giga", "25").submit().expect(303);
    company.fund("Acme", "100");
    company
        .root
        .open(&sam)
        .click("Edit details")
        .form("Save")
        .set("price", "7")
        .submit()
        .expect(303);
    renewal_form(&acme, &sam).submit().expect(303);
    assert_eq!(company.balance("Acme"), 9300);

    let form = acme.open(&sam).click("Change service").form("Change service");
    form.set("service", "Giga").submit().follow().hides("Own price").shows("2091-02-10");
    renewal_form(&acme, &sam).submit().expect(303);
    assert_eq!(company.balance("Acme"), 6800);
}

#[test]
fn an_admin_adds_days_free_of_charge_and_once_for_a_form() {
    let company = Company::new();
    let (sam, ada) =
        (company.subscriber_until("sam", "Acme", "2091-01-10"), company.sign_in("ada"));
    let form = ada.open(&sam).click("Add days").form("Save").set("days", "5");
    form.submit().expect(303);
    company.refuses(409, || form.submit());
    assert_eq!(company.fact(&sam, "Paid until"), "2091-01-15");
    assert_eq!(company.balance("Acme"), 0);
}

#[test]
fn a_reseller_cannot_give_itself_time_or_a_price() {
    let company = Company::new();
    let (sam, acme) = (company.subscriber("sam", "Acme"), company.sign_in("acme"));
    company.refuses(403, || acme.post(&format!("{sam}/days"), &[("days", "5")]));
    for form in
        [subscriber_form(&acme, "sue", "Acme"), acme.open(&sam).click("Edit details").form("Save")]
    {
        company.refuses(403, || form.clone().forge("paid_until", "2091-01-01").submit());
        company.refuses(403, || form.forge("price", "0").submit());
    }
    assert_eq!(company.fact(&sam, "Price"), "10.00 USD for 1 month");
}

#[test]
fn the_right_to_edit_details_does_not_stretch_to_other_fields() {
    let company = Company::new();
    company.apply(
        r#"roles = [{ name = "CLERK", allow = ["subscribers.view", "subscribers.edit"] }]
        users = [{ username = "clerk", type = "support", reseller = "Acme", roles = ["CLERK"] }]"#,
    );
    let sam = company.subscriber("sam", "Acme");
    let form = company.sign_in("clerk").open(&sam).click("Edit details").form("Save");
    for (field, value, code) in [
        ("username", "samuel", "subscribers.rename"),
        ("active", "false", "subscribers.inactivate"),
        ("service", "", "subscribers.change_service"),
        ("reseller", "North", "subscribers.transfer"),
        ("password", PASSWORD, "subscribers.reset_password"),
    ] {
        company.refuses(403, || form.clone().forge(field, value).submit()).shows(code);
    }
}

#[test]
fn subscriber_forms_do_not_reach_staff_or_a_neighbours_customer() {
    let company = Company::new();
    let acme = company.sign_in("acme");
    let cole = company.user("cole").replace("users", "subscribers");
    for target in [cole, company.subscriber("bea", "Bolt")] {
        for action in [
            "edit", "rename", "service", "active", "password", "transfer", "delete", "renew",
            "payment",
        ] {
            let fields = [
                ("username", "taken"),
                ("amount", "1"),
                ("periods", "1"),
                ("idempotency_key", "k"),
            ];
            company.refuses(404, || acme.post(&format!("{target}/{action}"), &fields));
        }
    }
}
