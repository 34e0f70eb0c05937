//! Keeps the cached rules up to date, reloading only the parts that each change invalidated.

use std::sync::Arc;

use crate::access::Rules;
use crate::store::billing::resellers;
use crate::store::db::error::Result;
use crate::store::db::invalidation::{Invalidation, logged_between, revision};
use crate::store::db::shared_rules::Cache;
use crate::store::db::transaction::Db;
use crate::store::network::nas;
use crate::store::policy::{catalog, roles, sources};
use crate::store::settings;

fn reload(db: &mut Db, rules: &mut Rules, invalidation: Invalidation) -> Result<()> {
    match invalidation {
        Invalidation::Everything => {
            for part in [
                Invalidation::Catalog,
                Invalidation::Sources,
                Invalidation::Settings,
                Invalidation::Network,
            ] {
                reload(db, rules, part)?;
            }
            (rules.roles, rules.resellers) = Default::default();
            roles::load_into(db, rules, None)?;
            resellers::load_into(db, rules, None)?;
        }
        Invalidation::Catalog => rules.catalog = Arc::new(catalog::load(db)?),
        Invalidation::Sources => rules.sources = Arc::new(sources::load(db)?),
        Invalidation::Settings => rules.settings = Arc::new(settings::load(db)?),
        Invalidation::Network => rules.network = Arc::new(nas::load(db)?),
        Invalidation::Role(id) => roles::load_into(db, rules, Some(id))?,
        Invalidation::Reseller(id) => resellers::load_into(db, rules, Some(id))?,
        Invalidation::Frames | Invalidation::Accounts | Invalidation::Account(_) => {}
    }
    Ok(())
}

/// Updates `db.rules` to the revision that its transaction sees.
pub fn catch_up(cache: &Cache, db: &mut Db) -> Result<()> {
    let revision = revision(db.conn())?;
    if db.rules.revision == revision {
        return Ok(());
    }
    let _alone = cache.reloading.lock();
    let went_back = db.rules.revision > revision;
    let newest = cache.current();
    if newest.revision <= revision {
        db.rules = newest;
    }
    let known = db.rules.revision;
    let mut rules = Rules { revision, ..Rules::clone(&db.rules) };
    for invalidation in logged_between(db.conn(), known, revision)? {
        reload(db, &mut rules, invalidation)?;
    }
    db.rules = Arc::new(rules);
    if went_back {
        // The database was restored to an earlier state under a running server.
        cache.replace(&db.rules);
    }
    cache.offer(&db.rules);
    Ok(())
}
