use super::*;

#[test]
fn the_ledger_is_searched_by_number_by_maker_and_by_either_name() {
    let company = shop();
    company.subscriber("oldname", "Acme");
    company.subscriber("other", "Acme");
    company.ok(&["user", "create", "Zoë", "--type", "collector", "--reseller", "Acme"]);
    let (acme, zoe) = (Client::of(&company, "acme"), Client::of(&company, "Zoë"));
    let first = renew(&acme, "oldname", 1);
    acme.patch("/api/v1/subscribers/oldname", json!({ "username": "newname" })).expect(200);
    let (second, others) = (pay(&acme, "newname", "1"), pay(&zoe, "other", "1"));
    let found = |client: &Client, search: &str| -> Vec<i64> {
        let items = client.read(&format!("/api/v1/transactions?q={search}"))["items"].clone();
        items.as_array().unwrap().iter().map(|row| row["id"].as_i64().unwrap()).collect()
    };
    for name in ["oldname", "NEWNAME", "ldnam", "ewn"] {
        assert_eq!(found(&acme, name), [second, first], "{name}");
    }
    for search in [
        format!("{others}"),
        format!("%23{others}"),
        format!("Receipt+{others}"),
        "ZO%C3%8B".into(),
    ] {
        assert_eq!(found(&acme, &search), [others], "{search}");
        assert_eq!(found(&Client::of(&company, "bolt"), &search), [0; 0], "{search}");
    }
    for nothing in ["nobody", "%25", "o_d", "%22a%22+OR", "%5C"] {
        assert_eq!(found(&acme, nothing), [0; 0], "{nothing}");
    }
}
