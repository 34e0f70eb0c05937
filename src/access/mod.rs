//! The decision, scope and delegation rules. Nothing here does I/O or reads the clock.

mod account;
mod catalog;
mod decide;
pub mod delegation;
mod directory;
mod explain;
pub mod impact;
pub mod needs;
mod permission;
mod question;
mod role;
mod route;
mod rules;
mod scope;
#[cfg(test)]
mod tests;

pub use account::{Account, Assignment, Override, Place};
pub use catalog::{App, Catalog, PANEL_APP};
pub use decide::{Judge, Reason, Rule};
pub use directory::Directory;
pub use explain::{Link, Sentence};
pub use permission::{Audience, Effect, Permission, PermissionSet};
pub use question::Question;
pub use role::{Outcome, Role, State};
pub use route::{Demand, NoRoute, RequestPath, Route};
pub use rules::{Reseller, Rules, Source};
pub use scope::{Home, Scope};
