//! The files in `docs/proxies`, run by the real proxies with only their ports changed.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::path::Path;
use std::process::Child;
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use super::client::{bearing, token};
use super::company::{company, forwarded};
use super::peers::peer;
use crate::support::{Browser, PASSWORD, Server};

pub const NGINX: [&str; 6] = ["-e", "stderr", "-p", ".", "-c", "main.conf"];

/// What nginx needs around a `server` block to run unprivileged, as one process.
const NGINX_MAIN: &str = "daemon off; master_process off; pid nginx.pid; events {}
http {
    access_log off;
    client_body_temp_path temp; proxy_temp_path temp; fastcgi_temp_path temp;
    uwsgi_temp_path temp; scgi_temp_path temp;
    include nginx.conf;
}";

/// An app with no permissions of its own. It reports each request's line and the headers that it
/// would believe, and agrees to any WebSocket.
fn start_app() -> (u16, Receiver<Vec<String>>) {
    let (listener, (sender, seen)) = (TcpListener::bind("127.0.0.1:0").unwrap(), mpsc::channel());
    let port = listener.local_addr().unwrap().port();
    thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            let lines = BufReader::new(&stream).lines().map_while(Result::ok);
            let mut head = lines.take_while(|line| !line.is_empty()).map(|it| it.to_lowercase());
            let Some(first) = head.next() else { continue };
            let is_believed = |it: &String| {
                ["remote", "x-forwarded-for", "x-forwarded-proto", "upgrade"]
                    .iter()
                    .any(|name| it.starts_with(name))
            };
            let mut request: Vec<String> = head.filter(is_believed).collect();
            let is_upgrade = request.iter().any(|it| it == "upgrade: websocket");
            request.sort();
            request.insert(0, first.split(" http/").next().unwrap().into());
            if sender.send(request).is_err() {
                return;
            }
            if is_upgrade {
                let _ = stream.write_all(b"HTTP/1.1 101 Go\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n\r\nA frame\n");
                continue;
            }
            let _ = stream.write_all(
                b"HTTP/1.1 200 OK\r\nContent-Length: 7\r\nConnection: close\r\n\r\nThe app",
            );
        }
    });
    (port, seen)
}

pub struct Proxy {
    process: Child,
    pub url: String,
}

impl Proxy {
    pub fn start(
        server: &Server,
        edit: impl Fn(String) -> String,
        app: u16,
        program: &str,
        arguments: &[&str],
    ) -> Self {
        let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/proxies");
        for entry in fs::read_dir(docs).unwrap().map(Result::unwrap) {
            let text = fs::read_to_string(entry.path())
                .unwrap()
                .replace(":3000", &format!(":{app}"))
                .replace(":8000", &format!(":{port}"))
                .replace("127.0.0.1:8080", server.url.trim_start_matches("http://"));
            server.file(entry.file_name().to_str().unwrap(), edit(text));
        }
        server.file("main.conf", NGINX_MAIN);
        let output = server.file("proxy.log", "");
        let (log, mut command) =
            (File::create(&output).unwrap(), peer(program, server.folder.path()));
        command.args(arguments).stdout(log.try_clone().unwrap()).stderr(log);
        let mut proxy =
            Self { process: command.spawn().unwrap(), url: format!("http://localhost:{port}") };
        for _ in 0..1200 {
            // Traefik listens before it has read its routes.
            if TcpStream::connect(("127.0.0.1", port)).is_ok()
                && Browser::new(&proxy.url).get("/maps").status != 404
            {
                return proxy;
            }
            if proxy.process.try_wait().unwrap().is_some() {
                break;
            }
            thread::sleep(Duration::from_millis(50));
        }
        panic!("{program} did not start: {}", fs::read_to_string(output).unwrap());
    }
}

impl Drop for Proxy {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

fn guards_the_app(program: &str, arguments: &[&str]) {
    let (server, (app, seen)) = (company(), start_app());
    let proxy = Proxy::start(&server, |file| file, app, program, arguments);
    server.set_password("sam");
    let (sam, at_panel) = {
        let at_panel = server.visitor();
        let mut at_app = at_panel.clone();
        at_app.url.clone_from(&proxy.url);
        (at_app, at_panel)
    };

    // Sam is sent to the login page, and back.
    let sent = sam.with_header("remote-user", "olga").get("/maps/7?zoom=3&x=1").expect(302);
    let login = at_panel.open(sent.header("location").strip_prefix(&server.url).unwrap());
    let back = login.form("Sign in").set("username", "sam").set("password", PASSWORD).submit();
    assert_eq!(back.expect(303).header("location"), format!("{}/maps/7?zoom=3&x=1", proxy.url));

    // The app learns who he is, whatever he claims.
    let grouped =
        server.export().replace("code = \"maps.view\"", "code = \"maps.view\"\ngroup = 'mappers'");
    server.apply(&grouped);
    let claims = [
        "remote-user",
        "remote_user",
        "remote-id",
        "remote-reseller",
        "remote-groups",
        "remote-email",
        "remote-name",
        "x-forwarded-for",
        "x-forwarded-proto",
    ];
    let boasting = claims.iter().fold(sam.clone(), |tab, name| tab.with_header(name, "olga"));
    boasting.open("/maps/7?zoom=3&x=1").shows("The app");
    let id = forwarded(&at_panel, "GET", "/maps")
        .open("/auth/forward/noc")
        .header("remote-id")
        .to_owned();
    assert_eq!(
        seen.try_recv().unwrap(),
        [
            "get /maps/7?zoom=3&x=1",
            "remote-groups: mappers",
            &format!("remote-id: {id}"),
            "remote-reseller: -",
            "remote-type: support",
            "remote-user: sam",
            "x-forwarded-for: 127.0.0.1",
            "x-forwarded-proto: http",
        ]
    );

    // A script uses a token.
    let amirs = token(&server, "amir", &[]);
    let amir = bearing(&Browser::new(&proxy.url), &amirs);
    amir.open("/maps");
    assert_eq!(
        seen.try_recv().unwrap()[3..6],
        ["remote-reseller: acme", "remote-type: reseller", "remote-user: amir"]
    );

    let mut socket =
        TcpStream::connect(proxy.url.replace("http://localhost", "127.0.0.1")).unwrap();
    socket.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
    let head = format!(
        "Host: localhost\r\nAuthorization: Bearer {amirs}\r\nUpgrade: websocket\r\nConnection: Upgrade"
    );
    write!(socket, "GET /maps HTTP/1.1\r\n{head}\r\n\r\n").unwrap();
    let mut answer = BufReader::new(socket).lines().map(Result::unwrap);
    assert!(answer.next().unwrap().contains(" 101") && answer.any(|line| line == "A frame"));
    seen.try_recv().unwrap();

    // However long its URL, a visitor gets to the login page.
    for query in ["a=1&".repeat(450), "%20".repeat(2500)] {
        let sent = Browser::new(&proxy.url).get(&format!("/maps/7?{query}")).expect(302);
        server
            .visitor()
            .open(sent.header("location").strip_prefix(&server.url).unwrap())
            .shows("Sign in");
    }

    // Nothing below reaches the app.
    let lying =
        sam.with_header("x-forwarded-uri", "/maps").with_header("x-forwarded-method", "GET");
    for tab in [&sam, &lying] {
        tab.get("/maps/new").expect(403);
        tab.post_raw("/maps", &[("name", "Mine")]).expect(403);
    }
    server.apply("roles = [{ name = 'Mapper', allow = ['maps.view', 'requests.create'] }]");
    let denied = sam.with_header("accept", "text/html").get("/maps/new").expect(403);
    assert_eq!(
        denied.shows("Request access").attributes("a", "href"),
        [format!("{}/requests/new?permission=maps.edit", server.url)]
    );
    // Traefik cleans some of these first, and then the clean path is what Sam may not open.
    for path in ["/tiles/../maps/new", "/tiles/%2e%2e/maps/new", "/tiles//admin/a", "/tiles/a%2Fb"]
    {
        let status = sam.get(path).status;
        assert!([400, 403].contains(&status), "{path}: {status}");
    }
    bearing(&sam, "prv_wrong").get("/maps").expect(401);
    server.apply("resellers = [{ name = 'Acme', allowed_ips = ['192.0.2.0/24'] }]");
    amir.with_header("x-forwarded-for", "192.0.2.7").get("/maps").expect(403);
    assert_eq!(seen.try_recv().ok(), None);
}

#[test]
#[ignore = "needs nginx"]
fn nginx_guards_the_app() {
    guards_the_app("nginx", &NGINX);
}

#[test]
#[ignore = "needs caddy"]
fn caddy_guards_the_app() {
    guards_the_app("caddy", &["run", "--config", "Caddyfile"]);
}

#[test]
#[ignore = "needs traefik"]
fn traefik_guards_the_app() {
    guards_the_app("traefik", &["--configFile=traefik.yml"]);
}

#[test]
#[ignore = "needs nginx"]
fn the_documented_lines_answer_a_preflight_and_open_nothing_else() {
    let (server, (app, seen)) = (company(), start_app());
    let lines = include_str!("../../../docs/integrate.md").split("```nginx\n").nth(1).unwrap();
    let lines = format!("location / {{\n{}", lines.split("```").next().unwrap());
    let proxy =
        Proxy::start(&server, |file| file.replace("location / {", &lines), app, "nginx", &NGINX);
    let page = Browser::new(&proxy.url).with_header("origin", "https://portal.example.com");
    let answer = page.send("OPTIONS", "/maps", "", Vec::new()).expect(204);
    assert_eq!(answer.header("access-control-allow-origin"), "https://portal.example.com");
    page.get("/maps").expect(302);
    assert_eq!(seen.try_recv().ok(), None);
}
