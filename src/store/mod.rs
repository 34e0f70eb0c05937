//! The only diesel. Reads take a `Db` and the viewer's scope; writes take a `Tx`.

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
pub mod notifications;
pub mod policy;

pub use self::{
    cache::{Bearer, Frame, Lookup, rules::Touch},
    database::{AccountChange, Database, Db, Tx, WriteDb},
    db::{
        backend::Location,
        listing::{Listing, PAGE_SIZE, Rows},
    },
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
