use super::company::*;
use crate::support::{Server, eventually};

#[test]
fn a_banner_reaches_one_resellers_accounts_or_the_posters_whole_scope() {
    let company = Company::new();
    company.subscriber("sam", "Acme");
    let ada = company.sign_in("ada");
    banner_form(&ada, "Mast repairs")
        .set("reseller", "Acme")
        .set("level", "critical")
        .submit()
        .expect(303);
    banner_form(&ada, "New prices").submit().expect(303);
    banner_form(&company.root, "Upgrade tonight").submit().expect(303);

    let seen = |name| {
        let mut banners = company.sign_in(name).open("/account").texts("main > .notice > span");
        banners.sort();
        banners
    };
    let all = ["critical Mast repairs", "info New prices", "info Upgrade tonight"];
    for (name, first) in
        [("acme", 0), ("cole", 0), ("sam", 0), ("bolt", 1), ("zenith", 2), ("zed", 2)]
    {
        assert_eq!(seen(name), all[first..], "{name}");
    }
}

#[test]
fn a_banner_goes_when_dismissed_taken_down_or_ended() {
    let company = Company::new();
    let (acme, cole, root) = (company.sign_in("acme"), company.sign_in("cole"), &company.root);
    banner_form(root, "Mast repairs").submit().expect(303);
    acme.open("/").form("Dismiss").submit().expect(303);
    company.sign_in("acme").open("/").hides("Mast repairs");
    cole.open("/").shows("Mast repairs");
    root.open("/banners").click("Take down").form("Take down").submit().expect(303);
    cole.open("/").hides("Mast repairs");

    let form = banner_form(root, "New prices").set("ends", "2091-01-10").set("time", "18:00");
    form.submit().follow().shows("2091-01-10 18:00");
    cole.open("/").shows("New prices");
    company.sql(&format!("UPDATE banners SET ends_at = {}", chrono::Utc::now().timestamp() + 3));
    // A change makes the node read the banners again. Their ending is none.
    banner_form(root, "Upgrade tonight").submit().expect(303);
    eventually("its end", || (!cole.open("/").text().contains("New prices")).then_some(()));
    cole.open("/").shows("Upgrade tonight");
    root.open("/banners").shows("Ended");
}

#[test]
fn another_nodes_next_page_has_the_banners_as_they_are_now() {
    let company = Company::new();
    let (second, root) = (Server::start(company.install.clone(), &[]), &company.root);
    let (acme, mut elsewhere) = (company.sign_in("acme"), company.sign_in("acme"));
    elsewhere.url.clone_from(&second.url);
    elsewhere.open("/").hides("Mast repairs");

    banner_form(root, "Mast repairs").submit().expect(303);
    elsewhere.open("/").shows("Mast repairs");
    acme.open("/").form("Dismiss").submit().expect(303);
    elsewhere.open("/").hides("Mast repairs");
}

#[test]
fn only_operators_post_and_only_within_their_scope() {
    let company = Company::new();
    let ada = company.sign_in("ada");
    let form = banner_form(&ada, "Hello");
    for (field, value) in
        [("reseller", "Zenith"), ("ends", "2020-01-01"), ("level", "loud"), ("message", " ")]
    {
        form.clone().set(field, value).submit().expect(422);
    }
    company.sign_in("acme").post("/banners/new", &[("message", "Hello")]).expect(403);
    assert!(names(&company.root.open("/banners")).is_empty());

    let take_down = form.submit().follow().click("Take down").form("Take down").action;
    company.sign_in("zed").post(&take_down, &[]).expect(404);
    assert_eq!(names(&company.root.open("/banners")), ["Hello"]);
}
