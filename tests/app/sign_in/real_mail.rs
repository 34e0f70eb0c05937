//! A mail server that is slow.

use serde_json::json;

use super::cast::*;
use super::peers::Mailbox;
use super::stored::column;
use crate::notifications::company::deliveries;

#[test]
#[ignore = "needs the mail server in tests/peers"]
fn a_server_that_takes_long_over_a_message_gets_it_once() {
    let server = company();
    let mailbox = Mailbox::with(&server, &json!({ "delay": 11_000 }));
    let root = server.sign_in("root");
    let form = root.open("/users/invite").form("Invite").set("username", "ivy");
    form.set("email", "ivy@example.com").submit().expect(303);
    mailbox.next_for("ivy@example.com");

    // Someone who waits for a test is told sooner, and in words.
    let test = root.open("/settings/email").click("Test").form("Send a test message");
    test.set("to", "root@example.com").submit().expect(503).shows("No answer within 10 seconds");
    deliveries(&root, "sent", 1);
    assert_eq!(column(&server, "CAST(attempts AS TEXT)", "outbox"), ["1"]);
}
