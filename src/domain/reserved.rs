//! Reserved names, which the panel itself shows in place of an account's or a reseller's name.

use super::fold::fold;
use super::{Parsed, text};

pub const COMMAND_LINE: &str = "command line";
pub const FORGOT_PASSWORD: &str = "forgot password";
pub const NOTIFICATIONS: &str = "notifications";
pub const PANEL: &str = "portreeve";
pub const SETUP_LINK: &str = "set-up link";
pub const SINGLE_SIGN_ON: &str = "single sign-on";
pub const VISITOR: &str = "visitor";
/// Stands in for a name outside the viewer's scope.
pub const HIDDEN: &str = "(hidden)";
/// What forward auth sends for an account that has no reseller.
pub const NO_RESELLER: &str = "-";

pub const FOR_ACCOUNTS: &[&str] = &[
    COMMAND_LINE,
    FORGOT_PASSWORD,
    NOTIFICATIONS,
    PANEL,
    SETUP_LINK,
    SINGLE_SIGN_ON,
    VISITOR,
    HIDDEN,
    NO_RESELLER,
];
pub const FOR_RESELLERS: &[&str] = &[HIDDEN, NO_RESELLER];

/// Rejects a reserved name, unless the record already has that name (`stored`).
pub fn check(reserved: &[&str], stored: Option<&str>, name: &str) -> Parsed<()> {
    if stored == Some(name) || !reserved.contains(&fold(name).as_str()) {
        return Ok(());
    }
    Err(format!("The name {} is reserved for the panel's own use.", text::quoted(name)))
}
