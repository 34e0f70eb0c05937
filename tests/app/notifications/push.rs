use std::process::Command;

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD as BASE64;
use ring::agreement;
use ring::rand::SystemRandom;
use serde_json::{Value, json};

use super::company::*;
use super::mock::{Answer, Mock};
use crate::support::{Browser, Page, Server, eventually};

const CREATED: Answer = Answer::Status(201, "");

fn some_keys() -> Value {
    let private =
        agreement::EphemeralPrivateKey::generate(&agreement::ECDH_P256, &SystemRandom::new());
    let public = private.unwrap().compute_public_key().unwrap();
    json!({"p256dh": BASE64.encode(public), "auth": BASE64.encode([7; 16])})
}

/// As the page's script does.
fn subscribe(browser: &Browser, endpoint: &str, keys: &Value) -> Page {
    let form = browser.open(CHANNELS).form("Subscribe this browser").set("endpoint", endpoint);
    let key = |name: &str| keys[name].as_str().unwrap();
    form.set("p256dh", key("p256dh")).set("auth", key("auth")).submit()
}

fn with_push(answer: Answer, keys: &Value) -> (Server, Mock) {
    let (server, service) = (company(), Mock::http(answer));
    set(&server, "push_ranges", "127.0.0.1");
    let subscribed =
        subscribe(&server.sign_in("nora"), &format!("{}/secret-path", service.url), keys);
    subscribed.follow().form("Save choices").set("push", "north").submit().expect(303);
    (server, service)
}

fn public_key(server: &Server) -> String {
    server.sign_in("nora").open(CHANNELS).attributes("#push", "data-key").remove(0)
}

#[test]
fn a_push_is_encrypted_and_signed_with_the_one_key() {
    let (server, service) = with_push(CREATED, &some_keys());
    Api::of(&server, "app").alert("Mast down", &"語".repeat(4000));
    let request = service.request(1);
    assert_eq!(request.line, "POST /secret-path");
    assert_eq!(
        (&*request.headers["content-encoding"], &*request.headers["ttl"]),
        ("aes128gcm", "86400")
    );
    assert!(request.body.len() <= 4096 && !request.text().contains("Mast"));

    let (token, key) = request.headers["authorization"].split_once(", k=").unwrap();
    let claims = BASE64.decode(token.split('.').nth(1).unwrap()).unwrap();
    assert_eq!(serde_json::from_slice::<Value>(&claims).unwrap()["aud"], service.url);
    assert_eq!(key, public_key(&server));
    assert_eq!(key, public_key(&Server::start(server.install.clone(), &[])));
    assert_kept_secret(&server, "secret-path");
}

#[test]
#[ignore = "needs Node.js, and `npm ci` in tests/app/notifications/decrypter"]
fn an_independent_decrypter_reads_the_payload() {
    let decrypter = |arguments: &[&str]| -> Value {
        let script =
            concat!(env!("CARGO_MANIFEST_DIR"), "/tests/app/notifications/decrypter/decrypt.js");
        let output = Command::new("node").arg(script).args(arguments).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        serde_json::from_slice(&output.stdout).unwrap()
    };
    let keys = decrypter(&[]);
    let (server, service) = with_push(CREATED, &keys);
    let read = |number| {
        let request = service.request(number);
        decrypter(&[
            &keys.to_string(),
            &BASE64.encode(&request.body),
            &request.headers["authorization"],
        ])
    };
    let app = Api::of(&server, "app");
    app.alert("Mast \"7\" down", "<b>é</b>");
    assert_eq!(read(1), json!({"title": "Mast \"7\" down", "body": "<b>é</b>\n\nSource: north"}));
    app.alert("Long", &"語".repeat(4000));
    assert!(read(2)["body"].as_str().unwrap().ends_with("語…"));
}

#[test]
fn a_redirect_is_not_followed_and_a_dead_subscription_is_removed() {
    let (server, service) = with_push(Answer::Status(307, ""), &some_keys());
    let root = server.sign_in("root");
    Api::of(&server, "app").alert("Mast down", "");
    comes_to_show(&root, "/deliveries", "answered 307");
    service.answer(Answer::Status(410, ""));
    hurry(&server);
    deliveries(&root, "dropped", 1).shows("was removed");
    server.sign_in("nora").open(CHANNELS).hides("127.0.0.1");
    assert!(service.requests().iter().all(|it| it.line == "POST /secret-path"));
}

#[test]
fn an_endpoint_is_checked_when_it_is_given_and_again_at_sending() {
    let (server, service) = with_push(CREATED, &some_keys());
    let nora = server.sign_in("nora");
    let off_the_curve = json!({"p256dh": BASE64.encode([4; 65]), "auth": BASE64.encode([7; 16])});
    subscribe(&nora, &service.url, &off_the_curve).expect(422);

    set(&server, "push_ranges", "");
    subscribe(&nora, &service.url, &some_keys()).expect(422).shows("internal address");
    subscribe(&nora, &format!("https://localhost:{}/", service.port), &some_keys()).expect(303);
    Api::of(&server, "app").alert("Mast down", "");
    let root = server.sign_in("root");
    eventually("both are refused", || {
        (root.open("/deliveries").text().matches("internal address").count() == 2).then_some(())
    });
    assert!(service.requests().is_empty());
}

#[test]
fn a_token_is_reused_names_no_loopback_contact_and_a_403_is_final() {
    let (server, service) = with_push(CREATED, &some_keys());
    let app = Api::of(&server, "app");
    let push = |number: usize| {
        app.alert("Mast down", "");
        let token = service.request(number).headers["authorization"].clone();
        let claims: Value =
            serde_json::from_slice(&BASE64.decode(token.split('.').nth(1).unwrap()).unwrap())
                .unwrap();
        (token, claims["sub"].clone())
    };
    // Of three in a row, at most one is the first of a new period.
    let [first, second, third] = [1, 2, 3].map(push);
    assert!((first == second || second == third) && first.1.is_null());

    server.ok(&["settings", "set", "email.from", "noc@example.com"]);
    service.answer(Answer::Status(403, r#"{"reason":"BadJwtToken"}"#));
    assert_eq!(push(4).1, "mailto:noc@example.com");
    let root = server.sign_in("root");
    let page = deliveries(&root, "failed", 1).shows("BadJwtToken");
    let manifest = root.open(&page.attributes("link[rel=manifest]", "href")[0]).html;
    assert_eq!(serde_json::from_str::<Value>(&manifest).unwrap()["display"], "standalone");
}
