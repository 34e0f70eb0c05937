//! One use case a function. Pages, commands and files all come through here, so that each rule is
//! written once: an action checks, writes and audits inside one `Change`.

pub mod accounts;
mod actor;
pub mod attention;
pub mod audit;
pub mod backup;
pub mod banners;
pub mod brands;
pub mod catalog;
mod change;
pub mod decisions;
pub mod demo;
mod error;
pub mod homes;
pub mod impersonation;
pub mod inquiries;
mod invariants;
mod metrics;
pub mod money;
pub mod notifications;
mod oversight;
mod panel;
pub mod passwords;
pub mod policy;
pub mod presets;
pub mod promotions;
mod reader;
mod redaction;
pub mod resellers;
pub mod roles;
pub mod services;
pub mod settings;
pub mod sign_in;
pub mod sources;
pub mod spreadsheets;
pub mod stats;
#[cfg(test)]
mod tests;
mod turns;

pub use self::{
    change::{Change, Permit},
    error::{Error, OnField, Problem, Problems, Refusal, Result},
    panel::Panel,
    reader::Reader,
};
pub use crate::{
    access::Actor,
    store::{Listing, Location, PAGE_SIZE, Rows},
};
