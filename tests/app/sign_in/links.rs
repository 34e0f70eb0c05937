use super::cast::*;
use super::phone::Phone;
use super::stored::{audited, state};
use crate::support::{Install, PASSWORD, Server};

#[test]
fn an_invitation_is_shown_to_copy_and_works_once() {
    let server = company();
    let ada = server.sign_in("ada");
    let form = ada.open("/users/invite").form("Invite").set("username", "ivy");
    let url = shown_once(form.submit());
    let (link, ivy) = (url.strip_prefix(&server.url).unwrap(), server.visitor());
    sign_in_tab(&ada, "ivy").shows("None yet").hides(link);

    let before = state(&server);
    link_form(&ivy, link).set("password", "password1234").submit().expect(422);
    assert_eq!(state(&server), before);

    link_form(&ivy, link).submit().expect(303);
    assert_is(&ivy, "ivy");
    server.visitor().get(link).expect(404).shows("no longer works").hides("ivy");
    assert_is(&server.visitor().log_in("ivy", NEW_PASSWORD).browser, "ivy");
    assert_eq!(audited(&server, "ada", "invitation"), 1);
}

#[test]
fn of_two_who_use_a_link_at_once_one_gets_in() {
    let server = company();
    let other = second_node(&server);
    let link = link_for(&server.sign_in("ada"), "sam");
    assert_eq!(race(&[&server, &other].map(|it| link_form(&it.visitor(), &link))), [303, 404]);
}

#[test]
fn an_invitation_lasts_a_week_and_a_reset_a_day() {
    let server = company();
    let ada = server.sign_in("ada");
    let pass = |hours: u32| {
        server.sql(&format!("UPDATE links SET expires_at = expires_at - {hours} * 3600"));
    };
    for hours in [7 * 24, 24] {
        let link = link_for(&ada, "sam");
        pass(hours - 1);
        let form = link_form(&server.visitor(), &link);
        pass(1);
        let before = state(&server);
        form.submit().expect(404);
        assert_eq!(state(&server), before);
        server.set_password("sam");
    }
}

#[test]
fn a_newer_link_a_new_password_or_a_new_email_voids_a_link() {
    let server = company();
    let ada = server.sign_in("ada");
    let events: [&dyn Fn(); 3] =
        [&|| drop(link_for(&ada, "sam")), &|| server.set_password("sam"), &|| {
            drop(server.apply("users = [{ username = 'sam', email = 'new@example.com' }]"))
        }];
    for event in events {
        let link = link_for(&ada, "sam");
        server.visitor().open(&link);
        event();
        server.visitor().get(&link).expect(404);
    }
}

#[test]
fn a_link_is_built_from_the_public_url_whatever_the_host_header_says() {
    let flags = ["--public-url", "http://panel.example.com"];
    let server = Server::start(Install::with(COMPANY), &flags);
    let ada = server.sign_in("ada").with_header("host", "evil.example");
    let ada = ada.with_header("x-forwarded-host", "evil.example");
    let page = sign_in_tab(&ada, "sam").click("Make an invitation").form("Make link").submit();
    assert!(shown_once(page).starts_with("http://panel.example.com/login/link?token="));
}

#[test]
fn a_reset_ends_the_sessions_and_still_asks_for_the_second_factor() {
    let server = company();
    let old = server.sign_in("sam");
    let (phone, sam) = (Phone::enrol(&old), server.visitor());
    let link = link_for(&server.sign_in("ada"), "sam");
    assert_is(&old, "sam");

    let asked = link_form(&sam, &link).submit().follow();
    assert_is_nobody(&old);
    assert_is_nobody(&sam);
    asked.form("Continue").set("code", &phone.next_code()).submit().expect(303);
    assert_is(&sam, "sam");
    server.visitor().log_in("sam", PASSWORD).expect(422);
}

#[test]
fn a_link_does_not_serve_an_inactive_account_or_an_unlisted_address() {
    let server = company();
    let ada = server.sign_in("ada");
    let (sams, acmes) = (link_for(&ada, "sam"), link_for(&ada, "acme"));
    set_active(&server, "sam", false);
    let before = state(&server);
    for link in [&sams, &acmes] {
        let visitor = at(&server.visitor(), "203.0.113.9");
        link_form(&visitor, link).submit().expect(403);
        assert_is_nobody(&visitor);
    }
    assert_eq!(state(&server), before);
    let page = link_form(&at(&server.visitor(), "192.0.2.9"), &acmes).submit();
    assert_is(&page.browser, "acme");
}

#[test]
fn with_no_mail_server_forgot_password_says_whom_to_ask() {
    let server = company();
    let visitor = server.visitor();
    visitor.open("/login").hides("Forgot password");
    visitor.open("/login/forgot").shows("This panel sends no mail").hides("Send a link");
}
