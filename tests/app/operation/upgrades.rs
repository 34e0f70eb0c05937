//! Databases of other versions.

use super::shop::Shop;
use super::{contents, released};
use crate::sign_in::stored::column;
use crate::support::Install;

const FROM_THE_FUTURE: &str = "INSERT INTO __diesel_schema_migrations (version) VALUES ('9999')";

#[test]
fn a_database_of_the_first_release_opens_whole() {
    released::assert_whole(released::load(Install::new()));
}

#[test]
fn a_server_of_the_first_release_can_change_nothing_once_its_database_is_migrated() {
    let install = released::load(Install::new());
    let begins_a_change = || install.connect().batch_execute("SELECT last_id FROM panel").is_ok();
    assert!(begins_a_change());
    install.export();
    assert!(!begins_a_change());
}

#[test]
fn a_backup_leaves_an_older_database_at_its_version_and_a_restore_brings_it_up() {
    let (old, new) = (released::load(Install::new()), released::with_key(Install::new()));
    let before = contents::tables(&old);
    old.ok(&["backup", "old.backup"]);
    assert_eq!(column(&old, "CAST(version AS TEXT)", "__diesel_schema_migrations").len(), 4);
    assert!(contents::tables(&old) == before);

    new.ok(&["restore", old.folder.path().join("old.backup").to_str().unwrap()]);
    released::assert_whole(new);
}

#[track_caller]
fn assert_refused_untouched(install: &Install) {
    let state = || match install.is_postgres() {
        true => (contents::tables(install), contents::files(install.folder.path())),
        false => (Default::default(), contents::files(install.folder.path())),
    };
    let before = state();
    for command in [
        &["serve", "--listen", "127.0.0.1:0"][..],
        &["user", "create", "otto", "--type", "root"],
        &["export"],
        &["backup", "copy"],
    ] {
        assert!(install.run(command).error().contains("newer Portreeve (migration 9999)"));
        assert!(state() == before, "{command:?} changed something");
    }
}

#[test]
fn a_newer_database_is_refused_untouched_even_with_known_migrations_pending() {
    let install = released::load(Install::new());
    install.sql(FROM_THE_FUTURE);
    assert_refused_untouched(&install);
}

#[test]
fn a_newer_database_is_refused_untouched_however_its_server_stopped() {
    let shop = Shop::on(Install::new());
    let install = shop.server.install.clone();
    install.sql(FROM_THE_FUTURE);
    drop(shop);
    let log = install.folder.path().join("test.db-wal");
    assert_eq!(log.exists(), !install.is_postgres());
    assert_refused_untouched(&install);

    install.sql("SELECT 1 FROM panel");
    assert!(!log.exists());
    assert_refused_untouched(&install);
}
