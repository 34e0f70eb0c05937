//! The `token` commands, which create and revoke API tokens.

use std::io::Write;

use anyhow::{Result, anyhow};

use super::common::command_line;
use super::user::id_of;
use crate::actions::Panel;
use crate::actions::auth::tokens::TokenInput;
use crate::actions::auth::{Confirmed, tokens};
use crate::domain::{fold, text};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Make a token for a staff account, and print it
    Create {
        /// The username of its owner
        user: String,
        /// What it is for, to tell it from the owner's other tokens
        #[arg(long)]
        name: String,
        /// A permission that it may use. May be repeated [default: all that its owner holds]
        #[arg(long, value_name = "CODE")]
        scope: Vec<String>,
        /// A day's end, or an instant such as 2031-03-01T12:00:00Z [default: never]
        #[arg(long, value_name = "TIME")]
        expires: Option<String>,
    },
    /// Revoke one of an account's tokens
    Revoke {
        /// The username of its owner
        user: String,
        /// The name that it was made with
        #[arg(long)]
        name: String,
    },
}

pub fn run(out: &mut dyn Write, panel: &Panel, command: &Command) -> Result<()> {
    match command {
        Command::Create { user, name, scope, expires } => {
            let (owner, scope) = (id_of(panel, user)?, scope.iter().map(String::as_str).collect());
            let input = TokenInput { name, scope, expires: expires.as_deref().unwrap_or_default() };
            let token = panel.change(&command_line(), |change| {
                tokens::create(change, &Confirmed::by_command_line(), owner, &input)
            })?;
            writeln!(out, "{token}")?;
        }
        Command::Revoke { user, name } => {
            let owner = id_of(panel, user)?;
            let all = panel.read_as(&command_line(), |reader| tokens::of(reader, owner))?;
            let token = all.iter().find(|token| fold(&token.name) == fold(name));
            let token = token.ok_or_else(|| {
                anyhow!(text::unknown("token", name, all.iter().map(|it| &it.name)))
            })?;
            panel.change(&command_line(), |change| tokens::revoke(change, owner, token.id))?;
            writeln!(out, "Revoked the token {}.", token.name)?;
        }
    }
    Ok(())
}
