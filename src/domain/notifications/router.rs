//! Validates the addresses and ports that the WAN check may probe.

use std::net::IpAddr;

use crate::domain::ip_list::IpList;
use crate::domain::text::quoted;
use crate::domain::{Parsed, digits};

/// Kept low so that the check cannot be used as a port scanner.
const MOST_PORTS: usize = 5;

/// Accepts only an IP address, because a host name could later resolve to a different one.
pub fn address(typed: &str, allowed: &IpList) -> Parsed<IpAddr> {
    let address: IpAddr =
        typed.trim().parse().map_err(|_| format!("{} is not an IP address.", quoted(typed)))?;
    let address = address.to_canonical();
    let is_broadcast = address == IpAddr::from([255; 4]);
    if address.is_unspecified() || address.is_multicast() || is_broadcast {
        return Err(format!("{address} is not the address of one machine."));
    }
    if !allowed.contains(address) {
        return Err(format!("{address} is outside the ranges that an operator has listed."));
    }
    Ok(address)
}

pub fn ports(typed: &str) -> Parsed<Vec<u16>> {
    let port = |word: &str| {
        let port = digits::number(word).filter(|&port| port > 0);
        port.ok_or_else(|| format!("{} is not a port from 1 to 65535.", quoted(word)))
    };
    let words = typed.split([',', ' ']).filter(|word| !word.is_empty());
    let mut ports: Vec<u16> = words.map(port).collect::<Parsed<_>>()?;
    ports.sort_unstable();
    ports.dedup();
    if ports.len() > MOST_PORTS {
        return Err(format!("Enter at most {MOST_PORTS} ports."));
    }
    Ok(ports)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_single_machines_in_listed_ranges_are_probed() {
        assert!(address("192.0.2.1", &IpList::default()).is_err());
        let listed = IpList::parse("192.0.2.0/24").unwrap();
        assert_eq!(address("::ffff:192.0.2.1", &listed).unwrap().to_string(), "192.0.2.1");
        assert!(address("198.51.100.1", &listed).is_err());
        let everything = IpList::parse("0.0.0.0/0, ::/0").unwrap();
        for bad in ["0.0.0.0", "::", "224.0.0.1", "255.255.255.255", "router.example"] {
            assert!(address(bad, &everything).is_err(), "{bad}");
        }
    }

    #[test]
    fn ports_are_few_and_real() {
        assert_eq!(ports("443, 22 22").unwrap(), [22, 443]);
        assert!(["0", "65536", "1-9", "1 2 3 4 5 6"].iter().all(|bad| ports(bad).is_err()));
    }
}
