//! Helpers shared by the commands.

use std::process::ExitCode;

use crate::actions::Actor;
use crate::domain::reserved;

pub(super) const YES: ExitCode = ExitCode::SUCCESS;

pub(super) const NO: ExitCode = ExitCode::FAILURE;

pub(super) fn secret_key() -> Option<String> {
    std::env::var("PORTREEVE_SECRET_KEY").ok().filter(|key| !key.is_empty())
}

pub(super) fn command_line() -> Actor {
    Actor::system(reserved::COMMAND_LINE)
}
