//! The `user` commands: create an account, set its passwords or reset its second factor.

use std::io;
use std::io::Write;

use anyhow::{Context, Result};

use super::common::command_line;
use crate::actions::accounts::passwords::NewPassword;
use crate::actions::accounts::{AccountInput, RoleInput};
use crate::actions::auth::second_factor;
use crate::actions::network::router_passwords;
use crate::actions::{Panel, accounts};
use crate::domain::AccountId;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Create an account
    Create {
        /// Its username
        name: String,
        /// root, admin, reseller, support, collector, readonly or subscriber
        #[arg(long = "type", value_name = "TYPE")]
        kind: String,
        /// The reseller that it is tied to
        #[arg(long)]
        reseller: Option<String>,
        /// A role in place of the type's built-in one. May be repeated
        #[arg(long = "role", value_name = "ROLE")]
        roles: Vec<String>,
        /// Where its reset links and messages go
        #[arg(long)]
        email: Option<String>,
        /// Read the password from the first line of standard input
        #[arg(long)]
        password_stdin: bool,
    },
    /// Remove an account's authenticator and recovery codes, and end its sessions
    ResetMfa { name: String },
    /// Make a new password with which a staff account logs in to routers, and print only it
    RouterPassword { name: String },
    /// Set an account's password, and end its sessions
    SetPassword {
        name: String,
        /// Read the password from the first line of standard input
        #[arg(long, required = true)]
        password_stdin: bool,
        /// Also revoke its API tokens and router password, which otherwise keep working
        #[arg(long)]
        revoke_tokens: bool,
    },
}

pub fn run(out: &mut dyn Write, panel: &Panel, command: &Command) -> Result<()> {
    match command {
        Command::Create { name, kind, reseller, roles, email, password_stdin } => {
            let input = AccountInput {
                username: Some(name.clone()),
                kind: Some(kind.clone()),
                reseller: reseller.clone(),
                roles: (!roles.is_empty())
                    .then(|| roles.iter().map(|role| RoleInput::named(role)).collect()),
                email: email.clone(),
                password: password_stdin.then(read_password).transpose()?,
                ..AccountInput::default()
            };
            let profile =
                panel.change(&command_line(), |change| accounts::create(change, &input))?.profile;
            writeln!(out, "Created the {} account {}.", profile.kind, profile.username)?;
        }
        Command::ResetMfa { name } => {
            let id = id_of(panel, name)?;
            panel.change(&command_line(), |change| second_factor::reset(change, id))?;
            writeln!(out, "Reset the second factor of {name}.")?;
        }
        Command::RouterPassword { name } => {
            let owner = router_passwords::Owner::Other(id_of(panel, name)?);
            writeln!(
                out,
                "{}",
                panel.change(&command_line(), |change| router_passwords::make(change, owner))?
            )?;
        }
        Command::SetPassword { name, revoke_tokens, .. } => {
            let (id, input) = (
                id_of(panel, name)?,
                AccountInput {
                    password: Some(read_password()?),
                    revoke_tokens: *revoke_tokens,
                    ..AccountInput::default()
                },
            );
            let profile = panel
                .change(&command_line(), |change| accounts::update(change, id, &input))?
                .profile;
            writeln!(out, "Set the password of {}.", profile.username)?;
        }
    }
    Ok(())
}

pub(super) fn id_of(panel: &Panel, name: &str) -> Result<AccountId> {
    Ok(panel.read_as(&command_line(), |reader| accounts::find_or_suggest(reader, name))?.profile.id)
}

fn read_password() -> Result<NewPassword> {
    let mut line = String::new();
    io::stdin().read_line(&mut line).context("cannot read the password from standard input")?;
    Ok(NewPassword::hash(line.trim_start_matches('\u{FEFF}').trim_end_matches(['\r', '\n']))?)
}
