//! The `settings` commands: list, get and set.

use std::io::Write;

use anyhow::{Result, anyhow};

use super::common::command_line;
use crate::actions::{Panel, settings};
use crate::domain::settings::{ALL, Setting};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Print every setting: its key, a tab and its value
    List,
    /// Print a setting's value
    Get {
        /// One of those that `settings list` prints
        key: String,
    },
    /// Change a setting
    Set {
        /// One of those that `settings list` prints
        key: String,
        value: String,
    },
}

pub fn run(out: &mut dyn Write, panel: &Panel, command: &Command) -> Result<()> {
    let stored = panel.rules()?.settings.clone();
    let shown = |setting: &Setting| setting.shown(stored.get(setting.key));
    match command {
        Command::List => {
            ALL.iter().try_for_each(|it| writeln!(out, "{}\t{}", it.key, shown(it)))?
        }
        Command::Get { key } => {
            writeln!(out, "{}", shown(Setting::named(key).map_err(|cause| anyhow!(cause))?))?
        }
        Command::Set { key, value } => {
            panel.change(&command_line(), |change| settings::set(change, &[(key, value)]))?
        }
    }
    Ok(())
}
