//! Logging to standard error. A line that cannot be written (on a full disk, say) is dropped.

use std::io;
use std::io::Write;

use tracing::Level;
use tracing_subscriber::filter::{LevelFilter, Targets};
use tracing_subscriber::fmt;
use tracing_subscriber::prelude::*;

/// Log targets whose lines get no prefix in the plain format, because other programs match on
/// how those lines start.
const BARE: [&str; 2] = ["security", "listening"];

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Format {
    Plain,
    Json,
}

impl Format {
    pub fn start(self) {
        let usual = Targets::new().with_default(Level::WARN).with_target("portreeve", Level::INFO);
        let bare = |level: LevelFilter| BARE.map(|target| (target, level));
        let registry = tracing_subscriber::registry();
        match self {
            Self::Plain => {
                let prefixed = lines().with_target(false);
                let unprefixed = lines().with_target(false).without_time().with_level(false);
                registry
                    .with(prefixed.with_filter(usual.with_targets(bare(LevelFilter::OFF))))
                    .with(unprefixed.with_filter(Targets::from_iter(bare(LevelFilter::INFO))))
                    .init();
            }
            Self::Json => {
                let objects = lines().json().flatten_event(true);
                registry
                    .with(objects.with_filter(usual.with_targets(bare(LevelFilter::INFO))))
                    .init();
                std::panic::set_hook(Box::new(|panic| tracing::error!("{panic}")));
            }
        }
    }

    /// Prints the error that ends the program.
    pub fn report(self, error: &anyhow::Error) {
        match self {
            Self::Plain => {
                for line in format!("{error:#}").lines() {
                    let _ = writeln!(io::stderr(), "error: {line}");
                }
            }
            Self::Json => tracing::error!("{error:#}"),
        }
    }
}

fn lines<S>() -> fmt::Layer<S, fmt::format::DefaultFields, fmt::format::Format, fn() -> io::Stderr>
{
    fmt::layer().with_writer(io::stderr as fn() -> io::Stderr).log_internal_errors(false)
}
