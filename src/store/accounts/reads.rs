//! Loads accounts by id or by name.

use diesel::dsl::sql;
use diesel::prelude::*;
use diesel::sql_types::Bool;
use foldhash::HashMap;

use super::grants;
use super::record::{Profile, Record};
use crate::access::{Position, Scope};
use crate::domain::{AccountId, AccountType, Timestamp, fold};
use crate::store::db::error::Result;
use crate::store::db::id_list::IDS_AT_ONCE;
use crate::store::db::schema::accounts;
use crate::store::db::scope;
use crate::store::db::transaction::Db;

pub fn find(db: &mut Db, scope: Scope, id: AccountId) -> Result<Option<Record>> {
    let found =
        accounts::table.find(id).select(Profile::as_select()).first(db.conn()).optional()?;
    whole_if_in(db, scope, found)
}

pub fn find_named(db: &mut Db, scope: Scope, name: &str) -> Result<Option<Record>> {
    let named = accounts::table.filter(accounts::name_key.eq(fold(name)));
    let found = named.select(Profile::as_select()).first(db.conn()).optional()?;
    whole_if_in(db, scope, found)
}

fn whole_if_in(db: &mut Db, scope: Scope, found: Option<Profile>) -> Result<Option<Record>> {
    let found = found.filter(|profile| scope.holds(&db.rules, profile.position()));
    found.map(|profile| grants::attach_one(db, profile)).transpose()
}

/// Takes at most `IDS_AT_ONCE` ids. The result is unordered.
pub(super) fn profiles(db: &mut Db, scope: Scope, ids: &[AccountId]) -> Result<Vec<Profile>> {
    let mut found: Vec<Profile> =
        load_among!(db, accounts::table.select(Profile::as_select()), accounts::id, ids)?;
    found.retain(|profile| scope.holds(&db.rules, profile.position()));
    Ok(found)
}

/// The result is unordered.
pub fn positions(db: &mut Db, scope: Scope, ids: &[AccountId]) -> Result<Vec<Position>> {
    let mut positions = Vec::with_capacity(ids.len());
    for ids in ids.chunks(IDS_AT_ONCE) {
        let columns = (accounts::id, accounts::kind, accounts::reseller_id, accounts::admin_id);
        let found =
            load_among!(db, accounts::table.select(columns), accounts::id, ids)?.into_iter();
        positions.extend(found.map(|(id, kind, reseller, admin)| Position {
            id,
            kind,
            reseller,
            admin,
        }));
    }
    positions.retain(|&position| scope.holds(&db.rules, position));
    Ok(positions)
}

pub fn find_all(db: &mut Db, scope: Scope, ids: &[AccountId]) -> Result<Vec<Record>> {
    let mut records = Vec::with_capacity(ids.len());
    for ids in ids.chunks(IDS_AT_ONCE) {
        let mut profiles = profiles(db, scope, ids)?;
        profiles.sort_by_cached_key(|profile| fold(&profile.username));
        records.extend(grants::attach(db, profiles)?);
    }
    Ok(records)
}

/// Visits accounts a batch at a time, so that memory does not grow with their number.
pub fn for_each<E: From<crate::store::Error>>(
    db: &mut Db,
    scope: Scope,
    ids: &[AccountId],
    mut visit: impl FnMut(Record) -> std::result::Result<(), E>,
) -> std::result::Result<(), E> {
    for ids in ids.chunks(IDS_AT_ONCE) {
        find_all(db, scope, ids)?.into_iter().try_for_each(&mut visit)?;
    }
    Ok(())
}

/// Takes no scope, because names are unique across the installation.
pub fn id_named(db: &mut Db, name: &str) -> Result<Option<AccountId>> {
    let named = accounts::table.filter(accounts::name_key.eq(fold(name)));
    Ok(named.select(accounts::id).first(db.conn()).optional()?)
}

/// Takes no scope, because fixed addresses are unique across the installation.
pub fn id_with_fixed_address(db: &mut Db, address: &str) -> Result<Option<AccountId>> {
    let found = accounts::table.filter(accounts::fixed_address.eq(address));
    Ok(found.select(accounts::id).first(db.conn()).optional()?)
}

/// Maps the folded name to the id, for those of `names` that exist.
pub fn ids_named(db: &mut Db, names: &[&str]) -> Result<HashMap<String, AccountId>> {
    let mut found = HashMap::default();
    for names in names.chunks(IDS_AT_ONCE) {
        let keys: Vec<String> = names.iter().map(|name| fold(name)).collect();
        let named = accounts::table.filter(accounts::name_key.eq_any(&keys));
        let named = named.select((accounts::name_key, accounts::id));
        found.extend(on_either!(db, |conn| named.load::<(String, AccountId)>(conn))?);
    }
    Ok(found)
}

/// Returns "" if `id` is `None`, unknown or out of scope.
pub fn name_of(db: &mut Db, scope: Scope, id: Option<AccountId>) -> Result<String> {
    let Some(id) = id else { return Ok(String::new()) };
    let name = accounts::table
        .find(id)
        .filter(crate::store::db::scope::accounts(scope))
        .select(accounts::username)
        .first(db.conn())
        .optional()?;
    Ok(name.unwrap_or_default())
}

/// The active accounts in a range of ids that have an email address, and no password, identity at a
/// provider or live link.
pub fn uninvited(
    db: &mut Db,
    scope: Scope,
    (first, last): (AccountId, AccountId),
    only_subscribers: bool,
    now: Timestamp,
) -> Result<Vec<AccountId>> {
    let lacks = |rows: String| {
        sql::<Bool>(&format!("NOT EXISTS (SELECT 1 FROM {rows} account_id = accounts.id)"))
    };
    let mut query = accounts::table
        .filter(scope::accounts(scope))
        .filter(accounts::id.between(first, last))
        .filter(
            accounts::active
                .and(accounts::email.ne(""))
                .and(accounts::kind.ne(AccountType::Anonymous)),
        )
        .filter(lacks("credentials WHERE password_hash <> '' AND".into()))
        .filter(lacks("identities WHERE".into()))
        .filter(lacks(format!("links WHERE expires_at > {} AND", now.0)))
        .into_boxed();
    if only_subscribers {
        query = query.filter(accounts::kind.eq(AccountType::Subscriber));
    }
    Ok(query.order(accounts::id).select(accounts::id).load(db.conn())?)
}
