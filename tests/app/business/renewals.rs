use super::company::*;
use crate::support::Server;

#[test]
fn renewals_spend_the_balance_and_then_the_credit_and_no_more() {
    let company = Company::new();
    let sam = company.subscriber_until("sam", "Acme", "2091-01-10");
    let (ada, acme) = (company.sign_in("ada"), company.sign_in("acme"));
    company.fund("Acme", "15");
    ada.open(&company.reseller("Acme"))
        .click("Edit")
        .form("Save")
        .set("credit", "5")
        .submit()
        .expect(303);

    company.refuses(409, || renewal_form(&acme, &sam).periods("3").submit()).shows("too low");
    renewal_form(&acme, &sam).periods("2").submit().follow().shows("2091-03-10");
    assert_eq!(company.balance("Acme"), -500);
    company.refuses(409, || renewal_form(&acme, &sam).submit());
    assert_eq!(company.audit("renew").len(), 1);
}

#[test]
fn a_sub_resellers_renewal_never_touches_its_parent() {
    let company = Company::new();
    let (sam, acme) = (company.subscriber("sam", "North"), company.sign_in("acme"));
    company.fund("Acme", "100");
    company.refuses(409, || renewal_form(&acme, &sam).submit());
    company.fund("North", "10");
    renewal_form(&acme, &sam).submit().expect(303);
    assert_eq!((company.balance("Acme"), company.balance("North")), (10_000, 0));
}

#[test]
fn a_renewal_needs_a_service_a_key_and_a_sane_number_of_periods() {
    let company = Company::new();
    company.fund("Acme", "5000");
    let form = renewal_form(&company.root, &company.subscriber("sam", "Acme"));
    for periods in ["0", "-1", "121", "1.5", ""] {
        company.refuses(422, || form.clone().periods(periods).submit());
    }
    company.refuses(422, || form.clone().without("idempotency_key").submit());

    let bare = created(&subscriber_form(&company.root, "dan", "Acme"));
    company
        .refuses(422, || company.root.post_raw(&format!("{bare}/renew"), &form.fields))
        .shows("no service");
}

#[test]
fn one_form_sent_ten_times_at_once_charges_once() {
    let company = Company::new();
    let sam = company.subscriber_until("sam", "Acme", "2091-01-10");
    company.fund("Acme", "100");
    let form = renewal_form(&company.sign_in("acme"), &sam);
    assert_eq!(race(&vec![form.clone(); 10]), [303; 10]);
    assert_eq!(company.balance("Acme"), 9000);
    assert_eq!(company.fact(&sam, "Paid until"), "2091-02-10");

    // Back, and another number in the same form.
    company.refuses(422, || form.periods("2").submit()).shows("used already");
}

#[test]
fn after_a_used_form_is_refused_the_one_shown_works() {
    let company = Company::new();
    let sam = company.subscriber("sam", "Acme");
    company.fund("Acme", "100");
    let form = renewal_form(&company.root, &sam);
    form.submit().expect(303);
    let refused = form.periods("2").submit().expect(422);
    refused.form("Renew").submit().expect(303);
    assert_eq!(company.balance("Acme"), 7000);
}

#[test]
fn a_retry_after_a_restart_gets_the_first_answer() {
    let company = Company::new();
    let sam = company.subscriber_until("sam", "Acme", "2091-01-10");
    company.fund("Acme", "10");
    let mut form = renewal_form(&company.sign_in("acme"), &sam);
    form.submit().expect(303);

    let company = company.restart();
    company.reconnect(&mut form.browser);
    company.refuses(303, || form.submit()).follow().shows("Renewed sam until 2091-02-10");
    assert_eq!(company.balance("Acme"), 0);
}

#[test]
fn of_ten_racing_renewals_on_two_nodes_with_funds_for_three_three_succeed() {
    let company = Company::new();
    company.apply(r#"resellers = [{ name = "Acme", credit = "15.00" }]"#);
    company.fund("Acme", "20");
    let second_node = Server::start(company.install.clone(), &[]);
    let mut tabs = vec![company.sign_in("acme"); 2];
    tabs[1].url.clone_from(&second_node.url);
    let form =
        |n: usize| renewal_form(&tabs[n % 2], &company.subscriber(&format!("sub{n}"), "Acme"));

    assert_eq!(race(&(0..10).map(form).collect::<Vec<_>>()), [&[303; 3][..], &[409; 7]].concat());
    assert_eq!(company.balance("Acme"), -1000);
    assert_eq!(names(&company.root.open("/subscribers?status=active")).len(), 3);
    company.ok(&["audit", "verify"]);
}

#[test]
fn a_key_belongs_to_its_actor() {
    let company = Company::new();
    let sam = company.subscriber("sam", "Acme");
    company.fund("Acme", "30");
    for who in [&company.root, &company.sign_in("acme")] {
        renewal_form(who, &sam).set("idempotency_key", "the same").submit().expect(303);
    }
    assert_eq!(company.balance("Acme"), 1000);
}

#[test]
fn a_price_that_rose_while_the_form_was_open_is_shown_before_it_is_charged() {
    let company = Company::new();
    company.fund("Acme", "100");
    let form = renewal_form(&company.sign_in("acme"), &company.subscriber("sam", "Acme"));
    company
        .root
        .open("/services")
        .click("Edit")
        .form("Save service")
        .set("price", "12")
        .submit()
        .expect(303);
    company.refuses(409, || form.submit()).shows("12.00 USD").form("Renew").submit().expect(303);
    assert_eq!(company.balance("Acme"), 8800);
}
