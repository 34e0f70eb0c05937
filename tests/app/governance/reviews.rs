use serde_json::json;
use sha2::{Digest, Sha256};

use super::company::{company, may};
use crate::integration::client::Client;
use crate::support::{Browser, Install, Page, Server};

fn start(viewer: &Browser, fields: &[(&str, &str)]) -> Page {
    let form = viewer.open("/reviews/new").form("Start review").set("title", "Spring");
    fields.iter().fold(form, |form, (name, value)| form.set(name, value)).submit().follow()
}

/// The name of a field in the row that has `grant`, such as "role desk of cole".
fn field(page: &Page, name: &str, grant: &str) -> String {
    page.attributes(&format!("[name^={name}][aria-label$='{grant}']"), "name").remove(0)
}

fn close(viewer: &Browser, page: &Page) -> Page {
    viewer.open(&format!("{}/close", page.path)).form("Close review").submit()
}

#[test]
fn closing_applies_the_verdicts_and_leaves_a_report_that_the_audit_trail_vouches_for() {
    let server = company();
    server.apply("users = [{ username = 'sam', overrides = [{ permission = 'maps.wipe', state = 'allow', reason = '=Clean-up' }] }]");
    let ada = server.sign_in("ada");
    let page = start(&ada, &[])
        .shows("=Clean-up")
        .shows("For another reviewer")
        .hides("bea")
        .hides("suki");
    let form = (page.form("Save verdicts"))
        .set(&field(&page, "verdict", "role desk of cole"), "revoke")
        .set(&field(&page, "verdict", "role support of sam"), "keep")
        .set(&field(&page, "verdict", "maps.wipe of sam"), "end");
    let slip = form.submit().expect(422).shows("Enter the day");
    slip.form("Save verdicts")
        .set(&field(&page, "ends", "maps.wipe of sam"), "2080-01-01")
        .submit()
        .follow()
        .shows("Saved 3 verdicts");
    assert!(may(&server, &["cole", "subscribers.rename"]));

    close(&ada, &page).shows("cole would lose access").confirm();
    assert!(!may(&server, &["cole", "subscribers.rename"]));
    assert!(
        may(&server, &["sam", "maps.wipe"])
            && !may(&server, &["sam", "maps.wipe", "--at", "2080-01-02"])
    );
    let csv = ada.get(&format!("{}/export", page.path)).expect(200).html;
    for row in [
        "cole,role desk,,,,revoke,,ada,Revoked",
        "'=Clean-up",
        "rita,role readonly,,,,,,,\"Not reviewed",
    ] {
        assert!(csv.contains(row), "{row} in {csv}");
    }
    let digest: String = Sha256::digest(&csv).iter().map(|byte| format!("{byte:02x}")).collect();
    ada.open(&page.path)
        .shows(&digest)
        .shows("Given an end")
        .click("audit trail")
        .shows(&digest[..20]);
    page.form("Save verdicts").submit().expect(409).shows("closed this review already");
    server.ok(&["audit", "verify"]);
}

#[test]
fn a_grant_that_changed_is_flagged_and_its_old_verdict_is_not_applied() {
    let server = company();
    let ada = server.sign_in("ada");
    let page = start(&ada, &[("role", "desk")]);
    assert_eq!(page.texts("tbody th"), ["cole"]);
    let form =
        page.form("Save verdicts").set(&field(&page, "verdict", "role desk of cole"), "revoke");
    form.submit().expect(303);
    server.apply(
        "users = [{ username = 'cole', roles = [{ role = 'desk', expires = '2080-01-01' }] }]",
    );
    form.submit().expect(409).shows("role desk of cole has changed");
    ada.open(&format!("{}/close", page.path)).shows("need new ones: the role desk of cole");

    let changed = ada.open(&page.path).shows("Changed meanwhile").shows("until end of 2080-01-01");
    let longer =
        changed.form("Save verdicts").set(&field(&page, "ends", "role desk of cole"), "2085-01-01");
    longer.submit().expect(422).shows("never extends");
    close(&ada, &page).follow().shows("Changed meanwhile, and left alone");
    assert!(may(&server, &["cole", "subscribers.rename"]));
}

#[test]
fn nobody_reviews_their_own_grant_or_sees_another_tenants_review() {
    let server = company();
    let (ada, olga) = (server.sign_in("ada"), server.sign_in("olga"));
    let page = start(&ada, &[("source", "north")]);
    assert_eq!(page.texts("tbody th"), ["ada"]);
    let roots = olga.open(&page.path);
    let version = roots.form("Save verdicts").value("version.1").to_owned();
    ada.post(&page.path, &[("version.1", &version), ("verdict.1", "keep")])
        .expect(403)
        .shows("lower rank");
    roots.form("Save verdicts").set("verdict.1", "revoke").submit().expect(303);
    close(&ada, &page).expect(403);

    let bea = server.sign_in("bea");
    bea.open("/reviews").hides("Spring");
    for path in ["", "/close", "/export"] {
        bea.get(&format!("{}{path}", page.path)).expect(404);
    }
    server.sign_in("sam").get(&page.path).expect(403);
    assert_eq!(
        start(&olga, &[("admin", "ada"), ("reseller", "Acme")]).texts("tbody th"),
        ["amir", "cole", "cole"]
    );
}

#[test]
fn revoking_a_role_that_denies_needs_what_it_would_give() {
    let server = company();
    server.apply(
        "roles = [{ name = 'wiper', allow = ['maps.wipe'] }, { name = 'barred', deny = ['maps.wipe'] }]
         users = [{ username = 'sam', roles = ['wiper', 'barred'] }]",
    );
    let ada = server.sign_in("ada");
    let page = start(&ada, &[("role", "barred")]);
    page.form("Save verdicts").set("verdict.1", "revoke").submit().expect(303);
    close(&ada, &page).expect(403).shows("sam would gain maps.wipe");
    assert!(!may(&server, &["sam", "maps.wipe"]));
}

#[test]
fn a_verdict_does_not_follow_an_account_to_another_tenant() {
    let server = company();
    let (ada, olga) = (server.sign_in("ada"), server.sign_in("olga"));
    let page = start(&ada, &[("role", "desk")]);
    page.form("Save verdicts").set("verdict.1", "revoke").submit().expect(303);
    server.apply("resellers = [{ name = 'Acme', admin = 'bea' }]");
    Client::of(&server, "bea")
        .patch("/api/v1/users/cole", json!({"username": "nicole"}))
        .expect(200);

    close(&olga, &page).expect(303);
    assert!(may(&server, &["nicole", "subscribers.rename"]));
    ada.open(&page.path).shows("Gone meanwhile").hides("nicole");
}

#[test]
fn an_end_date_that_has_passed_does_not_hold_up_other_verdicts() {
    let server = company();
    let ada = server.sign_in("ada");
    let page = start(&ada, &[]);
    let ends = field(&page, "ends", "role desk of cole");
    page.form("Save verdicts").set(&ends, "2080-01-01").submit().expect(303);
    server.sql("UPDATE review_items SET ends_at = 1577923200 WHERE verdict = 'end'");

    let form = ada.open(&page.path).form("Save verdicts");
    assert_eq!(form.value(&ends), "2020-01-01");
    let other = field(&page, "verdict", "role support of sam");
    form.set(&other, "keep").submit().follow().shows("Saved 1 verdict");
}

#[test]
fn a_tenant_starts_only_so_many_reviews_a_day() {
    let server = company();
    let form =
        server.sign_in("ada").open("/reviews/new").form("Start review").set("title", "Daily");
    for _ in 0..20 {
        form.submit().expect(303);
    }
    form.submit().expect(409).shows("which is the limit");
    start(&server.sign_in("bea"), &[]).expect(200);
}

#[test]
fn a_moved_resellers_review_hides_the_old_chains_reviewer() {
    let server = company();
    server.apply("roles = [{ name = 'reseller', allow = ['reviews.view', 'reviews.edit'] }]");
    let page = start(&server.sign_in("amir"), &[("role", "desk")]);
    let ada = server.sign_in("ada");
    ada.open(&page.path).form("Save verdicts").set("verdict.1", "keep").submit().expect(303);
    close(&ada, &page).expect(303);
    server.apply("resellers = [{ name = 'Acme', admin = 'bea' }]");

    let (bea, export) = (server.sign_in("bea"), format!("{}/export", page.path));
    assert!(!bea.open(&page.path).shows("(hidden)").text().contains("ada"));
    bea.get(&export).expect(403);
    server.sign_in("olga").open(&export).shows("ada");
}

#[test]
fn a_revocation_outlasts_an_edit_of_the_role() {
    let server = company();
    let ada = server.sign_in("ada");
    let page = start(&ada, &[("role", "desk")]);
    page.form("Save verdicts").set("verdict.1", "revoke").submit().expect(303);
    server.apply("roles = [{ name = 'desk', allow = ['subscribers.view', 'subscribers.delete'] }]");
    close(&ada, &page).confirm();
    assert!(!may(&server, &["cole", "subscribers.delete"]));
}

#[test]
fn nobody_escapes_a_review_by_closing_it() {
    let server = company();
    server.apply("roles = [{ name = 'support', allow = ['reviews.view', 'reviews.edit'] }]");
    let page = start(&server.sign_in("ada"), &[]);
    close(&server.sign_in("sam"), &page).expect(403).shows("someone else must close it");
}

#[test]
fn turning_the_page_saves_the_verdicts_on_it() {
    let staff = (0..60).map(|n| format!("{{ username = 'staff{n:02}', type = 'support' }}"));
    let policy = format!(
        "users = [{{ username = 'olga', type = 'root' }}, {}]",
        staff.collect::<Vec<_>>().join(", ")
    );
    let server = Server::start(Install::with(&policy), &[]);
    let first = start(&server.sign_in("olga"), &[]);
    let [early, late] = ["role support of staff00", "role support of staff59"];

    let early = field(&first, "verdict", early);
    let second = first.form("Save and go on").set(&early, "revoke").submit().follow();
    let second = second.shows("Saved 1 verdict").hides("staff00").hides("Save and go on");
    let late = field(&second, "verdict", late);
    let first = second.form("Save and go back").set(&late, "keep").submit().follow();
    assert_eq!(first.form("Save verdicts").value(&early), "revoke");

    let second = first.form("Save and go on").submit().follow();
    assert_eq!(second.form("Save verdicts").value(&late), "keep");
}
