use super::company::{COMPANY, changes_nothing, company};
use crate::support::{Browser, Install, PASSWORD, Page, Server};

/// Another browser with the cookies that this one has now.
fn copy_of(browser: &Browser) -> Browser {
    let copy = Browser::new(&browser.url);
    *copy.cookies.lock().unwrap() = browser.cookies.lock().unwrap().clone();
    copy
}

fn cookies_set(page: &Page) -> Vec<&str> {
    let lines: Vec<&str> =
        page.headers.get_all("set-cookie").iter().map(|it| it.to_str().unwrap()).collect();
    assert!(!lines.is_empty(), "{} sets no cookie", page.path);
    lines
}

#[test]
fn signing_in_renews_the_session() {
    let server = company();
    server.set_password("olga");
    let shared = server.sign_in("sam");
    let (earlier, earlier_token) = (copy_of(&shared), shared.csrf());

    shared.log_in(" OLGA ", PASSWORD).expect(303);

    shared.open("/account").shows("olga");
    assert_ne!(shared.csrf(), earlier_token);
    earlier.get("/account").expect(303);
}

#[test]
fn an_unknown_name_is_answered_like_a_wrong_password() {
    let server = company();
    server.set_password("sam");
    let visitor = server.visitor();
    let [wrong, unknown, without_password] = ["sam", "nobody-here", "cole"].map(|name| {
        let page = visitor.log_in(name, "not the right passphrase").expect(422);
        assert_eq!(page.form("Sign in").value("username"), name);
        page.hides("not the right passphrase").html.replace(&format!("value=\"{name}\""), "")
    });
    assert_eq!(wrong, unknown);
    assert_eq!(wrong, without_password);
    visitor.log_in("cole", "").expect(422);
    visitor.get("/account").expect(303);
}

#[test]
fn an_inactive_account_cannot_sign_in() {
    let server = company();
    server.set_password("sam");
    server.apply("users = [{ username = 'sam', active = false }]");
    let sam = server.visitor();
    sam.log_in("sam", PASSWORD).expect(403).shows("inactive");
    sam.get("/account").expect(303);
}

#[test]
fn signing_out_takes_a_post_and_ends_the_session_on_the_server() {
    let server = company();
    let (sam, phone) = (server.sign_in("sam"), server.sign_in("sam"));
    let kept = copy_of(&sam);
    sam.get("/logout").expect(405);

    sam.open("/").form("Sign out").submit().follow().shows("You are signed out.");

    sam.get("/users").expect(303);
    kept.get("/users").expect(303);
    phone.open("/users");
}

#[test]
fn anyone_changes_their_own_password_which_ends_their_other_sessions() {
    const NEW: &str = "quite another passphrase";
    let server = company();
    let (nora, phone) = (server.sign_in("nora"), server.sign_in("nora"));
    let form = nora.open("/account").form("Change password");
    let form = form.set("current_password", PASSWORD).set("new_password", NEW);

    let wrong = form.clone().set("current_password", "a wrong passphrase");
    wrong.submit().expect(422).shows("not your current password").hides(NEW);
    form.clone().set("new_password", "short").submit().expect(422).shows("12");
    phone.open("/account");

    form.submit().follow().expect(200).shows("Your password is changed");
    phone.get("/account").expect(303);
    phone.log_in("nora", PASSWORD).expect(422);
    phone.log_in("nora", NEW).expect(303);
}

#[test]
fn a_sign_in_returns_to_the_page_that_was_wanted_but_never_to_another_site() {
    let server = company();
    server.set_password("sam");
    let sign_in = |login: Page| {
        let form = login.form("Sign in").set("username", "sam").set("password", PASSWORD);
        form.submit().expect(303).header("location").to_owned()
    };
    assert_eq!(sign_in(server.visitor().get("/users?q=ada").follow()), "/users?q=ada");
    for next in [
        "https://elsewhere.invalid/",
        "//elsewhere.invalid",
        "/%5Celsewhere.invalid",
        "/%09/elsewhere.invalid",
        "/%0D%0ASet-Cookie:a=b",
        "javascript:void(0)",
    ] {
        assert_eq!(sign_in(server.visitor().open(&format!("/login?next={next}"))), "/", "{next}");
    }
}

#[test]
fn htmx_on_an_ended_session_sends_the_whole_window_to_the_login_and_back() {
    let server = company();
    let (olga, page) = (server.sign_in("olga"), "/settings/permissions?role=Sales");
    let mut toggle = olga.open(page).form("Allow");
    toggle.browser =
        olga.with_htmx().with_header("hx-current-url", &format!("{}{page}", server.url));
    server.set_password("olga");

    let answer = changes_nothing(&server, || toggle.submit().expect(204));

    let login = olga.open(answer.header("hx-redirect")).form("Sign in");
    let back = login.set("username", "olga").set("password", PASSWORD).submit();
    assert_eq!(back.header("location"), page);
}

#[test]
fn every_kind_of_answer_carries_the_security_headers() {
    let server = company();
    let (visitor, sam) = (server.visitor(), server.sign_in("sam"));
    for page in [
        visitor.open("/login"),
        visitor.get("/users").expect(303),
        sam.open("/users"),
        sam.get("/audit").expect(403),
        sam.get("/nowhere").expect(404),
    ] {
        let policy = page.header("content-security-policy");
        assert!(policy.contains("frame-ancestors 'none'"), "{}: {policy}", page.path);
        assert!(policy.contains("script-src 'self'") && !policy.contains("unsafe"), "{policy}");
        assert_eq!(page.header("x-content-type-options"), "nosniff");
        assert_eq!(page.header("referrer-policy"), "same-origin");
        assert_eq!(page.header("cache-control"), "no-store");
    }
}

#[test]
fn cookies_are_secure_exactly_when_the_public_url_is_https() {
    let plain = Server::start(Install::with(COMPANY), &[]);
    let https = Server::start(plain.install.clone(), &["--public-url", "https://panel.invalid"]);
    plain.set_password("sam");
    for (server, is_secure) in [(&plain, false), (&https, true)] {
        let sam = server.visitor();
        for page in [sam.open("/login"), sam.log_in("sam", PASSWORD).expect(303)] {
            assert_eq!(page.headers.contains_key("strict-transport-security"), is_secure);
            for cookie in cookies_set(&page) {
                assert!(cookie.contains("HttpOnly") && cookie.contains("SameSite=Lax"), "{cookie}");
                assert_eq!(cookie.contains("; Secure"), is_secure, "{cookie}");
            }
        }
    }

    let over_http = https.visitor().open("/login").form("Sign in");
    over_http.browser.cookies.lock().unwrap().clear();
    over_http.submit().expect(403).shows("only over HTTPS");
}
