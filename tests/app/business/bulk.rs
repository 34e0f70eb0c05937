use super::company::*;
use crate::support::{Browser, Page};

/// Ticks the subscribers, and returns the confirmation.
fn tick(who: &Browser, button: &str, subscribers: &[&str]) -> Page {
    let form = who.open("/subscribers").form(button);
    subscribers.iter().fold(form, |form, path| form.add("id", id(path))).submit()
}

#[test]
fn a_bulk_renewal_shows_its_total_first_and_reports_each_row() {
    let company = Company::new();
    let [ann, ben, cat] = ["ann", "ben", "cat"].map(|name| company.subscriber(name, "Acme"));
    let bare = created(&subscriber_form(&company.root, "dan", "Acme"));
    company.fund("Acme", "25");
    let acme = company.sign_in("acme");

    let asked = company.refuses(200, || tick(&acme, "Renew", &[&ann, &ben, &cat, &bare, &ann]));
    let form = asked.shows("Total cost: 30.00 USD").shows("dan has no service").form("Renew");
    for _double_click in 0..2 {
        let report = form.submit().shows("2 of 4 done").shows("too low");
        assert_eq!(report.texts("tbody .badge"), ["Done", "Done", "Not done", "Not done"]);
        assert_eq!(company.balance("Acme"), 500);
    }
    assert_eq!(company.fact(&cat, "Paid until"), "Not paid yet");
}

#[test]
fn nothing_is_charged_beyond_the_total_that_was_shown() {
    let company = Company::new();
    let (ann, acme) = (company.subscriber("ann", "Acme"), company.sign_in("acme"));
    company.fund("Acme", "100");
    let form = tick(&acme, "Renew", &[&ann]).form("Renew").set("periods", "3");
    let form = company.refuses(200, || form.submit()).shows("Total cost: 30.00 USD").form("Renew");

    let service = company.root.open("/services").click("Edit").form("Save service");
    service.set("price", "11").submit().expect(303);
    company.refuses(200, || form.submit()).shows("0 of 1 done").shows("price has changed");
}

#[test]
fn a_bulk_inactivation_leaves_out_what_is_not_the_resellers_customer() {
    let company = Company::new();
    let (ann, other) = (company.subscriber("ann", "North"), company.subscriber("beatrix", "Bolt"));
    let asked =
        tick(&company.sign_in("acme"), "Deactivate", &[&ann, &other, &company.user("cole")]);
    asked.hides("beatrix").form("Deactivate").submit().shows("1 of 3 done").hides("beatrix");
    assert_eq!(names(&company.root.open("/subscribers?status=inactive")), ["ann"]);
    assert_eq!(company.answer(&["cole", "subscribers.view"]), "allow (default)");
}

#[test]
fn a_bulk_activation_undoes_a_bulk_inactivation() {
    let company = Company::new();
    let [ann, ben] = ["ann", "ben"].map(|name| company.subscriber(name, "Acme"));
    let acme = company.sign_in("acme");
    tick(&acme, "Deactivate", &[&ann, &ben]).form("Deactivate").submit().shows("2 of 2 done");
    let asked = tick(&acme, "Activate", &[&ben]).shows("Now inactive");
    asked.form("Activate").submit().shows("Activated.");
    assert_eq!(names(&acme.open("/subscribers?status=inactive")), ["ann"]);
}

#[test]
fn a_bulk_change_of_service_needs_one_that_is_on_sale_there() {
    let company = Company::new();
    let [ann, ben, cat] = ["ann", "ben", "cat"].map(|name| company.subscriber(name, "Acme"));
    service_form(&company.root, "Copper", "4.00").submit().expect(303);
    service_form(&company.sign_in("zed"), "Zeds own", "1.00").submit().expect(303);
    let asked = tick(&company.sign_in("acme"), "Change service", &[&ann, &ben]).hides("Zeds own");
    let form = asked.shows("on Fibre").form("Change service");

    company.refuses(200, || form.submit()).shows("No service was chosen");
    company.refuses(200, || form.clone().set("service", "Zeds own").submit()).shows("0 of 2 done");
    form.set("service", "Copper").submit().shows("2 of 2 done");
    let on_copper = [ann, ben, cat].map(|it| company.fact(&it, "Service").starts_with("Copper"));
    assert_eq!(on_copper, [true, true, false]);
}

#[test]
fn a_bulk_transfer_follows_the_ownership_rules() {
    let company = Company::new();
    let [ann, ben] = ["ann", "ben"].map(|name| company.subscriber(name, "Acme"));
    let form = tick(&company.sign_in("acme"), "Transfer", &[&ann, &ben]).form("Transfer");

    company.refuses(200, || form.clone().set("reseller", "Bolt").submit()).shows("0 of 2 done");
    assert!(!company.security_lines().is_empty() && !company.audit("refuse").is_empty());
    form.set("reseller", "North").submit().shows("2 of 2 done");
    assert_eq!(names(&company.root.open("/subscribers?reseller=North")), ["ann", "ben"]);
}

#[test]
fn bulk_needs_its_own_permission_and_the_actions() {
    let company = Company::new();
    let (ann, acme) = (company.subscriber("ann", "Acme"), company.sign_in("acme"));
    company.fund("Acme", "100");
    for (button, code) in [
        ("Renew", "renew"),
        ("Deactivate", "inactivate"),
        ("Transfer", "transfer"),
        ("Activate", "inactivate"),
        ("Change service", "change_service"),
        ("Renew", "change_bulk"),
    ] {
        let form = tick(&acme, button, &[&ann]).form(button).forge("reseller", "North");
        company
            .apply(&format!(r#"roles = [{{ name = "reseller", deny = ["subscribers.{code}"] }}]"#));
        company.refuses(403, || form.submit()).shows(code);
    }
}

#[test]
fn ticking_nothing_is_explained() {
    let company = Company::new();
    company.subscriber("ann", "Acme");
    tick(&company.root, "Renew", &[]).expect(422).shows("Tick from 1");
}
