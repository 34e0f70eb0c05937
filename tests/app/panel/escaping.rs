use super::company::{below, company, edit, new_override};
use crate::support::Page;

const MARKUP: &str = r#""'></textarea><i data-typed>&amp;"#;

#[track_caller]
fn stays_text(page: Page) -> Page {
    assert_eq!(page.texts("[data-typed]"), [""; 0], "{}", page.path);
    assert!(page.html.contains("data-typed"), "{} does not have the text", page.path);
    page
}

#[test]
fn what_people_type_stays_text_on_every_page() {
    let server = company();
    let olga = server.sign_in("olga");
    let role = olga.open("/permissions/new").form("Add role").set("name", MARKUP);
    stays_text(role.set("title", MARKUP).set("description", MARKUP).submit().follow());
    let reseller = olga.open("/resellers/new").form("Add reseller").set("name", MARKUP);
    let reseller = reseller.set("group", MARKUP).set("login.username", MARKUP);
    stays_text(reseller.clone().set("allowed_ips", MARKUP).submit().expect(422));
    stays_text(stays_text(reseller.submit()).confirm().follow()).shows(MARKUP);
    let user = edit(&olga, "/users", MARKUP).set("full_name", MARKUP);
    assert_eq!(user.value("username"), MARKUP);
    stays_text(user.submit().follow());
    let grant = new_override(&olga, MARKUP, "users.view", "allow");
    stays_text(grant.set("reason", MARKUP).submit().follow());
    let review = edit(&olga, "/resellers", MARKUP).set("group", "").submit();
    stays_text(review.shows("would gain"));

    let typed: String = form_urlencoded::byte_serialize(MARKUP.as_bytes()).collect();
    for list in ["/users", "/permissions", "/resellers"] {
        stays_text(olga.open(&format!("{list}?q={typed}"))).shows(MARKUP);
        for ending in ["edit", "delete"] {
            stays_text(below(&olga, list, MARKUP, ending));
        }
    }
    for tab in ["access", "history"] {
        stays_text(below(&olga, "/users", MARKUP, tab));
    }
    for path in ["/audit?target=", "/settings/permissions?role=", "/choices/roles?role="] {
        stays_text(olga.open(&format!("{path}{typed}")));
    }
    stays_text(server.sign_in(MARKUP).get("/audit").expect(403));
    stays_text(server.visitor().log_in(MARKUP, "a wrong passphrase").expect(422));
}
