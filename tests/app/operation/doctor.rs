//! `portreeve doctor`.

use super::{contents, released};
use crate::integration::client::Client;
use crate::integration::company::company;
use crate::notifications::mock::{Answer, Mock};
use crate::support::Install;

/// Nothing can listen on port 0, so the default public URL leads nowhere.
#[track_caller]
fn finds(install: &Install, flags: &[&str], code: i32, phrases: &[&str]) {
    let output = install.run(&[&["doctor", "--listen", "127.0.0.1:0"], flags].concat());
    assert!(
        output.code == code && phrases.iter().all(|it| output.stdout.contains(it)),
        "{}{}",
        output.stdout,
        output.stderr
    );
}

#[test]
fn it_creates_and_migrates_nothing() {
    let empty = Install::new();
    finds(&empty, &[], 1, &["problem  database: There is no panel", "Check --database"]);
    assert!(contents::files(empty.folder.path()).is_empty());

    let old = released::load(Install::new());
    let before = contents::tables(&old);
    finds(&old, &[], 0, &["migrations behind"]);
    assert!(contents::tables(&old) == before);
}

#[test]
fn each_fault_is_named_with_its_remedy() {
    let server = company();
    let url = ["--public-url", &server.url];
    finds(
        &server,
        &url,
        0,
        &["A panel answers", "is not https", "belongs to this database", "0 problems"],
    );
    finds(
        &server,
        &["--public-url", "https://127.0.0.1:0"],
        1,
        &["cannot be reached", "no proxy is trusted"],
    );
    finds(&server, &["--trusted-proxies", "0.0.0.0/0"], 1, &["Everyone is trusted"]);
    finds(&server, &["--public-url", "panel"], 1, &["flags: --public-url"]);
    let wrong_key = server
        .command(&["doctor", "--listen", "127.0.0.1:0"])
        .env("PORTREEVE_SECRET_KEY", "k".repeat(40))
        .output();
    assert!(
        String::from_utf8(wrong_key.unwrap().stdout)
            .unwrap()
            .contains("problem  secret key: this is not")
    );

    let (smtp, not_a_provider) =
        (Mock::smtp(Answer::Status(250, "ok")), Mock::http(Answer::Status(404, "")));
    let set = |key, value: &str| server.ok(&["settings", "set", key, value]);
    for (key, value) in [
        ("email.host", "127.0.0.1"),
        ("email.port", &smtp.port.to_string()),
        ("email.from", "a@example.com"),
    ] {
        set(key, value);
    }
    set("sso.issuer", &not_a_provider.url);
    let router = serde_json::json!({"name": "edge", "address": "127.0.0.9", "secret": "a-long-enough-secret", "kind": "mikrotik"});
    Client::of(&server, "olga").post("/api/v1/nas", router).expect(201);
    finds(
        &server,
        &url,
        1,
        &[
            "STARTTLS",
            "Discovery failed",
            "network.nas_ranges",
            "within a day: edge",
            "No token is limited",
        ],
    );

    set("email.security", "none");
    set("sso.issuer", "");
    set("network.nas_ranges", "127.0.0.1/32");
    finds(&server, &url, 0, &["127.0.0.1 lets the panel in", "No Disconnect is sent to edge"]);
    server.sql("DELETE FROM tokens");
    finds(&server, &url, 1, &["No token holds radius.serve"]);
    assert!(smtp.requests().is_empty());
}
