//! What is past a limit is refused without being taken in, and a flood leaves room for the rest.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpStream;
use std::sync::mpsc;
use std::thread;

use serde_json::json;

use crate::integration::client::{Answer, Client, may, token};
use crate::integration::company::{changes_nothing, company, forwarded};
use crate::support::Server;

const FORM: &str = "application/x-www-form-urlencoded";
const JSON: &str = "application/json";
const MB: usize = 1024 * 1024;

/// The status of a POST whose body is begun and never finished.
fn status_before_the_end(server: &Server, path: &str, headers: &str, start: &[u8]) -> String {
    let mut stream = TcpStream::connect(server.url.replace("http://", "")).unwrap();
    stream.set_read_timeout(Some(std::time::Duration::from_secs(120))).unwrap();
    write!(stream, "POST {path} HTTP/1.1\r\nhost: panel\r\n{headers}\r\n\r\n").unwrap();
    stream.write_all(start).unwrap();
    BufReader::new(stream).lines().next().unwrap().unwrap()[9..12].into()
}

#[test]
fn a_body_far_past_its_limit_is_refused_before_it_has_arrived() {
    let server = company();
    let jar = server.sign_in("olga").cookies.lock().unwrap().clone();
    let cookies: String = jar.iter().map(|(name, value)| format!("{name}={value}; ")).collect();
    let as_olga = format!("cookie: {cookies}\r\ncontent-type: multipart/form-data; boundary=b");
    let as_script =
        format!("authorization: Bearer {}\r\ncontent-type: {JSON}", token(&server, "olga", &[]));
    for (path, headers, status) in [
        ("/login", "accept: */*", "413"),
        ("/users/new", &as_olga, "413"),
        ("/catalog/upload", &as_olga, "413"),
        ("/api/v1/users", &as_script, "413"),
        ("/api/v1/users", "accept: */*", "401"),
        ("/access/v1/evaluation", &as_script, "400"),
    ] {
        let headers = format!("{headers}\r\ncontent-length: 10000000000");
        assert_eq!(status_before_the_end(&server, path, &headers, b""), status, "{path}");
    }
    let endless = [b"ffffffff\r\n", &[b'a'; 256 * 1024 + 1][..]].concat();
    assert_eq!(
        status_before_the_end(&server, "/login", "transfer-encoding: chunked", &endless),
        "413"
    );
}

#[test]
fn a_body_at_its_limit_is_taken_and_one_byte_more_is_told_the_limit() {
    let server = company();
    let olga = Client::of(&server, "olga").0;
    let question = may("olga", "maps.view").to_string();
    for (path, body, limit, statuses, told) in [
        ("/api/v1/sources", r#"{"name":"east"}"#, MB / 4, [201, 413], "256 kB"),
        ("/access/v1/evaluation", &question, 2 * MB, [200, 400], "2 MB"),
    ] {
        let padded = |length: usize| [body.as_bytes(), &vec![b' '; length - body.len()]].concat();
        olga.send("POST", path, JSON, padded(limit + 1)).expect(statuses[1]).shows(told);
        olga.send("POST", path, JSON, padded(limit)).expect(statuses[0]);
    }
    let visitor = server.visitor();
    visitor.send("POST", "/login", FORM, vec![b'a'; 64 * 1024 + 1]).expect(413).shows("64 kB");
    visitor.send("POST", "/login", FORM, vec![b'a'; 64 * 1024]).expect(403);
}

#[test]
fn too_many_fields_and_too_large_an_upload_are_told_their_limits() {
    let server = company();
    let olga = server.sign_in("olga");
    let upload = olga.open("/catalog/upload");
    let mut upload = upload.form(&upload.texts("main button.primary")[0]);
    changes_nothing(&server, || {
        olga.send("POST", "/sources/new", FORM, b"a&".repeat(MB / 8))
            .expect(422)
            .shows("50,000 fields");
        upload
            .submit_with_file("file", "big.toml", &vec![b' '; 8 * MB + 1])
            .expect(422)
            .shows("8 MB");
        upload.fields.extend(vec![("a".into(), String::new()); 50_000]);
        upload.submit_with_file("file", "empty.toml", b"").expect(422).shows("50,000 fields");
    });
}

#[test]
fn deep_nesting_is_refused_wherever_json_or_toml_is_read() {
    let server = company();
    let olga = Client::of(&server, "olga");
    let nested =
        |open: &str, close: &str| format!("{}1{}", open.repeat(40_000), close.repeat(40_000));
    let (lists, objects) = (nested("[", "]"), nested(r#"{"a":"#, "}"));
    let send = |path, body: String| olga.0.send("POST", path, JSON, body.into());
    changes_nothing(&server, || {
        for deep in [&lists, &objects] {
            send("/api/v1/users", format!(r#"{{"username":"x","roles":[{deep}]}}"#)).problem(422);
            send("/api/v1/resellers", format!(r#"{{"name":"x","credit":{deep}}}"#)).problem(422);
            let asked = format!(r#"{{"resource":{{"properties":{{"a":{deep}}}}}}}"#);
            send("/access/v1/evaluation", asked).expect(400).shows("recursion limit");
            server
                .run(&["apply", &server.file("deep.json", format!(r#"{{"users":{deep}}}"#))])
                .error();
        }
        send("/access/v1/evaluations", nested(r#"{"evaluations":["#, "]}"))
            .expect(400)
            .shows("recursion limit");
        let dotted = format!("{}a = 1", "a.".repeat(100_000));
        for toml in [format!("users = {lists}"), format!("users = {}", nested("{a=", "}")), dotted]
        {
            server.run(&["apply", &server.file("deep.toml", toml)]).error();
        }
    });
    let batch = json!({ "evaluations": vec![may("olga", "maps.view"); 1001] });
    olga.post("/access/v1/evaluations", batch).expect(400).shows("1000 evaluations");
}

/// Sam's password takes days to check, so the flood is at its worst for as long as the test needs.
#[test]
fn a_flood_of_sign_ins_does_not_starve_decisions_or_pages() {
    let mut server = company();
    let (olga, gateway) = (server.sign_in("olga"), Client::of(&server, "gateway"));
    server.set_password("sam");
    server.sql(
        "UPDATE credentials SET password_hash = REPLACE(password_hash, ',t=2,', ',t=400000000,') \
         WHERE account_id = (SELECT id FROM accounts WHERE username = 'sam')",
    );
    let form = server
        .visitor()
        .open("/login")
        .form("Sign in")
        .set("username", "sam")
        .set("password", "a guess");
    let body = form_urlencoded::Serializer::new(String::new()).extend_pairs(&form.fields).finish();
    let (held, turned_away) =
        (64 + (thread::available_parallelism().unwrap().get() / 2).max(1), 30);
    let (answer, answers) = mpsc::channel();
    for _ in 0..held + turned_away {
        let (guesser, body, answer) = (form.browser.clone(), body.clone(), answer.clone());
        thread::spawn(move || {
            answer.send(
                guesser.try_send("POST", "/login", FORM, body.into()).map(|it| it.status).ok(),
            )
        });
    }
    assert_eq!(Vec::from_iter(answers.iter().take(turned_away)), vec![Some(429); turned_away]);

    // The first question about each needs the database, and a thread to ask it on.
    for (user, decision) in [("sam", true), ("nora", false), ("zoe", true), ("nobody", false)] {
        assert_eq!(gateway.decision(may(user, "maps.view")), decision);
    }
    forwarded(&olga, "GET", "/maps").open("/auth/forward/noc");
    olga.open("/sources/new").form("Save source").set("name", "east").submit().expect(303);
    assert!(answers.try_recv().is_err(), "the flood had ended");
    server.process.kill().unwrap();
}
