use diesel::prelude::*;

use super::{
    Db, Listing, Result, Rows, Tx,
    backend::Backend,
    listing::containing,
    schema::{audit, panel},
    scope,
};
use crate::{
    access::Scope,
    domain::{AccountId, Moment, ResellerId},
};

#[derive(Clone, Debug, Queryable, Insertable)]
#[diesel(table_name = audit, treat_none_as_default_value = false)]
pub struct Entry {
    pub id: i64,
    pub at: Moment,
    pub actor_name: String,
    /// Who was impersonating the actor; else empty.
    pub real_actor_name: String,
    pub actor_key: String,
    pub address: String,
    pub action: String,
    pub target_kind: String,
    pub target_name: String,
    pub target_key: String,
    pub actor_id: Option<AccountId>,
    pub account_id: Option<AccountId>,
    pub reseller_id: Option<ResellerId>,
    pub admin_id: Option<AccountId>,
    /// A JSON object of texts, as is `new_values`.
    pub old_values: String,
    pub new_values: String,
    pub hash: String,
    pub repeats: i64,
    pub repeats_seal: String,
}

/// The end of the chain. It is sealed, so that cutting off the newest entries shows.
#[derive(Queryable, Selectable, AsChangeset)]
#[diesel(table_name = panel)]
pub struct Head {
    pub audit_length: i64,
    pub audit_hash: String,
    pub audit_seal: String,
}

#[derive(Default)]
pub struct Filter {
    pub actor: String,
    pub target: String,
    pub action: String,
    pub from: Option<Moment>,
    pub until: Option<Moment>,
    /// What was done to this account or by it.
    pub account: Option<AccountId>,
}

pub fn head(db: &mut Db) -> Result<Head> {
    Ok(panel::table.select(Head::as_select()).first(db.conn())?)
}

pub fn append(tx: &mut Tx<'_>, entries: &[Entry], head: &Head) -> Result<()> {
    insert_all!(tx, audit::table, entries)?;
    diesel::update(panel::table).set(head).execute(tx.conn())?;
    Ok(())
}

pub fn set_repeats(tx: &mut Tx<'_>, entry: &Entry) -> Result<()> {
    let count = (audit::repeats.eq(entry.repeats), audit::repeats_seal.eq(&entry.repeats_seal));
    diesel::update(audit::table.find(entry.id)).set(count).execute(tx.conn())?;
    Ok(())
}

/// The newest entry after `id` that says the same as `like`.
pub fn equal_after(db: &mut Db, id: i64, like: &Entry) -> Result<Option<Entry>> {
    Ok(audit::table
        .filter(audit::id.gt(id))
        .filter(audit::action.eq(&like.action))
        .filter(audit::actor_key.eq(&like.actor_key))
        .filter(audit::address.eq(&like.address))
        .filter(audit::target_name.eq(&like.target_name))
        .filter(audit::new_values.eq(&like.new_values))
        .order(audit::id.desc())
        .first(db.conn())
        .optional()?)
}

/// The next entries of the whole chain, oldest first.
pub fn after(db: &mut Db, id: i64) -> Result<Vec<Entry>> {
    Ok(audit::table.filter(audit::id.gt(id)).order(audit::id).limit(2000).load(db.conn())?)
}

pub fn find(db: &mut Db, scope: Scope, id: i64) -> Result<Option<Entry>> {
    Ok(audit::table.find(id).filter(scope::audit(scope)).first(db.conn()).optional()?)
}

fn matching(
    scope: Scope,
    filter: &Filter,
    listing: &Listing,
) -> audit::BoxedQuery<'static, Backend> {
    let mut query = audit::table.filter(scope::audit(scope)).into_boxed();
    if let Some(pattern) = listing.pattern() {
        let by_actor = audit::actor_key.like(pattern.clone()).escape('\\');
        query = query.filter(by_actor.or(audit::target_key.like(pattern).escape('\\')));
    }
    if let Some(pattern) = containing(&filter.actor) {
        query = query.filter(audit::actor_key.like(pattern).escape('\\'));
    }
    if let Some(pattern) = containing(&filter.target) {
        query = query.filter(audit::target_key.like(pattern).escape('\\'));
    }
    if !filter.action.is_empty() {
        query = query.filter(audit::action.eq(filter.action.clone()));
    }
    if let Some(from) = filter.from {
        query = query.filter(audit::at.ge(from));
    }
    if let Some(until) = filter.until {
        query = query.filter(audit::at.lt(until));
    }
    if let Some(account) = filter.account {
        query = query.filter(audit::account_id.eq(account).or(audit::actor_id.eq(account)));
    }
    query
}

/// Newest first.
pub fn page(db: &mut Db, scope: Scope, filter: &Filter, listing: &Listing) -> Result<Vec<Entry>> {
    let older = matching(scope, filter, listing).filter(audit::id.lt(listing.before_id()));
    Ok(older.order(audit::id.desc()).offset(listing.offset).limit(listing.size).load(db.conn())?)
}

pub fn list(db: &mut Db, scope: Scope, filter: &Filter, listing: &Listing) -> Result<Rows<Entry>> {
    let rows = page(db, scope, filter, listing)?;
    listing.counted(db, rows, |most| matching(scope, filter, listing).select(audit::id).limit(most))
}
