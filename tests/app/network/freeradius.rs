//! The real FreeRADIUS, on the very file that `radius config` prints, with `radclient` as the router.

use std::io::Write;
use std::net::UdpSocket;
use std::path::PathBuf;
use std::process::{Child, Stdio};

use super::isp::nas;
use super::router::Router;
use super::*;
use crate::integration::client::token;
use crate::integration::peers::peer;

const SIGNED: &str = "Message-Authenticator = 0x00";

struct FreeRadius {
    process: Child,
    folder: PathBuf,
    port: u16,
}

impl FreeRadius {
    fn start(isp: &Isp) -> Self {
        // Below the range from which the system hands ports to other tests.
        let port = eventually("three free ports", || {
            let first = 20_000 + (getrandom::u32().unwrap() % 10_000) as u16;
            (first..first + 3).all(|port| UdpSocket::bind((CORE, port)).is_ok()).then_some(first)
        });
        let folder = isp.folder.path().to_owned();
        let (dir, port_text) = (folder.to_str().unwrap(), port.to_string());
        let flags = ["--url", &isp.url, "--listen", CORE, "--port", &port_text, "--run-dir", dir];
        isp.file("radiusd.conf", isp.ok(&[&["radius", "config"], &flags[..]].concat()));
        let log = std::fs::File::create(folder.join("freeradius.log")).unwrap();
        let mut command = peer("freeradius", &folder);
        command
            .args(["-f", "-d", dir])
            .env("PORTREEVE_RADIUS_TOKEN", token(isp, "olga", &["radius.serve"]));
        let process = command.stdout(log.try_clone().unwrap()).stderr(log).spawn().unwrap();
        let mut server = Self { process, folder, port };
        eventually("FreeRADIUS is ready", || {
            assert!(server.process.try_wait().unwrap().is_none(), "{}", server.log());
            server.log().contains("Ready to process requests").then_some(())
        });
        server
    }

    fn log(&self) -> String {
        std::fs::read_to_string(self.folder.join("freeradius.log")).unwrap()
    }

    /// The reply as `radclient` prints it, or `None` for silence.
    fn try_send(&self, offset: u16, secret: &str, attributes: &str) -> Option<String> {
        let (to, kind) =
            (format!("{CORE}:{}", self.port + offset), if offset == 1 { "acct" } else { "auth" });
        let mut command = peer("radclient", &self.folder);
        command.args(["-x", "-r1", "-t3", "-d"]).arg(&self.folder).args([&to, kind, secret]);
        let mut client = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        writeln!(client.stdin.take().unwrap(), "{attributes}").unwrap();
        let output = client.wait_with_output().unwrap();
        let printed = String::from_utf8_lossy(&output.stdout);
        assert!(printed.contains("Sent "), "{printed}{}", String::from_utf8_lossy(&output.stderr));
        printed.split_once("Received ").map(|it| it.1.into())
    }

    /// Tries again after silence, as a router does.
    #[track_caller]
    fn send(&self, offset: u16, attributes: &str) -> String {
        let reply = (0..10).find_map(|_| self.try_send(offset, SECRET, attributes));
        reply.unwrap_or_else(|| panic!("no reply to {attributes}: {}", self.log()))
    }

    #[track_caller]
    fn accepts(&self, offset: u16, attributes: &str) -> String {
        let reply = self.send(offset, &format!("{SIGNED}, {attributes}"));
        assert!(reply.starts_with("Access-Accept"), "{attributes}: {reply}{}", self.log());
        assert!(reply.lines().nth(1).unwrap().contains("Message-Authenticator"), "{reply}");
        reply
    }

    #[track_caller]
    fn rejects(&self, offset: u16, attributes: &str) {
        let reply = self.send(offset, &format!("{SIGNED}, {attributes}"));
        assert!(
            reply.starts_with("Access-Reject") && reply.contains("Message-Authenticator"),
            "{attributes}: {reply}"
        );
        assert!(!reply.contains("Mikrotik") && !reply.contains("Class"), "{reply}");
    }
}

impl Drop for FreeRadius {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

/// `radclient` unescapes quoted text, but sends exactly these bytes.
fn hex(text: &str) -> String {
    format!("0x{}", String::from_iter(text.bytes().map(|it| format!("{it:02x}"))))
}

const ANN: &str = "User-Name = ann, User-Password = ann-password";

#[test]
#[ignore = "needs FreeRADIUS"]
fn a_subscriber_connects_is_cut_off_and_is_back_after_a_renewal() {
    let isp = Isp::new();
    let (router, radius) = (Router::of(&isp), FreeRadius::start(&isp));
    isp.change("subscribers/ann", json!({ "bind_mac": true, "fixed_address": "100.64.0.9" }));
    let ann = format!("{ANN}, Calling-Station-Id = 00:00:5E:00:53:01");
    radius.rejects(0, "User-Name = ann, User-Password = a-guess, Calling-Station-Id = other");
    isp.page_comes_to_show("ann", "The password was wrong.");
    let reply = radius.accepts(0, &ann);
    for wanted in [
        "Mikrotik-Rate-Limit = \"5000k/20000k\"",
        "Session-Timeout = ",
        "Acct-Interim-Interval = 300",
        "Framed-IP-Address = 100.64.0.9",
    ] {
        assert!(reply.contains(wanted), "{reply}");
    }
    isp.page_comes_to_show("ann", "Only 00:00:5E:00:53:01");

    let class = reply.lines().find(|line| line.contains("Class = ")).unwrap();
    router.open("ann", "s1");
    let record = format!("User-Name = ann, Acct-Session-Id = s1, {class}, Acct-Status-Type =");
    radius.send(1, &format!("{record} Start"));
    radius.send(
        1,
        &format!("{record} Interim-Update, Acct-Output-Gigawords = 1, Acct-Output-Octets = 7"),
    );
    assert_eq!(
        isp.root.read("/api/v1/connections")["items"][0]["download_bytes"],
        (1_u64 << 32) + 7
    );
    assert!(router.has("s1"));

    isp.change("subscribers/ann", json!({ "paid_until": day(-1) }));
    router.comes_to_drop("s1");
    radius.rejects(0, &ann);
    isp.pay("subscribers/ann/renew", json!({}));
    radius.accepts(0, &ann);
}

#[test]
#[ignore = "needs FreeRADIUS"]
fn every_method_works_and_no_text_is_expanded() {
    let isp = Isp::new();
    let radius = FreeRadius::start(&isp);
    for (user, password) in [
        ("50%{User-Name}", "50%off%{User-Name}"),
        ("dom\\new", "a\\n\\\\b"),
        ("zoë 李@x", "pässwörd"),
        ("hex", "0x6162"),
    ] {
        isp.subscriber(user, "Acme", password);
        // Attributes 1 and 2 are User-Name and User-Password.
        // `radclient` unescapes a User-Password even when it is given as bytes.
        let (user, escaped, password) =
            (hex(user), hex(&password.replace('\\', "\\\\")), hex(password));
        radius.accepts(0, &format!("Attr-1 = {user}, Attr-2 = {escaped}"));
        radius.accepts(0, &format!("Attr-1 = {user}, CHAP-Password = {password}"));
        radius.rejects(0, &format!("Attr-1 = {user}, Attr-2 = {escaped}78"));
    }
    isp.change("nas/core", json!({ "expired_pool": "%{User-Name}\\n" }));
    isp.change("subscribers/ann", json!({ "paid_until": day(-1) }));
    assert!(radius.accepts(0, ANN).contains(r#"Framed-Pool = "%{User-Name}\\n""#));

    // The example of RFC 2759.
    isp.subscriber("User", "Acme", "clientPass");
    let version_2 = "User-Name = User, MS-CHAP-Challenge = 0x5B5D7C7D7B3F2F3E3C2C602132262628, \
        MS-CHAP2-Response = 0x010021402324255E262A28295F2B3A337C7E0000000000000000\
        82309ECD8D708B5EA08FAA3981CD83544233114A3D85D6DF";
    assert!(radius.accepts(0, version_2).contains("MS-CHAP2-Success"));
    isp.change("subscribers/User", json!({ "network_password": "another" }));
    radius.rejects(0, version_2);
    for kind in ["accel-ppp", "cisco", "juniper", "generic"] {
        isp.change("nas/core", json!({ "kind": kind }));
        assert!(
            radius.accepts(0, "User-Name = User, User-Password = another").contains("20000"),
            "{kind}"
        );
    }
}

#[test]
#[ignore = "needs FreeRADIUS"]
fn a_technician_is_full_read_or_refused_on_routers_added_while_it_runs() {
    let isp = Isp::new();
    let radius = FreeRadius::start(&isp);
    let password = isp.ok(&["user", "router-password", "tess"]);
    let tess = |number: u8, method: &str| {
        format!(
            "Packet-Src-IP-Address = 127.0.0.{number}, User-Name = tess, {method} = {}",
            password.trim()
        )
    };
    for (number, source) in [(2, "north"), (3, "south"), (4, "west")] {
        let mut router = nas(source, &format!("127.0.0.{number}"), "mikrotik");
        router["source"] = source.into();
        isp.root.post("/api/v1/nas", router).expect(201);
    }
    assert!(radius.accepts(2, &tess(2, "MS-CHAP-Password")).contains("Mikrotik-Group = \"full\""));
    assert!(radius.accepts(2, &tess(3, "User-Password")).contains("Mikrotik-Group = \"read\""));
    radius.rejects(2, &tess(4, "User-Password"));
    radius.rejects(0, &tess(2, "User-Password"));
    radius.rejects(2, &format!("{}x", tess(2, "User-Password")));
    radius.rejects(2, &format!("Packet-Src-IP-Address = 127.0.0.2, {ANN}"));
    radius.rejects(0, &format!("{ANN}, Service-Type = Login-User"));
    for entry in
        ["\"level\":\"full\"", "\"level\":\"read\"", "nas.login_read on west", "password was wrong"]
    {
        eventually(entry, || isp.root.get("/api/v1/audit").html.contains(entry).then_some(()));
    }
}

#[test]
#[ignore = "needs FreeRADIUS"]
fn a_routers_secret_and_its_switch_are_obeyed() {
    let isp = Isp::new();
    let radius = FreeRadius::start(&isp);
    let secret = "%{a}$ENV{HOME}${x}`#;,";
    let old = json!({ "name": "old", "address": "127.0.0.2", "kind": "generic", "secret": secret, "require_message_authenticator": false });
    isp.root.post("/api/v1/nas", old).expect(201);
    let reply = (0..5).find_map(|_| {
        radius.try_send(0, secret, &format!("Packet-Src-IP-Address = 127.0.0.2, {ANN}"))
    });
    assert!(reply.is_some_and(|it| it.starts_with("Access-Accept")), "{}", radius.log());
    assert_eq!(radius.try_send(0, SECRET, ANN), None);
    assert_eq!(
        radius.try_send(0, SECRET, &format!("Packet-Src-IP-Address = 127.0.0.9, {SIGNED}, {ANN}")),
        None
    );
}

#[test]
#[ignore = "needs FreeRADIUS"]
fn it_stays_silent_without_its_token_its_database_or_the_panel() {
    let isp = Isp::new();
    let radius = FreeRadius::start(&isp);
    let is_silent = || {
        assert_eq!(radius.try_send(0, SECRET, &format!("{SIGNED}, {ANN}")), None);
        assert_eq!(
            radius.try_send(
                1,
                SECRET,
                "User-Name = ann, Acct-Status-Type = Start, Acct-Session-Id = 1"
            ),
            None
        );
    };
    radius.accepts(0, ANN);
    isp.sql("ALTER TABLE panel RENAME TO away");
    is_silent();
    isp.sql("ALTER TABLE away RENAME TO panel");
    radius.accepts(0, ANN);

    isp.apply(
        "users = [{ username = 'second', type = 'root' }, { username = 'olga', active = false }]",
    );
    is_silent();
    isp.apply("users = [{ username = 'olga', active = true }]");
    radius.accepts(0, ANN);
    let _folder_stays = isp.install.clone();
    drop(isp);
    is_silent();
    assert!(!radius.log().contains("ann-password"));
}
