use super::company::*;

#[test]
fn an_operator_credits_and_debits_once_for_each_form() {
    let company = Company::new();
    let (ada, acme) = (company.sign_in("ada"), company.reseller("Acme"));
    assert_eq!(race(&vec![funds_form(&ada, &acme, "50"); 4]), [303; 4]);
    funds_form(&ada, &acme, "-12.50").submit().follow().shows("37.50 USD");
    assert_eq!(company.balance("Acme"), 3750);
    assert_eq!(company.audit("add_money").len(), 2);
}

#[test]
fn a_parent_moves_its_own_money_down_within_its_credit() {
    let company = Company::new();
    company.apply(r#"resellers = [{ name = "Acme", credit = "10.00" }]"#);
    company.fund("Acme", "20");
    let (acme, north) = (company.sign_in("acme"), company.reseller("North"));
    company.refuses(409, || funds_form(&acme, &north, "30.01").submit());
    company.refuses(422, || funds_form(&acme, &north, "-1").submit());

    let forms: Vec<_> = (0..5).map(|_| funds_form(&acme, &north, "10")).collect();
    assert_eq!(race(&forms), [303, 303, 303, 409, 409]);
    assert_eq!((company.balance("Acme"), company.balance("North")), (-1000, 3000));
    acme.open("/transactions").shows("To North").shows("From Acme");
}

#[test]
fn nobody_tied_to_a_reseller_makes_money_or_credit() {
    let company = Company::new();
    company.apply(r#"roles = [{ name = "reseller", allow = ["resellers.edit"] }]"#);
    let (acme, north) = (company.sign_in("acme"), company.sign_in("north"));
    for (who, target, status) in [
        (&acme, "Acme", 403),
        (&acme, "Bolt", 404),
        (&north, "North", 403),
        (&north, "Acme", 404),
        (&north, "South", 404),
    ] {
        let path = format!("{}/funds", company.reseller(target));
        company.refuses(status, || who.post(&path, &[("amount", "5"), ("idempotency_key", "k")]));
    }
    let form = acme.open(&company.reseller("North")).click("Edit").form("Save");
    company.refuses(403, || form.forge("credit", "1000").submit());
}

#[test]
fn amounts_are_read_as_typed_and_an_ambiguous_one_is_asked_about() {
    let company = Company::new();
    for typed in ["12,50", "1 200.00", "0.10", "0.20"] {
        company.fund("Acme", typed);
    }
    assert_eq!(company.balance("Acme"), 121_280);

    let form = funds_form(&company.root, &company.reseller("Acme"), "1,200");
    company.refuses(422, || form.submit()).shows("mean 1200 or 1.20?");
    for typed in ["0", "ten", "0.001", "1e3", "99999999999999999999"] {
        company.refuses(422, || form.clone().set("amount", typed).submit());
    }
}

#[test]
fn the_currency_is_fixed_once_the_ledger_has_rows() {
    let company = Company::new();
    let settings = || company.root.open("/settings/general").form("Save");
    settings()
        .set("general.currency", "jpy")
        .set("general.currency_decimals", "0")
        .submit()
        .expect(303);
    company.refuses(422, || funds_form(&company.root, &company.reseller("Acme"), "1.5").submit());
    company.fund("Acme", "500");

    for (key, value) in [("general.currency", "EUR"), ("general.currency_decimals", "2")] {
        settings().set(key, value).submit().shows("ledger");
        assert_eq!(company.run(&["settings", "set", key, value]).code, 2);
    }
    settings().set("general.company", "Harbour Net").submit().expect(303);
    assert_eq!(tile(&company.root.open(&company.reseller("Acme")), "Balance"), "500 JPY");
}

#[test]
fn other_decimals_do_not_multiply_the_prices_and_credits_already_set() {
    let company = Company::new();
    company.apply(r#"resellers = [{ name = "Acme", credit = "50.00" }]"#);
    let form = company.root.open("/settings/general").form("Save");
    form.set("general.currency_decimals", "0").submit().expect(303);
    company.root.open("/services").shows("10 USD");
    assert_eq!(tile(&company.root.open(&company.reseller("Acme")), "Credit"), "50 USD");
}

#[test]
fn the_ledger_filters_and_keeps_names_as_they_were() {
    let company = Company::new();
    let (sam, root) = (company.subscriber("sam", "Acme"), &company.root);
    company.fund("Acme", "30");
    company.fund("Bolt", "5");
    renewal_form(root, &sam).submit().expect(303);
    root.open(&sam).click("Rename").form("Rename").set("username", "ulla").submit().expect(303);
    root.open(&sam).click("Delete").form("Delete ulla").submit().expect(303);

    let kinds = |query: &str| root.open(&format!("/transactions?{query}")).texts("tbody .badge");
    assert_eq!(kinds("reseller=Acme"), ["renewal", "funds"]);
    assert_eq!(kinds("type=funds"), ["funds", "funds"]);
    assert_eq!(kinds("q=sam"), ["renewal"]);
    assert_eq!(kinds(&format!("from={}&to={}", day(-1), day(0))).len(), 3);
    assert!(kinds(&format!("from={}", day(1))).is_empty());
    assert_eq!(company.balance("Acme"), 2000);
}
