//! The `doctor` command.

use std::io::Write;
use std::process::ExitCode;

use anyhow::Result;

use super::common::{NO, YES, secret_key};
use super::serve::Network;
use crate::actions::Location;
use crate::actions::doctor::{Finding, Findings, Level, Serving};
use crate::domain::text::count;
use crate::web::SSO_CALLBACK;

pub fn run(out: &mut dyn Write, database: &str, network: &Network) -> Result<ExitCode> {
    let mut findings = Findings::default();
    let location = Location::parse(database)
        .map_err(|cause| findings.problem("database", cause, "Correct --database."));
    let serving = serving(network)
        .map_err(|cause| findings.problem("flags", cause, "Correct that flag, or its variable."));
    findings.examine(location.ok().as_ref(), secret_key().as_deref(), serving.ok().as_ref());
    for Finding { subject, level, found, advice } in &findings.0 {
        let mark = match level {
            Level::Fine => "ok",
            Level::Warning => "warning",
            Level::Problem => "problem",
        };
        // What another server said may have control characters in it.
        writeln!(out, "{mark:<9}{subject}: {}", found.replace(char::is_control, " "))?;
        if !advice.is_empty() {
            writeln!(out, "{:<9}{advice}", "")?;
        }
    }
    let [problems, warnings] = [Level::Problem, Level::Warning]
        .map(|level| findings.0.iter().filter(|it| it.level == level).count());
    writeln!(out, "{}, {}", count(problems, "problem"), count(warnings, "warning"))?;
    Ok(if problems == 0 { YES } else { NO })
}

fn serving(network: &Network) -> Result<Serving> {
    let listen = network.address()?;
    let config = network.config(listen)?;
    let [public_url, sso_redirect_url] =
        ["", SSO_CALLBACK].map(|path| config.public_url.join(path));
    Ok(Serving { listen, public_url, sso_redirect_url, trusted_proxies: config.trusted_proxies })
}
