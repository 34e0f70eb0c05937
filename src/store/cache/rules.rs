//! Keeps the rules in memory as fresh as the database, at the cost of what each change touched.

use std::{collections::BTreeSet, sync::Arc};

use diesel::prelude::*;
use parking_lot::{Mutex, RwLock};

use crate::{
    access::Rules,
    domain::{AccountId, ResellerId, RoleId},
    store::{
        Db, Result,
        billing::resellers,
        db::{
            backend::Connection,
            schema::{panel, touches},
        },
        policy::{catalog, roles, sources},
        settings,
    },
};

/// A process that is further behind than this reloads everything.
const REVISIONS_LOGGED: i64 = 1000;
/// Past this, reloading everything is cheaper than following the log.
const TOUCHES_FOLLOWED: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Touch {
    Everything,
    Catalog,
    Sources,
    Settings,
    /// A brand or a banner.
    Frames,
    Role(RoleId),
    Reseller(ResellerId),
    Accounts,
    Account(AccountId),
}

impl Touch {
    fn columns(self) -> (&'static str, i64) {
        match self {
            Self::Everything => ("everything", 0),
            Self::Catalog => ("catalog", 0),
            Self::Sources => ("sources", 0),
            Self::Settings => ("settings", 0),
            Self::Frames => ("frames", 0),
            Self::Role(id) => ("role", id.0),
            Self::Reseller(id) => ("reseller", id.0),
            Self::Accounts => ("accounts", 0),
            Self::Account(id) => ("account", id.0),
        }
    }

    fn from_columns((kind, id): (String, i64)) -> Self {
        match kind.as_str() {
            "catalog" => Self::Catalog,
            "sources" => Self::Sources,
            "settings" => Self::Settings,
            "frames" => Self::Frames,
            "role" => Self::Role(RoleId(id)),
            "reseller" => Self::Reseller(ResellerId(id)),
            "accounts" => Self::Accounts,
            "account" => Self::Account(AccountId(id)),
            _ => Self::Everything,
        }
    }
}

pub struct Cache {
    rules: RwLock<Arc<Rules>>,
    /// Lets one thread reload while the others wait for its result.
    reloading: Mutex<()>,
}

impl Default for Cache {
    fn default() -> Self {
        let never_loaded = Rules { revision: i64::MIN / 2, ..Rules::default() };

        Self { rules: RwLock::new(Arc::new(never_loaded)), reloading: Mutex::default() }
    }
}

impl Cache {
    pub fn current(&self) -> Arc<Rules> {
        self.rules.read().clone()
    }

    pub fn offer(&self, rules: &Arc<Rules>) {
        let mut current = self.rules.write();
        if current.revision < rules.revision {
            *current = rules.clone();
        }
    }

    /// Brings `db.rules` to the revision that its transaction sees.
    pub fn catch_up(&self, db: &mut Db) -> Result<()> {
        let revision = revision(db.conn())?;
        if db.rules.revision == revision {
            return Ok(());
        }
        let _alone = self.reloading.lock();
        let went_back = db.rules.revision > revision;
        let newest = self.current();
        if newest.revision <= revision {
            db.rules = newest;
        }
        let mut rules = Rules { revision, ..Rules::clone(&db.rules) };
        for touch in touched_between(db, db.rules.revision, revision)? {
            reload(db, &mut rules, touch)?;
        }
        db.rules = Arc::new(rules);
        if went_back {
            // The database was restored to an earlier state under a running server.
            *self.rules.write() = db.rules.clone();
        }
        self.offer(&db.rules);
        Ok(())
    }
}

pub fn revision(conn: &mut Connection) -> Result<i64> {
    Ok(panel::table.select(panel::revision).get_result(conn)?)
}

pub fn touched_between(db: &mut Db, known: i64, revision: i64) -> Result<BTreeSet<Touch>> {
    if !(0..REVISIONS_LOGGED).contains(&(revision - known)) {
        return Ok([Touch::Everything].into());
    }
    let rows: Vec<(String, i64)> = touches::table
        .filter(touches::revision.between(known + 1, revision))
        .select((touches::kind, touches::subject))
        .load(db.conn())?;
    Ok(condensed(rows.into_iter().map(Touch::from_columns)))
}

pub fn condensed(touched: impl Iterator<Item = Touch>) -> BTreeSet<Touch> {
    let (accounts, mut rest): (BTreeSet<Touch>, BTreeSet<Touch>) =
        touched.partition(|touch| matches!(touch, Touch::Account(_)));
    if rest.len() > TOUCHES_FOLLOWED || rest.contains(&Touch::Everything) {
        return [Touch::Everything].into();
    }
    rest.extend(if accounts.len() > TOUCHES_FOLLOWED {
        [Touch::Accounts].into()
    } else {
        accounts
    });
    rest
}

fn reload(db: &mut Db, rules: &mut Rules, touch: Touch) -> Result<()> {
    match touch {
        Touch::Everything => {
            for part in [Touch::Catalog, Touch::Sources, Touch::Settings] {
                reload(db, rules, part)?;
            }
            (rules.roles, rules.resellers) = Default::default();
            roles::load_into(db, rules, None)?;
            resellers::load_into(db, rules, None)?;
        }
        Touch::Catalog => rules.catalog = Arc::new(catalog::load(db)?),
        Touch::Sources => rules.sources = Arc::new(sources::load(db)?),
        Touch::Settings => rules.settings = Arc::new(settings::load(db)?),
        Touch::Role(id) => roles::load_into(db, rules, Some(id))?,
        Touch::Reseller(id) => resellers::load_into(db, rules, Some(id))?,
        Touch::Frames | Touch::Accounts | Touch::Account(_) => {}
    }
    Ok(())
}

pub fn log(db: &mut Db, revision: i64, touched: &BTreeSet<Touch>) -> Result<()> {
    let row = |(kind, subject): (&'static str, i64)| {
        (touches::revision.eq(revision), touches::kind.eq(kind), touches::subject.eq(subject))
    };
    let rows: Vec<_> =
        condensed(touched.iter().copied()).into_iter().map(Touch::columns).map(row).collect();
    insert_all!(db.conn(), touches::table, rows)?;
    if !rows.is_empty() && revision % 100 == 0 {
        let forgotten = touches::table.filter(touches::revision.lt(revision - REVISIONS_LOGGED));
        diesel::delete(forgotten).execute(db.conn())?;
    }
    Ok(())
}
