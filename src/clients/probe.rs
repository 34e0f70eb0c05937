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

pub fn accepts(address: IpAddr, port: u16) -> bool {
    TcpStream::connect_timeout(&SocketAddr::new(address, port), TIMEOUT).is_ok()
}

/// Returns whether the address replied, or `None` if ICMP is not permitted.
pub fn ping(address: IpAddr) -> Option<bool> {
    icmp_socket(address).ok().map(|socket| echo(socket, address).is_ok())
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
