use super::company::*;
use crate::support::{Browser, Page};

fn transfer(who: &Browser, subscriber: &str, to: &str) -> Page {
    who.open(&format!("{subscriber}/transfer")).form("Transfer").set("reseller", to).submit()
}

#[test]
fn each_rank_moves_a_subscriber_as_far_as_it_may() {
    let company = Company::new();
    let sam = company.subscriber("sam", "Acme");
    let (acme, ada) = (company.sign_in("acme"), company.sign_in("ada"));
    for (who, to) in [
        (&acme, "North"),
        (&acme, "South"),
        (&acme, "Acme"),
        (&ada, "Bolt"),
        (&company.root, "Zenith"),
    ] {
        transfer(who, &sam, to).expect(303);
        assert_eq!(company.fact(&sam, "Reseller"), to);
    }
    ada.get(&sam).expect(404);
}

#[test]
fn a_refused_transfer_is_a_security_line_and_an_audit_entry() {
    let company = Company::new();
    let sam = company.subscriber("sam", "North");
    let attempts = [("north", "Acme"), ("north", "South"), ("acme", "Bolt"), ("ada", "Zenith")];
    for (earlier, (name, to)) in attempts.into_iter().enumerate() {
        let who = company.sign_in(name);
        company.refuses(403, || transfer(&who, &sam, to));
        let (lines, entries) = (company.security_lines(), company.audit("refuse"));
        assert_eq!((lines.len(), entries.len()), (earlier + 1, earlier + 1), "{name} to {to}");
        assert!(lines[earlier].contains(name) && lines[earlier].contains("transfer"), "{lines:?}");
        assert!(entries[0].contains(name), "{entries:?}");
    }
}

#[test]
fn the_log_line_starts_with_the_word_that_operators_search_for() {
    let company = Company::new();
    transfer(&company.sign_in("north"), &company.subscriber("sam", "North"), "Acme").expect(403);
    let line = company.security_lines().remove(0);
    assert!(line.starts_with("SECURITY:"), "{line}");
}

#[test]
fn a_refusal_does_not_tell_whether_the_reseller_exists() {
    let company = Company::new();
    let (sam, acme) = (company.subscriber("sam", "Acme"), company.sign_in("acme"));
    let [real, unreal] = ["Zenith", "Zephyr"].map(|to| {
        let page = transfer(&acme, &sam, to);
        (page.status, page.text().replace(to, "it"))
    });
    assert_eq!(real, unreal);
}

#[test]
fn old_rows_stay_with_the_old_reseller_and_the_new_one_pays_from_then_on() {
    let company = Company::new();
    let sam = company.subscriber("sam", "Acme");
    company.fund("Acme", "77");
    company.fund("Bolt", "20");
    renewal_form(&company.root, &sam).submit().expect(303);
    transfer(&company.root, &sam, "Bolt").expect(303);

    let bolt = company.sign_in("bolt");
    bolt.open(&sam).hides("Acme").hides("67.00");
    renewal_form(&bolt, &sam).submit().expect(303);
    assert_eq!((company.balance("Acme"), company.balance("Bolt")), (6700, 1000));
    company.sign_in("acme").open("/transactions").shows("sam").hides("Bolt");
}

#[test]
fn a_subscriber_does_not_carry_one_chains_service_into_another() {
    let company = Company::new();
    service_form(&company.sign_in("ada"), "Copper", "5").submit().expect(303);
    let sam = created(&subscriber_form(&company.root, "sam", "Acme").set("service", "Copper"));
    transfer(&company.root, &sam, "Zenith").shows("Copper");
    assert_eq!(company.fact(&sam, "Reseller"), "Acme");
}
