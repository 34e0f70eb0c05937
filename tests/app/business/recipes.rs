//! The three recipes of ProxPanel's manual, followed through the pages.

use super::company::*;

fn add_group(company: &Company, name: &str, codes: &[&str]) {
    let editor = company.root.open("/permissions").click("Add role");
    let (shown, fields) =
        (editor.texts(".editor code"), editor.attributes(".editor input[value=allow]", "name"));
    let field = |code: &str| &fields[shown.iter().position(|it| it == code).unwrap()];
    let form = editor.form("Add role").set("name", name);
    codes.iter().fold(form, |form, code| form.set(field(code), "allow")).submit().expect(303);
}

fn give_acme(company: &Company, group: &str) {
    let form = company.root.open(&company.reseller("Acme")).click("Edit").form("Save");
    form.set("group", group).submit().confirm().expect(303);
}

const VIEW_ALL: [&str; 3] = ["subscribers.view_all", "transactions.view_all", "sessions.view_all"];
const CHANGES: [&str; 9] =
    ["edit", "rename", "service", "active", "password", "transfer", "delete", "payment", "renew"];

#[test]
fn support_reads_everything_and_changes_nothing() {
    let company = Company::new();
    let zoe = company.subscriber("zoe", "Zenith");
    company.fund("Zenith", "50");
    let views = ["subscribers.view", "transactions.view", "sessions.view"];
    add_group(&company, "SUPPORT-READ-ONLY", &[views, VIEW_ALL].concat());
    let form =
        company.root.open("/users").click("Add user").form("Add user").set("username", "sue");
    form.set("type", "support").set("roles[0].role", "SUPPORT-READ-ONLY").submit().expect(303);

    let sue = company.sign_in("sue");
    sue.get("/").follow().shows("zoe").hides("Add subscriber");
    sue.open("/transactions").shows("50.00 USD");
    assert!(sue.open(&zoe).texts("main a.button").is_empty());
    for change in CHANGES {
        company.refuses(403, || sue.post(&format!("{zoe}/{change}"), &[]));
    }
}

#[test]
fn the_partner_sees_all_and_changes_only_its_own() {
    let company = Company::new();
    let (sam, zoe) = (company.subscriber("sam", "Acme"), company.subscriber("zoe", "Zenith"));
    company.fund("Acme", "10");
    company.fund("Zenith", "50");
    let acme = company.sign_in("acme");
    let usual = company
        .root
        .open(&format!("{}/access?outcome=allowed", company.user("acme")))
        .texts("tbody th code");
    let codes: Vec<&str> = usual.iter().map(String::as_str).chain(VIEW_ALL).collect();
    add_group(&company, "PARTNER", &codes);
    give_acme(&company, "PARTNER");

    assert_eq!(tile(&acme.open("/"), "Subscribers"), "2");
    acme.open("/transactions").shows("Zenith");
    assert!(acme.open(&zoe).texts("main a.button").is_empty());
    acme.get(&company.reseller("Zenith")).expect(404);
    for change in CHANGES {
        company.refuses(404, || acme.post(&format!("{zoe}/{change}"), &[("reseller", "Acme")]));
    }
    let bulk = acme.open("/subscribers").form("Renew").add("id", id(&zoe)).add("id", id(&sam));
    bulk.submit().form("Renew").submit().shows("1 of 2 done");
    assert_eq!((company.balance("Acme"), company.balance("Zenith")), (0, 5000));
}

#[test]
fn the_junior_only_signs_up_and_renews() {
    let company = Company::new();
    company.fund("Acme", "10");
    let acme = company.sign_in("acme");
    let codes = [
        "subscribers.view",
        "subscribers.renew",
        "subscribers.create",
        "transactions.view",
        "dashboard.view_admin",
    ];
    add_group(&company, "JR-SALES", &codes);
    give_acme(&company, "JR-SALES");

    acme.open("/").shows("Your balance").hides("System");
    let form = subscriber_form(&acme, "sam", "Acme").set("service", "Fibre");
    let sam = created(&form.set("password", crate::support::PASSWORD));
    renewal_form(&acme, &sam).submit().expect(303);
    assert_eq!(acme.open(&sam).texts("main a.button"), ["Renew"]);
    for change in CHANGES.into_iter().filter(|&it| it != "renew") {
        company.refuses(403, || acme.post(&format!("{sam}/{change}"), &[])).shows("JR-SALES");
    }
    company.sign_in("north").get("/resellers").expect(403).shows("JR-SALES");
}
