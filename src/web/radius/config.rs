//! The whole configuration of a FreeRADIUS server that asks these routes.

use std::net::IpAddr;

use askama::Template;
use url::{Host, Url};

use super::reply::{SENT, WANTS_RESULT};
use crate::domain::Parsed;

#[derive(Template)]
#[template(path = "radiusd.conf", escape = "none", whitespace = "preserve")]
pub struct RadiusConfig {
    url: String,
    listen: IpAddr,
    port: u16,
    run_dir: String,
    /// Passwords would cross a network unencrypted.
    pub is_exposed: bool,
}

/// Accepts only characters that mean nothing to FreeRADIUS's configuration or its expansions.
fn is_plain(text: &str) -> bool {
    text.chars().all(|c| c.is_alphanumeric() || " /:._-+~[]".contains(c))
}

impl RadiusConfig {
    pub fn new(url: &str, listen: IpAddr, port: u16, run_dir: &str) -> Parsed<Self> {
        let url = Url::parse(url)
            .ok()
            .filter(|it| ["http", "https"].contains(&it.scheme()) && is_plain(it.as_str()));
        let url =
            url.ok_or("--url: give the panel's address alone, such as http://127.0.0.1:8080")?;
        if !(run_dir.starts_with('/') && is_plain(run_dir)) {
            return Err("--run-dir: give an absolute path of letters, digits and / . _ -".into());
        }
        let is_local = match url.host() {
            Some(Host::Ipv4(address)) => address.is_loopback(),
            Some(Host::Ipv6(address)) => address.is_loopback(),
            other => other == Some(Host::Domain("localhost")),
        };
        let is_exposed = url.scheme() == "http" && !is_local;
        Ok(Self {
            url: url.as_str().trim_end_matches('/').into(),
            listen,
            port,
            run_dir: run_dir.into(),
            is_exposed,
        })
    }

    /// The expansion that gives the address that a packet came from.
    fn sender(&self) -> &'static str {
        if self.listen.is_ipv4() {
            "%{Packet-Src-IP-Address}"
        } else {
            "%{Packet-Src-IPv6-Address}"
        }
    }
}
