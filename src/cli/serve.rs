//! The `serve` and `demo` commands.

use std::io::Write;
use std::net::{SocketAddr, TcpListener, ToSocketAddrs};
use std::sync::Arc;

use anyhow::{Context, Result, anyhow};

use crate::actions::governance::uses;
use crate::actions::{Location, Panel, auth, demo};
use crate::domain::{IpList, secret};
use crate::web::PublicUrl;
use crate::{jobs, web};

#[derive(clap::Args)]
#[command(next_help_heading = "Serving")]
pub struct Network {
    /// The address and port to listen on
    #[arg(long, global = true, env = "PORTREEVE_LISTEN", default_value = "127.0.0.1:8080")]
    listen: String,
    /// The URL by which browsers reach the panel. Cookies are Secure when it is https [default: from --listen]
    #[arg(long, global = true, env = "PORTREEVE_PUBLIC_URL")]
    public_url: Option<String>,
    /// Comma-separated addresses or ranges whose X-Forwarded-For is believed
    #[arg(long, global = true, env = "PORTREEVE_TRUSTED_PROXIES")]
    trusted_proxies: Option<String>,
    /// A parent domain under which a sign-in also counts at the apps behind forward auth
    #[arg(long, global = true, env = "PORTREEVE_COOKIE_DOMAIN")]
    cookie_domain: Option<String>,
}

impl Network {
    fn bind(&self) -> Result<(TcpListener, web::Config)> {
        let listener = TcpListener::bind(&self.listen)
            .with_context(|| format!("cannot listen on {}", self.listen))?;
        let config = self.config(listener.local_addr()?)?;
        Ok((listener, config))
    }

    /// The address that the server would listen on.
    pub(super) fn address(&self) -> Result<SocketAddr> {
        let found = self.listen.to_socket_addrs().ok().and_then(|mut all| all.next());
        found.with_context(|| format!("--listen: {} is not an address and port", self.listen))
    }

    pub(super) fn config(&self, address: SocketAddr) -> Result<web::Config> {
        let trusted_proxies = IpList::parse(self.trusted_proxies.as_deref().unwrap_or_default())
            .map_err(|cause| anyhow!("--trusted-proxies: {cause}"))?;
        let public_url = match self.public_url.as_deref().filter(|url| !url.is_empty()) {
            Some(url) => PublicUrl::parse(url),
            None => PublicUrl::of_listener(address),
        };
        let public_url = public_url.map_err(|cause| anyhow!("--public-url: {cause}"))?;
        let cookie_domain = self
            .cookie_domain
            .as_deref()
            .filter(|it| !it.is_empty())
            .map(|typed| public_url.parent_domain(typed));
        let cookie_domain =
            cookie_domain.transpose().map_err(|cause| anyhow!("--cookie-domain: {cause}"))?;
        Ok(web::Config { public_url, trusted_proxies, cookie_domain })
    }
}

pub fn serve(out: &mut dyn Write, panel: Panel, network: &Network) -> Result<()> {
    let (listener, config) = network.bind()?;
    if let Some(token) = auth::setup_token(&panel)? {
        writeln!(out, "Create the first root with this one-time link:")?;
        writeln!(out, "{}", config.public_url.join(&format!("/setup?token={token}")))?;
    }
    out.flush()?;
    let panel = Arc::new(panel);
    jobs::start_inside(&panel)?;
    jobs::start_sending(&panel, config.public_url.join(""))?;
    web::run(panel.clone(), listener, config)?;
    if let Err(error) = uses::store_noted(&panel) {
        tracing::warn!("the latest uses of permissions were not stored: {error}");
    }
    Ok(())
}

pub fn demo(out: &mut dyn Write, network: &Network) -> Result<()> {
    let (listener, config) = network.bind()?;
    let folder = tempfile::Builder::new().prefix("portreeve-demo-").tempdir()?;
    let panel = Panel::open(&Location::Sqlite(folder.path().join("demo.db")), None)?;
    // The password is random, because the demo may listen on an address that others can reach.
    let password = format!("demo-{}", &secret::digest(secret::random_token())[..10]);
    demo::populate(&panel, &password)?;
    writeln!(
        out,
        "The demo is at {} and forgets everything when it stops.",
        config.public_url.join("/")
    )?;
    writeln!(out, "\n  {:<12}{:<18}Who", "Username", "Password")?;
    demo::LOGINS
        .iter()
        .try_for_each(|(name, who)| writeln!(out, "  {name:<12}{password:<18}{who}"))?;
    out.flush()?;
    let panel = Arc::new(panel);
    // The sample people and routers are invented, so the jobs that send and probe are not started.
    jobs::start_inside(&panel)?;
    Ok(web::run(panel, listener, config)?)
}
