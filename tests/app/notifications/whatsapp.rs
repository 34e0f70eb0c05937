use chrono::{Days, Utc};
use serde_json::json;

use super::company::*;
use super::mock::{Answer, Mock};
use crate::support::{Browser, Server};

const TAKEN: Answer = Answer::Status(200, r#"{"sent":"true","message":"ok","id":1}"#);
const PHONE: &str = "+1 202 555 0100";

/// Also Acme's browser, and the path of its WhatsApp page.
fn with_whatsapp(answer: Answer) -> (Server, Mock, Browser, String) {
    let (server, ultramsg) = (company(), Mock::http(answer));
    set(&server, "ultramsg_url", &ultramsg.url);
    let service = json!({"name": "Fibre", "price": "10", "months": 1});
    Api::of(&server, "root").send("POST", "/services", service).expect(201);
    let acme = server.sign_in("acme");
    let page = acme.open(&acme.path_of("/resellers", "Acme")).click("Set up WhatsApp");
    let form =
        page.form("Save").set("enabled", "true").set("instance", "77").set("token", "acme-token");
    let form = form.set("invoice_template", "Due {paid_until}: {amount}");
    form.set("receipt_template", "{name} paid {amount}").submit().follow().hides("acme-token");
    (server, ultramsg, acme, page.path)
}

fn in_days(days: u64) -> String {
    (Utc::now().date_naive() + Days::new(days)).to_string()
}

#[test]
fn a_renewal_and_a_payment_each_bring_one_receipt() {
    let (server, ultramsg, acme, _) = with_whatsapp(TAKEN);
    let fields = json!({"phone": PHONE, "full_name": "{amount} & Co", "service": "Fibre"});
    let suki = subscriber(&server, "suki", fields);
    let renewal = acme.open(&format!("{suki}/renew"));
    let renewal = renewal.form(&renewal.texts("main button.primary")[0]);
    renewal.submit().expect(303);
    renewal.submit().expect(303);
    let request = ultramsg.request(1);
    assert_eq!(request.line, "POST /instance77/messages/chat");
    assert_eq!([request.field("token"), request.field("to")], ["acme-token", "+12025550100"]);
    assert_eq!(request.field("body"), "{amount} & Co paid 10.00 USD");

    let payment = acme.open(&format!("{suki}/payment")).form("Record payment");
    payment.set("amount", "4").submit().expect(303);
    deliveries(&acme, "sent", 2);
    assert_eq!(ultramsg.request(2).field("body"), "{amount} & Co paid 4.00 USD");
    server.sign_in("rival").open("/deliveries").hides("suki");
    assert_kept_secret(&server, "acme-token");
}

#[test]
fn an_invoice_goes_once_for_each_period_however_many_nodes_run() {
    let (server, ultramsg, acme, _) = with_whatsapp(TAKEN);
    let _second = Server::start(server.install.clone(), &[]);
    let paid = |days| json!({"phone": PHONE, "service": "Fibre", "paid_until": in_days(days)});
    subscriber(&server, "later", paid(9));
    subscriber(&server, "suki", paid(2));
    assert_eq!(ultramsg.request(1).field("body"), format!("Due {}: 10.00 USD", in_days(2)));

    // That this one has had its turn shows that the others were looked at again.
    subscriber(&server, "local", json!({"phone": "555 0100", "paid_until": in_days(2)}));
    deliveries(&acme, "failed", 1).shows("country code");
    assert_eq!(acme.open("/deliveries").texts("tbody th"), ["local", "suki"]);

    let next_period = json!({"paid_until": in_days(3)});
    Api::of(&server, "root").send("PATCH", "/subscribers/suki", next_period).expect(200);
    deliveries(&acme, "sent", 2);
    assert_eq!(ultramsg.requests().len(), 2);
}

#[test]
fn a_number_is_kept_as_typed_and_dialled_as_meant() {
    let (server, ultramsg, acme, _) = with_whatsapp(TAKEN);
    let suki = subscriber(&server, "suki", json!({"service": "Fibre"}));
    let save = |typed: &str| {
        acme.open(&format!("{suki}/edit")).form("Save").set("phone", typed).submit().follow()
    };
    save("07700 900104").shows("needs its country code");
    server.ok(&["settings", "set", "general.country", "gb"]);
    save("07700 9").shows("cannot be dialled");
    for (index, typed) in ["07700 900104", "+44 (0)7700 900104", "\u{202A}+٤٤ ٧٧٠٠‑٩٠٠١٠٤\u{202C}"]
        .into_iter()
        .enumerate()
    {
        save(typed).shows(typed).hides("cannot be dialled");
        acme.open(&format!("{suki}/payment"))
            .form("Record payment")
            .set("amount", "٤")
            .submit()
            .expect(303);
        assert_eq!(ultramsg.request(index + 1).field("to"), "+447700900104");
    }
}

#[test]
fn an_error_inside_a_200_is_a_failure() {
    let refusal = Answer::Status(200, r#"{"error":"Wrong token acme-token"}"#);
    let (server, ultramsg, acme, path) = with_whatsapp(refusal);
    let test = acme.open(&path).click("Test").form("Send a test message").set("to", PHONE);
    for (answer, error) in [
        (Answer::Status(200, r#"{"sent":"true","error":[{"to":"is wrong"}]}"#), "is wrong"),
        (Answer::Status(200, "<html>"), "does not say"),
        (Answer::Status(404, ""), "answered 404"),
        (Answer::Garbage, "The request failed"),
        (Answer::Silence, "No answer"),
        (refusal, "Wrong token (token)"),
    ] {
        ultramsg.answer(answer);
        test.submit().shows(error).hides("acme-token");
    }
    subscriber(&server, "suki", json!({"phone": PHONE, "paid_until": in_days(1)}));
    comes_to_show(&acme, "/deliveries", "Wrong token (token)");
    ultramsg.answer(TAKEN);
    test.submit().follow().shows("Ultramsg took the test message");
}

#[test]
fn a_setup_is_checked_and_is_its_resellers_alone() {
    let (server, ultramsg, acme, path) = with_whatsapp(TAKEN);
    for (field, bad) in [
        ("instance", "../x"),
        ("invoice_template", "{receipt}"),
        ("days_before", "-1"),
        ("remove_token", "true"),
    ] {
        acme.open(&path).form("Save").set(field, bad).submit().expect(422);
    }
    let rival = server.sign_in("rival");
    rival.get(&path).expect(404);
    rival.post(&format!("{path}/test"), &[("to", PHONE)]).expect(404);
    server.sign_in("nora").get(&path).expect(403);
    assert!(ultramsg.requests().is_empty());
}
