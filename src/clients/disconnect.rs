//! Sends an RFC 5176 Disconnect-Request to a NAS.

use std::io::ErrorKind;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, UdpSocket};
use std::time::{Duration, Instant};

use hmac::{Hmac, KeyInit, Mac};
use md5::{Digest, Md5};
use subtle::ConstantTimeEq;

use crate::domain::secret;

const DISCONNECT_REQUEST: u8 = 40;
const DISCONNECT_ACK: u8 = 41;
const DISCONNECT_NAK: u8 = 42;

const USER_NAME: u8 = 1;
const FRAMED_IP_ADDRESS: u8 = 8;
const ACCT_SESSION_ID: u8 = 44;
const MESSAGE_AUTHENTICATOR: u8 = 80;
const ERROR_CAUSE: u8 = 101;

const TRANSMISSIONS: u32 = 3;
const WAIT_FOR_EACH: Duration = Duration::from_secs(1);

/// The session to end, named exactly as the NAS's accounting named it.
pub struct Request<'a> {
    pub user_name: &'a [u8],
    pub session_id: &'a [u8],
    pub address: Option<Ipv4Addr>,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Answer {
    Ended,
    NoSuchSession,
}

impl Request<'_> {
    pub fn send(&self, to: SocketAddr, secret: &[u8]) -> Result<Answer, String> {
        let [identifier] = secret::random_bytes();
        let packet = self.packet(identifier, secret).ok_or("The session's name is too long.")?;
        match exchange(to, &packet, secret) {
            Ok(Some(answer)) => answer,
            Ok(None) => {
                Err("The router did not answer. Check its Disconnect port and secret.".into())
            }
            Err(error) if error.kind() == ErrorKind::ConnectionRefused => {
                Err("The router did not answer: its Disconnect port is closed.".into())
            }
            Err(error) => Err(format!("The router could not be reached: {error}")),
        }
    }

    fn packet(&self, identifier: u8, secret: &[u8]) -> Option<Vec<u8>> {
        let address = self.address.map(|it| it.octets());
        let attributes = [
            (MESSAGE_AUTHENTICATOR, &[0; 16][..]),
            (USER_NAME, self.user_name),
            (ACCT_SESSION_ID, self.session_id),
        ];
        let mut packet = vec![0; 20];
        for (kind, value) in
            attributes.into_iter().chain(address.iter().map(|it| (FRAMED_IP_ADDRESS, &it[..])))
        {
            packet.extend([kind, u8::try_from(value.len() + 2).ok()?]);
            packet.extend(value);
        }
        let [high, low] = u16::try_from(packet.len()).ok()?.to_be_bytes();
        packet[..4].copy_from_slice(&[DISCONNECT_REQUEST, identifier, high, low]);
        let signature = Hmac::<Md5>::new_from_slice(secret).ok()?.chain_update(&packet).finalize();
        packet[22..38].copy_from_slice(&signature.into_bytes());
        let authenticator = Md5::new().chain_update(&packet).chain_update(secret).finalize();
        packet[4..20].copy_from_slice(&authenticator);
        Some(packet)
    }
}

/// Returns `None` if no genuine reply arrives.
fn exchange(
    to: SocketAddr,
    packet: &[u8],
    secret: &[u8],
) -> std::io::Result<Option<Result<Answer, String>>> {
    let any: IpAddr =
        if to.is_ipv4() { Ipv4Addr::UNSPECIFIED.into() } else { Ipv6Addr::UNSPECIFIED.into() };
    let (socket, mut reply) = (UdpSocket::bind((any, 0))?, [0; 4096]);
    socket.connect(to)?;
    for _ in 0..TRANSMISSIONS {
        socket.send(packet)?;
        let sent = Instant::now();
        while let Some(left) = WAIT_FOR_EACH.checked_sub(sent.elapsed()).filter(|it| !it.is_zero())
        {
            socket.set_read_timeout(Some(left))?;
            match socket.recv(&mut reply).map(|length| read(&reply[..length], packet, secret)) {
                Ok(None) => {}
                Err(error)
                    if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut) => {}
                answered => return answered,
            }
        }
    }
    Ok(None)
}

/// Returns `None` unless the reply answers `request` and was made with the secret.
fn read(reply: &[u8], request: &[u8], secret: &[u8]) -> Option<Result<Answer, String>> {
    let header @ [code, _, high, low] = *reply.first_chunk()?;
    let mut attributes = reply.get(20..usize::from(u16::from_be_bytes([high, low])))?;
    let signed = Md5::digest([&header[..], &request[4..20], attributes, secret].concat());
    if !bool::from(signed[..].ct_eq(&reply[4..20])) {
        return None;
    }
    let mut cause = None;
    while let [kind, length @ 2..=u8::MAX, ..] = *attributes {
        let (attribute, rest) = attributes.split_at_checked(length.into())?;
        if kind == ERROR_CAUSE {
            cause = attribute[2..].try_into().ok().map(u32::from_be_bytes);
        }
        attributes = rest;
    }
    match (code, cause) {
        (DISCONNECT_ACK, _) => Some(Ok(Answer::Ended)),
        (DISCONNECT_NAK, Some(503)) => Some(Ok(Answer::NoSuchSession)),
        (DISCONNECT_NAK, cause) => Some(Err(format!("The router refused: {}.", describe(cause)))),
        _ => None,
    }
}

fn describe(cause: Option<u32>) -> String {
    let Some(cause) = cause else { return "it gave no cause".into() };
    let meaning = match cause {
        401 => "unsupported attribute",
        402 => "missing attribute",
        403 => "meant for another router",
        501 => "not allowed",
        504 => "the session cannot be removed",
        _ => "see RFC 5176",
    };
    format!("cause {cause}, {meaning}")
}

#[cfg(test)]
mod tests {
    use super::*;

    const SECRET: &[u8] = b"loopback-only";

    fn request() -> Vec<u8> {
        Request { user_name: b"ann", session_id: b"live", address: None }.packet(9, SECRET).unwrap()
    }

    fn reply(code: u8, attributes: &[u8], secret: &[u8]) -> Vec<u8> {
        let header = [code, 9, 0, 20 + attributes.len() as u8];
        let signed = Md5::digest([&header[..], &request()[4..20], attributes, secret].concat());
        [&header[..], &signed[..], attributes].concat()
    }

    #[test]
    fn the_packet_is_one_that_freeradius_acknowledged() {
        assert_eq!(
            secret::hex(&request()),
            "280900314daec5f7421f7dccebe7a1c4f9572ee15012d56b2fb54bd29458519f89d649d1d31b\
             0105616e6e2c066c697665"
        );
    }

    #[test]
    fn only_a_whole_reply_made_with_the_secret_counts() {
        let answer = |reply: &[u8]| read(reply, &request(), SECRET);
        assert_eq!(answer(&reply(41, &[], SECRET)), Some(Ok(Answer::Ended)));
        assert_eq!(answer(&reply(41, &[], b"a guess")), None);
        let gone = reply(42, &[101, 6, 0, 0, 1, 247], SECRET);
        assert_eq!(answer(&gone), Some(Ok(Answer::NoSuchSession)));
        assert!((0..gone.len()).all(|length| answer(&gone[..length]).is_none()));
        assert!(answer(&reply(42, &[101, 0], SECRET)).unwrap().is_err());
    }
}
