//! Lists of IP addresses and CIDR ranges.

use std::net::IpAddr;

use ipnet::{IpNet, Ipv4Net};

use super::Parsed;
use super::text::quoted;

const MOST_ENTRIES: usize = 256;

/// IPv4 and IPv6 addresses and ranges. An IPv4-mapped IPv6 address counts as IPv4.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct IpList(Vec<IpNet>);

impl IpList {
    pub fn parse(typed: &str) -> Parsed<Self> {
        entries(typed).map(parse_range).collect::<Parsed<_>>().map(Self)
    }

    /// Parses user input, limiting the number of entries. Stored lists use `parse`, with no limit.
    pub fn parse_limited(typed: &str) -> Parsed<Self> {
        if entries(typed).nth(MOST_ENTRIES).is_some() {
            return Err(format!("List at most {MOST_ENTRIES} addresses or ranges."));
        }
        Self::parse(typed)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn contains(&self, address: IpAddr) -> bool {
        self.0.iter().any(|range| range.contains(&address.to_canonical()))
    }

    pub fn entries(&self) -> Vec<String> {
        let write = |range: &IpNet| match range.prefix_len() == range.max_prefix_len() {
            true => range.addr().to_string(),
            false => range.to_string(),
        };
        self.0.iter().map(write).collect()
    }
}

fn entries(typed: &str) -> impl Iterator<Item = &str> {
    typed.split(|c: char| c == ',' || c == ';' || c.is_whitespace()).filter(|it| !it.is_empty())
}

fn parse_range(entry: &str) -> Parsed<IpNet> {
    let range =
        entry.parse().or_else(|_| entry.parse::<IpAddr>().map(IpNet::from)).map_err(|_| {
            format!("{} is not an address or a range, such as 192.0.2.0/24.", quoted(entry))
        })?;
    if let IpNet::V6(six) = range
        && let Some(four) = six.addr().to_ipv4_mapped()
        && six.prefix_len() >= 96
    {
        return Ok(Ipv4Net::new_assert(four, six.prefix_len() - 96).into());
    }
    Ok(range)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn admits(list: &str, address: &str) -> bool {
        IpList::parse(list).unwrap().contains(address.parse().unwrap())
    }

    #[test]
    fn a_mapped_address_is_ipv4_on_either_side() {
        assert!(admits("127.0.0.0/8", "::ffff:127.0.0.1"));
        assert!(admits("::ffff:192.0.2.0/120", "192.0.2.9"));
        assert!(!admits("127.0.0.0/8", "::1"));
        assert!(admits("127.0.0.0/8,\n ::1", "::1"));
    }

    #[test]
    fn a_bad_entry_is_named() {
        assert!(IpList::parse("192.0.2.1, 192.0.2.0/33").unwrap_err().contains("192.0.2.0/33"));
    }
}
