use serde_json::json;

use super::company::*;
use super::mock::{Answer, Mock};
use crate::support::Server;

fn with_mail(answer: Answer) -> (Server, Mock) {
    let (server, smtp) = (company(), Mock::smtp(answer));
    let port = smtp.port.to_string();
    for (key, value) in [
        ("host", "127.0.0.1"),
        ("port", &port),
        ("security", "none"),
        ("from", "panel@example.com"),
    ] {
        server.ok(&["settings", "set", &format!("email.{key}"), value]);
    }
    (server, smtp)
}

#[test]
fn an_invitation_waits_sealed_until_the_mail_server_takes_it() {
    let (server, smtp) = with_mail(Answer::Garbage);
    let root = server.sign_in("root");
    let form = root.open("/users/invite").form("Invite").set("username", "ivy");
    form.set("email", "ivy@example.com").submit().follow().shows("on its way to ivy@example.com");
    let mail = smtp.request(1).text();
    let token = mail.split_once("/login/link?token=").unwrap().1.lines().next().unwrap();
    assert_kept_secret(&server, token);

    smtp.answer(Answer::Status(250, "ok"));
    hurry(&server);
    deliveries(&root, "sent", 1).shows("Invitation");
    server.visitor().open(&format!("/login/link?token={token}")).shows("ivy");
}

#[test]
fn a_link_that_was_replaced_is_not_sent() {
    let (server, smtp) = with_mail(Answer::Status(451, "try later"));
    let root = server.sign_in("root");
    server
        .visitor()
        .open("/login/forgot")
        .form("Send a link")
        .set("username", "nora")
        .submit()
        .expect(303);
    assert_eq!(smtp.request(1).line, "<nora@example.com>");
    comes_to_show(&root, "/deliveries", "try later");

    let form =
        root.open(&format!("{}/sign-in/link", root.path_of("/users", "nora"))).form("Make link");
    form.set("show", "true").submit().expect(200).shows("/login/link?token=");
    hurry(&server);
    deliveries(&root, "dropped", 1).shows("replaced");
}

#[test]
fn an_alert_is_mailed_as_plain_text() {
    let (server, smtp) = with_mail(Answer::Status(250, "ok"));
    let wanted = json!({"channels": {"north": ["email"]}});
    Api::of(&server, "nora").send("PUT", "/me/alerts", wanted).expect(200);
    Api::of(&server, "app").alert("Mast down", "<b>Now</b>");
    let mail = smtp.request(1).text();
    for part in ["Subject: Mast down", "Content-Type: text/plain", "<b>Now</b>"] {
        assert!(mail.contains(part), "{mail}");
    }
}

#[test]
fn a_retry_keeps_the_messages_id_and_a_5xx_ends_the_retries() {
    let (server, smtp) = with_mail(Answer::Status(451, "try later"));
    let root = server.sign_in("root");
    server
        .visitor()
        .open("/login/forgot")
        .form("Send a link")
        .set("username", "nora")
        .submit()
        .expect(303);
    comes_to_show(&root, "/deliveries", "try later");
    smtp.answer(Answer::Status(550, "No such mailbox"));
    hurry(&server);
    deliveries(&root, "failed", 1).shows("No such mailbox");
    let id_of = |number| {
        smtp.request(number)
            .text()
            .lines()
            .find(|it| it.starts_with("Message-ID"))
            .unwrap()
            .to_owned()
    };
    assert!(id_of(1) == id_of(2) && id_of(1).ends_with("@example.com>"));
}
