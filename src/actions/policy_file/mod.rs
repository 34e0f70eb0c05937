//! The policy file: the whole of who may do what, as TOML or JSON.

mod apply;
mod export;
mod file;
mod format;
mod locate;
pub mod presets;

pub use self::{
    apply::{Plan, apply},
    export::{export, grant_entries, listed_codes},
    file::{Format, PolicyFile, read_body},
    format::{Held, OverrideEntry, Scalar, inputs},
};
