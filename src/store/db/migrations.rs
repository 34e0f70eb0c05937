//! Reads a database's schema version and runs migrations.

use diesel::backend::Backend;
use diesel::connection::SimpleConnection;
use diesel::migration::MigrationSource;
use diesel::sql_types::Text;
use diesel::sqlite::Sqlite;
use diesel::{QueryResult, QueryableByName, RunQueryDsl, sql_query};
use diesel_migrations::{EmbeddedMigrations, MigrationHarness, embed_migrations};

use super::backend::{Connection, Mode};
use super::error::{Error, Result};

/// Both sets must have the same versions, which a test checks.
const SQLITE: EmbeddedMigrations = embed_migrations!("migrations/sqlite");
const POSTGRES: EmbeddedMigrations = embed_migrations!("migrations/postgres");

pub const VERSIONS_TABLE: &str = "__diesel_schema_migrations";

#[derive(QueryableByName)]
struct Line {
    #[diesel(sql_type = Text)]
    line: String,
}

impl Connection {
    /// Runs the pending migrations, only once even if several processes start together.
    pub fn migrate(&mut self) -> Result<()> {
        let known = known_versions()?;
        // Check without the lock first, so that a command does not wait for a busy server.
        if self.applied_migrations()? == known {
            return Ok(());
        }
        self.changing_schema(|conn| {
            conn.applied_migrations()?;
            conn.run_migrations(&known)
        })
    }

    /// Runs `work` in one transaction, waiting with no timeout for any other schema change.
    pub(in crate::store) fn changing_schema<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        match self {
            // Building an index sorts the whole table, so temporary data must go to disk.
            Self::Sqlite(conn) => conn.batch_execute(&format!(
                "PRAGMA busy_timeout = {}; PRAGMA temp_store = FILE; PRAGMA cache_size = -65536;",
                i32::MAX
            ))?,
            Self::Postgres(conn) => conn.batch_execute("SET lock_timeout = 0")?,
        }
        self.begin(Mode::Write)?;
        if let Self::Postgres(conn) = self {
            conn.batch_execute("SELECT pg_advisory_xact_lock(7070818)")?;
        }
        let value = self
            .check_encoding()
            .and_then(|()| work(self))
            .inspect_err(|_| drop(self.roll_back()))?;
        self.commit()?;
        Ok(value)
    }

    /// PostgreSQL's encoding, if it is not UTF-8.
    pub(in crate::store) fn other_encoding(&mut self) -> Result<Option<String>> {
        let query = "SELECT current_setting('server_encoding') AS line";
        let found = if matches!(self, Self::Postgres(_)) { self.lines(query)?.pop() } else { None };
        Ok(found.filter(|it| it != "UTF8"))
    }

    /// Refuses only an empty database, because one that is in use must still open.
    fn check_encoding(&mut self) -> Result<()> {
        match self.other_encoding()? {
            Some(encoding) if self.applied_migrations()?.is_empty() => Err(Error(format!(
                "this database's encoding is {encoding}, which cannot hold every name. Create one with `createdb --encoding UTF8 --template template0`"
            ))),
            _ => Ok(()),
        }
    }

    /// Reads the applied versions without writing. Fails if a newer Portreeve
    /// migrated the database.
    pub(in crate::store) fn applied_migrations(&mut self) -> Result<Vec<String>> {
        if !self.table_names()?.iter().any(|name| name == VERSIONS_TABLE) {
            return Ok(Vec::new());
        }
        let query =
            format!("SELECT CAST(version AS TEXT) AS line FROM {VERSIONS_TABLE} ORDER BY 1");
        let (applied, known) = (self.lines(&query)?, known_versions()?);
        match applied.iter().find(|version| !known.contains(version)) {
            Some(version) => Err(Error(format!(
                "this database was written by a newer Portreeve (migration {version}); upgrade to open it"
            ))),
            None => Ok(applied),
        }
    }

    /// Runs those of `versions` that are still pending.
    pub(in crate::store) fn run_migrations(&mut self, versions: &[String]) -> Result<()> {
        match self {
            Self::Sqlite(conn) => run(conn, SQLITE, versions),
            Self::Postgres(conn) => run(conn, POSTGRES, versions),
        }
    }

    pub(in crate::store) fn table_names(&mut self) -> QueryResult<Vec<String>> {
        self.lines(match self {
            Self::Sqlite(_) => {
                "SELECT name AS line FROM sqlite_schema \
                 WHERE type = 'table' AND name NOT GLOB 'sqlite_*' ORDER BY 1"
            }
            Self::Postgres(_) => {
                "SELECT tablename::text AS line FROM pg_tables \
                 WHERE schemaname = current_schema() ORDER BY 1"
            }
        })
    }

    /// Runs the query and returns each row's `line` column.
    pub(in crate::store) fn lines(&mut self, query: &str) -> QueryResult<Vec<String>> {
        let rows: Vec<Line> = match self {
            Self::Sqlite(conn) => sql_query(query).load(conn)?,
            Self::Postgres(conn) => sql_query(query).load(conn)?,
        };
        Ok(rows.into_iter().map(|row| row.line).collect())
    }
}

pub fn known_versions() -> Result<Vec<String>> {
    let all = MigrationSource::<Sqlite>::migrations(&SQLITE).map_err(failed)?;
    let mut versions: Vec<String> = all.iter().map(|it| it.name().version().to_string()).collect();
    versions.sort();
    Ok(versions)
}

fn run<B: Backend>(
    conn: &mut impl MigrationHarness<B>,
    source: EmbeddedMigrations,
    versions: &[String],
) -> Result<()> {
    let mut pending = conn.pending_migrations(source).map_err(failed)?;
    pending.retain(|it| versions.contains(&it.name().version().to_string()));
    conn.run_migrations(&pending).map(drop).map_err(failed)
}

fn failed(error: impl std::fmt::Display) -> Error {
    Error(format!("cannot migrate the database: {error}"))
}
