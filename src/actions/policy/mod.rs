//! The policy file: the whole of who may do what, as TOML or JSON.

mod apply;
mod export;
mod file;
mod format;
mod locate;

pub use apply::{Plan, apply};
pub use export::{export, grant_entries, listed_codes};
pub use file::{Format, PolicyFile, read_body};
pub use format::{Held, OverrideEntry, Scalar, inputs};
