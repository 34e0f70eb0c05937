//! A chosen name cannot pass for the panel's own words.

use serde_json::json;

use super::company;
use crate::integration::client::Client;
use crate::sign_in::stored::column;

#[test]
fn the_panels_own_names_are_reserved_and_its_entries_are_marked() {
    let server = company();
    let ada = Client::of(&server, "ada");
    for name in ["command line", "Command Ｌine", "forgot password", "visitor", "(hidden)"] {
        let subscriber = json!({"username": name, "reseller": "Acme"});
        ada.post("/api/v1/subscribers", subscriber).expect(422).shows("reserved");
    }
    ada.patch("/api/v1/subscribers/suki", json!({"username": "portreeve"})).expect(422);
    ada.patch("/api/v1/resellers/Acme", json!({"name": "-"})).expect(422).shows("reserved");

    ada.patch("/api/v1/subscribers/suki", json!({"phone": "1"})).expect(200);
    let entries = ada.read("/api/v1/audit?target=suki");
    assert_eq!([0, 1].map(|it| entries["items"][it]["actor_is_system"].clone()), [false, true]);
    server.sign_in("ada").open("/audit?q=suki").shows("command line no account");
}

#[test]
fn a_tenant_has_only_so_many_links_mailed_in_an_hour() {
    let server = company();
    // Nothing listens there: the messages only need to be queued.
    for (key, value) in [("email.host", "127.0.0.1"), ("email.port", "9")] {
        server.ok(&["settings", "set", key, value]);
    }
    let invite = |who: &crate::support::Browser, name: String| {
        who.post(
            "/users/invite",
            &[("username", &name), ("type", "support"), ("email", "to@example.com")],
        )
    };
    let ada = server.sign_in("ada");
    // The hour may turn once meanwhile.
    let mut answers = (0..=100).map(|it| (it, invite(&ada, format!("new-{it}"))));
    let (sent, refusal) = answers.find(|(_, page)| page.status != 303).unwrap();
    refusal.expect(429).shows("too many links");
    assert!(sent >= 50 && !server.export().contains(&format!("new-{sent}\"")));
    invite(&server.sign_in("ben"), "bens".into()).expect(303);
}

#[test]
fn a_request_cannot_put_its_own_words_into_unlimited_mail() {
    let server = company();
    // Nothing listens there: the messages only need to be queued.
    for (key, value) in [("email.host", "127.0.0.1"), ("email.port", "9")] {
        server.ok(&["settings", "set", key, value]);
    }
    let role = "Your line is cut off, so pay today at pay.example";
    let staff: String = (0..11)
        .map(|it| format!("{{ username = 'asker-{it}', type = 'support', admin = 'ada' }},"))
        .collect();
    server.apply(&format!(
        "roles = [{{ name = '{role}', allow = ['subscribers.rename'] }}]
         users = [{staff} {{ username = 'ada', email = 'stranger@example.com' }}]"
    ));
    for asker in (0..11).map(|it| Client::of(&server, &format!("asker-{it}"))) {
        for _ in 0..10 {
            let request = json!({"role": role, "hours": 1, "reason": "Pay now"});
            asker.post("/api/v1/requests", request).expect(201);
        }
    }
    server.sign_in("ada").open("/inbox").shows("gave: \"Pay now\"").hides("pay.example");
    // The hour may turn once meanwhile.
    let mailed = column(&server, "topic", "outbox").len();
    assert!((50..=100).contains(&mailed), "{mailed}");
}
