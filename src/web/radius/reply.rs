//! Writes the attributes of a reply, in each kind of router's dialect.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::access::Nas;
use crate::actions::network::Grant;
use crate::actions::network::logins::Verdict;
use crate::domain::network::{Level, Limits, NasKind};
use crate::domain::{Timestamp, secret};

/// Every attribute that is sent to routers. The configuration removes these from a reject, and so
/// FreeRADIUS also checks their spelling when it starts.
pub(super) const SENT: [&str; 15] = [
    "Acct-Interim-Interval",
    "Cisco-AVPair",
    "Class",
    "ERX-Egress-Policy-Name",
    "ERX-Ingress-Policy-Name",
    "Filter-Id",
    "Framed-IP-Address",
    "Framed-Pool",
    "Juniper-Local-User-Name",
    "Mikrotik-Group",
    "Mikrotik-Rate-Limit",
    "Service-Type",
    "Session-Timeout",
    "WISPr-Bandwidth-Max-Down",
    "WISPr-Bandwidth-Max-Up",
];

/// Set when the panel wants to hear of an accepted login, which costs a second call.
pub(super) const WANTS_RESULT: &str = "Tmp-Integer-0";

#[derive(Default, Serialize)]
pub struct Attributes(BTreeMap<String, Values>);

#[derive(Default, Serialize)]
struct Values {
    value: Vec<String>,
    /// Always false. Otherwise FreeRADIUS would expand `%{…}` in a password or a name.
    do_xlat: bool,
}

impl Attributes {
    fn add(&mut self, key: String, value: impl ToString) {
        // FreeRADIUS unescapes backslashes even where it expands nothing.
        self.0.entry(key).or_default().value.push(value.to_string().replace('\\', "\\\\"));
    }

    /// Adds an attribute that stays inside FreeRADIUS.
    fn control(&mut self, name: &str, value: impl ToString) {
        self.add(format!("control:{name}"), value);
    }

    fn send(&mut self, name: &str, value: impl ToString) {
        debug_assert!(SENT.contains(&name), "{name} is not listed");
        self.add(format!("reply:{name}"), value);
    }
}

fn octets(bytes: &[u8]) -> String {
    format!("0x{}", secret::hex(bytes))
}

/// Describes the NAS as a dynamic client.
pub fn client(nas: &Nas, secret: &str) -> Attributes {
    let mut it = Attributes::default();
    let family = if nas.address.is_ipv4() { "IP" } else { "IPv6" };
    it.control(&format!("FreeRADIUS-Client-{family}-Address"), nas.address);
    it.control("FreeRADIUS-Client-Secret", secret);
    it.control("FreeRADIUS-Client-Shortname", format!("nas-{}", nas.id));
    it.control(
        "FreeRADIUS-Client-Require-MA",
        if nas.requires_authenticator { "yes" } else { "no" },
    );
    it
}

pub fn login(kind: NasKind, verdict: &Verdict, now: Timestamp) -> Attributes {
    let mut it = Attributes::default();
    match verdict {
        Verdict::Refuse(_) => it.control("Auth-Type", "Reject"),
        Verdict::Line { account, password, grant, binds_mac } => {
            it.control("Cleartext-Password", password);
            if *binds_mac {
                it.control(WANTS_RESULT, 1);
            }
            it.send("Class", octets(grant.class(*account).as_bytes()));
            line(&mut it, grant, now);
            if grant.limits.has_speed() {
                speed(&mut it, kind, grant.limits);
            }
        }
        Verdict::Staff { nt_hash, level } => {
            it.control("NT-Password", octets(nt_hash));
            it.control(WANTS_RESULT, 1);
            staff(&mut it, kind, *level);
        }
    }
    it
}

fn line(it: &mut Attributes, grant: &Grant, now: Timestamp) {
    it.send("Service-Type", "Framed-User");
    it.send("Acct-Interim-Interval", grant.interim_seconds);
    if let Some(until) = grant.until {
        // Routers take 0 as no limit, and larger numbers wrap.
        it.send("Session-Timeout", (until.0 - now.0).clamp(1, i32::MAX.into()));
    }
    if let Some(pool) = &grant.pool {
        it.send("Framed-Pool", pool);
    }
    if let Some(address) = &grant.address {
        it.send("Framed-IP-Address", address);
    }
}

fn speed(it: &mut Attributes, kind: NasKind, limits: Limits) {
    let Limits { download_kbps: down, upload_kbps: up, .. } = limits;
    let mut each_side = |down_as: &str, up_as: &str, value: fn(i64, bool) -> String| {
        down.into_iter().for_each(|kbps| it.send(down_as, value(kbps, true)));
        up.into_iter().for_each(|kbps| it.send(up_as, value(kbps, false)));
    };
    match kind {
        NasKind::Mikrotik => {
            it.send("Mikrotik-Rate-Limit", format!("{}k/{}k", up.unwrap_or(0), down.unwrap_or(0)))
        }
        NasKind::AccelPpp => {
            it.send("Filter-Id", format!("{}/{}", down.unwrap_or(0), up.unwrap_or(0)))
        }
        NasKind::Cisco => each_side("Cisco-AVPair", "Cisco-AVPair", |kbps, is_down| {
            format!("ip:sub-qos-policy-{}={kbps}k", if is_down { "out" } else { "in" })
        }),
        NasKind::Juniper => {
            each_side("ERX-Egress-Policy-Name", "ERX-Ingress-Policy-Name", |kbps, _| {
                format!("{kbps}k")
            })
        }
        NasKind::Generic => {
            each_side("WISPr-Bandwidth-Max-Down", "WISPr-Bandwidth-Max-Up", |kbps, _| {
                (kbps * 1000).min(u32::MAX.into()).to_string()
            })
        }
    }
}

fn staff(it: &mut Attributes, kind: NasKind, level: Level) {
    match kind {
        NasKind::Mikrotik => it.send("Mikrotik-Group", level.name()),
        NasKind::Juniper => it.send("Juniper-Local-User-Name", level.name()),
        NasKind::Cisco => {
            let number = match level {
                Level::Full => 15,
                Level::Write => 7,
                Level::Read => 1,
            };
            it.send("Service-Type", "NAS-Prompt-User");
            it.send("Cisco-AVPair", format!("shell:priv-lvl={number}"));
        }
        NasKind::AccelPpp | NasKind::Generic => it.control("Auth-Type", "Reject"),
    }
}
