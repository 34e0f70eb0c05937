//! All database access. Reads take a `Db` and a scope, except for those that
//! `tests/app/panel/layers.rs` lists. Writes take a `Tx`.

pub use self::cache::{Bearer, Frame, Line, Lookup};
pub use self::database::Database;
pub use self::db::backend::Location;
pub use self::db::error::{Error, Result};
pub use self::db::invalidation::Invalidation;
pub use self::db::listing::{Listing, PAGE_SIZE, Rows};
pub use self::db::transaction::{AccountChange, Db, Tx, WriteDb};

#[macro_use]
pub mod db;

pub mod accounts;
pub mod audit;
pub mod backup;
mod database;
pub mod settings;

mod cache;
pub mod uploads;

pub mod auth;
pub mod billing;
pub mod derived;
pub mod governance;
pub mod inspection;
pub mod network;
pub mod notifications;
pub mod policy;
