//! The decision, scope and delegation rules. Nothing here does I/O or reads the clock.

mod account;
mod actor;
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
mod token;

pub use self::{
    account::{Account, Assignment, Override, Place},
    actor::Actor,
    catalog::{App, Catalog, PANEL_APP},
    decide::{Judge, Reason, Rule},
    directory::Directory,
    explain::{Link, Sentence},
    permission::{Audience, Effect, Permission, PermissionSet},
    question::Question,
    role::{Outcome, Role, State},
    route::{Demand, NoRoute, RequestPath, Route},
    rules::{Reseller, Rules, Source},
    scope::{Extent, Home, Scope, Unscoped, dangerously_unscoped},
    token::Token,
};
