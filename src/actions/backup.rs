//! Takes and restores backups. A backup is usable only with the panel's secret key.
//!
//! Neither action is audited: a restored trail ends in the same hash as the one that was saved.

use std::fmt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use tempfile::NamedTempFile;

use super::backup_encryption;
pub use super::backup_encryption::{Recipient, parse_recipient};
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
pub fn take(
    source: &Location,
    file: &Path,
    recipients: &[Recipient],
    progress: Progress<'_>,
) -> Result<u64> {
    if recipients.is_empty() {
        return Ok(backup::write(source, file, progress)?);
    }
    let failed = || format!("cannot write {}", file.display());
    if file.symlink_metadata().is_ok() {
        bail!("{}: it exists already, and a backup replaces nothing", failed());
    }
    // The plain copy stays off the backup's own disk, which may be someone else's.
    let folder = tempfile::Builder::new().prefix("portreeve-").tempdir()?;
    let plain = folder.path().join("backup");
    let rows = backup::write(source, &plain, progress)?;
    backup_encryption::encrypt(&plain, file, recipients).with_context(failed).map(|()| rows)
}

/// Returns the plain copy of an encrypted backup, or `None` if it is not encrypted.
fn decrypted(file: &Path, identity: Option<&Path>) -> Result<Option<NamedTempFile>> {
    if !backup_encryption::is_encrypted(file) {
        return Ok(None);
    }
    let identity =
        identity.context("it is encrypted. Name the file that has its key with --identity")?;
    let mut plain = NamedTempFile::with_prefix("portreeve-")?;
    backup_encryption::decrypt(file, identity, plain.as_file_mut()).map(|()| Some(plain))
}

/// Restores a backup into an empty database. If a key is available, it must match the backup.
pub fn restore(
    target: &Location,
    given: Option<&str>,
    file: &Path,
    identity: Option<&Path>,
    progress: Progress<'_>,
) -> Result<Restored> {
    let plain =
        decrypted(file, identity).with_context(|| format!("cannot restore {}", file.display()))?;
    let (mut backup, place) = (
        Backup::open(plain.as_ref().map_or(file, NamedTempFile::path))?,
        KeyLocation::of(target, given),
    );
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
