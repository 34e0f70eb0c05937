//! Reads accounts within the actor's scope. An account outside it is reported as not found.

use crate::access::needs::subscribers;
use crate::access::{Actor, Position};
use crate::actions::error::{Error, Result};
use crate::actions::panel::Panel;
use crate::actions::reader::Reader;
use crate::actions::redaction;
use crate::domain::{AccountId, AccountType, Money, text};
use crate::store;
use crate::store::accounts::{Filter, Listed, Profile, Record};
use crate::store::{Listing, Rows};

pub fn find(reader: &mut Reader<'_>, id: AccountId) -> Result<Record> {
    store::accounts::find(reader.db, reader.actor.scope(), id)?.ok_or(Error::NotFound)
}

/// Like `find`, but hides the names of other tenants' users who created the account or set its
/// overrides.
pub fn find_with_makers(reader: &mut Reader<'_>, id: AccountId) -> Result<Record> {
    let mut record = find(reader, id)?;
    let setters = record.overrides.iter_mut().map(|it| &mut it.set_by);
    for name in setters.chain([&mut record.profile.created_by]) {
        redaction::maker_name(reader.db, reader.actor, name)?;
    }
    Ok(record)
}

pub fn find_named(reader: &mut Reader<'_>, name: &str) -> Result<Option<Record>> {
    Ok(store::accounts::find_named(reader.db, reader.actor.scope(), name)?)
}

/// Finds an account by a typed name. If there is none, the error suggests the closest name.
pub fn find_or_suggest(reader: &mut Reader<'_>, name: &str) -> Result<Record> {
    match find_named(reader, name)? {
        Some(record) => Ok(record),
        None => Err(Error::invalid(
            "",
            text::unknown("account", name, names(reader, Filter::default(), 10_000)?),
        )),
    }
}

pub fn find_all(reader: &mut Reader<'_>, ids: &[AccountId]) -> Result<Vec<Record>> {
    Ok(store::accounts::find_all(reader.db, reader.actor.scope(), ids)?)
}

pub fn names(reader: &mut Reader<'_>, filter: Filter, most: i64) -> Result<Vec<String>> {
    Ok(store::accounts::names(reader.db, reader.actor.scope(), filter, "", most)?)
}

/// Returns an empty string if `id` is `None` or the account is out of scope.
pub fn name_of(reader: &mut Reader<'_>, id: Option<AccountId>) -> Result<String> {
    Ok(store::accounts::name_of(reader.db, reader.actor.scope(), id)?)
}

pub fn page(reader: &mut Reader<'_>, listing: &Listing) -> Result<Vec<Record>> {
    Ok(store::accounts::page(reader.db, reader.actor.scope(), Filter::default(), listing)?)
}

/// Takes a `Panel` instead of a `Reader`, because the default list needs no transaction.
pub fn list(
    panel: &Panel,
    actor: &Actor,
    filter: Filter,
    listing: &Listing,
) -> Result<Rows<Listed>> {
    Ok(panel.database.list_accounts(actor.scope(), filter, listing)?)
}

/// `subscribers.view_all` widens the scope of this and the other subscriber queries below.
pub fn list_subscribers(
    panel: &Panel,
    actor: &Actor,
    filter: Filter,
    listing: &Listing,
) -> Result<Rows<Listed>> {
    let (scope, kind) = (actor.reading_scope::<subscribers::View>(), Some(AccountType::Subscriber));
    Ok(panel.database.list_accounts(scope, Filter { kind, ..filter }, listing)?)
}

pub fn page_of_subscribers(reader: &mut Reader<'_>, listing: &Listing) -> Result<Vec<Record>> {
    let filter = Filter { kind: Some(AccountType::Subscriber), ..Filter::default() };
    Ok(store::accounts::page(
        reader.db,
        reader.actor.reading_scope::<subscribers::View>(),
        filter,
        listing,
    )?)
}

pub fn view_subscriber(reader: &mut Reader<'_>, id: AccountId) -> Result<Profile> {
    let found =
        store::accounts::find(reader.db, reader.actor.reading_scope::<subscribers::View>(), id)?;
    found.map(|record| record.profile).filter(Profile::is_subscriber).ok_or(Error::NotFound)
}

pub fn view_subscriber_named(reader: &mut Reader<'_>, name: &str) -> Result<Option<Record>> {
    let found = store::accounts::find_named(
        reader.db,
        reader.actor.reading_scope::<subscribers::View>(),
        name,
    )?;
    Ok(found.filter(|record| record.profile.is_subscriber()))
}

/// What the subscribers of a list owe in all.
pub fn owed(reader: &mut Reader<'_>, filter: Filter, search: &str) -> Result<Money> {
    Ok(store::accounts::owed(
        reader.db,
        reader.actor.reading_scope::<subscribers::View>(),
        filter,
        search,
    )?)
}

/// The positions of those `ids` that exist and are in scope, in no particular order.
pub fn positions(reader: &mut Reader<'_>, ids: &[AccountId]) -> Result<Vec<Position>> {
    Ok(store::accounts::positions(reader.db, reader.actor.scope(), ids)?)
}
