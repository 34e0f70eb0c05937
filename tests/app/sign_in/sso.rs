use serde_json::{Value, json};

use super::cast::*;
use super::peers::{CLIENT_SECRET, Provider};
use super::phone::{Phone, code_form};
use super::stored::{audited, column, loot, state};
use crate::support::{Browser, PASSWORD, Page, Server};

pub fn person(subject: &str) -> Value {
    json!({ "sub": subject })
}

fn link(manager: &Browser, name: &str, subject: &str) -> Page {
    sign_in_tab(manager, name).click("SSO identity").form("Save").set("subject", subject).submit()
}

/// Sam is `sam-id` at the provider.
pub fn company_with_provider() -> (Server, Provider) {
    let server = company();
    let provider = Provider::of(&server);
    link(&server.sign_in("root"), "sam", "sam-id").expect(303);
    (server, provider)
}

/// Up to the return from the provider.
fn begin_linking(provider: &Provider, owner: &Browser, person: &Value) -> String {
    let form = owner.open("/account").click("Link an identity").form("Continue");
    let page = form.set("current_password", PASSWORD).submit();
    provider.answer(&page.link("Continue to single sign-on"), person)
}

#[track_caller]
pub fn assert_refused(page: Page, why: &str) {
    assert_is_nobody(&page.expect(403).shows(why).browser);
}

#[test]
fn with_no_issuer_there_is_no_single_sign_on() {
    let server = company();
    server.visitor().open("/login").hides("Continue with");
    server.visitor().get("/login/sso").expect(404);
    assert_refused(server.visitor().get("/login/sso/callback?code=a&state="), "not accepted");
}

#[test]
#[ignore = "needs the OpenID provider in tests/peers"]
fn the_code_flow_has_pkce_state_and_nonce_and_returns_to_the_wanted_page() {
    let (server, provider) = company_with_provider();
    let sam = server.visitor();
    let button = sam.get("/users").follow().link("Continue with single sign-on");
    let departure = sam.get(&button).expect(303);
    let url = departure.header("location");
    for part in ["response_type=code", "code_challenge_method=S256", "state=", "nonce="] {
        assert!(url.contains(part), "{url}");
    }
    let callback = provider.answer(url, &person("sam-id"));
    let copy = server.visitor();
    *copy.cookies.lock().unwrap() = sam.cookies.lock().unwrap().clone();

    assert_eq!(sam.get(&callback).follow().expect(200).path, "/users");
    assert_is(&sam, "sam");
    assert_refused(copy.get(&callback), "not accepted");
    assert!(!loot(&server).contains(CLIENT_SECRET));
}

#[test]
#[ignore = "needs the OpenID provider in tests/peers"]
fn a_wrong_state_or_another_browsers_code_is_refused() {
    let (server, provider) = company_with_provider();
    let (sam, other, before) = (server.visitor(), server.visitor(), state(&server));
    let sams = provider.callback(&sam, &person("sam-id"));
    assert_refused(sam.get(&sams.replace("state=", "state=x")), "not accepted");
    assert_refused(other.get(&sams), "not accepted");

    // The other browser's own state with Sam's code, which only PKCE and the nonce tell apart.
    let others = provider.callback(&other, &person("other-id"));
    let (code, _) = sams.split_once("&state=").unwrap();
    let (_, own_state) = others.split_once("&state=").unwrap();
    assert_refused(other.get(&format!("{code}&state={own_state}")), "not accepted");
    assert_refused(other.get(&format!("{others}&error=access_denied")), "not accepted");
    assert_eq!(state(&server), before);
}

#[test]
#[ignore = "needs the OpenID provider in tests/peers"]
fn an_id_token_with_a_wrong_audience_issuer_nonce_expiry_or_signature_is_refused() {
    let (server, provider) = company_with_provider();
    let (sign_in, before) =
        (|| provider.sign_in(&server.visitor(), &person("sam-id")), state(&server));
    for claims in [
        json!({ "aud": "another-app" }),
        json!({ "iss": "https://id.example.com" }),
        json!({ "nonce": "another" }),
        json!({ "exp": 1_000_000_000 }),
    ] {
        provider.forge(&claims);
        assert_refused(sign_in(), "not accepted");
    }
    provider.control("forge?claims=%7B%7D&stranger");
    assert_refused(sign_in(), "not accepted");
    assert_eq!(state(&server), before);

    provider.forge(&json!({}));
    assert_is(&sign_in().browser, "sam");
}

#[test]
#[ignore = "needs the OpenID provider in tests/peers"]
fn the_provider_rotates_its_key_and_any_node_finishes_a_trip() {
    let (server, provider) = company_with_provider();
    assert_is(&provider.sign_in(&server.visitor(), &person("sam-id")).browser, "sam");
    provider.control("rotate");
    assert_is(&provider.sign_in(&server.visitor(), &person("sam-id")).browser, "sam");

    let other = Server::start(server.install.clone(), &["--public-url", &server.url]);
    let mut sam = server.visitor();
    let callback = provider.callback(&sam, &person("sam-id"));
    sam.url.clone_from(&other.url);
    assert_is(&sam.get(&callback).browser, "sam");
}

#[test]
#[ignore = "needs the OpenID provider in tests/peers"]
fn a_provider_that_is_down_is_said_to_be_and_passwords_still_work() {
    let (server, provider) = company_with_provider();
    let test = server.sign_in("root").open("/settings/sso").click("Test").form("Ask the provider");
    test.submit().follow().shows("The provider answered");
    let sam = server.visitor();
    let callback = provider.callback(&sam, &person("sam-id"));

    provider.control("down");
    for path in [callback.as_str(), "/login/sso"] {
        sam.get(path).expect(503).shows("cannot be reached").hides(&provider.issuer);
    }
    assert_is_nobody(&sam);
    test.submit().expect(503).shows("Discovery failed");
    assert_is(&server.sign_in("ada"), "ada");
}

#[test]
#[ignore = "needs the OpenID provider in tests/peers"]
fn an_admins_name_and_email_open_nothing_until_she_links_the_identity() {
    let (server, provider) = company_with_provider();
    let ada = server.sign_in("ada");
    let mut namesake = json!({
        "sub": "ada-id", "preferred_username": "Ada", "email": "ada@example.com", "email_verified": true,
    });
    for creates in ["false", "true"] {
        set(&server, "sso.create_accounts", creates);
        let before = state(&server);
        assert_refused(provider.sign_in(&server.visitor(), &namesake), "link it on your account");
        assert_eq!(state(&server), before);
    }
    ada.get(&begin_linking(&provider, &ada, &namesake)).follow().shows("identity is linked");
    namesake["email"] = "ada@new.example.com".into();
    assert_is(&provider.sign_in(&server.visitor(), &namesake).browser, "ada");

    set(&server, "sso.create_accounts", "false");
    let form = ada.open("/account").click("Unlink").form("Unlink");
    form.set("current_password", PASSWORD).submit().expect(303);
    assert_refused(provider.sign_in(&server.visitor(), &namesake), "No account here");
}

#[test]
#[ignore = "needs the OpenID provider in tests/peers"]
fn linking_takes_no_identity_of_another_and_is_for_the_session_that_asked() {
    let (server, provider) = company_with_provider();
    let kim = server.sign_in("kim");
    server.set_password("ada");
    let before = state(&server);
    kim.get(&begin_linking(&provider, &kim, &person("sam-id"))).expect(409);

    let callback = begin_linking(&provider, &kim, &person("kim-id"));
    let ada_at_kims_desk = kim.log_in("ada", PASSWORD).expect(303).browser;
    ada_at_kims_desk.get(&callback).follow().shows("Not linked");
    assert_eq!(state(&server), before);
}

#[test]
#[ignore = "needs the OpenID provider in tests/peers"]
fn the_same_subject_at_another_issuer_is_someone_else() {
    let (server, _former) = company_with_provider();
    let provider = Provider::of(&server);
    assert_refused(provider.sign_in(&server.visitor(), &person("sam-id")), "No account here");
}

#[test]
#[ignore = "needs the OpenID provider in tests/peers"]
fn a_manager_imports_a_user_ahead_of_the_first_sign_in_and_unlinks_her() {
    let (server, provider) = company_with_provider();
    let ada = server.sign_in("ada");
    let form = ada.open("/users/invite").form("Invite").set("username", "ivy");
    let before = state(&server);
    form.clone().set("subject", "sam-id").submit().expect(409);
    assert_eq!(state(&server), before);
    form.set("subject", "ivy-id").submit().follow().shows("ready for its first single sign-on");

    let ivy = provider.sign_in(&server.visitor(), &person("ivy-id")).browser;
    assert_is(&ivy, "ivy");
    server.visitor().log_in("ivy", "").expect(422);
    ivy.open("/account/identity").form("Unlink").submit().expect(409).shows("Set a password first");

    link(&ada, "ivy", "").expect(303);
    assert_is_nobody(&ivy);
    assert_refused(provider.sign_in(&server.visitor(), &person("ivy-id")), "No account here");
}

#[test]
#[ignore = "needs the OpenID provider in tests/peers"]
fn the_first_sign_in_creates_an_account_where_that_is_on() {
    let (server, provider) = company_with_provider();
    set(&server, "sso.create_accounts", "true");
    set(&server, "sso.new_account_admin", "bea");
    for name in ["noor", "renamed"] {
        let noor = json!({ "sub": "noor-id", "preferred_username": name, "email": "unverified@example.com" });
        let answer = me(&provider.sign_in(&server.visitor(), &noor).browser);
        assert_eq!([&answer["username"], &answer["type"]], ["noor", "readonly"]);
    }
    server.sign_in("bea").open("/users").shows("noor").hides("renamed");
    server.sign_in("ada").open("/users").hides("noor");
    assert_eq!(column(&server, "email", "accounts WHERE username = 'noor'"), [""]);
}

#[test]
#[ignore = "needs the OpenID provider in tests/peers"]
fn groups_give_and_take_only_the_roles_that_they_gave() {
    let (server, provider) = company_with_provider();
    server.apply("roles = [{ name = 'auditor', allow = ['audit.view'] }]");
    set(&server, "sso.role_mapping", "keys = keeper; books = auditor; desk = support");
    let roles_with = |subject: &str, name: &str, groups: &[&str]| {
        let page =
            provider.sign_in(&server.visitor(), &json!({ "sub": subject, "groups": groups }));
        assert_is(&page.browser, name);
        let held = "assignments JOIN roles ON roles.id = role_id JOIN accounts ON accounts.id = account_id";
        column(&server, "roles.name", &format!("{held} WHERE username = '{name}'"))
    };
    let sams = |groups: &[&str]| roles_with("sam-id", "sam", groups);
    assert_eq!(sams(&["keys", "books", "desk", "root", "admin"]), ["auditor", "keeper", "support"]);
    assert_eq!(sams(&["books"]), ["auditor", "support"]);
    assert_eq!(audited(&server, "single sign-on", "keeper"), 2);
    server.apply("users = [{ username = 'sam', roles = ['support', 'auditor', 'keeper'] }]");
    assert_eq!(sams(&[]), ["keeper", "support"]);

    let root = server.sign_in("root");
    root.get(&begin_linking(&provider, &root, &person("root-id"))).expect(303);
    assert_eq!(roles_with("root-id", "root", &["keys"]), [""; 0]);
}

#[test]
#[ignore = "needs the OpenID provider in tests/peers"]
fn a_group_does_not_give_a_role_again_that_a_review_revoked() {
    let (server, provider) = company_with_provider();
    server.apply("roles = [{ name = 'keys', allow = ['permissions.view', 'permissions.edit'] }]");
    set(&server, "sso.role_mapping", "keys = keys");
    let may_after_signing_in = || {
        provider.sign_in(&server.visitor(), &json!({ "sub": "sam-id", "groups": ["keys"] }));
        server.answer(&["sam", "permissions.edit"]).starts_with("allow")
    };
    assert!(may_after_signing_in());

    let root = server.sign_in("root");
    let form = root.open("/reviews/new").form("Start review").set("title", "Spring");
    let page = form.set("role", "keys").submit().follow();
    let closing = page.form("Save and close…").set("verdict.1", "revoke").submit().follow();
    closing.form("Close review").submit().shows("sam would lose access").confirm();
    assert!(!may_after_signing_in());
}

#[test]
#[ignore = "needs the OpenID provider in tests/peers"]
fn a_manager_does_not_collect_a_mapped_role_through_another_persons_identity() {
    let (server, provider) = company_with_provider();
    set(&server, "sso.role_mapping", "keys = keeper");
    let ada = server.sign_in("ada");
    let url =
        shown_once(ada.open("/users/invite").form("Invite").set("username", "puppet").submit());
    link_form(&server.visitor(), url.strip_prefix(&server.url).unwrap()).submit().expect(303);

    // Whichever of these steps the panel stops, Ada's password must not open the mapped role.
    ada.post(&format!("{}/identity", sign_in_tab(&ada, "puppet").path), &[("subject", "kay-id")]);
    provider.sign_in(&server.visitor(), &json!({ "sub": "kay-id", "groups": ["keys"] }));
    let page = server.visitor().log_in("puppet", NEW_PASSWORD);
    assert!(page.status == 422 || !holds(&page.browser, "permissions.edit"));
}

#[test]
#[ignore = "needs the OpenID provider in tests/peers"]
fn both_ways_in_ask_for_the_second_factor() {
    let (server, provider) = company_with_provider();
    let kim = server.sign_in("kim");
    let phone = Phone::enrol(&kim);
    kim.get(&begin_linking(&provider, &kim, &person("kim-id"))).follow().shows("is linked");

    let asked = provider.sign_in(&server.visitor(), &person("kim-id")).follow();
    assert_is_nobody(&asked.browser);
    assert_is(&asked.form("Continue").set("code", &phone.next_code()).submit().browser, "kim");
    assert_is(&code_form(&server, "kim", &phone.recovery_codes[0]).submit().browser, "kim");

    set(&server, "security.require_mfa", "everyone");
    let page = landing(provider.sign_in(&server.visitor(), &person("sam-id")));
    assert_is_nobody(&page.browser);
    let form = page.form("Confirm").set("code", &Phone::reading(&page).next_code());
    assert_is(&form.submit().expect(200).browser, "sam");
}

#[test]
#[ignore = "needs the OpenID provider in tests/peers"]
fn both_ways_in_refuse_a_disabled_user_and_an_unlisted_address() {
    let (server, provider) = company_with_provider();
    link(&server.sign_in("root"), "acme", "acme-id").expect(303);
    server.set_password("acme");
    let statuses_from = |address: &str| {
        let visitor = || at(&server.visitor(), address);
        [visitor().log_in("acme", PASSWORD), provider.sign_in(&visitor(), &person("acme-id"))]
            .map(|page| (page.status, page.browser.get("/api/auth/me").status))
    };
    assert_eq!(statuses_from("192.0.2.9"), [(303, 200); 2]);
    assert_eq!(statuses_from("203.0.113.9"), [(403, 401); 2]);
    set_active(&server, "acme", false);
    assert_eq!(statuses_from("192.0.2.9"), [(403, 401); 2]);
}
