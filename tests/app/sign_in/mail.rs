use super::cast::*;
use super::peers::{Mailbox, SMTP_PASSWORD};
use super::stored::{column, loot, state};
use crate::notifications::company::comes_to_show;
use crate::support::{Browser, Page};

fn forgot(visitor: &Browser, name: &str) -> Page {
    let page = visitor.open("/login").click("Forgot password");
    page.form("Send a link").set("username", name).submit()
}

#[test]
#[ignore = "needs the SMTP server in tests/peers"]
fn an_invitation_is_mailed_and_not_shown() {
    let server = company();
    let mailbox = Mailbox::of(&server);
    let form = server.sign_in("ada").open("/users/invite").form("Invite").set("username", "ivy");
    let page = form.set("email", "ivy@example.com").submit().follow();
    page.shows("A link is on its way to ivy@example.com").hides("token=");
    let link = mailbox.link_for("ivy@example.com", &server.url);
    assert_is(&link_form(&server.visitor(), &link).submit().browser, "ivy");
}

#[test]
#[ignore = "needs the SMTP server in tests/peers"]
fn a_link_that_the_mail_server_refuses_arrives_once_the_login_is_mended() {
    let server = company();
    let (mailbox, root) = (Mailbox::of(&server), server.sign_in("root"));
    set(&server, "email.password", "an outdated one");
    let page = sign_in_tab(&server.sign_in("ada"), "sam").click("Make an invitation");
    page.form("Make link").submit().follow().hides("token=");
    comes_to_show(&root, "/deliveries", "Wrong username or password");

    set(&server, "email.password", SMTP_PASSWORD);
    root.open("/deliveries").form("Retry").submit().expect(303);
    let link = mailbox.link_for("sam@example.com", &server.url);
    server.visitor().open(&link).shows("Username sam");
}

#[test]
#[ignore = "needs the SMTP server in tests/peers"]
fn forgot_password_answers_everyone_alike_and_does_not_serve_root() {
    let server = company();
    let mailbox = Mailbox::of(&server);
    let old = server.sign_in("sam");
    set_active(&server, "ada", false);
    let visitor = server.visitor().with_header("x-forwarded-host", "evil.example");
    let answers = ["root", "root@example.com", "nobody", "ada", "kim", "sam@example.com"]
        .map(|name| forgot(&visitor, name).follow().shows("a link is on its way").html);
    assert!(answers.iter().all(|answer| *answer == answers[0]));

    let link = mailbox.link_for("sam@example.com", &server.url);
    assert_eq!(column(&server, "username", "links JOIN accounts ON id = account_id"), ["sam"]);
    assert_is(&old, "sam");
    link_form(&visitor, &link).submit().expect(303);
    assert_is(&visitor, "sam");
    assert_is_nobody(&old);
}

#[test]
#[ignore = "needs the SMTP server in tests/peers"]
fn forgot_password_fills_no_mailbox_and_its_link_lasts_an_hour() {
    let server = company();
    let (mailbox, stranger) = (Mailbox::of(&server), server.visitor());
    forgot(&stranger, "sam").expect(303);
    let link = mailbox.link_for("sam@example.com", &server.url);
    for _ in 0..18 {
        forgot(&stranger, "sam").expect(303);
    }
    forgot(&stranger, "ada").expect(303);
    mailbox.next_for("ada@example.com");
    stranger.open(&link);

    server.sql("UPDATE failures SET last_at = last_at + 600");
    forgot(&stranger, "nobody").expect(429);
    server.sql("UPDATE links SET expires_at = expires_at - 3600");
    stranger.get(&link).expect(404);
}

#[test]
#[ignore = "needs the SMTP server in tests/peers"]
fn the_test_button_sends_a_message_or_says_what_went_wrong() {
    let server = company();
    let (mailbox, root) = (Mailbox::of(&server), server.sign_in("root"));
    let form = root.open("/settings/email").click("Test").form("Send a test message");
    let form = form.set("to", "ops@example.com");
    form.submit().follow().shows("took the test message");
    assert!(mailbox.next_for("ops@example.com").contains("settings work"));

    // This server offers no encryption, and the panel must not go on without.
    set(&server, "email.security", "starttls");
    let before = state(&server);
    form.submit().expect(503).shows("The message was not sent").hides(SMTP_PASSWORD);
    assert_eq!(state(&server), before);
    assert!(!loot(&server).contains(SMTP_PASSWORD));
}

#[test]
#[ignore = "needs the SMTP server in tests/peers"]
fn forgot_password_does_not_serve_the_anonymous_account() {
    let server = company();
    let mailbox = Mailbox::of(&server);
    set(&server, "security.anonymous_access", "true");
    server.apply("users = [{ username = 'anonymous', email = 'guest@example.com' }]");
    for name in ["anonymous", "sam"] {
        forgot(&server.visitor(), name).expect(303);
    }
    mailbox.next_for("sam@example.com");
    assert_eq!(column(&server, "username", "links JOIN accounts ON id = account_id"), ["sam"]);
}
