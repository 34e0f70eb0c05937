//! The decision, scope and delegation rules. Nothing here does I/O or reads the clock.

mod account;
mod catalog;
mod decide;
pub mod delegation;
mod explain;
pub mod impact;
pub mod needs;
mod question;
mod role;
mod route;
mod rules;
mod scope;
#[cfg(test)]
mod tests;

pub use account::{Account, Assignment, Override, Place};
pub use catalog::{App, Audience, Catalog, Effect, PANEL_APP, Permission, PermissionSet};
pub use decide::{Judge, Reason, Rule};
pub use explain::{Link, Sentence};
pub use question::Question;
pub use role::{Outcome, Role, State};
pub use route::{Demand, NoRoute, RequestPath, Route};
pub use rules::{Directory, Reseller, Rules, Source};
pub use scope::{Home, Scope};
