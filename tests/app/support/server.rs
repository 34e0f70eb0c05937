//! The panel, running on a loopback port of its own.

use std::collections::HashSet;
use std::fs::File;
use std::ops::Deref;
use std::path::PathBuf;
use std::process::Child;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::{Browser, Install, PASSWORD, password};

pub struct Server {
    pub install: Arc<Install>,
    pub url: String,
    pub process: Child,
    output: PathBuf,
    has_password: Mutex<HashSet<String>>,
}

impl Server {
    /// On a fresh database with this policy.
    pub fn with(policy: &str) -> Self {
        Self::start(Install::with(policy), &[])
    }

    /// Pass another server's `install.clone()` for a restart, or for a second node.
    pub fn start(install: impl Into<Arc<Install>>, flags: &[&str]) -> Self {
        let install: Arc<Install> = install.into();
        let output =
            install.folder.path().join(format!("server-{}.log", getrandom::u64().unwrap()));
        let log = File::create(&output).unwrap();
        let mut command = install.command(&[&["serve"], flags].concat());
        command.env("PORTREEVE_LISTEN", "127.0.0.1:0").stdout(log.try_clone().unwrap()).stderr(log);
        let process = command.spawn().unwrap();
        let mut server =
            Self { install, url: String::new(), process, output, has_password: Mutex::default() };
        for _ in 0..6000 {
            let log = server.log();
            if let Some((url, _)) =
                log.split_once("Listening on ").and_then(|(_, rest)| rest.split_once('\n'))
            {
                server.url = url.into();
                return server;
            }
            assert!(
                server.process.try_wait().unwrap().is_none(),
                "the server stopped: {}",
                server.log()
            );
            std::thread::sleep(Duration::from_millis(10));
        }
        panic!("the server did not start: {}", server.log());
    }

    /// All that it has printed, on either stream.
    pub fn log(&self) -> String {
        std::fs::read_to_string(&self.output).unwrap()
    }

    pub fn visitor(&self) -> Browser {
        Browser::new(&self.url)
    }

    /// The first time, this also sets the account's password, which ends its earlier sessions.
    #[track_caller]
    pub fn sign_in(&self, name: &str) -> Browser {
        if self.has_password.lock().unwrap().insert(name.into()) {
            password::set_quickly(self, name);
        }
        let browser = self.visitor();
        browser.log_in(name, PASSWORD).expect(303);
        browser
    }
}

impl Deref for Server {
    type Target = Install;

    fn deref(&self) -> &Install {
        &self.install
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
