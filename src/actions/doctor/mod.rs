//! Checks an installation's set-up. It sends no message, and creates or migrates no database.

mod radius;
mod services;
mod storage;

use std::net::{IpAddr, Ipv4Addr, SocketAddr};

use crate::actions::Location;
use crate::clients::http;
use crate::domain::IpList;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Level {
    Fine,
    Warning,
    Problem,
}

pub struct Finding {
    pub subject: &'static str,
    pub level: Level,
    pub found: String,
    /// Empty if all is fine.
    pub advice: String,
}

/// How the server is told to serve.
pub struct Serving {
    pub listen: SocketAddr,
    pub public_url: String,
    pub sso_redirect_url: String,
    pub trusted_proxies: IpList,
}

#[derive(Default)]
pub struct Findings(pub Vec<Finding>);

impl Findings {
    fn fine(&mut self, subject: &'static str, found: impl ToString) {
        self.add(subject, Level::Fine, found, "");
    }

    fn warning(&mut self, subject: &'static str, found: impl ToString, advice: impl ToString) {
        self.add(subject, Level::Warning, found, advice);
    }

    pub fn problem(&mut self, subject: &'static str, found: impl ToString, advice: impl ToString) {
        self.add(subject, Level::Problem, found, advice);
    }

    fn add(
        &mut self,
        subject: &'static str,
        level: Level,
        found: impl ToString,
        advice: impl ToString,
    ) {
        self.0.push(Finding {
            subject,
            level,
            found: found.to_string(),
            advice: advice.to_string(),
        });
    }

    /// The services are checked only if the database opens, since their settings are in it.
    pub fn examine(
        &mut self,
        location: Option<&Location>,
        secret_key: Option<&str>,
        serving: Option<&Serving>,
    ) {
        let panel = location.and_then(|it| storage::check(self, it, secret_key));
        if let Some(serving) = serving {
            self.check_public_url(serving);
            self.check_proxies(serving);
        }
        if let Some((panel, serving)) = panel.as_ref().zip(serving)
            && let Err(error) = services::check(self, panel, serving)
        {
            self.problem("database", error, "Run this again when it is back.");
        }
    }

    fn check_public_url(&mut self, Serving { public_url: url, .. }: &Serving) {
        const SUBJECT: &str = "public URL";
        if !url.starts_with("https:") {
            let advice = "Unless only this machine uses the panel, put a proxy with TLS in front, and set --public-url to its https URL.";
            self.warning(
                SUBJECT,
                format!("{url} is not https, so passwords and cookies travel in the clear."),
                advice,
            );
        }
        let advice = "Start the panel and its proxy. If they run, check the URL, its DNS name and its certificate.";
        match http::get(&format!("{url}/healthz")) {
            Ok(answer) if answer.status == 200 && answer.body == b"ok\n" => {
                self.fine(SUBJECT, format!("A panel answers at {url}."))
            }
            Ok(answer) => self.warning(
                SUBJECT,
                format!("{url}/healthz answers {}, and not as a panel does.", answer.status),
                advice,
            ),
            Err(cause) => {
                self.warning(SUBJECT, format!("{url} cannot be reached from here. {cause}"), advice)
            }
        }
    }

    fn check_proxies(&mut self, serving: &Serving) {
        const SUBJECT: &str = "proxies";
        let (trusted, is_https) =
            (&serving.trusted_proxies, serving.public_url.starts_with("https:"));
        let strangers =
            [Ipv4Addr::new(192, 0, 2, 1), Ipv4Addr::new(203, 0, 113, 1)].map(IpAddr::from);
        if strangers.iter().all(|&it| trusted.contains(it))
            || trusted.entries().iter().any(|it| it.ends_with("/0"))
        {
            self.problem(
                SUBJECT,
                "Everyone is trusted as a proxy, so a visitor can claim any address.",
                "List only your proxies' addresses in --trusted-proxies.",
            );
        } else if trusted.is_empty() && is_https {
            self.problem(SUBJECT, "The public URL is https, but no proxy is trusted, so all visitors share one address and its limits.", "Name the proxy's address in --trusted-proxies, such as 127.0.0.1.");
        } else if trusted.is_empty() {
            self.fine(SUBJECT, "None is trusted, so forward auth is off.");
        } else {
            self.fine(SUBJECT, format!("Trusted: {}.", trusted.entries().join(", ")));
        }
        if is_https && serving.listen.ip().is_unspecified() {
            self.warning(SUBJECT, format!("The panel listens on {}, where it can be reached without TLS.", serving.listen), "Set --listen to an address that only the proxy reaches, or close the port in the firewall.");
        }
    }
}
