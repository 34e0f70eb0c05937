use std::collections::BTreeSet;

use serde_json::Value;

use crate::support::{Install, Server};

const PRESETS: [&str; 4] = ["isp", "hosting", "game-hosting", "mesh"];

fn with_all() -> Install {
    let install = Install::with(
        r#"resellers = [{ name = "Acme" }]
        users = [
          { username = "acme", type = "reseller", reseller = "Acme" },
          { username = "sam", type = "subscriber", reseller = "Acme" },
        ]"#,
    );
    for preset in PRESETS {
        install.ok(&["preset", "add", preset]);
    }
    install
}

fn exported(install: &Install) -> Value {
    serde_json::from_str(&install.ok(&["export", "--format", "json"])).unwrap()
}

fn permissions<'a>(policy: &'a Value, app: &str) -> &'a [Value] {
    let app = policy["apps"].as_array().unwrap().iter().find(|it| it["id"] == app).unwrap();
    app["permissions"].as_array().unwrap()
}

fn distinct<'a>(entries: impl IntoIterator<Item = &'a Value>, field: &str) -> BTreeSet<&'a str> {
    entries.into_iter().map(|it| it[field].as_str().unwrap()).collect()
}

#[test]
fn the_four_stand_together_with_their_codes_categories_and_roles() {
    let install = with_all();
    let policy = exported(&install);
    let [isp, hosting, games, mesh] = PRESETS.map(|app| permissions(&policy, app));
    assert_eq!([isp, hosting, games, mesh].map(<[Value]>::len), [37, 126, 92, 64]);
    assert_eq!([hosting, games].map(|it| distinct(it, "category").len()), [18, 13]);
    assert!(
        !distinct([isp, hosting, games, mesh].into_iter().flatten(), "description").contains("")
    );
    assert!(
        distinct(isp, "code").contains("fup.reset")
            && !distinct(isp, "code").contains("subscribers.renew")
    );

    let per_source = distinct(mesh.iter().filter(|it| it["per_source"] == true), "code");
    for channel in 0..8 {
        for flag in ["read", "write", "view_on_map", "delete"] {
            assert!(per_source.contains(format!("channel_{channel}.{flag}").as_str()));
        }
    }
    assert!(!per_source.contains("themes.read"));

    let roles = distinct(policy["roles"].as_array().unwrap(), "name");
    for role in [
        "SUPPORT-READ-ONLY",
        "PARTNER",
        "JR-SALES",
        "support_staff",
        "shop_manager",
        "theme_manager",
        "moderator",
        "billing_manager",
        "security_officer",
    ] {
        assert!(roles.contains(role), "{role}");
    }
    let asked: String = distinct(games, "code")
        .iter()
        .map(|code| format!("{{\"user\": \"sam\", \"permission\": \"{code}\"}}\n"))
        .collect();
    let answers = install.run_with_input(&["check", "--batch"], &asked).ok();
    assert_eq!(answers.matches("true").count(), 12);
    assert_eq!(install.answer(&["sam", "hosting.domains.list"]), "allow (default)");
    assert_eq!(install.answer(&["sam", "hosting.plans.list"]).split(' ').next(), Some("deny"));
}

#[test]
fn the_partner_group_takes_nothing_of_the_panel_from_a_reseller() {
    let install = Install::with(
        r#"resellers = [{ name = "Acme" }]
        users = [{ username = "acme", type = "reseller", reseller = "Acme" }]"#,
    );
    install.ok(&["preset", "add", "isp"]);
    let file =
        install.file("partner.toml", r#"resellers = [{ name = "Acme", group = "PARTNER" }]"#);
    let plan = install.ok(&["plan", &file]);
    assert!(
        plan.contains("subscribers.view_all (1): acme") && !plan.contains("would lose"),
        "{plan}"
    );
}

#[test]
fn adding_one_again_keeps_the_operators_edits() {
    let install = with_all();
    install.apply(r#"roles = [{ name = "JR-SALES", allow = ["subscribers.view"] }]"#);
    let before = install.export();
    assert!(install.ok(&["preset", "add", "isp"]).ends_with("0 to add, 0 to change\n"));
    assert_eq!(install.run(&["preset", "add", "ips"]).code, 2);
    assert_eq!(install.export(), before);
}

#[test]
fn one_click_adds_each_in_any_order() {
    let server = Server::with(r#"users = [{ username = "root", type = "root" }]"#);
    let (root, listed) = (server.sign_in("root"), server.ok(&["preset", "list"]));
    for preset in PRESETS.into_iter().rev() {
        assert!(listed.lines().any(|line| line.starts_with(preset)), "{listed}");
        root.open("/catalog/apps").form(&format!("Add {preset}")).submit().expect(303);
    }
    assert_eq!(
        root.open("/catalog/apps").shows("92 permissions").texts(".rows .badge"),
        ["Added"; 4]
    );
}
