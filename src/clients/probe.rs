//! ICMP echo and TCP connections. The caller has checked that the address may be probed.

use std::io;
use std::io::Read;
use std::net::{IpAddr, Ipv4Addr, SocketAddr, TcpStream};
use std::time::{Duration, Instant};

use socket2::{Domain, Protocol, Socket, Type};

use crate::domain::secret::random_bytes;

const TIMEOUT: Duration = Duration::from_secs(2);

/// Whether this process is allowed to open an ICMP socket. Sends nothing.
pub fn may_ping() -> bool {
    icmp_socket(Ipv4Addr::LOCALHOST.into()).is_ok()
}

/// Whether the port is open. An error is this machine's own, and says nothing about the router.
pub fn accepts(address: IpAddr, port: u16) -> io::Result<bool> {
    answered(
        TcpStream::connect_timeout(&SocketAddr::new(address, port), TIMEOUT).map(drop),
        address,
    )
}

/// Whether the address replied. An error is this machine's own.
pub fn ping(address: IpAddr) -> io::Result<bool> {
    answered(echo(icmp_socket(address)?, address), address)
}

fn answered(outcome: io::Result<()>, address: IpAddr) -> io::Result<bool> {
    use io::ErrorKind::*;
    let Err(error) = outcome else { return Ok(true) };
    match error.kind() {
        TimedOut | WouldBlock | ConnectionRefused | ConnectionReset | HostUnreachable => Ok(false),
        // A router on the way may have said this, but only if this machine has a route.
        NetworkUnreachable => check_route(address).map(|()| false),
        _ => Err(error),
    }
}

/// Connecting a UDP socket looks up the route, and sends nothing.
fn check_route(address: IpAddr) -> io::Result<()> {
    let target = SocketAddr::new(address, 9);
    Socket::new(Domain::for_address(target), Type::DGRAM, None)?.connect(&target.into())
}

/// Tries a datagram socket (needs `ping_group_range`), then a raw one (needs `CAP_NET_RAW`).
fn icmp_socket(address: IpAddr) -> io::Result<Socket> {
    let (domain, protocol) = match address {
        IpAddr::V4(_) => (Domain::IPV4, Some(Protocol::ICMPV4)),
        IpAddr::V6(_) => (Domain::IPV6, Some(Protocol::ICMPV6)),
    };
    Socket::new(domain, Type::DGRAM, protocol).or_else(|_| Socket::new(domain, Type::RAW, protocol))
}

fn echo(mut socket: Socket, address: IpAddr) -> io::Result<()> {
    let (request, reply) = if address.is_ipv4() { (8, 0) } else { (128, 129) };
    let mark = random_bytes::<16>();
    let mut packet = [&[request, 0, 0, 0, mark[0], mark[1], 0, 1][..], &mark].concat();
    // For IPv6, the kernel overwrites this checksum.
    let sum = checksum(&packet);
    packet[2..4].copy_from_slice(&sum.to_be_bytes());
    socket.connect(&SocketAddr::new(address, 0).into())?;
    socket.send(&packet)?;

    let (deadline, mut buffer) = (Instant::now() + TIMEOUT, [0; 256]);
    loop {
        let left =
            deadline.checked_duration_since(Instant::now()).ok_or(io::ErrorKind::TimedOut)?;
        socket.set_read_timeout(Some(left.max(Duration::from_millis(1))))?;
        let length = socket.read(&mut buffer)?;
        // A raw socket also receives the IP header, replies to other processes, and ICMP errors
        // that quote the request.
        let message = &buffer[length.saturating_sub(packet.len())..length];
        if message.first() == Some(&reply) && message.ends_with(&mark) {
            return Ok(());
        }
    }
}

/// The Internet checksum (RFC 1071). The packet's length must be even.
fn checksum(packet: &[u8]) -> u16 {
    let words = packet.as_chunks::<2>().0.iter().map(|&pair| u16::from_be_bytes(pair));
    !words.fold(0, |sum: u16, word| {
        let (sum, carried) = sum.overflowing_add(word);
        sum + u16::from(carried)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_the_far_end_did_counts_as_a_miss() {
        let of = |error: io::Error| answered(Err(error), Ipv4Addr::LOCALHOST.into()).ok();
        for kind in [
            io::ErrorKind::TimedOut,
            io::ErrorKind::ConnectionRefused,
            io::ErrorKind::NetworkUnreachable,
        ] {
            assert_eq!(of(kind.into()), Some(false), "{kind}");
        }
        let too_many_open_files = io::Error::from_raw_os_error(24);
        for error in [
            too_many_open_files,
            io::ErrorKind::AddrNotAvailable.into(),
            io::ErrorKind::PermissionDenied.into(),
        ] {
            assert_eq!(of(error), None);
        }
    }
}
