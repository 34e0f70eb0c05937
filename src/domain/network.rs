//! The values of network access: kinds of router, speeds, addresses and passwords.

use std::net::{IpAddr, Ipv4Addr};

use super::{Parsed, secret, text};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NasKind {
    Mikrotik,
    AccelPpp,
    Cisco,
    Juniper,
    Generic,
}

impl NasKind {
    pub const ALL: [Self; 5] =
        [Self::Mikrotik, Self::AccelPpp, Self::Cisco, Self::Juniper, Self::Generic];

    pub fn parse(typed: &str) -> Parsed<Self> {
        text::one_of("kind", typed, Self::ALL, Self::name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Mikrotik => "mikrotik",
            Self::AccelPpp => "accel-ppp",
            Self::Cisco => "cisco",
            Self::Juniper => "juniper",
            Self::Generic => "generic",
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Mikrotik => "MikroTik",
            Self::AccelPpp => "accel-ppp",
            Self::Cisco => "Cisco",
            Self::Juniper => "Juniper",
            Self::Generic => "Generic",
        }
    }

    /// Whether a reply can tell this kind of router what a technician may do.
    pub fn has_staff_logins(self) -> bool {
        matches!(self, Self::Mikrotik | Self::Cisco | Self::Juniper)
    }
}

/// What a technician may do on a router.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Full,
    Write,
    Read,
}

impl Level {
    /// The highest first.
    pub const ALL: [Self; 3] = [Self::Full, Self::Write, Self::Read];

    pub fn name(self) -> &'static str {
        self.code().trim_start_matches("nas.login_")
    }

    /// The permission that gives it.
    pub fn code(self) -> &'static str {
        match self {
            Self::Full => "nas.login_full",
            Self::Write => "nas.login_write",
            Self::Read => "nas.login_read",
        }
    }
}

/// What a service allows on the network. `None` means no limit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Limits {
    pub download_kbps: Option<i64>,
    pub upload_kbps: Option<i64>,
    pub max_connections: Option<i64>,
}

impl Limits {
    pub fn has_speed(self) -> bool {
        self.download_kbps.or(self.upload_kbps).is_some()
    }

    /// Such as "20 Mbit/s down, 5 Mbit/s up". Empty if neither is limited.
    pub fn speed(self) -> String {
        let side = |kbps: Option<i64>, direction: &str| match kbps? {
            kbps @ ..1000 => Some(format!("{kbps} kbit/s {direction}")),
            kbps => Some(format!("{} Mbit/s {direction}", kbps as f64 / 1000.0)),
        };
        let sides = [side(self.download_kbps, "down"), side(self.upload_kbps, "up")];
        sides.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }
}

/// Formats a count of bytes in decimal units, as providers sell them.
pub fn bytes(count: &i64) -> String {
    let units = ["kB", "MB", "GB", "TB", "PB"].into_iter().zip(1..);
    let scaled = units.map(|(unit, power)| (*count as f64 / 1000_f64.powi(power), unit));
    match scaled.take_while(|&(value, _)| value >= 1.0).last() {
        Some((value, unit)) => format!("{value:.1} {unit}"),
        None => format!("{count} B"),
    }
}

/// Parses the address of one host.
pub fn parse_address(typed: &str) -> Parsed<IpAddr> {
    let is_host = |address: &IpAddr| {
        // RADIUS gives some addresses from 240.0.0.0 up a meaning of their own.
        let is_reserved = matches!(address, IpAddr::V4(four) if four.octets()[0] >= 240);
        !(address.is_unspecified() || address.is_multicast() || is_reserved)
    };
    let address = typed.trim().parse().map(|it: IpAddr| it.to_canonical());
    address.ok().filter(is_host).ok_or_else(|| {
        format!("{} is not the IP address of one host, such as 192.0.2.1.", text::quoted(typed))
    })
}

pub fn parse_fixed_address(typed: &str) -> Parsed<Ipv4Addr> {
    match parse_address(typed)? {
        IpAddr::V4(address) if !address.is_loopback() => Ok(address),
        _ => Err("Enter an IPv4 address that a router can hand out.".into()),
    }
}

/// Checks a subscriber's network password. It is kept exactly as typed, and no error repeats it.
pub fn check_password(typed: &str) -> Parsed<()> {
    if typed.len() > 128 {
        return Err("Use at most 128 bytes, which is all that RADIUS carries.".into());
    }
    text::line(&format!("<{typed}>"), 130).map(drop)
}

/// Parses the secret that a NAS shares with FreeRADIUS. No error repeats it.
pub fn parse_secret(typed: &str) -> Parsed<&str> {
    // FreeRADIUS reads a dynamic client's secret as configuration text, which would alter these.
    let is_plain = |byte: u8| byte.is_ascii_graphic() && !b"\"'\\".contains(&byte);
    match typed.trim() {
        secret if (1..=128).contains(&secret.len()) && secret.bytes().all(is_plain) => Ok(secret),
        _ => {
            Err("Use 1 to 128 ASCII characters, with no space, quotation mark or backslash.".into())
        }
    }
}

/// Makes a password of five random bits a character, from characters that are easy to tell apart.
pub fn random_password<const LENGTH: usize>() -> String {
    let letter = |byte: u8| b"abcdefghijkmnpqrstuvwxyz23456789"[usize::from(byte % 32)];
    secret::random_bytes::<LENGTH>().into_iter().map(|byte| char::from(letter(byte))).collect()
}

/// Writes a MAC address the same way whichever way the router does. Any other caller ID, such as
/// a tunnel's IP address, is kept as printable text.
pub fn normal_mac(sent: &str) -> String {
    let digits: Vec<char> = sent.chars().filter(|c| !":-.".contains(*c)).collect();
    let is_mac = digits.len() == 12 && digits.iter().all(char::is_ascii_hexdigit);
    if !is_mac || sent.parse::<Ipv4Addr>().is_ok() {
        return sent.chars().filter(|c| !c.is_control()).take(64).collect();
    }
    digits.chunks(2).map(String::from_iter).collect::<Vec<_>>().join(":").to_uppercase()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_vendors_way_of_writing_a_mac_address_is_the_same_address() {
        for sent in ["00:1a:2b:3c:4d:5e", "00-1A-2B-3C-4D-5E", "001a.2b3c.4d5e", "001A2B3C4D5E"] {
            assert_eq!(normal_mac(sent), "00:1A:2B:3C:4D:5E");
        }
        assert_eq!(normal_mac("198.151.100.200"), "198.151.100.200");
        assert_eq!(normal_mac("port\0 7"), "port 7");
    }

    #[test]
    fn a_fixed_address_is_never_one_that_radius_reads_as_an_instruction() {
        assert!(parse_fixed_address(" 100.64.0.9 ").is_ok());
        for bad in ["255.255.255.254", "0.0.0.0", "224.0.0.1", "127.0.0.1", "::2", "10.0.0.0/8"] {
            assert!(parse_fixed_address(bad).is_err(), "{bad}");
        }
    }

    #[test]
    fn sizes_and_speeds_use_decimal_units() {
        assert_eq!([999, 1000, 5_368_709_120].each_ref().map(bytes), ["999 B", "1.0 kB", "5.4 GB"]);
        let limits =
            Limits { download_kbps: Some(2500), upload_kbps: Some(512), ..Limits::default() };
        assert_eq!(limits.speed(), "2.5 Mbit/s down, 512 kbit/s up");
    }
}
