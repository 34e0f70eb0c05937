//! Takes and restores backups. A backup is usable only with the panel's secret key.
//!
//! Neither action is audited: a restored trail ends in the same hash as the one that was saved.

use std::fmt;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};

use super::startup::{key_beside, key_check, key_file};
use crate::domain::secret;
use crate::domain::secret::SecretKey;
use crate::store::backup::Backup;
pub use crate::store::backup::Progress;
use crate::store::{Location, backup};

/// Where a database's secret key is looked for.
pub enum KeyLocation {
    Variable,
    File(PathBuf),
}

pub struct Restored {
    pub rows: u64,
    /// Where the key must be put, if none was found. No new key is generated, because only the
    /// original one opens the database.
    pub key_wanted_in: Option<KeyLocation>,
}

impl KeyLocation {
    pub fn of(location: &Location, given: Option<&str>) -> Self {
        location.file().filter(|_| given.is_none()).map(key_file).map_or(Self::Variable, Self::File)
    }
}

impl fmt::Display for KeyLocation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Variable => formatter.write_str("PORTREEVE_SECRET_KEY"),
            Self::File(path) => path.display().fmt(formatter),
        }
    }
}

/// Writes a backup and returns its number of rows. This does not need the secret key.
pub fn take(source: &Location, file: &Path, progress: Progress<'_>) -> Result<u64> {
    Ok(backup::write(source, file, progress)?)
}

/// Restores a backup into an empty database. If a key is available, it must match the backup.
pub fn restore(
    target: &Location,
    given: Option<&str>,
    file: &Path,
    progress: Progress<'_>,
) -> Result<Restored> {
    let (mut backup, place) = (Backup::open(file)?, KeyLocation::of(target, given));
    backup::check_is_empty(target)?;
    let key = match (given, target.file()) {
        (None, Some(database)) if key_file(database).exists() => Some(key_beside(database, false)?),
        (given, _) => given.map(String::from),
    };
    if let (Some(key), Some(expected)) = (&key, backup.key_check()?) {
        let key = SecretKey::parse(key).map_err(|cause| anyhow!("{place}: {cause}"))?;
        if !secret::same(&key_check(&key), &expected) {
            bail!(
                "{place} is not the secret key of this backup, so nothing was restored. \
                 Put the key of the panel that was backed up there"
            );
        }
    }
    let rows = backup.load_into(target, progress)?;
    Ok(Restored { rows, key_wanted_in: key.is_none().then_some(place) })
}
