//! The panel's public URL.

use std::net::SocketAddr;

use url::Url;

use crate::domain::text::quoted;
use crate::domain::{Parsed, text};

/// Where browsers reach the panel. Links are built from it, and never from a request's Host header.
#[derive(Clone)]
pub struct PublicUrl(Url);

impl PublicUrl {
    pub fn parse(typed: &str) -> Parsed<Self> {
        let is_origin = |url: &Url| {
            ["http", "https"].contains(&url.scheme())
                && url.as_str() == format!("{}/", url.origin().ascii_serialization())
        };
        let url = Url::parse(typed.trim()).ok().filter(is_origin);
        url.map(Self).ok_or_else(|| {
            format!(
                "{} is not a URL with no path, such as https://panel.example.com",
                quoted(typed)
            )
        })
    }

    pub fn of_listener(address: SocketAddr) -> Parsed<Self> {
        match address.ip().is_unspecified() {
            true => Self::parse(&format!("http://localhost:{}", address.port())),
            false => Self::parse(&format!("http://{address}")),
        }
    }

    pub fn join(&self, path: &str) -> String {
        format!("{}{path}", self.0.as_str().trim_end_matches('/'))
    }

    pub fn host(&self) -> &str {
        self.0.host_str().unwrap_or_default()
    }

    /// Parses a cookie domain. The panel's host must be under it, or browsers would reject the
    /// cookie.
    pub fn parent_domain(&self, typed: &str) -> Parsed<String> {
        match text::host(typed.trim_start_matches('.'))? {
            domain if crate::web::http::public_url::is_under(self.host(), &domain) => Ok(domain),
            domain => Err(format!("the public URL's host, {}, is not under {domain}", self.host())),
        }
    }

    pub fn is_https(&self) -> bool {
        self.0.scheme() == "https"
    }
}

pub fn is_under(host: &str, domain: &str) -> bool {
    host.to_lowercase()
        .strip_suffix(domain)
        .is_some_and(|rest| rest.is_empty() || rest.ends_with('.'))
}
