//! The only diesel. Reads take a `Db` and the viewer's scope; writes take a `Tx`.

#[macro_use]
mod backend;
#[macro_use]
mod id_list;

pub mod accounts;
pub mod alert_choices;
pub mod audit;
pub mod backup;
pub mod banners;
pub mod brands;
pub mod catalog;
pub mod credentials;
mod database;
pub mod destinations;
pub mod failures;
pub mod figures;
mod grants;
mod growth;
pub mod holders;
pub mod identities;
pub mod inbox;
pub mod ledger;
mod listing;
mod memory;
mod migrations;
pub mod outages;
pub mod outbox;
mod places;
pub mod queries;
pub mod reminders;
pub mod resellers;
pub mod roles;
pub mod routers;
mod schema;
mod scope;
pub mod services;
pub mod sessions;
pub mod settings;
mod snapshot;
pub mod sources;
mod spans;
pub mod tallies;

pub mod tokens;
mod types;
pub mod uploads;
pub mod whatsapp;
mod write_behind;
mod writers;

pub use self::{
    backend::Location,
    database::{AccountChange, Database, Db, Tx, WriteDb},
    listing::{Listing, PAGE_SIZE, Rows},
    memory::{Bearer, Frame, Lookup},
    snapshot::Touch,
};

/// The database failed. Never read as "not found", and never as a yes.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    const IN_DOUBT: &str = "it did not confirm the change, which may or may not have been saved";

    fn in_doubt(cause: diesel::result::Error) -> Self {
        Self(format!("{}: {cause}", Self::IN_DOUBT))
    }

    /// After any other failure, nothing was changed.
    pub fn is_in_doubt(&self) -> bool {
        self.0.starts_with(Self::IN_DOUBT)
    }
}

impl From<diesel::result::Error> for Error {
    fn from(error: diesel::result::Error) -> Self {
        Self(error.to_string())
    }
}

impl From<diesel::r2d2::PoolError> for Error {
    fn from(error: diesel::r2d2::PoolError) -> Self {
        Self(error.to_string())
    }
}

fn corrupt(cause: String) -> Error {
    Error(format!("a stored value is damaged: {cause}"))
}

/// Keeps a list of ids within both databases' limits on parameters.
const IDS_AT_ONCE: usize = 1000;
