//! PostgreSQL as people really set it up.

use super::cluster::Cluster;
use super::released;
use crate::integration::client::{Client, may};
use crate::integration::company::COMPANY;
use crate::sign_in::stored::column;
use crate::support::{Install, Server, eventually};

fn at(url: String) -> Install {
    let mut install = released::with_key(Install::sqlite());
    install.database = url;
    install
}

#[test]
#[ignore = "needs PostgreSQL's programs"]
fn a_delayed_standby_never_decides_on_postgres() {
    let primary = Cluster::primary();
    let of =
        |hosts: String, query: &str| at(format!("postgres://portreeve@{hosts}/postgres{query}"));
    let first = format!("127.0.0.1:{}", primary.port);
    let install = of(first.clone(), "");
    install.apply(COMPANY);
    let token = crate::integration::client::token(&install, "gateway", &[]);
    let standby = primary.delayed_standby();
    let second = format!("127.0.0.1:{}", standby.port);

    let servers = ["", "?target_session_attrs=any"]
        .map(|query| Server::start(of(format!("{first},{second}"), query), &[]));
    let gateways = servers.each_ref().map(|it| Client::bearing(it, &token));
    assert!(gateways.iter().all(|it| it.decision(may("sam", "maps.view"))));
    primary.stop();
    for gateway in &gateways {
        gateway.evaluate(may("sam", "maps.view")).expect(503);
    }
    primary.start();
    install.apply("users = [{ username = 'sam', roles = [] }]");
    for gateway in &gateways {
        eventually("recovery", || {
            (gateway.evaluate(may("sam", "maps.view")).status == 200).then_some(())
        });
        assert!(!gateway.decision(may("sam", "maps.view")));
    }
    of(second, "").ok(&["backup", "from-the-standby"]);
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_new_latin1_database_is_refused_on_postgres() {
    let (owner, name) =
        (Install::postgres(), format!("portreeve_latin_{}", getrandom::u64().unwrap()));
    owner.sql(&format!("CREATE DATABASE {name} ENCODING LATIN1 LOCALE 'C' TEMPLATE template0"));
    let mut url = url::Url::parse(&owner.database).unwrap();
    url.set_path(&name);
    let refusal = at(url.into()).run(&["export"]).error();
    owner.sql(&format!("DROP DATABASE {name} WITH (FORCE)"));
    assert!(refusal.contains("encoding is LATIN1") && refusal.contains("createdb"), "{refusal}");
}

#[test]
#[ignore = "needs PostgreSQL"]
fn trigrams_that_are_installed_later_are_used_on_postgres() {
    let install = Install::postgres();
    install.export();
    let indexes = || column(&install, "indexdef", "pg_indexes WHERE indexname LIKE '%trigram'");
    let made_by_migrations = indexes();
    install.sql("DROP EXTENSION pg_trgm CASCADE");
    assert!(
        install
            .run(&["doctor", "--listen", "127.0.0.1:0"])
            .stdout
            .contains("CREATE EXTENSION pg_trgm")
    );
    install.sql("CREATE EXTENSION pg_trgm");
    install.export();
    assert_eq!((made_by_migrations.len(), indexes()), (3, made_by_migrations));
}

#[test]
fn a_mistyped_database_shows_no_password_and_makes_no_file() {
    // Each fails before libpq looks up a host, or names a socket folder that does not exist.
    for (database, advice) in [
        ("postgres://me:hunter2%zz@127.0.0.1/db", "%25"),
        ("postgres://me:hunter2@[::1/db", "IPv6"),
        ("postgres://me:hunter2@127.0.0.1/db?sslmod=x", "sslmod"),
        ("postgres://me:hunter2/x@127.0.0.1/db", "%2F"),
        ("postgres://me:x@hunter2@127.0.0.1/db?host=/absent", "%40"),
        ("postgres://me:hunter2/db", "not a number"),
        ("postgres:///db?password=hunter2%", "%25"),
        ("postgres:/me:hunter2@127.0.0.1/db", "give a URL"),
        ("host=127.0.0.1 dbname=db password=hunter2", "give a URL"),
        ("connect_timeout=5 password = hunter2", "give a URL"),
        ("Server=db;Password=hunter2", "give a URL"),
        ("me:hunter2@127.0.0.1/db", "give a URL"),
    ] {
        let install = at(database.into());
        let error = install.run(&["export"]).error();
        assert!(error.contains(advice) && !error.contains("hunter2"), "{database}: {error}");
        assert_eq!(std::fs::read_dir(install.folder.path()).unwrap().count(), 0);
    }
}
