//! The command line. Results go to standard output, and everything else to standard error.

mod backup;
mod check;
mod common;
mod doctor;
mod help;
mod import;
mod logging;
mod policy;
mod radius;
mod serve;
mod settings;
mod token;
mod user;

use std::io;
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, anyhow};
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use self::common::{NO, YES, secret_key};
use crate::actions::policy_file::presets;
use crate::actions::{Location, Panel, audit};
use crate::web;

/// An admin panel for users, roles, resellers and permissions that explains every decision
#[derive(Parser)]
#[command(version)]
struct Arguments {
    /// A path for SQLite, or postgres://… Created and migrated on first use
    #[arg(
        long,
        global = true,
        env = "PORTREEVE_DATABASE",
        default_value = "portreeve.db",
        hide_env_values = true
    )]
    database: String,
    /// How log lines are written to standard error
    #[arg(long, global = true, env = "PORTREEVE_LOG_FORMAT", default_value = "plain")]
    log_format: logging::Format,
    #[command(flatten)]
    network: serve::Network,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Run the panel (the default)
    Serve {
        /// Use a throw-away database with a sample company, and print its logins
        #[arg(long)]
        demo: bool,
    },
    /// Create an account, or get back into one
    #[command(subcommand)]
    User(user::Command),
    /// Show the changes in a policy file, and who would gain and lose by them
    Plan {
        /// TOML or JSON, by its extension
        file: PathBuf,
    },
    /// Make the changes in a policy file: all of them, or none
    Apply {
        /// TOML or JSON, by its extension
        file: PathBuf,
    },
    /// Print the policy file
    Export {
        /// What to write it in
        #[arg(long, value_parser = ["toml", "json"], default_value = "toml")]
        format: String,
    },
    /// Add and change users or subscribers from CSV or a workbook: all of its rows, or none
    Import(import::Import),
    /// The catalogs that ship with the panel
    #[command(subcommand)]
    Preset(PresetCommand),
    /// The panel's own permissions
    #[command(subcommand)]
    Permissions(PermissionsCommand),
    /// Decide a question, and show how
    Check(check::Check),
    /// List the accounts that hold a permission, each with the reason
    WhoCan {
        /// Its code, such as subscribers.renew
        permission: String,
        /// The source, for a permission that is decided for each
        #[arg(long)]
        source: Option<String>,
        /// List those who held it then: a day's end, or such as 2031-03-01T12:00:00Z
        #[arg(long, value_name = "TIME")]
        as_of: Option<String>,
    },
    /// Connect FreeRADIUS to the panel
    #[command(subcommand)]
    Radius(radius::Command),
    /// API tokens
    #[command(subcommand)]
    Token(token::Command),
    /// Read or change a setting
    #[command(subcommand)]
    Settings(settings::Command),
    /// The audit trail
    #[command(subcommand)]
    Audit(AuditCommand),
    /// Write a consistent copy of the database to a new file, even while the panel serves
    Backup {
        /// The file to create. The secret key is not in it: keep that too
        file: PathBuf,
        /// Encrypt it to this public key of age (age1…). Repeat it for several keys
        #[arg(long, value_name = "KEY")]
        encrypt_to: Vec<String>,
    },
    /// Load a backup into an empty database, of either kind
    Restore {
        /// A file that `backup` wrote
        file: PathBuf,
        /// The file with the secret key of age, for an encrypted backup
        #[arg(long, value_name = "FILE")]
        identity: Option<PathBuf>,
    },
    /// Check the set-up, and say what to do about each finding
    Doctor,
    /// List the panel's routes, each with what it needs
    Routes,
    /// Print a script that completes these commands in a shell
    Completions { shell: clap_complete::Shell },
    /// Write a manual page for each command
    Manpages {
        /// An existing folder
        folder: PathBuf,
    },
}

#[derive(Subcommand)]
enum PresetCommand {
    /// List the presets
    List,
    /// Add a preset's permissions and roles
    Add {
        /// One of those that `preset list` prints
        name: String,
    },
}

#[derive(Subcommand)]
enum PermissionsCommand {
    /// Accept the defaults of the permissions that an upgrade added
    AcceptNew {
        /// Only show who would gain by it
        #[arg(long)]
        dry_run: bool,
    },
}

#[derive(Subcommand)]
enum AuditCommand {
    /// Look for edits and gaps, and print the newest hash for safe keeping elsewhere
    Verify,
}

pub fn run() -> ExitCode {
    let arguments =
        Arguments::from_arg_matches(&help::with_examples(Arguments::command()).get_matches())
            .unwrap_or_else(|error| error.exit());
    let log_format = arguments.log_format;
    log_format.start();
    survive_file_size_limit();
    let mut out = io::BufWriter::new(io::stdout());
    match arguments.run(&mut out).and_then(|code| Ok(out.flush().map(|()| code)?)) {
        Ok(code) => code,
        // The reader of our output, such as `head`, has closed the pipe. That is not an error.
        Err(error)
            if error
                .downcast_ref::<io::Error>()
                .is_some_and(|it| it.kind() == io::ErrorKind::BrokenPipe) =>
        {
            YES
        }
        Err(error) => {
            log_format.report(&error);
            ExitCode::from(2)
        }
    }
}

/// Handles SIGXFSZ, so that a write past the file size limit fails instead of killing the process.
fn survive_file_size_limit() {
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default());
}

impl Arguments {
    fn location(&self) -> Result<Location> {
        Location::parse(&self.database).map_err(|cause| anyhow!("--database: {cause}"))
    }

    fn open(&self) -> Result<Panel> {
        Panel::open(&self.location()?, secret_key().as_deref())
    }

    fn run(&self, out: &mut dyn Write) -> Result<ExitCode> {
        match self.command.as_ref().unwrap_or(&Command::Serve { demo: false }) {
            Command::Serve { demo: false } => serve::serve(out, self.open()?, &self.network)?,
            Command::Serve { demo: true } => serve::demo(out, &self.network)?,
            Command::User(command) => user::run(out, &self.open()?, command)?,
            Command::Plan { file } => policy::run(out, &self.open()?, file, false)?,
            Command::Apply { file } => policy::run(out, &self.open()?, file, true)?,
            Command::Export { format } => policy::export(out, &self.open()?, format)?,
            Command::Import(import) => import.run(out, &self.open()?)?,
            Command::Preset(PresetCommand::List) => {
                presets::ALL
                    .iter()
                    .try_for_each(|it| writeln!(out, "{}\t{}", it.name, it.description()))?;
            }
            Command::Preset(PresetCommand::Add { name }) => {
                policy::add_preset(out, &self.open()?, name)?
            }
            Command::Permissions(PermissionsCommand::AcceptNew { dry_run }) => {
                policy::accept_new(out, &self.open()?, !dry_run)?
            }
            Command::Check(check) => return check.run(out, &self.open()?),
            Command::WhoCan { permission, source, as_of } => {
                check::who_can(out, &self.open()?, permission, source.as_deref(), as_of.as_deref())?
            }
            Command::Radius(command) => radius::run(out, command)?,
            Command::Token(command) => token::run(out, &self.open()?, command)?,
            Command::Settings(command) => settings::run(out, &self.open()?, command)?,
            Command::Audit(AuditCommand::Verify) => return verify_audit(out, &self.open()?),
            Command::Backup { file, encrypt_to } => {
                backup::take(out, &self.location()?, file, encrypt_to)?
            }
            Command::Restore { file, identity } => {
                backup::restore(out, &self.location()?, file, identity.as_deref())?
            }
            Command::Doctor => return doctor::run(out, &self.database, &self.network),
            Command::Manpages { folder } => {
                clap_mangen::generate_to(help::with_examples(Arguments::command()), folder)
                    .with_context(|| format!("cannot write in {}", folder.display()))?
            }
            Command::Routes => {
                web::route_table().iter().try_for_each(|line| writeln!(out, "{line}"))?
            }
            Command::Completions { shell } => help::completions(out, Arguments::command(), *shell)?,
        }
        Ok(YES)
    }
}

fn verify_audit(out: &mut dyn Write, panel: &Panel) -> Result<ExitCode> {
    match audit::verify(panel)? {
        audit::Verdict::Whole { entries, newest_hash } => {
            writeln!(
                out,
                "The chain of {entries} entries is whole. Its newest hash:\n{newest_hash}"
            )?;
            Ok(YES)
        }
        audit::Verdict::Broken(fault) => {
            writeln!(out, "The chain is broken. {fault}")?;
            Ok(NO)
        }
    }
}
