//! Validates push endpoints, which users supply and the panel connects to (an SSRF risk).

use std::net::IpAddr;
use std::sync::LazyLock;

use url::{Host, Url};

use crate::domain::Parsed;
use crate::domain::ip_list::IpList;

/// IPv4's special-purpose ranges, and those inside IPv6's global range, including the prefixes
/// that tunnel to IPv4.
#[expect(clippy::expect_used, reason = "the ranges are constants")]
static NOT_PUBLIC: LazyLock<IpList> = LazyLock::new(|| {
    let ranges = "0.0.0.0/8 10.0.0.0/8 100.64.0.0/10 127.0.0.0/8 169.254.0.0/16 172.16.0.0/12 \
        192.0.0.0/24 192.0.2.0/24 192.88.99.0/24 192.168.0.0/16 198.18.0.0/15 198.51.100.0/24 \
        203.0.113.0/24 224.0.0.0/3 2001::/23 2001:db8::/32 2002::/16 3fff::/20";
    IpList::parse(ranges).expect("ranges that parse")
});

pub fn check_address(address: IpAddr, allowed: &IpList) -> Parsed<()> {
    let is_global = match address.to_canonical() {
        IpAddr::V4(_) => true,
        IpAddr::V6(six) => six.segments()[0] >> 13 == 1,
    };
    if (is_global && !NOT_PUBLIC.contains(address)) || allowed.contains(address) {
        return Ok(());
    }
    Err("The endpoint is at an internal address, which no operator has allowed.".into())
}

/// A host name is not resolved here. Its addresses are checked each time a message is sent.
pub fn parse(typed: &str, allowed: &IpList) -> Parsed<Url> {
    let url = Url::parse(typed).ok().filter(|_| typed.len() <= 2000);
    let url = url.filter(|url| url.username().is_empty() && url.password().is_none());
    let url = url.ok_or("The endpoint is not a plain URL.")?;
    let address = match url.host() {
        Some(Host::Ipv4(address)) => Some(IpAddr::from(address)),
        Some(Host::Ipv6(address)) => Some(address.into()),
        _ => None,
    };
    address.map_or(Ok(()), |address| check_address(address, allowed))?;
    match url.scheme() {
        "https" => Ok(url),
        // A loopback address gets this far only if an operator has allowed it.
        "http" if address.is_some_and(|it| it.is_loopback()) => Ok(url),
        _ => Err("The endpoint must be an https URL.".into()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn internal_addresses_are_refused_however_they_are_spelt() {
        let hosts = "127.0.0.1 2130706433 0x7f.1 0.0.0.0 10.1.2.3 100.64.0.1 169.254.0.1 \
            172.31.0.1 192.168.1.1 255.255.255.255 [::1] [::] [::ffff:10.0.0.1] [fd00::1] \
            [fe80::1] [64:ff9b::a00:1] [2002:a00:1::] [ff02::1]";
        for host in hosts.split_whitespace() {
            assert!(parse(&format!("https://{host}/x"), &IpList::default()).is_err(), "{host}");
        }
        for host in ["push.example.com", "1.2.3.4", "[2600::1]"] {
            assert!(parse(&format!("https://{host}/x"), &IpList::default()).is_ok(), "{host}");
        }
    }

    #[test]
    fn plain_http_needs_a_listed_loopback_address() {
        let allowed = IpList::parse("127.0.0.1, 10.0.0.0/8").unwrap();
        assert!(parse("http://127.0.0.1:9/x", &allowed).is_ok());
        assert!(parse("https://10.0.0.1/x", &allowed).is_ok());
        for bad in ["http://10.0.0.1", "http://127.0.0.2", "http://a.example", "file:///x"] {
            assert!(parse(bad, &allowed).is_err(), "{bad}");
        }
    }
}
