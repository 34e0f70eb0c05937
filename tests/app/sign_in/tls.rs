//! Each client of another service, over TLS with a private authority.

use std::process::Command;

use serde_json::json;

use super::cast::*;
use super::peers::{Mailbox, Peer, Provider};
use crate::notifications::mock::{Answer, Mock};
use crate::support::{Install, Page, Server};

#[test]
#[ignore = "needs openssl, and the services in tests/peers"]
fn a_private_authority_is_trusted_once_it_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/peers/make-certificates");
    assert!(Command::new(script).arg(folder.path()).status().unwrap().success());
    let tls = folder.path().to_str().unwrap();

    for is_named in [false, true] {
        let mut install = Install::with("users = [{ username = 'root', type = 'root' }]");
        install.env.extend(is_named.then(|| ("SSL_CERT_FILE".into(), format!("{tls}/ca.crt"))));
        let server = Server::start(install, &[]);
        let root = server.sign_in("root");
        let expect = |page: Page| match is_named {
            true => page.expect(303),
            false => page.expect(503).shows("UnknownIssuer"),
        };
        let test = |section: &str, button| {
            root.open(&format!("/settings/{section}")).click("Test").form(button)
        };

        let _provider = Provider::with(&server, &json!({ "tls": tls }));
        expect(test("sso", "Ask the provider").submit());

        for security in ["starttls", "tls"] {
            let _mailbox = Mailbox::with(&server, &json!({ "tls": tls, "security": security }));
            expect(test("email", "Send a test message").set("to", "root@example.com").submit());
        }

        let apprise = Mock::http(Answer::Status(200, "{}"));
        let (_front, port) = Peer::start("tls-front.mjs", &[tls, &apprise.port.to_string()]);
        set(&server, "notifications.apprise_url", &format!("https://127.0.0.1:{port}"));
        expect(root.post("/settings/notifications/test", &[]));
        assert_eq!(apprise.requests().len(), usize::from(is_named));
    }
}
