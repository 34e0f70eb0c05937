//! The decision, scope and delegation rules. Nothing here does I/O or reads the clock.

mod account;
mod actor;
mod catalog;
mod decide;
pub mod delegation;
mod directory;
mod explain;
mod grant;
pub mod impact;
pub mod needs;
mod network;
mod no_effect;
mod permission;
mod question;
mod role;
mod route;
mod rules;
mod scope;
mod tenant;
#[cfg(test)]
mod tests;
mod token;
mod uses;

pub use self::account::{Account, Assignment, Override, Position};
pub use self::actor::Actor;
pub use self::catalog::{App, Catalog, ISP_APP};
pub use self::decide::{Evaluator, Reason, Rule};
pub use self::directory::Directory;
pub use self::explain::{Link, Sentence};
pub use self::grant::{Grant, Granted};
pub use self::needs::PANEL_APP;
pub use self::network::{Nas, Network};
pub use self::no_effect::{Fix, NoEffect};
pub use self::permission::{Audience, Effect, Permission, PermissionSet};
pub use self::question::Question;
pub use self::role::{Outcome, Role, State};
pub use self::route::{NoRoute, RequestPath, Route};
pub use self::rules::{Reseller, Rules, Source};
pub use self::scope::{Extent, Scope, Unscoped, dangerously_unscoped};
pub use self::tenant::Tenant;
pub use self::token::Token;
pub use self::uses::{Use, Uses};
