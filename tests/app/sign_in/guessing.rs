use super::cast::*;
use super::phone::{Phone, code_form};
use super::stored::state;
use crate::support::{Browser, PASSWORD, Page, Server};

fn new_browser(server: &Server, address: &str) -> Browser {
    at(&server.visitor(), address)
}

fn guess(server: &Server, address: &str, name: &str) -> Page {
    new_browser(server, address).log_in(name, "a wrong guess")
}

/// So that no wait runs out on a slow machine.
fn stop_the_clock(server: &Server) {
    server.sql("UPDATE failures SET last_at = last_at + 600");
}

#[track_caller]
fn wait_of(page: Page) -> u32 {
    page.expect(429).header("retry-after").parse().unwrap()
}

#[test]
fn five_wrong_passwords_bring_a_wait_on_every_node_whether_or_not_the_name_exists() {
    let server = company();
    let other = second_node(&server);
    server.set_password("sam");
    for name in ["sam", "SAM", " Sam", "sam", "sam"].into_iter().chain(["nobody"; 5]) {
        guess(&server, "203.0.113.9", name).expect(422);
    }
    stop_the_clock(&server);
    let visitor = new_browser(&other, "203.0.113.9");
    assert!(wait_of(visitor.log_in("sam", PASSWORD)) > 0);
    assert!(wait_of(visitor.log_in("nobody", PASSWORD)) > 0);
    assert_is_nobody(&visitor);

    server.sql("UPDATE failures SET last_at = last_at - 605");
    visitor.log_in("sam", PASSWORD).expect(303);
    for _ in 0..2 {
        guess(&server, "203.0.113.9", "sam").expect(422);
    }
}

#[test]
fn the_wait_stops_growing_at_a_quarter_of_an_hour_and_is_forgotten_after_an_hour() {
    let server = company();
    guess(&server, "203.0.113.9", "sam").expect(422);
    server.sql("UPDATE failures SET tally = 1000");
    assert!((61..=900).contains(&wait_of(guess(&server, "203.0.113.9", "sam"))));
    server.sql("UPDATE failures SET last_at = last_at - 3601");
    for _ in 0..2 {
        guess(&server, "203.0.113.9", "sam").expect(422);
    }
}

#[test]
fn one_address_that_tries_many_names_is_slowed_and_an_ipv6_network_is_one_address() {
    let server = company();
    server.set_password("sam");
    for n in 1..=20 {
        guess(&server, &format!("2001:db8:0:1::{n}"), &format!("user{n}")).expect(422);
    }
    stop_the_clock(&server);
    new_browser(&server, "2001:db8:0:1::99").log_in("sam", PASSWORD).expect(429);
    new_browser(&server, "2001:db8:0:2::99").log_in("sam", PASSWORD).expect(303);
}

#[test]
fn many_addresses_that_try_one_name_are_slowed_but_do_not_lock_its_owner_out() {
    let server = company();
    server.set_password("sam");
    let laptop = server.visitor();
    at(&laptop, "198.51.100.1").log_in("sam", PASSWORD).expect(303);
    for n in 1..=20 {
        guess(&server, &format!("203.0.113.{n}"), "sam").expect(422);
    }
    server.sql("UPDATE failures SET tally = tally * 50");
    stop_the_clock(&server);
    guess(&server, "203.0.113.99", "sam").expect(429);

    at(&laptop, "203.0.113.1").log_in("sam", PASSWORD).expect(303);
    new_browser(&server, "198.51.100.1").log_in("sam", PASSWORD).expect(303);
    server.sql("UPDATE failures SET last_at = last_at - 660");
    new_browser(&server, "198.51.100.2").log_in("sam", PASSWORD).expect(303);
}

#[test]
fn guesses_sent_at_once_get_no_more_tries() {
    let server = company();
    guess(&server, "203.0.113.9", "sam").expect(422);
    server.sql("UPDATE failures SET tally = 18, last_at = last_at - 1000");
    let form = new_browser(&server, "203.0.113.9").open("/login").form("Sign in");
    let form = form.set("username", "sam").set("password", "a wrong guess");
    assert_eq!(race(&vec![form; 4]), [422, 429, 429, 429]);
}

#[test]
fn wrong_codes_are_slowed_across_sign_ins_and_a_waiting_code_is_not_spent() {
    let server = company();
    let phone = Phone::enrol(&server.sign_in("sam"));
    for _ in 0..5 {
        code_form(&server, "sam", "no code").submit().expect(422);
    }
    stop_the_clock(&server);
    let before = state(&server);
    let other = second_node(&server);
    let form = code_form(&other, "sam", &phone.recovery_codes[0]);
    assert!(wait_of(form.submit()) > 0);
    assert_eq!(state(&server), before);

    server.sql("UPDATE failures SET last_at = last_at - 605");
    assert_is(&form.submit().browser, "sam");
}

#[test]
fn an_open_session_is_no_faster_way_to_guess_the_password() {
    let server = company();
    let form = token_form(&server.sign_in("sam"), "mine");
    let before = state(&server);
    for _ in 0..5 {
        form.clone().set("current_password", "a wrong guess").submit().expect(422);
    }
    stop_the_clock(&server);
    assert!(wait_of(form.submit()) > 0);
    assert_eq!(state(&server), before);
}
