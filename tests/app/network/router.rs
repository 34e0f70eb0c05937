//! A stand-in for a router's Disconnect port. Like a real one, it ignores a packet that is not
//! signed with its secret, and knows only the sessions that it has.

use std::net::UdpSocket;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use hmac::{Hmac, KeyInit, Mac};
use md5::{Digest, Md5};
use serde_json::json;

use super::{Isp, SECRET, eventually};

pub struct Router {
    /// The user name and id of each session.
    sessions: Arc<Mutex<Vec<[String; 2]>>>,
}

impl Router {
    /// Becomes the Disconnect port of the NAS `core`.
    pub fn of(isp: &Isp) -> Self {
        let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
        socket.set_read_timeout(Some(Duration::from_millis(200))).unwrap();
        isp.ok(&["settings", "set", "network.nas_ranges", "127.0.0.0/8"]);
        isp.change("nas/core", json!({ "disconnect_port": socket.local_addr().unwrap().port() }));
        let sessions = Arc::<Mutex<Vec<[String; 2]>>>::default();
        let (shared, mut packet) = (Arc::downgrade(&sessions), [0; 4096]);
        std::thread::spawn(move || {
            while let Some(sessions) = shared.upgrade() {
                if let Ok((length, sender)) = socket.recv_from(&mut packet)
                    && let Some(reply) = answer(&packet[..length], &mut sessions.lock().unwrap())
                {
                    socket.send_to(&reply, sender).unwrap();
                }
            }
        });
        Self { sessions }
    }

    pub fn open(&self, name: &str, session: &str) {
        self.sessions.lock().unwrap().push([name.into(), session.into()]);
    }

    pub fn has(&self, session: &str) -> bool {
        self.sessions.lock().unwrap().iter().any(|it| it[1] == session)
    }

    #[track_caller]
    pub fn comes_to_drop(&self, session: &str) {
        eventually(&format!("a Disconnect of {session}"), || (!self.has(session)).then_some(()));
    }
}

fn answer(packet: &[u8], sessions: &mut Vec<[String; 2]>) -> Option<Vec<u8>> {
    let mut zeroed = packet.to_vec();
    zeroed[4..20].fill(0);
    let is_whole =
        packet[0] == 40 && usize::from(u16::from_be_bytes([packet[2], packet[3]])) == packet.len();
    if !is_whole || Md5::digest([&zeroed, SECRET.as_bytes()].concat())[..] != packet[4..20] {
        return None;
    }
    let (mut at, mut named, mut signature) = (20, [String::new(), String::new()], Vec::new());
    while at < packet.len() {
        let value = at + 2..at + usize::from(packet[at + 1]);
        match packet[at] {
            1 => named[0] = String::from_utf8_lossy(&packet[value.clone()]).into(),
            44 => named[1] = String::from_utf8_lossy(&packet[value.clone()]).into(),
            80 => {
                signature = packet[value.clone()].into();
                zeroed[value.clone()].fill(0);
            }
            _ => {}
        }
        at = value.end;
    }
    Hmac::<Md5>::new_from_slice(SECRET.as_bytes())
        .unwrap()
        .chain_update(&zeroed)
        .verify_slice(&signature)
        .ok()?;
    let (code, attributes): (u8, &[u8]) = match sessions.extract_if(.., |it| *it == named).count() {
        0 => (42, &[101, 6, 0, 0, 1, 247]),
        _ => (41, &[]),
    };
    let header = [code, packet[1], 0, 20 + attributes.len() as u8];
    let signed = Md5::digest([&header, &packet[4..20], attributes, SECRET.as_bytes()].concat());
    Some([&header, &signed[..], attributes].concat())
}
