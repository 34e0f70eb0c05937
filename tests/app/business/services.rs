use super::company::*;

#[test]
fn an_admin_adds_reprices_and_deletes_a_service() {
    let company = Company::new();
    let ada = company.sign_in("ada");
    let form = service_form(&ada, "Weekly", "2,50").set("length", "7").set("unit", "days");
    let list = form.submit().follow().shows("7 days").shows("2.50 USD");
    let edit = list.attributes("a[aria-label='Edit Weekly']", "href").remove(0);

    let first_tab = ada.open(&edit).form("Save service");
    first_tab.clone().set("price", "3").submit().follow().shows("3.00 USD");
    company.refuses(409, || first_tab.set("price", "4").submit());

    ada.open(&edit.replace("edit", "delete")).form("Delete Weekly").submit().expect(303);
    assert_eq!(names(&ada.open("/services")), ["Fibre"]);
}

#[test]
fn a_service_needs_a_free_name_a_price_and_a_period() {
    let company = Company::new();
    let form = service_form(&company.root, "Copper", "5");
    for (field, value, status) in
        [("name", " FIBRE ", 409), ("price", "-1", 422), ("price", "", 422), ("length", "0", 422)]
    {
        company.refuses(status, || form.clone().set(field, value).submit());
    }
}

#[test]
fn a_service_in_use_stays() {
    let company = Company::new();
    company.subscriber("sam", "Acme");
    let form = company.root.open("/services").click("Delete").form("Delete Fibre");
    company.refuses(409, || form.submit()).shows("1 subscriber");
}

#[test]
fn a_service_is_used_below_its_owner_and_changed_only_there_or_above() {
    let company = Company::new();
    let [ada, acme, zenith] = ["ada", "acme", "zenith"].map(|name| company.sign_in(name));
    let roots = company.root.open("/services").link("Edit");
    service_form(&ada, "Copper", "5").submit().expect(303);

    assert_eq!(names(&acme.open("/services")), ["Copper", "Fibre"]);
    assert_eq!(names(&zenith.open("/services")), ["Fibre"]);
    let form = subscriber_form(&zenith, "zoe", "Zenith").set("service", "Copper");
    company.refuses(422, || form.submit());
    company.refuses(403, || ada.post(&roots, &[("price", "0")]));
    company.refuses(403, || acme.post("/services/new", &[("name", "Free"), ("price", "0")]));
}
