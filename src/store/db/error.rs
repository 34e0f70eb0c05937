//! The one error type of the store.

/// A database failure. Callers must never treat it as "not found" or as "allowed".
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(pub(in crate::store) String);

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    const IN_DOUBT: &str = "it did not confirm the change, which may or may not have been saved";

    pub(super) fn in_doubt(cause: diesel::result::Error) -> Self {
        Self(format!("{}: {cause}", Self::IN_DOUBT))
    }

    /// Whether the commit may have succeeded. After any other error, nothing was changed.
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

pub fn corrupt(cause: String) -> Error {
    Error(format!("a stored value is damaged: {cause}"))
}
