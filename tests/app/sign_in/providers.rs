//! The ways in which real OpenID providers differ.

use serde_json::json;

use super::cast::*;
use super::peers::Provider;
use super::sso::{assert_refused, company_with_provider, person};
use super::stored::{column, state};
use crate::integration::client::Client;
use crate::support::Server;

#[test]
#[ignore = "needs the OpenID provider in tests/peers"]
fn userinfo_gives_the_name_the_email_and_nested_roles_but_only_of_the_same_subject() {
    let (server, provider) = company_with_provider();
    for (key, value) in [
        ("create_accounts", "true"),
        ("groups_claim", "realm_access.roles"),
        ("new_account_type", "support"),
        ("role_mapping", "keys = keeper"),
    ] {
        set(&server, &format!("sso.{key}"), value);
    }
    let noor = json!({
        "sub": "6f1c", "preferred_username": "noor", "email": "noor@example.com", "email_verified": "true",
        "realm_access": { "roles": ["keys"] },
    });
    let browser = provider.sign_in(&server.visitor(), &noor).browser;
    assert_is(&browser, "noor");
    assert!(holds(&browser, "permissions.edit"));
    assert_eq!(column(&server, "email", "accounts WHERE username = 'noor'"), ["noor@example.com"]);

    provider.forge_user_info(&json!({ "sub": "sam-id" }));
    assert_refused(provider.sign_in(&server.visitor(), &noor), "not accepted");
}

#[test]
#[ignore = "needs the OpenID provider in tests/peers"]
fn groups_that_are_not_known_never_count_as_none() {
    let (server, provider) = company_with_provider();
    server.apply("roles = [{ name = 'barred', deny = ['users.view'] }]");
    set(&server, "sso.role_mapping", "contractors = barred");
    let sign_in = |person| provider.sign_in(&server.visitor(), &person);
    assert!(!holds(
        &sign_in(json!({ "sub": "sam-id", "groups": ["contractors"] })).browser,
        "users.view"
    ));

    let before = state(&server);
    provider
        .forge(&json!({ "_claim_names": { "groups": "src1" }, "_claim_sources": { "src1": {} } }));
    assert_refused(sign_in(person("sam-id")), "too many groups");
    provider.forge(&json!({}));
    provider.forge_user_info(&json!(null));
    assert_refused(sign_in(person("sam-id")), "groups are not known");
    assert_eq!(state(&server), before);

    // Where the ID token has all that is needed, UserInfo may be out of reach.
    provider.forge(&json!({ "groups": ["contractors"] }));
    assert_is(&sign_in(person("sam-id")).browser, "sam");
    set(&server, "sso.role_mapping", "");
    provider.forge(&json!({ "_claim_names": { "groups": "src1" } }));
    assert_is(&sign_in(person("sam-id")).browser, "sam");
}

#[test]
#[ignore = "needs the OpenID provider in tests/peers"]
fn claims_as_text_pass_and_a_second_audience_must_be_trusted() {
    let (server, provider) = company_with_provider();
    let with = |claims| {
        provider.forge(&claims);
        provider.sign_in(&server.visitor(), &person("sam-id"))
    };
    assert_is(
        &with(json!({ "updated_at": "2031-03-01T10:00:00.000Z", "email_verified": "true" }))
            .browser,
        "sam",
    );

    let two = |azp| json!({ "aud": ["panel", "Project-7"], "azp": azp });
    assert_refused(with(two(json!("panel"))), "not accepted");
    set(&server, "sso.trusted_audiences", "other, Project-7");
    assert_is(&with(two(json!("panel"))).browser, "sam");
    for claims in [
        two(json!("Project-7")),
        two(json!(null)),
        json!({ "aud": "Project-7" }),
        json!({ "azp": "other" }),
    ] {
        assert_refused(with(claims), "not accepted");
    }
}

#[test]
#[ignore = "needs the OpenID provider in tests/peers"]
fn an_invitation_links_an_identity_once_at_a_provider_that_takes_the_secret_in_the_body() {
    let server = company();
    let provider = Provider::with(&server, &json!({ "auth": "client_secret_post" }));
    let form = server.sign_in("ada").open("/users/invite").form("Invite");
    let link = shown_once(form.set("username", "ivy").submit());
    let path = link.strip_prefix(&server.url).unwrap();
    let [(ivy, first), (other, second)] = ["ivy-id", "other-id"].map(|subject| {
        let visitor = server.visitor();
        let url = visitor.open(path).link("Continue with single sign-on instead");
        let departure = visitor.get(url.strip_prefix(&server.url).unwrap());
        (visitor, provider.answer(departure.header("location"), &person(subject)))
    });
    assert_is(&ivy.get(&first).browser, "ivy");
    assert_refused(other.get(&second), "no longer works");
    server.visitor().get(path).expect(404);
    assert_is(&provider.sign_in(&server.visitor(), &person("ivy-id")).browser, "ivy");

    // A reset link is for a password, and links nothing.
    server.set_password("kim");
    let reset = link_for(&server.sign_in("root"), "kim");
    let visitor = server.visitor();
    visitor.open(&reset).hides("Continue with");
    let departure = visitor.get(&reset.replace("/login/link?token", "/login/sso?invitation"));
    assert_refused(
        visitor.get(&provider.answer(departure.header("location"), &person("kim-id"))),
        "no longer works",
    );
}

#[test]
fn the_mapping_follows_a_renamed_role_and_keeps_it_roots() {
    let server = Server::with(
        "roles = [{ name = 'barred', deny = ['users.view'] }]
         users = [{ username = 'olga', type = 'root' }, { username = 'ada', type = 'admin' }]",
    );
    set(&server, "sso.role_mapping", "contractors=Barred; staff = support");
    let root = Client::of(&server, "olga");
    root.patch("/api/v1/roles/barred", json!({ "name": "No users" })).expect(200);
    let mapping = server.ok(&["settings", "get", "sso.role_mapping"]);
    assert_eq!(mapping.trim(), "contractors = No users; staff = support");
    for change in [json!({ "name": "a;b" }), json!({ "owner": "admin:ada" })] {
        root.patch("/api/v1/roles/No%20users", change).expect(409).shows("maps a group");
    }
}
