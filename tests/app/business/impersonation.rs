use super::company::*;
use crate::support::{Browser, PASSWORD};

fn impersonating(company: &Company, real: &str, other: &str) -> Browser {
    let browser = company.sign_in(real);
    browser.open(&company.user(other)).form("Impersonate").submit().expect(303);
    browser
}

#[test]
fn the_start_each_change_and_the_stop_name_both_people() {
    let company = Company::new();
    let (sam, ada) = (company.subscriber("sam", "Acme"), company.sign_in("ada"));
    company.fund("Acme", "10");
    ada.open(&company.reseller("Acme")).form("Impersonate acme").submit().expect(303);
    for path in ["/", "/subscribers", "/audit", &company.reseller("Bolt"), "/no-such-page"] {
        ada.get(path).shows("You are impersonating acme");
    }
    ada.get("/audit").expect(403);
    ada.open(&sam).click("Edit details").form("Save").set("phone", "555").submit().expect(303);
    renewal_form(&ada, &sam).submit().follow().shows("by ada as acme");
    ada.open("/").form("Return to ada").submit().follow().hides("You are impersonating");

    ada.open("/audit");
    for action in ["impersonate", "modify", "renew", "refuse", "stop_impersonating"] {
        let entry = company.audit(action).remove(0);
        assert!(entry.contains("ada") && entry.contains("acme"), "{entry}");
    }
}

#[test]
fn it_does_not_nest() {
    let company = Company::new();
    let root = impersonating(&company, "root", "ada");
    root.post(&format!("{}/impersonate", company.user("acme")), &[]).expect(403);
    root.open("/").shows("You are impersonating ada");
}

#[test]
fn it_changes_no_password() {
    let company = Company::new();
    let (sam, new) = (company.subscriber("sam", "Acme"), "another long passphrase");
    let names = ["ada", "cole", "sam"];
    names.iter().for_each(|name| company.set_password(name));
    let root = impersonating(&company, "root", "ada");

    root.get("/account").expect(403);
    root.post("/account", &[("password", new)]).expect(403);
    let reset = root.open(&format!("{sam}/password")).form("Set password");
    reset.set("password", new).submit().expect(403);
    root.open(&company.user("cole"))
        .click("Edit")
        .form("Save")
        .forge("password", new)
        .submit()
        .expect(403);
    for name in names {
        company.visitor().log_in(name, PASSWORD).expect(303);
    }
}

#[test]
fn nobody_impersonates_upwards_sideways_or_into_rights_that_they_lack() {
    let company = Company::new();
    company.apply(
        r#"users = [
          { username = "bolt", overrides = [{ permission = "subscribers.view_all", state = "allow" }] },
          { username = "south", active = false },
        ]"#,
    );
    let (ada, acme) = (company.sign_in("ada"), company.sign_in("acme"));
    for (who, target, status) in [
        (&ada, "root", 404),
        (&ada, "zenith", 404),
        (&ada, "ada", 403),
        (&ada, "bolt", 403),
        (&ada, "south", 403),
        (&acme, "north", 403),
    ] {
        who.post(&format!("{}/impersonate", company.user(target)), &[]).expect(status);
        who.open("/").hides("You are impersonating");
    }
}

#[test]
fn it_stops_working_when_the_right_is_lost_but_the_way_back_stays() {
    let company = Company::new();
    let ada = impersonating(&company, "ada", "cole");
    company.apply(r#"roles = [{ name = "admin", deny = ["users.impersonate"] }]"#);
    ada.get("/subscribers").expect(403).form("Stop impersonating").submit().expect(303);
    ada.open("/audit");
}

#[test]
fn a_form_from_before_does_not_act_as_the_other_person() {
    let company = Company::new();
    let ada = company.sign_in("ada");
    let form = subscriber_form(&ada, "sam", "Acme");
    ada.open(&company.user("acme")).form("Impersonate").submit().expect(303);
    company.refuses(403, || form.submit());
}

#[test]
fn an_admin_sees_the_portal_as_a_subscriber_does() {
    let company = Company::new();
    company.subscriber("sam", "Acme");
    impersonating(&company, "ada", "sam").get("/").follow().shows("Fibre").shows("Return to ada");
}
