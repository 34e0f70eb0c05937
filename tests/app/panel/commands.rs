use super::company::{COMPANY, changes_nothing};
use crate::support::{Install, PASSWORD, Server};

/// The message of a command that must fail with an error.
#[track_caller]
fn error(install: &Install, arguments: &[&str]) -> String {
    let output = install.run(arguments);
    assert_eq!((output.code, output.stdout.as_str()), (2, ""), "{arguments:?}: {}", output.stderr);
    output.stderr
}

#[test]
fn user_create_works_while_the_server_runs() {
    let server = Server::with(COMPANY);
    let command = "user create nadia --type support --reseller Acme --role Sales --role collector \
        --email nadia@example.com --password-stdin";
    let arguments: Vec<&str> = command.split_whitespace().collect();
    server.run_with_input(&arguments, &format!("{PASSWORD}\r\n")).ok();

    let nadia = server.visitor();
    nadia.log_in("nadia", PASSWORD).expect(303);
    nadia.get("/users").expect(403);
    assert_eq!(server.answer(&["nadia", "subscribers.renew"]), "allow (role_allow)");
    assert_eq!(server.answer(&["nadia", "transactions.record_payment"]), "allow (default)");
}

#[test]
fn a_mistaken_command_exits_2_and_says_why() {
    let install = Install::with(COMPANY);
    changes_nothing(&install, || {
        for (command, told) in [
            ("user create SAM --type support", "taken"),
            ("user create nadia --type suport", "support"),
            ("user create nadia --type reseller", "reseller"),
            ("user create nadia --type support --role Sale", "Sales"),
            ("user create nadia --type support --password-stdin", "password"),
            ("user create nadia --type anonymous", "anonymous"),
            ("user set-password olgaa --password-stdin", "\"olga\""),
            ("apply missing.toml", "missing.toml"),
            ("check sam users.view --at someday", "someday"),
            ("settings set general.time_zone Asia/Tokio", "Asia/Tokyo"),
            ("frobnicate", "frobnicate"),
        ] {
            let message = error(&install, &command.split(' ').collect::<Vec<_>>());
            assert!(message.replace(['“', '”'], "\"").contains(told), "{command}: {message}");
        }
    });
}

#[test]
fn check_exits_0_for_yes_and_1_for_no() {
    let install = Install::with(COMPANY);
    for (question, code, answer) in [
        ("check sam users.view", 0, "allow (default)"),
        ("check sam audit.view", 1, "deny (no_grant)"),
        ("check sam users.view --owner zoe", 1, "deny (out_of_scope)"),
        ("check nobody users.view", 1, "deny (unknown_user)"),
    ] {
        let output = install.run(&question.split(' ').collect::<Vec<_>>());
        assert_eq!((output.code, output.stdout.lines().next()), (code, Some(answer)));
        assert!(output.stdout.lines().count() > 1, "{question} has no trace");
    }
}

#[test]
fn plan_shows_what_apply_then_does_once() {
    let install = Install::with(COMPANY);
    let file = install.file(
        "change.toml",
        "users = [{ username = 'SAM', roles = ['Auditor'] }]
        roles = [{ name = 'Auditor', allow = ['audit.view'] }]",
    );
    let summary = |command| install.ok(&[command, &file]).lines().last().unwrap().to_owned();
    let trail = install.ok(&["audit", "verify"]);
    assert_eq!(changes_nothing(&install, || summary("plan")), "1 to add, 1 to change");
    assert_eq!(install.ok(&["audit", "verify"]), trail);

    assert_eq!(summary("apply"), "1 to add, 1 to change");
    assert_eq!(install.answer(&["sam", "audit.view"]), "allow (role_allow)");
    assert_eq!(install.answer(&["sam", "users.view"]), "deny (no_grant)");
    assert!(install.export().contains("Sam Okoro"));
    assert_eq!(changes_nothing(&install, || summary("apply")), "0 to add, 0 to change");
}

#[test]
fn an_export_rebuilds_the_same_panel_in_either_format() {
    let original = Install::new();
    original.ok(&["apply", &original.file("cases.json", include_str!("../cases/policy.json"))]);
    original.apply(r#"users = [{ username = "o'n \"q\" \\ é", type = "root" }]"#);
    original.set_password("o'n \"q\" \\ é");
    for format in ["toml", "json"] {
        let exported = original.ok(&["export", "--format", format]);
        assert!(!exported.contains("argon2"));
        let (file, copy) = (original.file(&format!("all.{format}"), &exported), Install::new());
        assert_eq!(original.ok(&["plan", &file]), "0 to add, 0 to change\n");
        copy.ok(&["apply", &file]);
        assert_eq!(copy.ok(&["export", "--format", format]), exported);
    }
}

#[test]
fn a_mistake_in_a_file_is_told_with_its_line_and_the_nearest_name() {
    let install = Install::with(COMPANY);
    let toml = |line: &str| {
        let text = format!("[[roles]]\nname = 'Fine'\n\n[[users]]\nusername = 'sam'\n{line}\n");
        ("bad.toml", text)
    };
    let json = |line: &str| {
        let start =
            "{\n\"roles\": [{\"name\": \"Fine\"}],\n\"users\": [\n{\n\"username\": \"sam\",";
        ("bad.json", format!("{start}\n{line}\n}}]}}"))
    };
    changes_nothing(&install, || {
        for ((name, text), nearest) in [
            (toml("roles = ['Sails']"), "Sales"),
            (toml("ful_name = 'Sam'"), "full_name"),
            (toml("reseller = 'Zenit'"), "Zenith"),
            (toml("overrides = [{ permission = 'audit.veiw', state = 'allow' }]"), "audit.view"),
            (toml("active = 'perhaps'"), "perhaps"),
            (toml("email = "), ""),
            (json(r#""roles": ["Sails"]"#), "Sales"),
            (json(r#""ful_name": "Sam""#), "full_name"),
        ] {
            for command in ["plan", "apply"] {
                let message = error(&install, &[command, &install.file(name, &text)]);
                let is_told = [name, "line 6", nearest].iter().all(|it| message.contains(it));
                assert!(is_told, "{text}\n{message}");
            }
        }
    });
}

#[test]
fn another_secret_key_is_refused() {
    let mut install = Install::with(COMPANY);
    let (before, own) = (install.export(), install.env.clone());
    for (key, told) in
        [("not the key that this panel began with", "not the secret key"), ("short", "32")]
    {
        install.env = vec![("PORTREEVE_SECRET_KEY".into(), key.into())];
        let message = error(&install, &["user", "create", "otto", "--type", "root"]);
        assert!(message.contains(told) && !message.contains("began with"), "{message}");
    }
    install.env = own;
    assert_eq!(install.export(), before);
}

#[cfg(unix)]
#[test]
fn the_key_file_is_private_and_a_missing_key_is_never_replaced() {
    use std::fs;
    use std::os::unix::fs::PermissionsExt;

    let mut install = Install::with(COMPANY);
    let key = install.folder.path().join("test.db.key");
    if install.is_postgres() {
        install.env.clear();
    } else {
        assert_eq!(fs::metadata(&key).unwrap().permissions().mode() & 0o777, 0o600);
        fs::remove_file(&key).unwrap();
    }
    assert!(error(&install, &["export"]).contains("PORTREEVE_SECRET_KEY"));
    assert!(!key.exists());
}

#[test]
fn a_database_from_a_newer_version_is_refused() {
    let install = Install::with(COMPANY);
    changes_nothing(&install, || {
        install.sql("INSERT INTO __diesel_schema_migrations (version) VALUES ('9999')");
        assert!(error(&install, &["user", "create", "otto", "--type", "root"]).contains("newer"));
        install.sql("DELETE FROM __diesel_schema_migrations WHERE version = '9999'");
    });
}

#[test]
fn help_shows_each_commands_own_examples_and_flags() {
    let install = Install::new();
    let help = |command: &[&str]| install.ok(&[command, &["--help"]].concat());
    assert!(help(&[]).contains("portreeve serve --demo"));
    assert!(help(&["serve"]).contains("--listen"));
    let create = help(&["token", "create"]);
    assert!(create.contains("portreeve token create ada"), "{create}");
    assert!(!create.contains("token revoke") && !create.contains("--listen"), "{create}");
    assert!(help(&["token"]).contains("portreeve token revoke ada"));
}

#[test]
fn completions_are_printed_without_making_a_database() {
    let install = Install::new();
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = install.ok(&["completions", shell]);
        assert!(script.contains("who-can") && script.contains("password-stdin"), "{shell}");
    }
    assert_eq!(install.run(&["completions", "csh"]).code, 2);
    assert_eq!(std::fs::read_dir(install.folder.path()).unwrap().count(), 0);
}

#[test]
fn the_list_of_settings_has_their_values_and_no_secret() {
    let install = Install::new();
    install.ok(&["settings", "set", "general.company", "Northwind"]);
    install.ok(&["settings", "set", "email.password", "a mail secret"]);
    let list = install.ok(&["settings", "list"]);
    for line in ["general.company\tNorthwind", "general.time_zone\tUTC", "email.password\t(set)"] {
        assert!(list.lines().any(|it| it == line), "{line} in {list}");
    }
}
