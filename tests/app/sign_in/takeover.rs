//! A link, a reset of the second factor and an SSO identity each hand an account over.

use super::cast::*;
use super::phone::Phone;
use super::stored::{audited, state};
use crate::support::{Browser, PASSWORD, Server};

/// With an issuer, which none of these stories gets as far as asking.
fn company_with_sso() -> Server {
    let server = company();
    set(&server, "sso.issuer", &server.url);
    server
}

fn try_each(manager: &Browser, tab: &str) -> [u16; 3] {
    ["link", "reset-mfa", "identity"]
        .map(|way| manager.post(&format!("{tab}/{way}"), &[("subject", "an-accomplice")]).status)
}

#[test]
fn an_admin_takes_over_nobody_who_holds_more_or_is_out_of_scope() {
    let server = company_with_sso();
    let [root, ada, kim] = ["root", "ada", "kim"].map(|name| server.sign_in(name));
    Phone::enrol(&kim);
    let (tab, before) = (|name: &str| sign_in_tab(&root, name).path, state(&server));

    ada.open(&tab("kim")).hides("Make a reset link").hides("Reset second").hides("SSO identity");
    assert_eq!(try_each(&ada, &tab("kim")), [403; 3]);
    assert_eq!(audited(&server, "ada", "permissions.edit"), 3);
    assert_eq!(try_each(&ada, &tab("ada")), [403; 3]);
    assert_eq!(try_each(&ada, &tab("bea")), [404; 3]);
    assert_eq!(try_each(&ada, &tab("root")), [404; 3]);
    assert_eq!(state(&server), before);
    assert_is(&kim, "kim");

    assert_eq!(try_each(&ada, &tab("sam")), [200, 303, 303]);
}

#[test]
fn rights_that_lie_dormant_in_an_inactive_account_count() {
    let server = company_with_sso();
    set_active(&server, "kim", false);
    let (ada, before) = (server.sign_in("ada"), state(&server));
    assert_eq!(try_each(&ada, &sign_in_tab(&ada, "kim").path), [403; 3]);
    assert_eq!(state(&server), before);
}

#[test]
fn a_moderator_reaches_no_equal_or_greater_account() {
    let server = company_with_sso();
    server.apply(
        "users = [{ username = 'mo', type = 'support', roles = ['support', 'moderator'] }]
         [[roles]]
         name = 'moderator'
         allow = ['users.invite', 'users.reset_password', 'users.reset_mfa']",
    );
    let (mo, before) = (server.sign_in("mo"), state(&server));
    for name in ["root", "ada", "sam"] {
        let tab = sign_in_tab(&mo, name).path;
        assert_eq!(try_each(&mo, &tab), [403; 3], "{name}");
        mo.post(&format!("{tab}/demands"), &[("new_password", "true")]).expect(403);
    }
    assert_eq!(state(&server), before);
}

#[test]
fn a_subscribers_second_factor_is_changed_only_under_the_subscribers_permissions() {
    let server = company_with_sso();
    let allow = |codes: &str| {
        server.apply(&format!(
            "users = [{{ username = 'mo', type = 'support', roles = ['support', 'desk'] }}]
             roles = [{{ name = 'desk', allow = ['users.reset_mfa', {codes}] }}]"
        ))
    };
    allow("");
    let [mo, sue] = ["mo", "sue"].map(|name| server.sign_in(name));
    Phone::enrol(&sue);
    let (tab, before) = (sign_in_tab(&mo, "sue").hides("Reset second").path, state(&server));
    let demand =
        || mo.post(&format!("{tab}/demands"), &[("second_factor", "true"), ("version", "0")]);
    mo.post(&format!("{tab}/reset-mfa"), &[]).expect(403).shows("subscribers.reset_password");
    demand().expect(403);
    assert_eq!(state(&server), before);

    allow("'subscribers.reset_password'");
    demand().expect(303);
    mo.open(&tab).click("Reset second factor").form("Reset second factor").submit().expect(303);
    assert_is_nobody(&sue);
}

#[test]
fn an_invitation_gives_no_rank_or_role_that_the_inviter_could_not() {
    let server = company_with_sso();
    let (ada, before) = (server.sign_in("ada"), state(&server));
    for subject in ["", "an-accomplice"] {
        let form = ada.open("/users/invite").form("Invite").set("username", "ivy");
        for (field, value) in [("type", "root"), ("type", "admin"), ("roles[0].role", "keeper")] {
            form.clone().set("subject", subject).set(field, value).submit().expect(403);
        }
    }
    assert_eq!(state(&server), before);
}

#[test]
fn neither_root_nor_an_impersonator_gets_round_the_password() {
    let server = company_with_sso();
    let root = server.sign_in("root");
    let [own, sams] = ["root", "sam"].map(|name| sign_in_tab(&root, name).path);
    let before = state(&server);
    assert_eq!(try_each(&root, &own), [403; 3]);

    root.post(&format!("{}/impersonate", root.path_of("/users", "ada")), &[]).expect(303);
    assert_eq!(try_each(&root, &sams), [403; 3]);
    for path in ["/account/tokens/new", "/account/authenticator", "/account/identity"] {
        root.post(path, &[("name", "mine"), ("current_password", PASSWORD)]).expect(403);
    }
    assert_eq!(state(&server), before);
}
