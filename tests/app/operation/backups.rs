use std::fs;

use sha2::{Digest, Sha256};

use super::shop::{Shop, Traffic, assert_books_whole};
use super::{contents, released};
use crate::support::Install;

/// What the fixture lacks, and more rows than one statement takes, with the hardest values.
const MORE_ROWS: &str = "
INSERT INTO mapped_roles SELECT MIN(account_id), MIN(role_id) FROM assignments;
INSERT INTO outages SELECT 900000, account_id, -9223372036854775807, 9223372036854775807 FROM routers;
INSERT INTO retail_prices SELECT MAX(r.id), MAX(s.id), 1500 FROM resellers r, services s;
INSERT INTO uploads SELECT 'an upload', 0, account_id, 9000000000, '' FROM routers;
INSERT INTO nas VALUES (900001, 'edge', '192.0.2.1', 'sealed', 'cisco', NULL, 3799, '', TRUE, 'root', NULL, 1);
INSERT INTO history_keys VALUES ('name old', 1, 8);
INSERT INTO access_requests SELECT 900002, MIN(account_id), NULL, MIN(role_id), NULL, 8, 'Why', 'open', 1, '', NULL, '', NULL, 0, 0 FROM assignments;
INSERT INTO reviews VALUES (900003, 'A title', 'Grants', 'root', NULL, '2031-03-01', 'olga', 1, '', NULL, '');
INSERT INTO review_items VALUES (900003, 1, 8, NULL, 9, NULL, 'sam', 'role x', NULL, '', '2031-03-01', '', '', '', NULL, '', '');
INSERT INTO nas_activity VALUES (900001, 1);
INSERT INTO router_passwords SELECT account_id, 'sealed', 1 FROM routers;
INSERT INTO connections SELECT 7, 900001, 8, content, content, '', '', '', 1, 2, 9000000000, NULL, '', 3, 4 FROM logos;
INSERT INTO traffic VALUES ('2031-03-01', 8, 5000000000, 6);
INSERT INTO last_uses SELECT MAX(a.id), MAX(p.id), MAX(t.day) FROM accounts a, permissions p, traffic t;
INSERT INTO refused_logins VALUES (8, 'A reason', 900001, '', 1, 9000000000);
INSERT INTO failures WITH RECURSIVE counted (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM counted WHERE n < 9000)
  SELECT n || ' ''\"\\ $1 ? \t\r\n😀', n, 0 FROM counted;";

/// Returns its path.
fn back_up(install: &Install, name: &str) -> String {
    let path = install.folder.path().join(name).to_str().unwrap().to_owned();
    install.ok(&["backup", &path]);
    path
}

fn every_table_arrives(source: Install, target: Install) {
    let (source, target) = (released::load(source), released::with_key(target));
    source.export();
    source.sql(MORE_ROWS);
    let empty = contents::tables(&source).into_iter().filter(|(_, rows)| rows.is_empty());
    assert_eq!(
        Vec::from_iter(empty.map(|(name, _)| name)),
        [""; 0],
        "give these rows in MORE_ROWS"
    );

    target.ok(&["restore", &back_up(&source, "a backup #1?.db")]);
    contents::assert_equal(&source, &target);
    assert_eq!(target.ok(&["audit", "verify"]), source.ok(&["audit", "verify"]));
    released::assert_whole(target);
}

#[test]
fn every_table_arrives_in_the_same_kind_of_database() {
    every_table_arrives(Install::new(), Install::new());
}

#[test]
#[ignore = "needs PostgreSQL"]
fn every_table_from_sqlite_arrives_on_postgres() {
    every_table_arrives(Install::sqlite(), Install::postgres());
}

#[test]
#[ignore = "needs PostgreSQL"]
fn every_table_arrives_in_sqlite_from_a_panel_on_postgres() {
    every_table_arrives(Install::postgres(), Install::sqlite());
}

#[test]
fn a_backup_taken_during_renewals_is_one_instant() {
    let shop = Shop::on(released::with_key(Install::new()));
    let mut backups = Vec::new();
    Traffic::of(&shop.olga, |traffic| {
        for name in ["first", "second"] {
            backups.push((traffic.wait_for(10), back_up(&shop.server, name)));
        }
    });
    for (acknowledged, file) in backups {
        let restored = released::with_key(Install::new());
        restored.ok(&["restore", &file]);
        assert_books_whole(&restored, &acknowledged);
    }
}

#[test]
fn a_backup_is_one_private_file_that_replaces_nothing() {
    let install = Install::with("sources = [{ name = 'north' }]");
    let mut files = contents::files(install.folder.path());
    let taken = install.run(&["backup", "copy"]);
    let key = if install.is_postgres() { "PORTREEVE_SECRET_KEY" } else { "test.db.key" };
    assert!(taken.stderr.contains("Keep the secret key too") && taken.stderr.contains(key));
    assert!(taken.ok().ends_with(" rows to copy.\n"));
    let copy = install.folder.path().join("copy");
    #[cfg(unix)]
    assert_eq!(std::os::unix::fs::MetadataExt::mode(&copy.metadata().unwrap()) & 0o777, 0o600);
    files.insert("copy".into(), fs::read(copy).unwrap());

    assert!(install.run(&["backup", "copy"]).error().contains("exists already"));
    assert!(
        install.run(&["backup", "no/such/folder"]).error().contains("cannot write no/such/folder")
    );
    assert!(install.run(&["--database", "copy", "export"]).error().contains("is a backup"));
    assert!(contents::files(install.folder.path()) == files);
}

#[test]
fn a_mistyped_database_is_not_backed_up_as_an_empty_one() {
    let nothing = Install::new();
    assert!(nothing.run(&["backup", "copy"]).error().contains("no panel in this database"));
    assert!(contents::files(nothing.folder.path()).is_empty());
}

#[cfg(target_os = "linux")]
#[test]
fn a_backup_that_fills_the_disk_leaves_no_file() {
    let install = released::load(Install::new());
    let before = contents::files(install.folder.path());
    let mut limited = std::process::Command::new("prlimit");
    limited.args([
        "--fsize=100000",
        env!("CARGO_BIN_EXE_portreeve"),
        "--database",
        &install.database,
    ]);
    let output =
        limited.args(["backup", "copy"]).current_dir(install.folder.path()).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write copy"));
    assert!(contents::files(install.folder.path()) == before);
}

#[test]
fn a_database_that_is_not_empty_is_left_alone() {
    let file = released::load(Install::new());
    let (panel, foreign) = (Install::with("sources = [{ name = 'mine' }]"), Install::new());
    foreign.sql("CREATE TABLE invoices (number BIGINT); INSERT INTO invoices VALUES (7)");
    let backup = back_up(&file, "copy");
    for target in [panel, foreign] {
        let state = || (contents::tables(&target), contents::files(target.folder.path()));
        let before = state();
        assert!(target.run(&["restore", &backup]).error().contains("not empty"));
        assert!(state() == before);
    }
}

/// The backup after `statements`, with a checksum that fits again.
fn edited(backup: &[u8], statements: &str) -> Vec<u8> {
    let scratch = Install::sqlite();
    scratch.file("test.db", &backup[..backup.len() / 512 * 512]);
    scratch.sql(&format!("PRAGMA foreign_keys = OFF; {statements}"));
    let pages = fs::read(&scratch.database).unwrap();
    let digits: String = Sha256::digest(&pages).iter().map(|byte| format!("{byte:02x}")).collect();
    [pages, format!("\nPortreeve backup, SHA-256 {digits}\n").into()].concat()
}

#[test]
fn a_bad_file_restores_nothing_and_the_good_one_then_loads() {
    let (source, target) = (released::load(Install::sqlite()), released::with_key(Install::new()));
    let good = fs::read(back_up(&source, "copy")).unwrap();
    let flipped = |at: usize| [&good[..at], &[good[at] ^ 1], &good[at + 1..]].concat();
    let in_a_value = good.windows(10).position(|it| it == b"Suki Brook").unwrap();
    for (bytes, told) in [
        (Vec::new(), "not a file that"),
        ("users = []".into(), "not a file that"),
        (fs::read(&source.database).unwrap(), "a database, not a backup"),
        (good[..good.len() / 2].into(), "damaged or cut short"),
        (good[..good.len() / 512 * 512].into(), "damaged or cut short"),
        (good[..good.len() - 1].into(), "damaged or cut short"),
        (flipped(0), "damaged or cut short"),
        (flipped(in_a_value), "damaged or cut short"),
        (
            edited(&good, "INSERT INTO __diesel_schema_migrations (version) VALUES ('9999')"),
            "newer",
        ),
        // It fails in the last table, with all the others loaded.
        (edited(&good, "UPDATE whatsapp_accounts SET reseller_id = 999"), "nothing was restored"),
    ] {
        let message = target.run(&["restore", &target.file("bad", bytes)]).error();
        assert!(message.contains(told), "{message}");
        assert_eq!(contents::table_names(&target), [""; 0]);
    }
    assert!(target.run(&["restore", "absent"]).error().contains("cannot restore absent"));
    target.ok(&["restore", &target.file("good", good)]);
    assert_eq!(target.export(), source.export());
}

#[test]
fn a_restore_checks_the_key_that_it_finds_and_never_makes_one_up() {
    let source = Install::sqlite();
    source.apply("sources = [{ name = 'north' }]");
    let (backup, own_key) =
        (back_up(&source, "copy"), fs::read(format!("{}.key", source.database)));

    let by_variable = released::with_key(Install::new());
    let message = by_variable.run(&["restore", &backup]).error();
    assert!(message.contains("PORTREEVE_SECRET_KEY is not the secret key of this backup"));
    assert_eq!(contents::table_names(&by_variable), [""; 0]);

    let target = Install::sqlite();
    let key = target.file("test.db.key", released::KEY);
    assert!(
        target.run(&["restore", &backup]).error().contains("test.db.key is not the secret key")
    );
    fs::remove_file(&key).unwrap();
    let restored = target.run(&["restore", &backup]);
    assert!(restored.code == 0 && restored.stderr.contains(&key), "{}", restored.stderr);
    assert!(target.run(&["export"]).error().contains("cannot read the secret key"));
    assert!(!fs::exists(&key).unwrap());
    fs::write(key, own_key.unwrap()).unwrap();
    assert_eq!(target.export(), source.export());
}
