//! Opens an installation: its database, its secret key and its built-in rows.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, bail};

use super::auth::promotions;
use super::change::transaction::BeforeCommit;
use super::change::{Change, hash_chain};
use super::error::Result;
use super::metrics::Metrics;
use super::panel::Panel;
use super::policy::{catalog, roles};
use super::{accounts, notifications};
use crate::access::Actor;
use crate::domain::secret::SecretKey;
use crate::domain::{reserved, secret};
use crate::store::derived::{counters, search_text};
use crate::store::governance::history;
use crate::store::{Database, Db, Location};

const BEFORE_COMMIT: &[BeforeCommit] =
    &[promotions::end_old_access, notifications::upkeep::follow_access];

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
        let panel = Self {
            database,
            key,
            metrics: Metrics::new()?,
            uses: Default::default(),
            imports: Default::default(),
            reports: Default::default(),
            before_commit: BEFORE_COMMIT,
        };
        panel.check_key()?;
        if panel.database.read(history::began)?.is_none() {
            let mut tx = panel.database.write()?;
            history::begin(&mut tx)?;
            tx.commit()?;
        }
        if !panel.database.read(search_text::is_current)? {
            let mut tx = panel.database.write()?;
            search_text::rewrite(&mut tx)?;
            tx.commit()?;
        }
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

    fn check_key(&self) -> anyhow::Result<()> {
        let expected = key_check(&self.key);
        if self.database.read(Db::key_check)?.is_empty() {
            let mut tx = self.database.write()?;
            // Another process may have got here first.
            if tx.key_check()?.is_empty() {
                tx.set_key_check(&expected)?;
                hash_chain::begin(&mut tx, &self.key)?;
                tx.commit()?;
            }
        }
        if !secret::same(&self.database.read(Db::key_check)?, &expected) {
            bail!("this is not the secret key that the database was created with");
        }
        Ok(())
    }
}

/// A value that the database stores in order to recognise its secret key.
pub(super) fn key_check(key: &SecretKey) -> String {
    key.sign("key check", "")
}

pub(super) fn key_file(database: &Path) -> PathBuf {
    database.with_added_extension("key")
}

fn install_builtins(change: &mut Change<'_>) -> Result<()> {
    let permit = change.actor.require_system()?;
    roles::install_builtin(change, permit)?;
    accounts::commands::install_anonymous(change, permit)?;
    catalog::install_panel(change, permit)
}

pub(super) fn key_beside(database: &Path, may_create: bool) -> anyhow::Result<String> {
    let path = key_file(database);
    if may_create && !path.exists() {
        // Write to a temporary file and then link it, so that no process reads a partial key.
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
