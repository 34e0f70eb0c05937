//! Encrypted backups, checked against age itself.

use std::fs;
use std::process::Command;

use super::{contents, released};
use crate::support::Install;

#[test]
#[ignore = "needs age"]
fn an_encrypted_backup_opens_only_with_its_key() {
    let (source, target) = (released::load(Install::new()), released::with_key(Install::new()));
    source.export();
    let path = |name: &str| source.folder.path().join(name).to_str().unwrap().to_owned();
    let run = |program: &str, arguments: &[&str]| {
        let output = Command::new(program)
            .args(arguments)
            .current_dir(source.folder.path())
            .output()
            .unwrap();
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap().trim().to_owned()
    };
    let [first, second, _] = ["first", "second", "stranger"].map(|name| {
        run("age-keygen", &["-o", name]);
        run("age-keygen", &["-y", name])
    });
    let backup = ["backup", "sealed", "--encrypt-to", &first, "--encrypt-to", &second];
    source.ok(&backup);
    assert!(source.run(&backup).error().contains("exists already"));
    let sealed = fs::read(path("sealed")).unwrap();
    assert!(!String::from_utf8_lossy(&sealed).contains("argon2"));
    assert!(
        !source
            .run(&["backup", "other", "--encrypt-to", "AGE-SECRET-KEY-1X"])
            .error()
            .contains("SECRET-KEY-1X")
    );

    let restore =
        |file: &str, key: &str| target.run(&["restore", &path(file), "--identity", &path(key)]);
    source.file("cut", &sealed[..sealed.len() - 1]);
    assert!(target.run(&["restore", &path("sealed")]).error().contains("--identity"));
    assert!(restore("sealed", "stranger").error().contains("not encrypted to the key"));
    assert!(restore("cut", "first").error().contains("damaged"));
    restore("sealed", "second").ok();
    contents::assert_equal(&source, &target);

    run("age", &["--decrypt", "-i", "first", "-o", "plain", "sealed"]);
    released::with_key(Install::new()).ok(&["restore", &path("plain")]);
}
