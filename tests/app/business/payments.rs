use super::company::*;

#[test]
fn a_collector_records_a_payment_once_and_gets_a_receipt() {
    let company = Company::new();
    let (sam, cole) = (company.subscriber("sam", "Acme"), company.sign_in("cole"));
    company.fund("Acme", "77");
    let form = payment_form(&cole, &sam, "12,50").set("note", "<b>cash</b>");
    let path = created(&form);
    assert_eq!(created(&form), path);

    let receipt =
        cole.open(&path).shows("12.50 USD").shows("sam").shows("<b>cash</b>").hides("77.00");
    assert_eq!(receipt.texts("button[data-print]"), ["Print"]);
    assert_eq!(cole.open("/transactions?type=payment").texts("tbody tr").len(), 1);
    assert_eq!(company.balance("Acme"), 7700);
    assert_eq!(company.fact(&sam, "Paid until"), "Not paid yet");
    company.sign_in("bolt").get(&path).expect(404);
}

#[test]
fn a_payment_is_positive_and_a_collector_does_not_renew() {
    let company = Company::new();
    let (sam, cole) = (company.subscriber("sam", "Acme"), company.sign_in("cole"));
    company.fund("Acme", "50");
    for amount in ["0", "-5", "1,200"] {
        company.refuses(422, || payment_form(&cole, &sam, amount).submit());
    }
    let fields = [("periods", "1"), ("idempotency_key", "k")];
    company.refuses(403, || cole.post(&format!("{sam}/renew"), &fields)).shows("subscribers.renew");
}
