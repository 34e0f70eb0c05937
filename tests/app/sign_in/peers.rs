//! The real services in `tests/peers`. They need Node, and `npm ci` in that folder.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};

use super::cast::set;
use crate::support::{Browser, Page, Server};

pub const CLIENT_SECRET: &str = "the-client-secret-of-the-panel";
pub const SMTP_PASSWORD: &str = "the-password-at-the-mail-server";

pub struct Peer {
    process: Child,
    lines: Receiver<Value>,
}

impl Peer {
    /// Also returns its port.
    pub fn start(script: &str, arguments: &[&str]) -> (Self, String) {
        let mut process = Command::new("node")
            .arg(format!("{}/tests/peers/{script}", env!("CARGO_MANIFEST_DIR")))
            .args(arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .expect("node is installed");
        let (output, (sender, lines)) = (BufReader::new(process.stdout.take().unwrap()), channel());
        std::thread::spawn(move || {
            let printed = output.lines().map_while(Result::ok);
            printed
                .filter_map(|it| serde_json::from_str(&it).ok())
                .try_for_each(|it| sender.send(it))
        });
        let peer = Self { process, lines };
        let port = peer.next()["port"].to_string();
        (peer, port)
    }

    fn next(&self) -> Value {
        let line = self.lines.recv_timeout(Duration::from_secs(60));
        line.expect("a line from the peer (has `npm ci` run in tests/peers?)")
    }
}

impl Drop for Peer {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

pub struct Mailbox(Peer);

impl Mailbox {
    /// Starts a mail server, and has the panel send through it.
    pub fn of(server: &Server) -> Self {
        Self::with(server, &json!({}))
    }

    pub fn with(server: &Server, options: &Value) -> Self {
        let (peer, port) = Peer::start("mail.mjs", &["panel", SMTP_PASSWORD, &options.to_string()]);
        set(server, "email.port", &port);
        set(server, "email.security", options["security"].as_str().unwrap_or("none"));
        set(server, "email.username", "panel");
        set(server, "email.password", SMTP_PASSWORD);
        set(server, "email.from", "panel@example.com");
        set(server, "email.host", "127.0.0.1");
        Self(peer)
    }

    /// The text of the next message, which must be for this address.
    #[track_caller]
    pub fn next_for(&self, address: &str) -> String {
        let message = self.0.next();
        assert_eq!([&message["from"], &message["to"]], ["panel@example.com", address]);
        message["text"].as_str().unwrap().into()
    }

    /// The path of the link in that message, which must lead to `site`.
    #[track_caller]
    pub fn link_for(&self, address: &str, site: &str) -> String {
        let text = self.next_for(address);
        text.lines().find_map(|line| line.strip_prefix(site)).expect(&text).into()
    }
}

pub struct Provider {
    _peer: Peer,
    pub issuer: String,
    panel: String,
}

fn encoded(value: &Value) -> String {
    form_urlencoded::byte_serialize(value.to_string().as_bytes()).collect()
}

impl Provider {
    /// Starts an OpenID provider, and has the panel trust it.
    pub fn of(server: &Server) -> Self {
        Self::with(server, &json!({}))
    }

    pub fn with(server: &Server, options: &Value) -> Self {
        let callback = format!("{}/login/sso/callback", server.url);
        let (peer, port) =
            Peer::start("provider.mjs", &[&callback, "panel", CLIENT_SECRET, &options.to_string()]);
        let scheme = if options["tls"].is_null() { "http" } else { "https" };
        let issuer = format!("{scheme}://127.0.0.1:{port}");
        set(server, "sso.issuer", &issuer);
        set(server, "sso.client_id", "panel");
        set(server, "sso.client_secret", CLIENT_SECRET);
        Self { _peer: peer, issuer, panel: server.url.clone() }
    }

    pub fn control(&self, order: &str) {
        Browser::new(&self.issuer)
            .send("POST", &format!("/control/{order}"), "", vec![])
            .expect(200);
    }

    pub fn forge(&self, claims: &Value) {
        self.control(&format!("forge?claims={}", encoded(claims)));
    }

    pub fn forge_user_info(&self, claims: &Value) {
        self.control(&format!("userinfo?claims={}", encoded(claims)));
    }

    /// Signs `person` in at the provider's `url`, and returns the panel's path that it sends them to.
    #[track_caller]
    pub fn answer(&self, url: &str, person: &Value) -> String {
        let there = Browser::new(&self.issuer);
        let step = |url: &str| {
            let page = there.get(url.strip_prefix(&self.issuer).unwrap_or(url)).expect(303);
            page.header("location").to_owned()
        };
        let resumed = step(&format!("{}?person={}", step(url), encoded(person)));
        step(&resumed).strip_prefix(&self.panel).unwrap().into()
    }

    /// The whole trip but its last step.
    #[track_caller]
    pub fn callback(&self, visitor: &Browser, person: &Value) -> String {
        let button = visitor.open("/login").link("Continue with single sign-on");
        self.answer(visitor.get(&button).expect(303).header("location"), person)
    }

    #[track_caller]
    pub fn sign_in(&self, visitor: &Browser, person: &Value) -> Page {
        visitor.get(&self.callback(visitor, person))
    }
}
