//! A panel on a fresh database: PostgreSQL if `PORTREEVE_TEST_POSTGRES` names a server.

use diesel::connection::SimpleConnection;
use diesel::{Connection, PgConnection};
use tempfile::TempDir;

use crate::access::dangerously_unscoped;
use crate::actions::policy_file::{Format, PolicyFile};
use crate::actions::{Actor, Change, Panel, Result, backup, policy_file};
use crate::store;
use crate::store::Location;

const KEY: &str = "a secret key for the test suite alone";

pub struct Install {
    pub panel: Panel,
    location: Location,
    _storage: Storage,
}

enum Storage {
    Folder { _removed_on_drop: TempDir },
    Postgres { server: String, name: String },
}

impl Install {
    pub fn with(policy: &str) -> Self {
        let install = Self::made(|_| {});
        install.apply(policy);
        install
    }

    /// A new installation, restored from a backup of this one.
    pub fn restored(&self) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("backup.db");
        backup::take(&self.location, &file, &[], &mut |_, _| {}).unwrap();
        Self::made(|location| {
            drop(backup::restore(location, Some(KEY), &file, None, &mut |_, _| {}).unwrap())
        })
    }

    fn made(fill: impl FnOnce(&Location)) -> Self {
        let (location, storage) = match std::env::var("PORTREEVE_TEST_POSTGRES") {
            Ok(server) => {
                let name = format!("portreeve_test_{}", getrandom::u64().unwrap());
                let mut connection = PgConnection::establish(&server).unwrap();
                connection.batch_execute(&format!("CREATE DATABASE {name}")).unwrap();
                let mut url = url::Url::parse(&server).unwrap();
                url.set_path(&name);
                (Location::Postgres(url.into()), Storage::Postgres { server, name })
            }
            Err(_) => {
                let folder = tempfile::tempdir().unwrap();
                let file = folder.path().join("test.db");
                (Location::Sqlite(file), Storage::Folder { _removed_on_drop: folder })
            }
        };
        fill(&location);
        Self { panel: Panel::open(&location, Some(KEY)).unwrap(), location, _storage: storage }
    }

    /// Opens a second panel on the same database, as another process would.
    pub fn open_again(&self) -> Panel {
        Panel::open(&self.location, Some(KEY)).unwrap()
    }

    pub fn apply(&self, policy: &str) {
        let file = PolicyFile::read(policy.as_bytes(), Format::Toml).unwrap();
        self.as_root(|change| policy_file::apply(change, &file)).unwrap();
    }

    pub fn as_root<T>(&self, work: impl FnOnce(&mut Change<'_>) -> Result<T>) -> Result<T> {
        self.panel.change(&Actor::system("test"), work)
    }

    pub fn actor(&self, name: &str) -> Actor {
        let found = self.panel.read(|db| {
            let record = store::accounts::find_named(db, dangerously_unscoped(), name)?.unwrap();
            Ok(Actor::new(record.into_account(), db.rules.clone(), None))
        });
        found.unwrap()
    }
}

impl Drop for Storage {
    fn drop(&mut self) {
        if let Self::Postgres { server, name } = self
            && let Ok(mut connection) = PgConnection::establish(server)
        {
            let _ = connection.batch_execute(&format!("DROP DATABASE {name} WITH (FORCE)"));
        }
    }
}
