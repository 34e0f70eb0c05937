//! Applies each policy once in a run, and gives later tests a copy of that database.
//!
//! No run uses another's templates, so a template is never older than the binary.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs::{self, Permissions};
use std::sync::{Arc, Mutex, OnceLock};

use diesel::connection::SimpleConnection;
use diesel::dsl::sql;
use diesel::sql_types::Text;
use diesel::{Connection, PgConnection, RunQueryDsl};

use super::Install;

enum Template {
    /// The database and its key.
    Sqlite(Vec<(OsString, Vec<u8>, Permissions)>),
    /// The name of a database.
    Postgres(String),
}

pub fn install_with(policy: &str) -> Install {
    static TEMPLATES: Mutex<BTreeMap<String, Arc<OnceLock<Template>>>> =
        Mutex::new(BTreeMap::new());
    let slot = TEMPLATES.lock().unwrap().entry(policy.into()).or_default().clone();
    let mut original = None;
    let template = slot.get_or_init(|| {
        let install = original.insert(Install::new());
        install.apply(policy);
        Template::of(install)
    });
    original.unwrap_or_else(|| template.copy())
}

impl Template {
    fn of(install: &Install) -> Self {
        let Some((server, database)) = &install.postgres else {
            let files = fs::read_dir(install.folder.path()).unwrap().map(|file| {
                let file = file.unwrap();
                let permissions = file.metadata().unwrap().permissions();
                (file.file_name(), fs::read(file.path()).unwrap(), permissions)
            });
            return Self::Sqlite(files.collect());
        };
        let name = format!("{}_{}", run_name(server), getrandom::u32().unwrap());
        let create = format!("CREATE DATABASE {name} TEMPLATE {database}");
        PgConnection::establish(server).unwrap().batch_execute(&create).unwrap();
        Self::Postgres(name)
    }

    fn copy(&self) -> Install {
        let install = match self {
            Self::Postgres(name) => Install::postgres_from(name),
            Self::Sqlite(files) => {
                let install = Install::sqlite();
                for (name, content, permissions) in files {
                    let path = install.folder.path().join(name);
                    fs::write(&path, content).unwrap();
                    fs::set_permissions(&path, permissions.clone()).unwrap();
                }
                install
            }
        };
        // Each installation has its own id, which names its cookies and signs its set-up link.
        let id = getrandom::u64().unwrap() >> 16;
        install.sql(&format!("UPDATE panel SET instance = '{id:012x}'"));
        install
    }
}

/// The prefix of this run's templates on PostgreSQL.
///
/// Nothing runs after the last test, so each run drops the templates of runs that have ended.
/// A run shows that it has not ended by keeping a connection open under this name.
fn run_name(server: &str) -> &'static str {
    static RUN: OnceLock<(String, Mutex<PgConnection>)> = OnceLock::new();
    let (name, _) = RUN.get_or_init(|| {
        let name = format!("portreeve_template_{:016x}", getrandom::u64().unwrap());
        let mut connection = PgConnection::establish(server).unwrap();
        connection.batch_execute(&format!("SET application_name = '{name}'")).unwrap();
        let abandoned = sql::<Text>(
            "SELECT datname::text FROM pg_database \
             WHERE datname ~ '^portreeve_template_[0-9a-f]{16}_[0-9]+$' AND NOT EXISTS \
             (SELECT FROM pg_stat_activity \
              WHERE starts_with(pg_database.datname, application_name || '_'))",
        );
        for database in abandoned.load::<String>(&mut connection).unwrap() {
            // It may belong to another user, or another run may have dropped it first.
            let _ = connection.batch_execute(&format!("DROP DATABASE {database}"));
        }
        (name, Mutex::new(connection))
    });
    name
}
