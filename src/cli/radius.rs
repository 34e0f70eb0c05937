//! The `radius config` command.

use std::io::Write;
use std::net::IpAddr;

use anyhow::{Result, anyhow};

use crate::web::RadiusConfig;

const EVERY_ADDRESS: &str = "0.0.0.0";

#[derive(clap::Subcommand)]
pub enum Command {
    /// Print a whole radiusd.conf for FreeRADIUS. It holds no secret
    Config {
        /// The URL by which FreeRADIUS reaches the panel
        #[arg(long)]
        url: String,
        /// The address that FreeRADIUS listens on
        // This has the id of the panel's own --listen, which it replaces here.
        #[arg(long, default_value = EVERY_ADDRESS, value_name = "ADDRESS")]
        listen: String,
        /// The port for subscribers. Accounting uses the next one, and staff the one after that
        #[arg(long, default_value_t = 1812, value_parser = clap::value_parser!(u16).range(1..=65533))]
        port: u16,
        /// A folder that FreeRADIUS may write to
        #[arg(long, default_value = "/var/run/freeradius", value_name = "DIR")]
        run_dir: String,
    },
}

pub fn run(out: &mut dyn Write, command: &Command) -> Result<()> {
    let Command::Config { url, listen, port, run_dir } = command;
    // The panel's own --listen is global, so its variable arrives here too.
    let is_the_panels = std::env::var("PORTREEVE_LISTEN").is_ok_and(|it| it == *listen);
    let listen: IpAddr = if is_the_panels { EVERY_ADDRESS } else { listen }
        .parse()
        .map_err(|_| anyhow!("--listen: give an IP address with no port, such as 0.0.0.0"))?;
    let run_dir = std::path::absolute(run_dir)?;
    let config = RadiusConfig::new(url, listen, *port, &run_dir.to_string_lossy())
        .map_err(|cause| anyhow!(cause))?;
    if config.is_exposed {
        eprintln!(
            "warning: passwords would cross the network unencrypted. Use https, or a loopback address."
        );
    }
    Ok(write!(out, "{config}")?)
}
