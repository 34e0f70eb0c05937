//! Every account's text as of one revision: an index of all, and one of those touched since.

use std::{collections::BTreeSet, sync::Arc};

use diesel::{connection::DefaultLoadingMode, prelude::*};

use super::index::{Builder, Group, Index, Match, Search};
use crate::{
    access::{Assignment, Place, Scope},
    domain::{AccountId, AccountType, Moment, ResellerId, RoleId, SourceId},
    store::{
        Db, Result, Touch, figures,
        places::Placement,
        schema::{accounts, assignments},
        snapshot,
    },
};

/// A larger company is left to the database's own index.
const MOST_ACCOUNTS: i64 = 250_000;
const MOST_BYTES: usize = 64 << 20;

/// An account, with one of its assignments.
#[derive(Queryable)]
struct Row {
    id: AccountId,
    kind: AccountType,
    reseller: Option<ResellerId>,
    admin: Option<AccountId>,
    active: bool,
    text: String,
    held: Option<(RoleId, Option<SourceId>, Option<Moment>)>,
}

impl Row {
    fn assignment(&self) -> Option<Assignment> {
        self.held.map(|(role, source, expires)| Assignment { role, source, expires })
    }
}

pub struct Edition {
    pub revision: i64,
    all: Arc<Index>,
    revision_of_all: i64,
    /// What `all` says of these no longer holds. Those that still exist are in `newer`.
    touched: BTreeSet<AccountId>,
    newer: Index,
}

/// Of these accounts, or of all. Nothing, if it would be too large.
fn index_of(db: &mut Db, only: Option<&BTreeSet<AccountId>>) -> Result<Option<Index>> {
    let held = (assignments::role_id, assignments::source_id, assignments::expires_at).nullable();
    let mut query = accounts::table
        .left_join(assignments::table.on(assignments::account_id.eq(accounts::id)))
        .select((
            accounts::id,
            accounts::kind,
            accounts::reseller_id,
            accounts::admin_id,
            accounts::active,
            accounts::search,
            held,
        ))
        .order((accounts::name_key, assignments::position.nullable()))
        .into_boxed();
    if let Some(ids) = only {
        query = query.filter(accounts::id.eq_any(ids));
    }
    let rules = db.rules.clone();
    let mut rows = query.load_iter::<Row, DefaultLoadingMode>(db.conn())?.peekable();
    let mut builder = Builder::default();
    while let Some(row) = rows.next().transpose()? {
        let Row { id, kind, reseller, admin, active, .. } = row;
        let mut assignments = Vec::from_iter(row.assignment());
        while let Some(more) = rows.next_if(|next| next.as_ref().is_ok_and(|it| it.id == id)) {
            assignments.extend(more?.assignment());
        }
        let home = Place { id, kind, reseller, admin }.home();
        let placement = Placement::of(&rules, home);
        builder.push(id, Group { kind, home, placement, active, assignments }, &row.text);
        if builder.bytes() > MOST_BYTES {
            return Ok(None);
        }
    }
    Ok(Some(builder.finish()))
}

impl Edition {
    /// Nothing, if the company is too large.
    pub fn read(db: &mut Db) -> Result<Option<Self>> {
        if figures::accounts(db, Scope::Everything, false)? > MOST_ACCOUNTS {
            return Ok(None);
        }
        let revision = db.rules.revision;
        Ok(index_of(db, None)?.map(|all| Self {
            revision,
            all: Arc::new(all),
            revision_of_all: revision,
            touched: BTreeSet::new(),
            newer: Builder::default().finish(),
        }))
    }

    /// As the transaction sees them. Nothing, if the log no longer says which accounts changed.
    pub fn revised(&self, db: &mut Db) -> Result<Option<Self>> {
        let (revision, revision_of_all) = (db.rules.revision, self.revision_of_all);
        let mut touched = BTreeSet::new();
        for touch in snapshot::touched_between(db, revision_of_all, revision)? {
            match touch {
                Touch::Everything | Touch::Accounts => return Ok(None),
                Touch::Account(id) => touched.insert(id),
                _ => continue,
            };
        }
        let (newer, all) = (index_of(db, Some(&touched))?, self.all.clone());
        Ok(newer.map(|newer| Self { revision, all, revision_of_all, touched, newer }))
    }

    pub fn accounts(&self) -> usize {
        self.all.len()
    }

    /// The first matches.
    pub fn find(&self, search: &Search<'_>, most: usize) -> Vec<Match<'_>> {
        let untouched = self.all.matches(search).filter(|it| !self.touched.contains(&it.id));
        let mut found: Vec<_> = untouched.take(most).collect();
        let in_order = found.len();
        found.extend(self.newer.matches(search));
        if found.len() > in_order {
            found.sort_by(|a, b| match search.descending {
                true => b.name().cmp(a.name()),
                false => a.name().cmp(b.name()),
            });
            found.truncate(most);
        }
        found
    }
}
