//! The use cases, one function each. Pages, commands and files all call these, so that each rule is
//! written once. An action checks, writes and audits inside one `Change`.

pub mod accounts;
mod actor;
pub mod attention;
pub mod audit;
pub mod auth;
pub mod backup;
mod backup_encryption;
pub mod billing;
pub mod change;
pub mod demo;
pub mod doctor;
mod error;
pub mod governance;
mod import_limiter;
mod metrics;
pub mod network;
pub mod notifications;
mod panel;
pub mod policy;
pub mod policy_file;
pub mod queue;
mod reader;
mod redaction;
pub mod settings;
pub mod spreadsheets;
mod startup;
pub mod stats;
#[cfg(test)]
mod tests;

pub use self::change::Change;
pub use self::error::{Error, OnField, Problem, Refusal, Result};
pub use self::panel::Panel;
pub use self::reader::Reader;
pub use crate::access::Actor;
pub use crate::store::{Listing, Location, PAGE_SIZE, Rows};
