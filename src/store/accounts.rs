use chrono::{Days, NaiveDate};
use diesel::{dsl, prelude::*};
use foldhash::HashMap;

use super::{
    Db, IDS_AT_ONCE, Listing, Result, Rows, Tx,
    backend::Backend,
    grants,
    listing::ordered,
    schema::{accounts, assignments},
    scope,
};
use crate::{
    access::{Account, Assignment, Override, Place, Scope},
    domain::{
        AccountId, AccountType, Moment, Money, PaidUntil, ResellerId, RoleId, ServiceId, SourceId,
        fold,
    },
};

/// How many days ahead a subscriber counts as expiring.
pub const EXPIRING_DAYS: u64 = 7;

#[derive(Clone, Debug, PartialEq, Queryable, Selectable, Insertable, AsChangeset)]
#[diesel(table_name = accounts, treat_none_as_null = true, treat_none_as_default_value = false)]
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    /// Switched on and paid for. Includes the expiring.
    Active,
    Expiring,
    /// Switched on, and not paid for.
    Expired,
    Inactive,
}

#[derive(Clone, Copy, Default)]
pub struct Filter {
    pub kind: Option<AccountType>,
    pub staff_only: bool,
    pub reseller: Option<ResellerId>,
    pub role: Option<RoleId>,
    pub service: Option<ServiceId>,
    pub active: Option<bool>,
    /// As of that day.
    pub standing: Option<(Standing, NaiveDate)>,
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

pub fn find_all(db: &mut Db, scope: Scope, ids: &[AccountId]) -> Result<Vec<Record>> {
    let mut records = Vec::with_capacity(ids.len());
    for ids in ids.chunks(IDS_AT_ONCE) {
        let profiles = accounts::table
            .filter(accounts::id.eq_any(ids))
            .filter(scope::accounts(scope))
            .order(accounts::name_key)
            .select(Profile::as_select())
            .load(db.conn())?;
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
        let named =
            accounts::table.filter(accounts::name_key.eq_any(names.iter().map(|name| fold(name))));
        found.extend(
            named
                .select((accounts::name_key, accounts::id))
                .load::<(String, AccountId)>(db.conn())?,
        );
    }
    Ok(found)
}

/// A few of the accounts that have this address, for one who has forgotten their name too.
pub fn with_email(db: &mut Db, address: &str) -> Result<Vec<AccountId>> {
    let Some(pattern) = super::listing::containing(address).filter(|_| address.contains('@'))
    else {
        return Ok(Vec::new());
    };
    let alike = accounts::table
        .filter(accounts::search.like(pattern).escape('\\'))
        .select((accounts::id, accounts::email));
    let found = alike.limit(100).load::<(AccountId, String)>(db.conn())?.into_iter();
    Ok(found.filter(|(_, email)| fold(email) == fold(address)).map(|(id, _)| id).take(5).collect())
}

/// Empty for none.
pub fn name_of(db: &mut Db, id: Option<AccountId>) -> Result<String> {
    let Some(id) = id else { return Ok(String::new()) };
    let name = accounts::table.find(id).select(accounts::username).first(db.conn()).optional()?;
    Ok(name.unwrap_or_default())
}

pub(super) fn matching(
    scope: Scope,
    filter: Filter,
    pattern: Option<String>,
) -> accounts::BoxedQuery<'static, Backend> {
    let mut query = accounts::table.filter(scope::accounts(scope)).into_boxed();
    if let Some(pattern) = pattern {
        query = query.filter(accounts::search.like(pattern).escape('\\'));
    }
    if let Some(kind) = filter.kind {
        query = query.filter(accounts::kind.eq(kind));
    }
    if filter.staff_only {
        query = query.filter(
            accounts::kind.eq_any(AccountType::ALL.into_iter().filter(|kind| kind.is_staff())),
        );
    }
    if let Some(reseller) = filter.reseller {
        query = query.filter(accounts::reseller_id.eq(reseller));
    }
    if let Some(service) = filter.service {
        query = query.filter(accounts::service_id.eq(service));
    }
    if let Some(role) = filter.role {
        let holders = assignments::table.filter(assignments::role_id.eq(role));
        query = query.filter(accounts::id.eq_any(holders.select(assignments::account_id)));
    }
    if let Some(active) = filter.active {
        query = query.filter(accounts::active.eq(active));
    }
    let Some((standing, today)) = filter.standing else { return query };
    let (query, paid) =
        (query.filter(accounts::active.eq(standing != Standing::Inactive)), accounts::paid_until);
    match standing {
        Standing::Active => query.filter(paid.ge(today)),
        Standing::Expiring => query.filter(paid.between(today, today + Days::new(EXPIRING_DAYS))),
        Standing::Expired => query.filter(paid.is_null().or(paid.lt(today))),
        Standing::Inactive => query,
    }
}

pub fn list(db: &mut Db, scope: Scope, filter: Filter, listing: &Listing) -> Result<Rows<Record>> {
    let records = page(db, scope, filter, listing)?;
    listing.counted(db, records, |most| {
        matching(scope, filter, listing.pattern()).select(accounts::id).limit(most)
    })
}

pub fn page(db: &mut Db, scope: Scope, filter: Filter, listing: &Listing) -> Result<Vec<Record>> {
    let all = || match (matching(scope, filter, listing.pattern()), &listing.after) {
        (query, Some(name)) => query.filter(accounts::name_key.gt(fold(name))),
        (query, None) => query,
    };
    let sorted = match listing.sort.as_str() {
        "full_name" => ordered!(all(), listing, accounts::full_name),
        "email" => ordered!(all(), listing, accounts::email),
        "type" => ordered!(all(), listing, accounts::kind),
        "last_login" => ordered!(all(), listing, accounts::last_login_at),
        "paid_until" => ordered!(all(), listing, accounts::paid_until),
        _ if listing.descending => all().order(accounts::name_key.desc()),
        _ => all(),
    };
    let page = sorted.then_order_by(accounts::name_key).offset(listing.offset).limit(listing.size);
    let profiles = page.select(Profile::as_select()).load(db.conn())?;
    grants::attach(db, profiles)
}

pub fn count(db: &mut Db, scope: Scope, filter: Filter) -> Result<i64> {
    Ok(matching(scope, filter, None).count().get_result(db.conn())?)
}

/// In the order of their names.
pub fn ids(db: &mut Db, scope: Scope, filter: Filter) -> Result<Vec<AccountId>> {
    Ok(matching(scope, filter, None)
        .order(accounts::name_key)
        .select(accounts::id)
        .load(db.conn())?)
}

pub fn names(
    db: &mut Db,
    scope: Scope,
    filter: Filter,
    search: &str,
    most: i64,
) -> Result<Vec<String>> {
    let found = matching(scope, filter, super::listing::containing(search));
    Ok(found.order(accounts::name_key).limit(most).select(accounts::username).load(db.conn())?)
}

/// The folded texts by which a profile is found.
fn keys(
    profile: &Profile,
) -> (dsl::Eq<accounts::name_key, String>, dsl::Eq<accounts::search, String>) {
    let searched = [&profile.username, &profile.full_name, &profile.email, &profile.phone];
    (
        accounts::name_key.eq(fold(&profile.username)),
        accounts::search.eq(searched.map(|text| fold(text)).join("\n")),
    )
}

/// The transaction remembers both sides, for the checks at its end.
pub fn save(tx: &mut Tx<'_>, before: Option<&Record>, after: &Record) -> Result<()> {
    let (Some(before), profile) = (before, &after.profile) else {
        return insert_all(tx, std::slice::from_ref(after));
    };
    diesel::update(accounts::table.find(profile.id))
        .set((profile, keys(profile)))
        .execute(tx.conn())?;
    grants::replace(tx, before, after)?;
    tx.note_account(profile.id, Some(before.account()), Some(after.account()));
    Ok(())
}

pub fn insert_all(tx: &mut Tx<'_>, records: &[Record]) -> Result<()> {
    let rows: Vec<_> = records.iter().map(|it| (it.profile.clone(), keys(&it.profile))).collect();
    insert_all!(tx, accounts::table, rows)?;
    records.iter().for_each(|it| tx.note_account(it.profile.id, None, Some(it.account())));
    grants::insert(tx, records)
}

pub fn delete(tx: &mut Tx<'_>, record: &Record) -> Result<()> {
    diesel::delete(accounts::table.find(record.profile.id)).execute(tx.conn())?;
    tx.note_account(record.profile.id, Some(record.account()), None);
    Ok(())
}

pub fn note_login(tx: &mut Tx<'_>, id: AccountId, at: Moment) -> Result<()> {
    diesel::update(accounts::table.find(id))
        .set(accounts::last_login_at.eq(at))
        .execute(tx.conn())?;
    Ok(())
}
