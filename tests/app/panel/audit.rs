use super::company::{COMPANY, below, company, deletion, edit, new_override};
use crate::support::{Browser, Install, PASSWORD};

fn entries(browser: &Browser, query: &str) -> Vec<String> {
    browser.open(&format!("/audit?{query}")).texts("tbody tr")
}

#[test]
fn a_change_is_recorded_with_old_and_new_values_and_outlives_its_account() {
    let server = company();
    let (olga, ada) = (server.sign_in("olga"), server.sign_in("ada"));
    let form = edit(&ada, "/users", "sam").set("full_name", "Samuel Okoro");
    form.set("password", PASSWORD).submit().expect(303);
    below(&olga, "/users", "sam", "history").shows("Samuel Okoro").hides("cole");
    deletion(&ada, "/users", "sam").submit().expect(303);

    let page = olga.open("/audit?actor=ada&target=sam&action=modify").shows("ada 127.0.0.1");
    assert_eq!(page.texts("del"), ["Sam Okoro"]);
    assert_eq!(page.texts("ins"), ["changed", "Samuel Okoro"]);
    olga.open(&page.attributes("tbody th a", "href")[1]).shows("Sam Okoro → Samuel Okoro");
    olga.open("/audit").hides(PASSWORD).hides("$argon2");
    assert!(!server.log().contains(PASSWORD));
}

#[test]
fn entries_are_filtered_by_actor_target_action_and_date() {
    let server = company();
    let olga = server.sign_in("olga");
    new_override(&olga, "sam", "audit.view", "allow").submit().expect(303);
    let tab = new_override(&olga, "cole", "audit.view", "allow").submit().follow();
    tab.click("Delete the override of audit.view").form("Delete override").submit().expect(303);
    for (query, count) in [
        ("actor=OLGA&action=grant", 2),
        ("actor=olga&action=revoke", 1),
        ("actor=olga&target=cole", 2),
        ("actor=ada", 0),
        ("actor=command+line&target=sam&action=create", 1),
        ("actor=olga&target=sam&from=2020-01-01&to=2099-01-01", 1),
        ("to=2020-01-01", 0),
        ("from=2099-01-01", 0),
    ] {
        assert_eq!(entries(&olga, query).len(), count, "{query}");
    }
    olga.get("/audit?from=someday").expect(422).shows("someday");
}

#[test]
fn an_admin_sees_only_the_entries_of_its_own_chain() {
    let server = company();
    let (olga, ada) = (server.sign_in("olga"), server.sign_in("ada"));
    assert_eq!(entries(&ada, "target=amir").len(), 1);
    ada.open("/audit").hides("Zenith").hides("zoe");
    ada.get(&olga.open("/audit?target=zoe").attributes("tbody th a", "href")[0]).expect(404);
}

#[test]
fn a_flood_of_equal_refusals_is_folded_into_a_count() {
    let server = company();
    let (olga, sam) = (server.sign_in("olga"), server.sign_in("sam"));
    for _ in 0..20 {
        sam.get("/audit").expect(403);
    }
    sam.get("/permissions").expect(403);

    let [other, flood] = entries(&olga, "actor=sam&action=refuse").try_into().unwrap();
    assert!(flood.contains("×20") && flood.contains("audit.view"), "{flood}");
    assert!(!other.contains('×') && other.contains("permissions.view"), "{other}");
    let lines = server
        .log()
        .lines()
        .filter(|it| it.starts_with("SECURITY:") && it.contains("refused \"sam\""))
        .count();
    assert!((2..10).contains(&lines), "{}", server.log());
    server.ok(&["audit", "verify"]);

    server.sql("UPDATE audit SET repeats = 2 WHERE repeats = 20");
    assert_eq!(server.run(&["audit", "verify"]).code, 1);
}

#[test]
fn verify_prints_the_newest_hash() {
    let install = Install::with(COMPANY);
    let newest = || install.ok(&["audit", "verify"]).lines().last().unwrap().to_owned();
    let earlier = newest();
    assert_eq!(newest(), earlier);
    install.apply("roles = [{ name = 'Later' }]");
    assert_ne!(newest(), earlier);
}

#[test]
fn verify_finds_an_edit_a_gap_and_a_cut_tail_even_after_later_changes() {
    const CUT: &str = "DELETE FROM audit WHERE id > 12";
    let head_moved_back = format!(
        "{CUT}; UPDATE panel SET audit_length = 12, audit_hash = (SELECT hash FROM audit WHERE id = 12)"
    );
    for (tampering, told) in [
        ("UPDATE audit SET actor_name = 'sam' WHERE id = 12", "Entry 12 was edited"),
        ("UPDATE audit SET new_values = '{}' WHERE id = 12", "Entry 12 was edited"),
        ("DELETE FROM audit WHERE id = 12", "Entry 12 is missing"),
        (CUT, "after entry 12 are missing"),
        (&head_moved_back, "after entry 12 are missing"),
    ] {
        let install = Install::with(COMPANY);
        install.sql(tampering);
        let verdict = install.run(&["audit", "verify"]);
        assert!(
            verdict.code == 1 && verdict.stdout.contains(told),
            "{tampering}: {}",
            verdict.stdout
        );
        install.apply("roles = [{ name = 'Later' }]");
        assert_eq!(install.run(&["audit", "verify"]).code, 1, "{tampering}");
    }
}

#[test]
fn a_trail_that_was_wiped_whole_is_not_sealed_again_by_the_next_change() {
    let install = Install::with(COMPANY);
    install.sql(
        "DELETE FROM audit;
        UPDATE panel SET audit_length = 0, audit_hash = '', audit_seal = '', revision = 0",
    );
    install.run(&["settings", "set", "general.time_zone", "Asia/Tokyo"]);
    assert_eq!(install.run(&["audit", "verify"]).code, 1);
}
