//! Generates policy files and manifests that contain mistakes.

use proptest::prelude::*;
use proptest::test_runner::{Config, TestRunner};

use super::install::Install;
use crate::actions::policy_file::{Format, PolicyFile};
use crate::actions::{Actor, Error, policy_file};
use crate::domain::tests::typing::near;

const TOML: &[&str] = &[
    r#"sources = [{ name = "north" }]
roles = [{ name = "Sales", allow = ["users.view"], deny = ["audit.view"] }]
users = [{ username = "sam", type = "support", roles = ["support", { role = "Sales", source = "north", expires = 2091-01-01 }] }]"#,
    r#"resellers = [{ name = "Acme", credit = "50.00", allowed_ips = ["192.0.2.0/24"] }]
users = [{ username = "amir", type = "reseller", reseller = "Acme", email = "amir@example.com" }]"#,
    r#"[[apps]]
id = "noc"
hosts = ["noc.example.com"]
permissions = [{ code = "maps.view", effect = "read", routes = ["GET /maps/{id}"] }, { code = "maps.edit", page = "maps.view" }]"#,
];
const JSON: &[&str] = &[
    r#"{"users": [{"username": "sam", "type": "support", "full_name": "S\u0061m",
"overrides": [{"permission": "users.view", "state": "deny", "expires": "2091-03-01", "reason": "Leave"}]}]}"#,
    r#"{"apps": [{"id": "noc", "name": "Network",
"permissions": [{"code": "a", "title": "A", "audience": "staff", "default_for": ["admin"]}]}]}"#,
];

#[test]
fn a_file_is_refused_for_a_reason_or_its_second_application_changes_nothing() {
    let install = Install::with(r#"users = [{ username = "olga", type = "root" }]"#);
    let files =
        prop_oneof![near(TOML).prop_map(|it| (it, true)), near(JSON).prop_map(|it| (it, false))];
    let outcome =
        TestRunner::new(Config::with_source_file(file!())).run(&files, |(text, is_toml)| {
            let format = if is_toml { Format::Toml } else { Format::Json };
            let tried = PolicyFile::read(text.as_bytes(), format).and_then(|file| {
                let twice = install.panel.attempt(
                    &Actor::system("test"),
                    |_| false,
                    |change| {
                        policy_file::apply(change, &file)?;
                        let noted = change.so_far().0.len();
                        policy_file::apply(change, &file).expect("what was applied applies again");
                        Ok(change.so_far().0.len() - noted)
                    },
                );
                twice.map_err(|error| file.place(error))
            });
            match tried {
                Ok(attempt) => prop_assert_eq!(attempt.value, 0),
                Err(Error::Invalid(_) | Error::Conflict(_)) => {}
                Err(other) => prop_assert!(false, "{other}"),
            }
            Ok(())
        });
    outcome.unwrap();
}
