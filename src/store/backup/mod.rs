//! A backup is a SQLite file with the source's tables, at the source's schema version, followed by
//! a checksum. It has no indexes or derived tables; restoring rebuilds them.

mod checksum;
mod rows;
mod tables;

use std::fs::File;
use std::path::Path;

use diesel::connection::SimpleConnection;
use diesel::r2d2::ManageConnection;

use self::checksum::APPLICATION_ID;
pub use self::rows::Progress;
use super::db::backend::{Connection, Location, Mode, open_sqlite_as};
use super::db::error::{Error, Result};
use super::db::migrations::known_versions;

/// An open backup whose checksum matches and whose schema this version can load.
pub struct Backup {
    conn: Connection,
    versions: Vec<String>,
}

/// Copies a snapshot of `source` without migrating or changing it. Returns the number of rows.
pub fn write(source: &Location, path: &Path, progress: Progress<'_>) -> Result<u64> {
    let failed = |cause: String| Error(format!("cannot write {}: {cause}", path.display()));
    let taken = || failed("it exists already, and a backup replaces nothing".into());
    if path.symlink_metadata().is_ok() {
        return Err(taken());
    }
    let absent = || Error("there is no panel in this database; check --database".into());
    let mut from = source.peek()?.ok_or_else(absent)?;
    from.begin(Mode::Read)?;
    let versions = from.applied_migrations()?;
    if versions.is_empty() {
        return Err(absent());
    }

    let whole_path = std::path::absolute(path).map_err(|error| failed(error.to_string()))?;
    let folder = whole_path.parent().unwrap_or(&whole_path);
    let draft =
        tempfile::Builder::new().prefix(".portreeve-").suffix(".partial").tempfile_in(folder);
    let mut draft = draft.map_err(|error| failed(error.kind().to_string()))?;
    let count = fill(draft.path(), &mut from, &versions, progress).map_err(|it| failed(it.0))?;
    drop(from);
    checksum::append(draft.as_file_mut()).map_err(|error| failed(error.to_string()))?;
    draft.persist_noclobber(path).map_err(|failure| match failure.error.kind() {
        std::io::ErrorKind::AlreadyExists => taken(),
        _ => failed(failure.error.to_string()),
    })?;
    // Sync the directory so that the new name is durable too, where the system supports that.
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(count)
}

fn fill(
    draft: &Path,
    from: &mut Connection,
    versions: &[String],
    progress: Progress<'_>,
) -> Result<u64> {
    let mut to = open_sqlite_as(draft, "mode=rw")?;
    // The temporary file is deleted on failure, so it needs no journal on disk.
    to.batch_execute(&format!(
        "PRAGMA journal_mode = MEMORY; PRAGMA synchronous = OFF; PRAGMA foreign_keys = OFF; \
         PRAGMA application_id = {APPLICATION_ID};"
    ))?;
    to.changing_schema(|to| {
        to.run_migrations(versions)?;
        tables::drop_what_is_derived(to)?;
        rows::copy(&tables::in_loading_order(to)?, from, to, progress)
    })
}

/// Refuses to use a backup as the live database, because writing to it would break its checksum.
pub(super) fn refuse_as_database(conn: &mut Connection, path: &Path) -> Result<()> {
    let id = conn.lines("SELECT CAST(application_id AS TEXT) AS line FROM pragma_application_id");
    match id.map_err(|error| Error(format!("cannot open {}: {error}", path.display())))? {
        id if id == [APPLICATION_ID.to_string()] => Err(Error(format!(
            "{} is a backup: load it into a database with `portreeve restore`",
            path.display()
        ))),
        _ => Ok(()),
    }
}

impl Backup {
    pub fn open(path: &Path) -> Result<Self> {
        let refused = |cause: String| Error(format!("cannot restore {}: {cause}", path.display()));
        checksum::verify(path).map_err(refused)?;
        let mut conn = open_sqlite_as(path, "mode=ro&immutable=1")?;
        let versions = conn.applied_migrations().map_err(|error| refused(error.0))?;
        Ok(Self { conn, versions })
    }

    /// Returns `None` if the source database was never used with a secret key.
    pub fn key_check(&mut self) -> Result<Option<String>> {
        Ok(self.conn.lines("SELECT key_check AS line FROM panel WHERE key_check <> ''")?.pop())
    }

    /// In one transaction, creates the backup's schema, copies its rows and runs newer migrations.
    pub fn load_into(mut self, target: &Location, progress: Progress<'_>) -> Result<u64> {
        let tables = tables::in_loading_order(&mut self.conn)?;
        let loaded = target.connect()?.changing_schema(|to| {
            check_has_no_tables(to)?;
            to.run_migrations(&self.versions)?;
            let count = rows::copy(&tables, &mut self.conn, to, progress)?;
            if let Connection::Postgres(to) = to {
                // PostgreSQL cannot alter a table that has deferred constraint checks pending.
                to.batch_execute("SET CONSTRAINTS ALL IMMEDIATE")?;
                tables
                    .iter()
                    .try_for_each(|it| to.batch_execute(&format!("ANALYZE {}", it.quoted())))?;
            }
            to.run_migrations(&known_versions()?)?;
            Ok(count)
        });
        loaded.map_err(|cause| Error(format!("nothing was restored: {cause}")))
    }
}

/// Fails if the database has any tables. It never creates or changes the database.
pub fn check_is_empty(target: &Location) -> Result<()> {
    target.peek()?.as_mut().map_or(Ok(()), check_has_no_tables)
}

fn check_has_no_tables(target: &mut Connection) -> Result<()> {
    match target.table_names()?.len() {
        0 => Ok(()),
        tables => Err(Error(format!(
            "the database is not empty: it has {}. Give --database a new file, or a PostgreSQL \
             database that was just created",
            crate::domain::text::count(tables, "table")
        ))),
    }
}
