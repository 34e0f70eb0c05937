//! A backup is a SQLite file with the tables of its source, at its source's version, and then a
//! checksum. It has no indexes and no derived tables: loading it makes those anew.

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

/// One that is whole, and that this version can load.
pub struct Backup {
    conn: Connection,
    versions: Vec<String>,
}

/// Copies one instant of `source`, which is neither migrated nor changed. Returns how many rows.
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
    // Makes the name durable too, on the systems that can.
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
    // A draft that fails is deleted, so it needs no journal on the disk.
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

/// Serving from a backup would change it, and so spoil it.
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

    /// None if its database never met a secret key.
    pub fn key_check(&mut self) -> Result<Option<String>> {
        Ok(self.conn.lines("SELECT key_check AS line FROM panel WHERE key_check <> ''")?.pop())
    }

    /// In one transaction: the tables as the backup knew them, its rows, and any later migrations.
    pub fn load_into(mut self, target: &Location, progress: Progress<'_>) -> Result<u64> {
        let tables = tables::in_loading_order(&mut self.conn)?;
        let loaded = target.connect()?.changing_schema(|to| {
            check_has_no_tables(to)?;
            to.run_migrations(&self.versions)?;
            let count = rows::copy(&tables, &mut self.conn, to, progress)?;
            if let Connection::Postgres(to) = to {
                // A table cannot be altered while checks of its rows are put off.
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

/// Leaves the database as it is, whatever it holds.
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
