//! The log of what each change invalidated. Other processes read it to update their caches.

use std::collections::BTreeSet;

use diesel::prelude::*;

use super::backend::Connection;
use super::error::Result;
use super::schema::{panel, touches};
use crate::domain::{AccountId, ResellerId, RoleId};

/// A process that is this many revisions behind reloads everything.
const REVISIONS_LOGGED: i64 = 1000;

/// With more invalidations than this, reloading everything is cheaper than applying each one.
const MOST_LOGGED: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Invalidation {
    Everything,
    Catalog,
    Sources,
    Settings,
    /// A NAS or a service changed.
    Network,
    /// A brand or a banner changed.
    Frames,
    Role(RoleId),
    Reseller(ResellerId),
    Accounts,
    Account(AccountId),
}

impl Invalidation {
    fn columns(self) -> (&'static str, i64) {
        match self {
            Self::Everything => ("everything", 0),
            Self::Catalog => ("catalog", 0),
            Self::Sources => ("sources", 0),
            Self::Settings => ("settings", 0),
            Self::Network => ("network", 0),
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
            "network" => Self::Network,
            "frames" => Self::Frames,
            "role" => Self::Role(RoleId(id)),
            "reseller" => Self::Reseller(ResellerId(id)),
            "accounts" => Self::Accounts,
            "account" => Self::Account(AccountId(id)),
            _ => Self::Everything,
        }
    }
}

pub fn revision(conn: &mut Connection) -> Result<i64> {
    Ok(panel::table.select(panel::revision).get_result(conn)?)
}

pub fn logged_between(
    conn: &mut Connection,
    known: i64,
    revision: i64,
) -> Result<BTreeSet<Invalidation>> {
    if !(0..REVISIONS_LOGGED).contains(&(revision - known)) {
        return Ok([Invalidation::Everything].into());
    }
    let rows: Vec<(String, i64)> = touches::table
        .filter(touches::revision.between(known + 1, revision))
        .select((touches::kind, touches::subject))
        .load(conn)?;
    Ok(condensed(rows.into_iter().map(Invalidation::from_columns)))
}

pub fn condensed(invalidations: impl Iterator<Item = Invalidation>) -> BTreeSet<Invalidation> {
    let (accounts, mut rest): (BTreeSet<Invalidation>, BTreeSet<Invalidation>) =
        invalidations.partition(|invalidation| matches!(invalidation, Invalidation::Account(_)));
    if rest.len() > MOST_LOGGED || rest.contains(&Invalidation::Everything) {
        return [Invalidation::Everything].into();
    }
    rest.extend(if accounts.len() > MOST_LOGGED {
        [Invalidation::Accounts].into()
    } else {
        accounts
    });
    rest
}

pub fn log(
    conn: &mut Connection,
    revision: i64,
    invalidations: &BTreeSet<Invalidation>,
) -> Result<()> {
    let row = |(kind, subject): (&'static str, i64)| {
        (touches::revision.eq(revision), touches::kind.eq(kind), touches::subject.eq(subject))
    };
    let rows: Vec<_> = condensed(invalidations.iter().copied())
        .into_iter()
        .map(Invalidation::columns)
        .map(row)
        .collect();
    insert_all!(conn, touches::table, rows)?;
    if !rows.is_empty() && revision % 100 == 0 {
        let forgotten = touches::table.filter(touches::revision.lt(revision - REVISIONS_LOGGED));
        diesel::delete(forgotten).execute(conn)?;
    }
    Ok(())
}
