//! Stands between a panel and its PostgreSQL, and fails as a server that restarts does.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::thread;

use crate::support::Install;

/// A transaction that holds one of these words is cut off at its commit.
pub const BEFORE_COMMIT: &str = "cut before the commit";
pub const AFTER_COMMIT: &str = "cut after the commit";

pub struct Relay {
    /// The database's URL, by way of the relay.
    pub url: String,
    /// None while it is down.
    open: Arc<Mutex<Option<Vec<TcpStream>>>>,
}

impl Relay {
    pub fn to(install: &Install) -> Self {
        let mut url = url::Url::parse(&install.database).unwrap();
        let server = format!("{}:{}", url.host_str().unwrap(), url.port().unwrap_or(5432));
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        url.set_host(Some("127.0.0.1")).unwrap();
        url.set_port(Some(listener.local_addr().unwrap().port())).unwrap();
        let relay = Self { url: url.into(), open: Arc::new(Mutex::new(Some(Vec::new()))) };
        let open = relay.open.clone();
        thread::spawn(move || {
            for panel in listener.incoming().flatten() {
                if let Some(open) = open.lock().unwrap().as_mut() {
                    open.push(panel.try_clone().unwrap());
                    join(panel, TcpStream::connect(&server).unwrap());
                }
            }
        });
        relay
    }

    pub fn go_down(&self) {
        let open = self.open.lock().unwrap().take();
        open.iter().flatten().for_each(|stream| drop(stream.shutdown(Shutdown::Both)));
    }

    pub fn come_back(&self) {
        self.open.lock().unwrap().get_or_insert_default();
    }
}

fn join(panel: TcpStream, server: TcpStream) {
    let loses_answer = Arc::new(AtomicBool::new(false));
    let (lost, mut cut) = (loses_answer.clone(), None);
    pump(&server, &panel, move |_| !lost.load(Ordering::SeqCst));
    pump(&panel, &server, move |message| {
        cut = [BEFORE_COMMIT, AFTER_COMMIT].into_iter().find(|it| message.contains(it)).or(cut);
        let cut_now = cut.filter(|_| message.contains("COMMIT\0"));
        loses_answer.store(cut_now.is_some(), Ordering::SeqCst);
        cut_now != Some(BEFORE_COMMIT)
    });
}

/// Closes both ends at the first message that does not pass.
fn pump(from: &TcpStream, to: &TcpStream, mut passes: impl FnMut(&str) -> bool + Send + 'static) {
    let (mut from, mut to) = (from.try_clone().unwrap(), to.try_clone().unwrap());
    to.set_nodelay(true).unwrap();
    thread::spawn(move || {
        let mut buffer = vec![0; 1 << 16];
        while let Ok(length @ 1..) = from.read(&mut buffer)
            && passes(&String::from_utf8_lossy(&buffer[..length]))
            && to.write_all(&buffer[..length]).is_ok()
        {}
        let _ = [from, to].map(|end| end.shutdown(Shutdown::Both));
    });
}
