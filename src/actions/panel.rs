//! An open installation, and the ways to read and change it.

use std::sync::Arc;

use super::change::commit::Attempt;
use super::change::transaction::BeforeCommit;
use super::change::{Change, refusals};
use super::error::{Error, Result};
use super::metrics::Metrics;
use super::reader::Reader;
use crate::access::impact::Impact;
use crate::access::{Actor, Rules, Uses};
use crate::domain::secret::SecretKey;
use crate::store::{Database, Db};

pub struct Panel {
    pub(super) database: Database,
    pub key: SecretKey,
    pub metrics: Metrics,
    pub uses: Arc<Uses>,
    pub reports: crate::actions::network::queues::Reports,
    pub imports: crate::actions::spreadsheets::ImportLimiter,
    pub(super) before_commit: &'static [BeforeCommit],
}

impl Panel {
    /// Runs `work` and commits it with its audit entries. A refusal is rolled back and audited.
    pub fn change<T>(
        &self,
        actor: &Actor,
        work: impl FnOnce(&mut Change<'_>) -> Result<T>,
    ) -> Result<T> {
        self.audit_if_refused(actor, self.begin(actor).and_then(|change| change.run(work)))
    }

    /// Like `change`, but also computes who gains and loses access, and commits only if `keep`
    /// agrees.
    pub fn attempt<T>(
        &self,
        actor: &Actor,
        keep: impl FnOnce(&Impact) -> bool,
        work: impl FnOnce(&mut Change<'_>) -> Result<T>,
    ) -> Result<Attempt<T>> {
        self.audit_if_refused(
            actor,
            self.begin(actor).and_then(|change| change.attempt(keep, work)),
        )
    }

    fn begin(&self, actor: &Actor) -> Result<Change<'_>> {
        let actor = Actor { uses: Some(self.uses.clone()), ..actor.clone() };
        Change::begin(self.database.write()?, &self.key, &self.metrics, self.before_commit, actor)
    }

    pub fn read_as<T>(
        &self,
        actor: &Actor,
        work: impl FnOnce(&mut Reader<'_>) -> Result<T>,
    ) -> Result<T> {
        self.read(|db| work(&mut Reader { db, key: &self.key, actor }))
    }

    pub fn audit_if_refused<T>(&self, actor: &Actor, result: Result<T>) -> Result<T> {
        if let Err(Error::Refused(refusal)) = &result {
            self.audit_refusal(actor, &refusal.message);
        }
        result
    }

    pub fn audit_refusal(&self, actor: &Actor, message: &str) {
        self.metrics.refusals.inc();
        refusals::record(&self.database, &self.key, actor, message);
    }

    /// The rules as they are now, for a request that has no actor yet.
    pub fn rules(&self) -> Result<Arc<Rules>> {
        self.read(|db| Ok(db.rules.clone()))
    }

    /// An id that distinguishes this installation from others on the same host.
    pub fn instance(&self) -> &str {
        &self.database.instance
    }

    /// Returns the number of connections in use and the pool's maximum size.
    pub fn pool_use(&self) -> (u32, u32) {
        self.database.pool_use()
    }

    pub fn metrics_text(&self) -> String {
        self.metrics.text(&self.database)
    }

    pub(super) fn read<T>(&self, work: impl FnOnce(&mut Db) -> Result<T>) -> Result<T> {
        self.database.read(work)
    }
}
