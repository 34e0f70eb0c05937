use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::Value;

use crate::integration::company::COMPANY;
use crate::support::{Browser, Install, Server};

#[test]
fn in_the_plain_log_a_refusal_and_the_address_start_their_lines() {
    let server = Server::with(COMPANY);
    server.visitor().log_in("sam", "a wrong password").expect(422);
    let log = server.log();
    let starts = Vec::from_iter(log.lines().map(|line| line.split(' ').next().unwrap()));
    assert_eq!(starts, ["Listening", "SECURITY:"]);
}

#[test]
fn in_the_json_log_every_line_is_an_object() {
    let install = Install::with(COMPANY);
    let mut command = install.command(&["--log-format", "json", "--listen", "127.0.0.1:0"]);
    let mut process = command.stderr(Stdio::piped()).spawn().unwrap();
    let mut log = BufReader::new(process.stderr.take().unwrap()).lines().map(Result::unwrap);
    let first = log.next().unwrap();
    let url = first.split_once("Listening on ").and_then(|(_, rest)| rest.split('"').next());
    let refused = url.map(|url| Browser::new(url).log_in("sam", "a wrong password").status);
    process.kill().unwrap();
    process.wait().unwrap();
    assert_eq!(refused, Some(422));

    let failed = install.run(&["--log-format", "json", "plan", "absent.toml"]).error();
    let lines = [first].into_iter().chain(log).chain(failed.lines().map(String::from));
    let entries = Vec::from_iter(lines.map(|line| serde_json::from_str::<Value>(&line).unwrap()));
    let expected = [("INFO", "Listening on"), ("WARN", "SECURITY: "), ("ERROR", "absent.toml")];
    assert_eq!(entries.len(), expected.len());
    for (entry, (level, text)) in entries.iter().zip(expected) {
        assert!(
            entry["level"] == level && entry["message"].as_str().unwrap().contains(text),
            "{entry}"
        );
        chrono::DateTime::parse_from_rfc3339(entry["timestamp"].as_str().unwrap()).unwrap();
    }
    assert_eq!(entries[1]["target"], "security");
}
