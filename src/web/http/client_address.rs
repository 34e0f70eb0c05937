//! The one place that decides which address a request came from.

use std::net::{IpAddr, SocketAddr};

use actix_web::HttpRequest;

use crate::domain::IpList;

pub fn of(request: &HttpRequest, trusted: &IpList) -> Option<IpAddr> {
    let lines = request.headers().get_all("x-forwarded-for");
    let forwarded: Vec<_> = lines.map(|line| String::from_utf8_lossy(line.as_bytes())).collect();
    resolve(request.peer_addr()?.ip(), &forwarded.join(","), trusted)
}

/// Walks `X-Forwarded-For` from the right while each hop is trusted; anything further left could be
/// forged by the client. An unparsable hop gives `None` instead of the proxy's address.
fn resolve(peer: IpAddr, forwarded: &str, trusted: &IpList) -> Option<IpAddr> {
    let mut address = peer;
    for hop in forwarded.rsplit(',').map(str::trim).filter(|hop| !hop.is_empty()) {
        if !trusted.contains(address) {
            break;
        }
        address = parse(hop)?;
    }
    Some(address.to_canonical())
}

/// Parses one hop, ignoring the ports, brackets, quotes and zones that proxies add.
fn parse(hop: &str) -> Option<IpAddr> {
    let hop = hop.trim_matches('"');
    let bare = hop.strip_prefix('[').and_then(|rest| rest.split(']').next()).unwrap_or(hop);
    let bare = bare.split('%').next()?;
    bare.parse().ok().or_else(|| bare.parse::<SocketAddr>().ok().map(|it| it.ip()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn client(peer: &str, forwarded: &str) -> Option<String> {
        let trusted = IpList::parse("127.0.0.0/8").unwrap();
        resolve(peer.parse().unwrap(), forwarded, &trusted).map(|address| address.to_string())
    }

    #[test]
    fn only_trusted_proxies_are_believed() {
        assert_eq!(client("192.0.2.1", "198.51.100.7").unwrap(), "192.0.2.1");
        assert_eq!(
            client("127.0.0.1", "203.0.113.9, 198.51.100.7, 127.0.0.2").unwrap(),
            "198.51.100.7"
        );
        assert_eq!(client("::ffff:127.0.0.1", "").unwrap(), "127.0.0.1");
    }

    #[test]
    fn every_spelling_of_a_hop_is_read() {
        for hop in [
            "192.0.2.1",
            "192.0.2.1:4711",
            "::ffff:192.0.2.1",
            "[::ffff:192.0.2.1]:80",
            "\"192.0.2.1\"",
        ] {
            assert_eq!(client("127.0.0.1", hop).unwrap(), "192.0.2.1", "{hop}");
        }
        for hop in ["2001:db8::1", "[2001:DB8::1]", "[2001:db8::1%eth0]:443"] {
            assert_eq!(client("127.0.0.1", hop).unwrap(), "2001:db8::1", "{hop}");
        }
    }

    #[test]
    fn a_garbled_hop_is_nobody() {
        assert_eq!(client("127.0.0.1", "192.0.2.1, unknown"), None);
    }
}
