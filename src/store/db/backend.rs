//! Connections and transactions, on SQLite and on PostgreSQL.

use std::fs::OpenOptions;
use std::path::{Path, PathBuf};
use std::time::Duration;

use diesel::connection::{AnsiTransactionManager, SimpleConnection, TransactionManager};
use diesel::r2d2::{ManageConnection, R2D2Connection};
use diesel::{Connection as _, PgConnection, QueryResult, SqliteConnection};

use super::error::{Error, Result};
use super::postgres;

/// How long a request waits for a lock or a connection before it is told to try again.
pub const TIMEOUT: Duration = Duration::from_secs(5);

/// SQLite's default page cache per connection, in KiB. Searches read rows from all over a table.
pub const DEFAULT_CACHE: &str = "PRAGMA cache_size = -10240";

#[derive(diesel::MultiConnection)]
pub enum Connection {
    Sqlite(SqliteConnection),
    Postgres(PgConnection),
}

pub type Backend = MultiBackend;

/// Inserts a slice of rows. Diesel's multi-row inserts do not compile through `Connection`.
macro_rules! insert_all {
    ($conn:expr, $table:expr, $rows:expr) => {
        match &mut *$conn {
            $crate::store::db::backend::Connection::Sqlite(conn) => {
                $rows.chunks(1000).try_for_each(|rows| {
                    diesel::insert_into($table).values(rows).execute(conn).map(drop)
                })
            }
            $crate::store::db::backend::Connection::Postgres(conn) => {
                $rows.chunks(2000).try_for_each(|rows| {
                    diesel::insert_into($table).values(rows).execute(conn).map(drop)
                })
            }
        }
    };
}

/// Like `insert_all`, for thousands of flat rows. On PostgreSQL it uses `COPY`, which avoids
/// parsing and planning a large statement.
macro_rules! copy_all {
    ($conn:expr, $table:expr, $rows:expr) => {
        match &mut *$conn {
            $crate::store::db::backend::Connection::Postgres(conn) if $rows.len() > 1 => {
                let copy = diesel::copy_from($table).from_insertable(&$rows[..]);
                diesel::prelude::ExecuteCopyFromDsl::execute(copy, conn).map(drop)
            }
            conn => insert_all!(conn, $table, $rows),
        }
    };
}

/// Runs a query on the backend's own connection type. PostgreSQL then binds a list of values as one
/// array, so the statement is prepared only once.
macro_rules! on_either {
    ($db:expr, |$conn:ident| $query:expr) => {
        match $db.conn() {
            $crate::store::db::backend::Connection::Sqlite($conn) => $query,
            $crate::store::db::backend::Connection::Postgres($conn) => $query,
        }
    };
}

#[derive(Clone)]
pub enum Location {
    Sqlite(PathBuf),
    Postgres(String),
}

#[derive(Clone, Copy)]
pub enum Mode {
    /// Sees a consistent snapshot of the whole database.
    Read,
    Write,
}

/// Whether this is a connection string in a form other than a whole URL.
fn is_meant_for_postgres(text: &str) -> bool {
    const KEYWORDS: [&str; 8] =
        ["host", "hostaddr", "port", "dbname", "user", "password", "service", "sslmode"];
    let last_word = |before: &str| {
        before.trim_end().rsplit([' ', ';']).next().unwrap_or_default().to_lowercase()
    };
    let has_keyword =
        text.match_indices('=').any(|(at, _)| KEYWORDS.contains(&&*last_word(&text[..at])));
    let has_password =
        text.split_once('@').is_some_and(|it| it.0.contains(':') && !it.0.contains(['/', '\\']));
    let has_scheme = text.split_once(':').is_some_and(|it| it.0.starts_with("postgres"));
    !text.contains("://") && (has_keyword || has_password || has_scheme)
}

impl Location {
    pub fn parse(text: &str) -> std::result::Result<Self, String> {
        // An earlier release made a SQLite file of such a name, and that must still open.
        if is_meant_for_postgres(text) && !Path::new(text).is_file() {
            return Err(
                "for PostgreSQL, give a URL: postgres://USER:PASSWORD@HOST:PORT/NAME".into()
            );
        }
        match text.split_once("://") {
            Some(("postgres" | "postgresql", rest)) => {
                let wants_tls =
                    ["sslmode=require", "sslmode=verify"].iter().any(|it| rest.contains(it));
                if wants_tls && !cfg!(feature = "postgres-tls") {
                    return Err("this URL asks for TLS, which this build lacks: \
                                build it with `--features postgres-tls`"
                        .into());
                }
                Ok(Self::Postgres(text.into()))
            }
            Some((scheme, _)) => Err(format!(
                "{scheme}:// is not supported: give a file's path for SQLite, or postgres://…"
            )),
            None if text.is_empty() || text == ":memory:" => Err("give a file's path".into()),
            None => Ok(Self::Sqlite(text.into())),
        }
    }

    pub fn file(&self) -> Option<&Path> {
        match self {
            Self::Sqlite(path) => Some(path),
            Self::Postgres(_) => None,
        }
    }

    /// Connects without creating or changing anything. Returns `None` if the
    /// SQLite file is missing. A standby will do, so that a backup can be taken from one.
    pub(in crate::store) fn peek(&self) -> Result<Option<Connection>> {
        let path = match self {
            Self::Sqlite(path) => path,
            Self::Postgres(url) => {
                return Ok(Some(Connection::Postgres(postgres::connect(url, TIMEOUT)?)));
            }
        };
        let path = match path.canonicalize() {
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => return Ok(None),
            found => found.map_err(|error| cannot_open(path, error))?,
        };
        let mut log = path.clone().into_os_string();
        log.push("-wal");
        // Opening it read-write would checkpoint an existing WAL. With no WAL, opening it read-only
        // would leave a new one behind.
        let mode = if Path::new(&log).exists() { "mode=ro" } else { "mode=rw" };
        open_sqlite_as(&path, mode).map(Some)
    }
}

fn cannot_open(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error(format!("cannot open {}: {cause}", path.display()))
}

/// Opens an existing file with the given SQLite URI options, without the panel's normal pragmas.
pub(in crate::store) fn open_sqlite_as(path: &Path, options: &str) -> Result<Connection> {
    let whole = path.canonicalize().map_err(|error| cannot_open(path, error))?;
    let url = url::Url::from_file_path(whole).map_err(|()| cannot_open(path, "not a file"))?;
    let mut conn = SqliteConnection::establish(&format!("{url}?{options}"))
        .map_err(|error| cannot_open(path, error))?;
    conn.batch_execute(&format!("PRAGMA busy_timeout = {}", TIMEOUT.as_millis()))?;
    Ok(Connection::Sqlite(conn))
}

/// Options that make a new file readable by its owner alone.
fn private_file() -> OpenOptions {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.write(true).create_new(true);
    options
}

fn connect_sqlite(path: &Path) -> Result<SqliteConnection> {
    let failed = |cause: String| cannot_open(path, cause);
    // Create the file here, because SQLite would make it world-readable. An existing file must not
    // be opened here: closing it would release this process's locks on it.
    if let Err(error) = private_file().open(path)
        && error.kind() != std::io::ErrorKind::AlreadyExists
    {
        return Err(failed(error.to_string()));
    }
    let path = std::path::absolute(path).map_err(|error| failed(error.to_string()))?;
    let mut conn = SqliteConnection::establish(&path.to_string_lossy())
        .map_err(|error| failed(error.to_string()))?;
    conn.set_instrumentation(crate::store::db::statement_count::count);
    let pragmas = format!(
        "PRAGMA busy_timeout = {}; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; \
         PRAGMA foreign_keys = ON; PRAGMA journal_size_limit = 67108864; \
         PRAGMA temp_store = MEMORY; {DEFAULT_CACHE};",
        TIMEOUT.as_millis()
    );
    // The busy timeout does not cover two processes that switch a new file to WAL at once.
    for _ in 0..20 {
        match conn.batch_execute(&pragmas) {
            Err(error) if error.to_string().contains("locked") => std::thread::sleep(TIMEOUT / 100),
            done => return done.map(|()| conn).map_err(|error| failed(error.to_string())),
        }
    }
    Err(failed("it stays locked".into()))
}

impl ManageConnection for Location {
    type Connection = Connection;
    type Error = Error;

    fn connect(&self) -> Result<Connection> {
        match self {
            Self::Sqlite(path) => connect_sqlite(path).map(Connection::Sqlite),
            Self::Postgres(url) => {
                postgres::connect_to_primary(url, TIMEOUT).map(Connection::Postgres)
            }
        }
    }

    /// A ping would add a round trip to every transaction. `Pool::connect_and` replaces a dead
    /// connection instead.
    fn is_valid(&self, _: &mut Connection) -> Result<()> {
        Ok(())
    }

    fn has_broken(&self, conn: &mut Connection) -> bool {
        conn.is_broken()
    }
}

impl Connection {
    pub fn begin(&mut self, mode: Mode) -> QueryResult<()> {
        match (self, mode) {
            (Self::Sqlite(conn), Mode::Read) => AnsiTransactionManager::begin_transaction(conn),
            (Self::Sqlite(conn), Mode::Write) => {
                AnsiTransactionManager::begin_transaction_sql(conn, "BEGIN IMMEDIATE")
            }
            (Self::Postgres(conn), Mode::Read) => AnsiTransactionManager::begin_transaction_sql(
                conn,
                "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY",
            ),
            (Self::Postgres(conn), Mode::Write) => AnsiTransactionManager::begin_transaction_sql(
                conn,
                "BEGIN ISOLATION LEVEL READ COMMITTED",
            ),
        }
    }

    /// Takes the write lock shared by all processes. On SQLite, `BEGIN IMMEDIATE` already took it.
    pub fn lock_panel(&mut self) -> QueryResult<()> {
        match self {
            Self::Sqlite(_) => Ok(()),
            Self::Postgres(conn) => conn.batch_execute("SELECT 1 FROM panel FOR UPDATE"),
        }
    }

    /// Makes nodes store accounting in turns, since two may get records of the same connection.
    pub fn lock_accounting(&mut self) -> QueryResult<()> {
        match self {
            Self::Sqlite(_) => Ok(()),
            Self::Postgres(conn) => conn.batch_execute("SELECT pg_advisory_xact_lock(7070819)"),
        }
    }

    pub fn commit(&mut self) -> QueryResult<()> {
        <Self as diesel::Connection>::TransactionManager::commit_transaction(self)
    }

    pub fn roll_back(&mut self) -> QueryResult<()> {
        <Self as diesel::Connection>::TransactionManager::rollback_transaction(self)
    }
}
