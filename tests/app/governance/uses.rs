use serde_json::json;

use super::company::{company, may};
use crate::integration::client::{Client, may as question};
use crate::integration::company::forwarded;
use crate::support::{Browser, eventually};

fn is_used(viewer: &Browser, name: &str, code: &str) -> bool {
    let page =
        viewer.open(&format!("{}/access?q={code}&source=north", viewer.path_of("/users", name)));
    let rows = page.shows("Use is recorded since").texts("tbody tr");
    !rows.iter().find(|row| row.contains(&format!("{code} "))).unwrap().contains("No use recorded")
}

#[test]
fn pages_changes_and_other_apps_are_use_but_menus_explanations_and_impersonation_are_not() {
    let server = company();
    let (olga, ada, app) =
        (server.sign_in("olga"), server.sign_in("ada"), Client::of(&server, "app"));
    let impersonator = server.sign_in("olga");
    impersonator.post(&format!("{}/impersonate", olga.path_of("/users", "ada")), &[]).expect(303);
    impersonator.open("/banners");
    app.reason(question("ada", "audit.view"));
    assert!(may(&server, &["ada", "catalog.view"]));

    ada.open("/");
    ada.open("/services");
    Client::of(&server, "ada")
        .patch("/api/v1/subscribers/suki", json!({"username": "sukie"}))
        .expect(200);
    forwarded(&ada, "GET", "/maps/north").get("/auth/forward/noc").expect(200);
    assert!(app.decision(question("ada", "sessions.revoke")));
    eventually("the last use is stored", || is_used(&olga, "ada", "sessions.revoke").then_some(()));

    for code in
        ["dashboard.view", "services.view", "subscribers.rename", "maps.view", "sessions.view"]
    {
        assert!(is_used(&olga, "ada", code), "{code}");
    }
    for code in ["banners.view", "audit.view", "catalog.view", "sources.view", "services.edit"] {
        assert!(!is_used(&olga, "ada", code), "{code}");
    }
    assert!(is_used(&olga, "app", "decisions.ask"));
}

#[test]
fn what_no_holder_has_used_for_90_days_is_removed_after_a_review() {
    let server = company();
    let (olga, cole) = (server.sign_in("olga"), server.sign_in("cole"));
    let path = format!("{}/unused", olga.path_of("/permissions", "desk"));
    let unused = || olga.open(&path).attributes("main input[type=checkbox]", "value");
    cole.open("/transactions");
    eventually("the use is stored", || {
        (!unused().contains(&"transactions.view".into())).then_some(())
    });
    olga.open(&path).shows("less than that");

    server.sql("UPDATE last_uses SET day = '2020-01-01'; UPDATE history_times SET at = 1");
    cole.open("/subscribers");
    eventually("the use is stored", || {
        (!unused().contains(&"subscribers.view".into())).then_some(())
    });
    let page = olga
        .open(&path)
        .hides("less than that")
        .shows("(transactions.view), last used on 2020-01-01");
    page.form("Remove the chosen").submit().expect(422);
    page.form("Remove the chosen")
        .add("remove", "subscribers.view")
        .submit()
        .expect(409)
        .shows("has been used");
    let review = page
        .form("Remove the chosen")
        .add("remove", "subscribers.rename")
        .submit()
        .shows("cole would lose access");
    assert!(may(&server, &["cole", "subscribers.rename"]));
    review.confirm();
    assert!(!may(&server, &["cole", "subscribers.rename"]));

    let rita = server.sign_in("rita");
    rita.open(&path).hides("Remove the chosen");
    rita.post(&path, &[("remove", "transactions.view")]).expect(403);
    olga.open(&format!("{}/unused", olga.path_of("/permissions", "subscriber")))
        .shows("only for staff");
}
