use std::process::Command;

use super::cast::*;
use super::phone::{Phone, code_form, present_step};
use super::stored::{audited, column, state};
use crate::support::{PASSWORD, Server};

#[test]
fn enrolling_takes_the_apps_code_and_the_password() {
    let server = company();
    let sam = server.sign_in("sam");
    let page = sam.open("/account").click("Set up an authenticator");
    assert_eq!(page.attributes("main svg[role=img]", "aria-label"), ["QR code of the key"]);
    let (phone, before) = (Phone::reading(&page), state(&server));
    let form = page.form("Confirm").set("current_password", PASSWORD);

    let stale = form.clone().set("code", &phone.code_of(present_step() - 5));
    let retry = stale.submit().expect(422).shows("not the app's code").shows(&phone.key);
    let unconfirmed = form.set("code", &phone.next_code()).set("current_password", "a guess");
    unconfirmed.submit().expect(422).shows("not your current password");
    assert_eq!(state(&server), before);

    assert_eq!(Phone::enrol_on(&retry).recovery_codes.len(), 10);
    sam.open("/account").shows("10 recovery codes left").hides(&phone.key);
}

#[test]
fn a_password_alone_opens_nothing_once_enrolled() {
    let server = company();
    let (at_work, at_home) = (server.sign_in("sam"), server.sign_in("sam"));
    let phone = Phone::enrol(&at_work);
    assert_is_nobody(&at_home);

    let sam = server.visitor();
    sam.log_in("sam", PASSWORD).follow().shows("Enter your code");
    assert_is_nobody(&sam);
    for path in ["/account", "/account/tokens/new", "/login/authenticator", "/login/password"] {
        sam.get(path).follow().shows("Enter your code");
    }
    let form = sam.get("/users").follow().form("Continue");
    assert_eq!(form.set("code", &phone.next_code()).submit().follow().expect(200).path, "/users");
}

#[test]
fn a_right_password_waits_ten_minutes_for_its_code() {
    let server = company();
    let phone = Phone::enrol(&server.sign_in("sam"));
    let form = code_form(&server, "sam", &phone.next_code());
    let waiting = "sessions WHERE state LIKE '%awaits_code%:true,%'";
    for opened in column(&server, "'' || created_at", waiting) {
        let earlier = opened.parse::<i64>().unwrap() - 601;
        server.sql(&format!("UPDATE sessions SET state = replace(state, '{opened}', '{earlier}')"));
    }
    assert!(landing(form.submit()).path.starts_with("/login"));
    assert_is_nobody(&form.browser);
}

#[test]
fn a_code_works_once_in_a_race_between_nodes_and_after_a_restart() {
    let server = company();
    let other = second_node(&server);
    let phone = Phone::enrol(&server.sign_in("sam"));
    code_form(&server, "sam", &phone.code_of(phone.enrolled_at)).submit().expect(422);

    server.sql("UPDATE credentials SET totp_step = totp_step - 10");
    let [first, second] = [&server, &other].map(|node| code_form(node, "sam", ""));
    let step = present_step();
    assert_eq!(race(&[first, second].map(|it| it.set("code", &phone.code_of(step)))), [303, 422]);

    let install = server.install.clone();
    drop((server, other));
    let restarted = Server::start(install, &[]);
    let form = code_form(&restarted, "sam", "");
    for spent in [step, step - 1] {
        form.clone().set("code", &phone.code_of(spent)).submit().expect(422);
        assert_is_nobody(&form.browser);
    }
    form.clone().set("code", &phone.code_of(step + 1)).submit().expect(303);
    assert_is(&form.browser, "sam");
}

#[test]
fn a_recovery_code_works_once_and_only_for_its_owner() {
    let server = company();
    let sam = server.sign_in("sam");
    let (codes, kims) = (Phone::enrol(&sam).recovery_codes, Phone::enrol(&server.sign_in("kim")));
    code_form(&server, "sam", &kims.recovery_codes[0]).submit().expect(422);

    let racers = [&codes[0], &codes[0]].map(|code| code_form(&server, "sam", code));
    assert_eq!(race(&racers), [303, 422]);
    code_form(&server, "sam", &codes[1].to_uppercase().replace('-', " ")).submit().expect(303);

    let page = sam.open("/account").shows("8 recovery codes left").click("New recovery codes");
    let fresh = shown_once(page.form("Make new codes").set("current_password", PASSWORD).submit());
    code_form(&server, "sam", &codes[2]).submit().expect(422);
    code_form(&server, "sam", fresh.split(' ').next().unwrap()).submit().expect(303);
}

#[test]
fn it_is_required_of_an_account_a_type_or_everyone_in_open_sessions_too() {
    let server = company();
    let [ada, sam, kim, sue] = ["ada", "sam", "kim", "sue"].map(|name| server.sign_in(name));
    let held = || {
        [&sam, &kim, &sue].map(|it| it.get("/account").header("location").contains("authenticator"))
    };
    assert_eq!(held(), [false, false, false]);

    let form = sign_in_tab(&ada, "sam").click("Requirements").form("Save");
    form.set("second_factor", "true").submit().expect(303);
    assert_eq!(held(), [true, false, false]);
    set(&server, "security.require_mfa", "support");
    assert_eq!(held(), [true, true, false]);
    set(&server, "security.require_mfa", "everyone");
    assert_eq!(held(), [true, true, true]);

    assert_is_nobody(&sam);
    Phone::enrol_on(&sam.get("/users").follow().shows("needs a second factor"));
    sam.open("/users");
}

#[test]
fn someone_who_is_held_for_enrolment_can_sign_out() {
    let server = company();
    let sam = server.sign_in("sam");
    set(&server, "security.require_mfa", "everyone");
    sam.get("/users").follow().form("Sign out").submit().follow().shows("You are signed out");
}

#[test]
fn its_owner_removes_it_but_cannot_escape_a_requirement() {
    let server = company();
    let sam = server.sign_in("sam");
    let remove = || {
        let form = sam.open("/account").click("Remove").form("Remove authenticator");
        landing(form.set("current_password", PASSWORD).submit())
    };
    Phone::enrol(&sam);
    remove().shows("Second factor Off");
    assert_is(&server.sign_in("sam"), "sam");

    Phone::enrol(&sam);
    set(&server, "security.require_mfa", "support");
    remove().shows("needs a second factor");
    assert_is_nobody(&sam);
}

#[test]
fn a_manager_or_the_command_line_resets_it_which_ends_sessions_and_codes() {
    let server = company();
    let [root, ada, sam] = ["root", "ada", "sam"].map(|name| server.sign_in(name));
    let lost = Phone::enrol(&sam);
    let page = sign_in_tab(&ada, "sam").click("Reset second factor");
    page.form("Reset second factor").submit().follow().shows("Second factor None");
    assert_is_nobody(&sam);
    assert_eq!(audited(&server, "ada", "second factor"), 1);

    Phone::enrol(&server.sign_in("sam"));
    code_form(&server, "sam", &lost.next_code()).submit().expect(422);
    code_form(&server, "sam", &lost.recovery_codes[0]).submit().expect(422);

    Phone::enrol(&root);
    server.ok(&["user", "reset-mfa", "root"]);
    assert_is_nobody(&root);
    assert_is(&server.sign_in("root"), "root");
}

#[test]
#[ignore = "needs oathtool"]
fn oathtool_enrols_and_signs_in() {
    let server = company();
    let page = server.sign_in("sam").open("/account/authenticator");
    let code = |when: &str| {
        let arguments = ["--totp", "--base32", "--now", when, &Phone::reading(&page).key];
        let output = Command::new("oathtool").args(arguments).output().unwrap();
        String::from_utf8(output.stdout).unwrap().trim().to_owned()
    };
    let form = page.form("Confirm").set("current_password", PASSWORD);
    form.set("code", &code("now")).submit().expect(200).shows("Your recovery codes");
    let form = code_form(&server, "sam", &code("30 seconds"));
    assert_is(&form.submit().expect(303).browser, "sam");
}
