//! Reads one account at a time, or those with given ids. `lists` has the rest.

mod lists;
mod plan;
mod probes;
mod row;
mod trigrams;
mod update;

mod default_list;
mod filtered_scan;
mod grants;
pub mod holders;
mod writes;

use chrono::{Days, NaiveDate};
use diesel::prelude::*;
use foldhash::HashMap;

pub use self::{
    filtered_scan::{are_worth_sifting, sift},
    lists::{count, ids, list, names, page, with_email},
    plan::Filter,
    writes::{delete, insert_all, note_login, update_all},
};
use super::{Db, IDS_AT_ONCE, Result, db::schema::accounts};
use crate::{
    access::{Account, Assignment, Override, Place, Scope},
    domain::{
        AccountId, AccountType, Moment, Money, PaidUntil, ResellerId, ServiceId, SourceId, fold,
    },
};

/// How many days ahead a subscriber counts as expiring.
pub const EXPIRING_DAYS: u64 = 7;

#[derive(Clone, Debug, PartialEq, Queryable, Selectable)]
#[diesel(table_name = accounts)]
pub struct Profile {
    pub id: AccountId,
    pub username: String,
    pub kind: AccountType,
    pub full_name: String,
    pub email: String,
    pub phone: String,
    pub reseller_id: Option<ResellerId>,
    pub admin_id: Option<AccountId>,
    pub active: bool,
    pub service_id: Option<ServiceId>,
    pub own_price: Option<Money>,
    pub paid_until: Option<NaiveDate>,
    pub anchor_day: Option<i64>,
    pub created_by: String,
    pub created_at: Moment,
    pub last_login_at: Option<Moment>,
    pub version: i64,
}

/// An account whole, without its secrets.
#[derive(Clone, Debug, PartialEq)]
pub struct Record {
    pub profile: Profile,
    pub assignments: Vec<Assignment>,
    pub overrides: Vec<Override>,
    pub blocks: Vec<SourceId>,
}

/// An account as a list shows it.
pub struct Listed {
    pub profile: Profile,
    pub assignments: Vec<Assignment>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    /// Switched on and paid for. Includes the expiring.
    Active,
    Expiring,
    /// Switched on, and not paid for.
    Expired,
    Inactive,
}

impl Profile {
    pub fn place(&self) -> Place {
        Place { id: self.id, kind: self.kind, reseller: self.reseller_id, admin: self.admin_id }
    }

    pub fn is_subscriber(&self) -> bool {
        self.kind == AccountType::Subscriber
    }

    pub fn paid(&self) -> Option<PaidUntil> {
        let paid = PaidUntil::on(self.paid_until?);
        Some(PaidUntil { anchor: self.anchor_day.map_or(paid.anchor, |day| day as u32), ..paid })
    }

    pub fn set_paid(&mut self, paid: Option<PaidUntil>) {
        self.paid_until = paid.map(|paid| paid.day);
        self.anchor_day = paid.map(|paid| paid.anchor.into());
    }

    pub fn standing(&self, today: NaiveDate) -> Standing {
        match self.paid_until {
            _ if !self.active => Standing::Inactive,
            Some(day) if day > today + Days::new(EXPIRING_DAYS) => Standing::Active,
            Some(day) if day >= today => Standing::Expiring,
            _ => Standing::Expired,
        }
    }
}

impl Record {
    pub fn account(&self) -> Account {
        self.clone().into_account()
    }

    pub fn into_account(self) -> Account {
        let Self { profile, assignments, overrides, blocks } = self;
        Account {
            id: profile.id,
            name: profile.username,
            kind: profile.kind,
            reseller: profile.reseller_id,
            admin: profile.admin_id,
            active: profile.active,
            assignments,
            overrides,
            blocks,
        }
    }
}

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
    let found = found.filter(|profile| scope.holds(&db.rules, profile.place()));
    found.map(|profile| grants::attach_one(db, profile)).transpose()
}

/// Of at most `IDS_AT_ONCE`, in no order.
fn profiles(db: &mut Db, scope: Scope, ids: &[AccountId]) -> Result<Vec<Profile>> {
    let mut found: Vec<Profile> =
        load_among!(db, accounts::table.select(Profile::as_select()), accounts::id, ids)?;
    found.retain(|profile| scope.holds(&db.rules, profile.place()));
    Ok(found)
}

/// In no order.
pub fn places(db: &mut Db, scope: Scope, ids: &[AccountId]) -> Result<Vec<Place>> {
    let mut places = Vec::with_capacity(ids.len());
    for ids in ids.chunks(IDS_AT_ONCE) {
        let columns = (accounts::id, accounts::kind, accounts::reseller_id, accounts::admin_id);
        let found =
            load_among!(db, accounts::table.select(columns), accounts::id, ids)?.into_iter();
        places.extend(found.map(|(id, kind, reseller, admin)| Place { id, kind, reseller, admin }));
    }
    places.retain(|&place| scope.holds(&db.rules, place));
    Ok(places)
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
pub fn for_each<E: From<super::Error>>(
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

/// Names are unique across the installation, so this one look-up has no scope.
pub fn id_named(db: &mut Db, name: &str) -> Result<Option<AccountId>> {
    let named = accounts::table.filter(accounts::name_key.eq(fold(name)));
    Ok(named.select(accounts::id).first(db.conn()).optional()?)
}

/// Those of these names that exist, by their folded form.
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

/// Empty for none.
pub fn name_of(db: &mut Db, scope: Scope, id: Option<AccountId>) -> Result<String> {
    let Some(id) = id else { return Ok(String::new()) };
    let name = accounts::table
        .find(id)
        .filter(super::db::scope::accounts(scope))
        .select(accounts::username)
        .first(db.conn())
        .optional()?;
    Ok(name.unwrap_or_default())
}
