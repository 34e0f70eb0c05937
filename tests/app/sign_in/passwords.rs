use super::cast::*;
use super::phone::Phone;
use super::stored::state;
use crate::support::{Browser, PASSWORD, Page};

fn change(owner: &Browser, current: &str, new: &str) -> Page {
    let form = owner.open("/account").form("Change password");
    form.set("current_password", current).set("new_password", new).submit()
}

#[test]
fn a_password_has_12_to_1024_characters_of_any_kind_and_is_not_common() {
    let server = company();
    let sam = server.sign_in("sam");
    let (longest, before) = ("ночной паром уйд".repeat(64), state(&server));
    change(&sam, PASSWORD, "k3#pQ9!vx2L").expect(422).shows("this has 11");
    change(&sam, PASSWORD, &format!("{longest}x")).expect(422).shows("this has 1025");
    change(&sam, PASSWORD, "password1234").expect(422).shows("too common");
    let command = ["user", "set-password", "sam", "--password-stdin"];
    assert_eq!(server.run_with_input(&command, "password1234").code, 2);
    assert_eq!(state(&server), before);

    change(&sam, PASSWORD, "804716293055").expect(303);
    change(&sam, "804716293055", &longest).expect(303);
    server.visitor().log_in("sam", longest.strip_suffix('д').unwrap()).expect(422);
    server.visitor().log_in("sam", &longest).expect(303);
}

#[test]
fn a_manager_forces_a_new_password_before_the_next_page() {
    let server = company();
    let open = server.sign_in("sam");
    let form = sign_in_tab(&server.sign_in("ada"), "sam").click("Requirements").form("Save");
    form.set("new_password", "true").submit().follow().shows("Must be changed");
    open.get("/users").follow().shows("Choose a new password");

    let sam = server.sign_in("sam");
    assert_is_nobody(&sam);
    let form = sam.get("/users").follow().form("Change password").set("current_password", PASSWORD);
    form.clone().set("new_password", PASSWORD).submit().expect(422).shows("another password");
    assert_eq!(form.set("new_password", NEW_PASSWORD).submit().follow().expect(200).path, "/users");
    assert_is_nobody(&open);
    assert_is(&server.visitor().log_in("sam", NEW_PASSWORD).browser, "sam");
}

#[test]
fn whoever_finds_an_open_session_changes_no_way_in_without_the_password() {
    let server = company();
    let sam = server.sign_in("sam");
    Phone::enrol(&sam);
    shown_once(token_form(&sam, "backup").submit());
    set(&server, "sso.issuer", &server.url);
    let (expiry, before) = (sam.open("/account").link("Change expiry"), state(&server));
    let fields = [("new_password", NEW_PASSWORD), ("name", "mine"), ("expires", "2099-01-01")];
    for path in [
        "/account",
        "/account/authenticator/remove",
        "/account/recovery-codes",
        "/account/identity",
        "/account/tokens/new",
        &expiry,
    ] {
        sam.post(path, &fields).expect(422).shows("not your current password");
        server.sql("DELETE FROM failures");
    }
    assert_eq!(state(&server), before);
}
