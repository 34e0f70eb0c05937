//! The policy file: the complete access configuration, as TOML or JSON.

mod apply;
mod export;
mod file;
mod format;
mod locate;
pub mod presets;

pub use self::apply::{Plan, apply};
pub use self::export::{export, grant_entries, listed_codes};
pub use self::file::{PolicyFile, read_body};
pub use self::format::{Held, OverrideEntry, Scalar, inputs};
pub use self::locate::Format;
