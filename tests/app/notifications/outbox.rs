use std::collections::BTreeSet;

use super::company::*;
use super::mock::Answer;
use crate::sign_in::stored::column;
use crate::support::Server;

#[test]
fn a_failure_is_tried_again_by_itself() {
    let (server, apprise) = with_apprise(Answer::Status(424, "ntfy://nora-secret-topic failed"));
    let root = server.sign_in("root");
    Api::of(&server, "app").alert("Mast down", "");
    comes_to_show(&root, "/deliveries", "Apprise answered 424").hides("nora-secret-topic");
    apprise.answer(OK);
    deliveries(&root, "sent", 1).hides("answered 424");
}

#[test]
fn only_a_200_is_a_delivery_and_the_last_attempt_can_be_retried_within_scope() {
    let (server, apprise) = with_apprise(Answer::Status(204, ""));
    let root = server.sign_in("root");
    Api::of(&server, "app").alert("Mast down", "");
    comes_to_show(&root, "/deliveries", "Apprise answered 204");
    server.sql("UPDATE outbox SET attempts = 7, due_at = 0, state = 'waiting'");
    let retry = deliveries(&root, "failed", 1).form("Retry");

    let acme = server.sign_in("acme");
    acme.open("/deliveries").hides("nora");
    acme.post(&retry.action, &[]).expect(404);
    server.sign_in("nora").post(&retry.action, &[]).expect(403);

    for (answer, error) in
        [(Answer::Garbage, "The request failed"), (Answer::Status(307, ""), "answered 307")]
    {
        apprise.answer(answer);
        retry.submit().expect(303);
        comes_to_show(&root, "/deliveries?state=failed", error);
    }
    apprise.answer(OK);
    retry.submit().expect(303);
    deliveries(&root, "sent", 1);
    retry.submit().expect(409);
    assert!(apprise.requests().iter().all(|it| it.line == "POST /notify"));
}

#[test]
fn a_silent_service_holds_up_no_page_and_is_given_up_on() {
    let (server, apprise) = with_apprise(Answer::Silence);
    let (root, app) = (server.sign_in("root"), Api::of(&server, "app"));
    app.alert("First", "");
    apprise.request(1);
    apprise.answer(OK);
    app.alert("Second", "");
    comes_to_show(&root, "/deliveries", "No answer within 10 seconds");
    deliveries(&root, "sent", 2);
}

#[test]
fn a_message_outlives_a_server_killed_while_sending_it() {
    let (server, apprise) = with_apprise(Answer::Silence);
    Api::of(&server, "app").alert("Mast down", "");
    apprise.request(1);
    let install = server.install.clone();
    drop(server);
    apprise.answer(OK);
    hurry(&install);
    let server = Server::start(install, &[]);
    deliveries(&server.sign_in("root"), "sent", 1);
    assert_eq!(apprise.request(2).json()["title"], "Mast down");
}

#[test]
fn two_nodes_send_each_message_once() {
    let (first, apprise) = with_apprise(OK);
    let second = Server::start(first.install.clone(), &[]);
    let apps = [Api::of(&first, "app"), Api::of(&second, "app")];
    (0..40).for_each(|number| apps[number % 2].alert(&format!("Alert {number}"), ""));
    deliveries(&first.sign_in("root"), "sent", 40);
    let titles: Vec<String> =
        apprise.requests().iter().map(|it| it.json()["title"].to_string()).collect();
    assert_eq!((titles.len(), BTreeSet::from_iter(&titles).len()), (40, 40));
}

#[test]
fn a_scheme_that_is_no_longer_allowed_gets_nothing() {
    let (server, apprise) = with_apprise(OK);
    set(&server, "apprise_schemes", "tgram");
    Api::of(&server, "app").alert("Mast down", "");
    deliveries(&server.sign_in("root"), "failed", 1).shows("The allowed schemes are: tgram");
    assert!(apprise.requests().is_empty());
}

#[test]
fn a_service_that_asks_for_a_pause_gets_it_and_a_refusal_is_final() {
    let (server, apprise) = with_apprise(Answer::Busy(5000));
    let root = server.sign_in("root");
    Api::of(&server, "app").alert("Mast down", "");
    comes_to_show(&root, "/deliveries?state=waiting", "answered 429");
    assert_eq!(column(&server, "state", "outbox WHERE due_at >= created_at + 5000"), ["waiting"]);

    apprise.answer(Answer::Status(400, r#"{"error": "Bad URL ntfy://nora-secret-topic"}"#));
    hurry(&server);
    deliveries(&root, "failed", 1).shows("Bad URL").hides("secret");
    assert_eq!(apprise.requests().len(), 2);
    assert_eq!(apprise.request(1).json()["urls"], "ntfy://nora-secret-topic?overflow=truncate");
}
