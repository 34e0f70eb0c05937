//! Opening an installation: its database, its secret key and its built-in rows.

use std::{
    io::Write,
    path::{Path, PathBuf},
    sync::Arc,
};

use anyhow::{Context, anyhow, bail};

use super::{
    Actor, Change, Result, accounts, audit,
    metrics::Metrics,
    policy::{catalog, roles},
};
use crate::{
    access::Rules,
    domain::{reserved, secret, secret::SecretKey},
    store::{Database, Db, Location, derived::counters},
};

pub struct Panel {
    pub(super) database: Database,
    pub key: SecretKey,
    pub metrics: Metrics,
    pub imports: super::spreadsheets::Room,
}

impl Panel {
    /// With SQLite and no `secret_key`, the key is kept in a file beside the database.
    pub fn open(location: &Location, secret_key: Option<&str>) -> anyhow::Result<Self> {
        let parse = |key: &str| SecretKey::parse(key).map_err(|cause| anyhow!(cause));
        let given = secret_key.map(parse).transpose().context("PORTREEVE_SECRET_KEY")?;
        let (database, key) = match (given, location.file()) {
            (Some(key), _) => (Database::open(location)?, key),
            (None, Some(file)) => {
                let database = Database::open(location)?;
                let is_new = database.read(Db::key_check)?.is_empty();
                (database, parse(&key_beside(file, is_new)?)?)
            }
            (None, None) => {
                bail!(
                    "PostgreSQL needs PORTREEVE_SECRET_KEY: 32 characters or more, the same on every node"
                )
            }
        };
        let panel = Self { database, key, metrics: Metrics::new()?, imports: Default::default() };
        panel.check_key()?;
        if !panel.read(|db| Ok(catalog::panel_is_current(&db.rules)))? {
            panel.change(&Actor::system(reserved::PANEL), install_builtins)?;
        }
        if !panel.database.read(counters::is_in_time_zone)? {
            let mut tx = panel.database.write()?;
            counters::follow_time_zone(&mut tx)?;
            tx.commit()?;
        }
        Ok(panel)
    }

    /// The rules as they are now, for a request that has no actor yet.
    pub fn rules(&self) -> Result<Arc<Rules>> {
        self.read(|db| Ok(db.rules.clone()))
    }

    /// Tells this installation from others on the same host.
    pub fn instance(&self) -> &str {
        &self.database.instance
    }

    /// Connections in use, and the most there can be.
    pub fn pool_use(&self) -> (u32, u32) {
        self.database.pool_use()
    }

    pub fn metrics_text(&self) -> String {
        self.metrics.text(&self.database)
    }

    pub(super) fn read<T>(&self, work: impl FnOnce(&mut Db) -> Result<T>) -> Result<T> {
        self.database.read(work)
    }

    fn check_key(&self) -> anyhow::Result<()> {
        let expected = key_check(&self.key);
        if self.database.read(Db::key_check)?.is_empty() {
            let mut tx = self.database.write()?;
            // Another process may have got here first.
            if tx.key_check()?.is_empty() {
                tx.set_key_check(&expected)?;
                audit::begin(&mut tx, &self.key)?;
                tx.commit()?;
            }
        }
        if !secret::same(&self.database.read(Db::key_check)?, &expected) {
            bail!("this is not the secret key that the database was created with");
        }
        Ok(())
    }
}

/// What a database keeps in order to know its key.
pub(super) fn key_check(key: &SecretKey) -> String {
    key.sign("key check", "")
}

pub(super) fn key_file(database: &Path) -> PathBuf {
    database.with_added_extension("key")
}

fn install_builtins(change: &mut Change<'_>) -> Result<()> {
    let permit = change.actor.require_system()?;
    roles::install_builtin(change, permit)?;
    accounts::install_anonymous(change, permit)?;
    catalog::install_panel(change, permit)
}

pub(super) fn key_beside(database: &Path, may_create: bool) -> anyhow::Result<String> {
    let path = key_file(database);
    if may_create && !path.exists() {
        // Written whole and then linked, so that a second process never reads half a key.
        let folder = std::path::absolute(&path)?.with_file_name("");
        let mut draft = tempfile::NamedTempFile::new_in(folder)?;
        writeln!(draft, "{}", secret::random_token())?;
        draft.as_file().sync_all()?;
        if let Err(failure) = draft.persist_noclobber(&path)
            && !path.exists()
        {
            return Err(failure).with_context(|| format!("cannot write {}", path.display()));
        }
    }
    let key = std::fs::read_to_string(&path).with_context(|| {
        format!(
            "cannot read the secret key {}; restore it, or set PORTREEVE_SECRET_KEY",
            path.display()
        )
    })?;
    Ok(key.trim().into())
}
