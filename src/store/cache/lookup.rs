//! Cache lookups, and how each kind of entry is loaded from the database on a miss.

use std::sync::Arc;
use std::sync::atomic::AtomicI64;

use super::entries::{Bearer, Frame, Line, Login};
use super::memory::{Known, Memory};
use crate::access::{Account, Position, Rules, dangerously_unscoped};
use crate::domain::{AccountId, Timestamp, secret};
use crate::store::accounts;
use crate::store::accounts::Record;
use crate::store::auth::{credentials, tokens};
use crate::store::billing::{banners, brands};
use crate::store::db::error::Result;
use crate::store::db::transaction::Db;

/// Looks up entries as of one revision, in either the cache or the database.
pub struct Lookup<'a> {
    pub rules: &'a Arc<Rules>,
    pub(super) backing: Backing<'a>,
}

pub(super) enum Backing<'a> {
    Memory { known: &'a Known, missed: bool },
    Database { db: &'a mut Db, memory: &'a Memory },
}

impl Lookup<'_> {
    fn find<T>(
        &mut self,
        recall: impl FnOnce(&Known) -> Option<&Arc<T>>,
        load: impl FnOnce(&mut Db) -> Result<Option<T>>,
        keep: impl FnOnce(&mut Known, Arc<T>),
    ) -> Result<Option<Arc<T>>> {
        match &mut self.backing {
            Backing::Memory { known, missed } => {
                let found = recall(known).cloned();
                *missed |= found.is_none();
                Ok(found)
            }
            Backing::Database { db, memory } => {
                let known = memory.known.read();
                if let Some(found) =
                    recall(&known).filter(|_| known.rules.revision == db.rules.revision)
                {
                    return Ok(Some(found.clone()));
                }
                drop(known);
                let found = load(db)?.map(Arc::new);
                if let Some(found) = found.clone() {
                    memory.remember(db, |known| keep(known, found));
                }
                Ok(found)
            }
        }
    }

    pub fn account(&mut self, name: &str) -> Result<Option<Arc<Account>>> {
        self.find(
            |known| known.accounts.find(name),
            |db| {
                Ok(accounts::find_named(db, dangerously_unscoped(), name)?
                    .map(Record::into_account))
            },
            |known, it| known.accounts.insert(it.id, it.name.clone(), it),
        )
    }

    pub fn line(&mut self, name: &str) -> Result<Option<Arc<Line>>> {
        self.find(
            |known| known.lines.find(name),
            |db| Ok(accounts::find_named(db, dangerously_unscoped(), name)?.map(Line::from)),
            |known, it| known.lines.insert(it.account.id, it.account.name.clone(), it),
        )
    }

    pub fn bearer(&mut self, token: &str) -> Result<Option<Arc<Bearer>>> {
        let hash = secret::sha256(token);
        let load = |db: &mut Db| {
            let Some(token) = tokens::with_hash(db, &secret::digest(token))? else {
                return Ok(None);
            };
            let owner = accounts::find(db, dangerously_unscoped(), token.account_id)?;
            let last_noted = AtomicI64::new(token.last_used_at.map_or(0, |at| at.0));
            Ok(owner.map(|owner| Bearer { token, owner: owner.into_account(), last_noted }))
        };
        self.find(
            |known| known.tokens.get(&hash),
            load,
            |known, it| {
                known.tokens.insert(hash, it);
            },
        )
    }

    pub fn login(&mut self, id: AccountId) -> Result<Option<Arc<Login>>> {
        let load = |db: &mut Db| {
            let Some(record) = accounts::find(db, dangerously_unscoped(), id)? else {
                return Ok(None);
            };
            let credentials = credentials::of(db, dangerously_unscoped(), id)?;
            Ok(Some(Login { account: record.into_account(), credentials }))
        };
        self.find(
            |known| known.logins.get(&id),
            load,
            |known, it| {
                known.logins.insert(id, it);
            },
        )
    }

    /// Returns `None` if the account no longer exists.
    pub fn frame(&mut self, id: AccountId) -> Result<Option<Arc<Frame>>> {
        let load = |db: &mut Db| {
            let found = accounts::find(db, dangerously_unscoped(), id)?;
            found.map(|record| frame_at(db, record.profile.position())).transpose()
        };
        self.find(
            |known| known.frames.get(&id),
            load,
            |known, it| {
                known.frames.insert(id, it);
            },
        )
    }

    /// For queries that the cache cannot answer. Without a database, counts a miss
    /// and returns `None`.
    pub fn database(&mut self) -> Option<&mut Db> {
        match &mut self.backing {
            Backing::Memory { missed, .. } => {
                *missed = true;
                None
            }
            Backing::Database { db, .. } => Some(db),
        }
    }
}

fn frame_at(db: &mut Db, position: Position) -> Result<Frame> {
    Ok(Frame {
        brand: brands::shown_to(db, position.reseller)?,
        banners: banners::shown_at(db, position, Timestamp::now())?,
    })
}

impl Memory {
    /// Runs `work` against the cache. Returns `None` after any miss, as the result is then invalid.
    pub fn consult<T>(&self, work: impl FnOnce(&mut Lookup<'_>) -> T) -> Option<T> {
        let known = self.known.read();
        let mut lookup = Lookup {
            rules: &known.rules,
            backing: Backing::Memory { known: &known, missed: false },
        };
        let value = work(&mut lookup);
        matches!(lookup.backing, Backing::Memory { missed: false, .. }).then_some(value)
    }

    /// Runs `work` against the database, and caches what it loads.
    pub fn consult_database<T>(&self, db: &mut Db, work: impl FnOnce(&mut Lookup<'_>) -> T) -> T {
        work(&mut Lookup {
            rules: &db.rules.clone(),
            backing: Backing::Database { db, memory: self },
        })
    }
}
