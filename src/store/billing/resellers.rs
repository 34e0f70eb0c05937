//! Resellers, with their balances.

use std::sync::Arc;

use diesel::dsl::sql;
use diesel::prelude::*;
use diesel::sql_types::{Bool, Text};

use super::reseller_moves;
use crate::access::{Reseller, Rules, Scope, Tenant, dangerously_unscoped};
use crate::domain::{AccountId, IpList, Money, ResellerId, RoleId, Search, Timestamp, fold};
use crate::store::db::error::{Result, corrupt};
use crate::store::db::invalidation::Invalidation;
use crate::store::db::listing::{Listing, Rows};
use crate::store::db::schema::resellers;
use crate::store::db::scope;
use crate::store::db::transaction::{Db, Tx};
use crate::store::derived::tenant_columns::TenantColumns;
use crate::store::derived::text_index::among;

#[derive(Clone, Debug, PartialEq, Queryable, Selectable, Insertable, AsChangeset)]
#[diesel(table_name = resellers, treat_none_as_null = true, treat_none_as_default_value = false)]
pub struct Record {
    pub id: ResellerId,
    pub name: String,
    pub parent_id: Option<ResellerId>,
    pub admin_id: Option<AccountId>,
    pub group_id: Option<RoleId>,
    pub active: bool,
    /// Changed only by appending to the ledger.
    #[diesel(skip_update)]
    pub balance: Money,
    pub credit: Money,
    pub allowed_ips: String,
    pub created_by: String,
    pub created_at: Timestamp,
    pub version: i64,
    /// The three contact fields are shown to the reseller's subscribers.
    pub contact_phone: String,
    pub contact_email: String,
    pub contact_address: String,
}

impl Record {
    fn for_rules(&self) -> Result<Reseller> {
        Ok(Reseller {
            id: self.id,
            name: self.name.clone(),
            parent: self.parent_id,
            admin: self.admin_id,
            group: self.group_id,
            active: self.active,
            allowed_ips: IpList::parse(&self.allowed_ips).map_err(corrupt)?,
        })
    }

    /// The amount left to spend: the balance plus the credit.
    pub fn available(&self) -> Money {
        Money(self.balance.0 + self.credit.0)
    }
}

/// Loads one reseller, or all, into `rules`. A deleted reseller is removed from them.
pub(in crate::store) fn load_into(
    db: &mut Db,
    rules: &mut Rules,
    only: Option<ResellerId>,
) -> Result<()> {
    let directory = Arc::make_mut(&mut rules.resellers);
    let records = match only {
        Some(id) => {
            directory.remove(id);
            find(db, dangerously_unscoped(), id)?.into_iter().collect()
        }
        None => all(db, dangerously_unscoped())?,
    };
    for record in records {
        directory.insert(record.id, record.name.clone(), record.for_rules()?);
    }
    Ok(())
}

pub fn find(db: &mut Db, scope: Scope, id: ResellerId) -> Result<Option<Record>> {
    let found = resellers::table.find(id).filter(scope::resellers(scope));
    Ok(found.select(Record::as_select()).first(db.conn()).optional()?)
}

pub fn all(db: &mut Db, scope: Scope) -> Result<Vec<Record>> {
    let found = resellers::table.filter(scope::resellers(scope)).order(resellers::name_key);
    Ok(found.select(Record::as_select()).load(db.conn())?)
}

/// By default each parent is followed by its sub-resellers.
pub fn list(
    db: &mut Db,
    scope: Scope,
    ungrouped_only: bool,
    listing: &Listing,
) -> Result<Rows<Record>> {
    let (wanted, rules) = (Search::new(&listing.search), db.rules.clone());
    let named = (!wanted.is_empty()).then(|| {
        among(
            "resellers.id",
            rules.resellers.iter().filter(|it| wanted.finds(&it.name)).map(|it| it.id.0),
        )
    });
    let all = || {
        let mut query = resellers::table.filter(scope::resellers(scope)).into_boxed();
        if let Some(named) = &named {
            query = query.filter(sql::<Bool>(named));
        }
        if ungrouped_only { query.filter(resellers::group_id.is_null()) } else { query }
    };
    let family = sql::<Text>(
        "COALESCE((SELECT p.name_key FROM resellers p WHERE p.id = resellers.parent_id), resellers.name_key)",
    );
    let parent_first = resellers::parent_id.is_not_null();
    let sorted = match listing.sort.as_str() {
        "balance" if listing.descending => all().order(resellers::balance.desc()),
        "balance" => all().order(resellers::balance),
        _ if listing.descending => all().order((family.desc(), parent_first)),
        _ => all().order((family, parent_first)),
    };
    let page = sorted.then_order_by(resellers::name_key).offset(listing.offset).limit(listing.size);
    let records = page.select(Record::as_select()).load(db.conn())?;
    listing.counted(db, records, |most| all().select(resellers::id).limit(most))
}

pub fn save(tx: &mut Tx<'_>, record: &Record) -> Result<()> {
    let row = (record, resellers::name_key.eq(fold(&record.name)));
    let tenant_columns = |rules: &Rules| TenantColumns::of(rules, Tenant::Reseller(record.id));
    let before = tx.rules.resellers.get(record.id).map(|_| tenant_columns(&tx.rules));
    match before {
        Some(_) => diesel::update(resellers::table.find(record.id)).set(row).execute(tx.conn())?,
        None => diesel::insert_into(resellers::table).values(row).execute(tx.conn())?,
    };
    let directory = Arc::make_mut(&mut tx.invalidate(Invalidation::Reseller(record.id)).resellers);
    directory.insert(record.id, record.name.clone(), record.for_rules()?);
    match before.filter(|&before| before != tenant_columns(&tx.rules)) {
        Some(before) => reseller_moves::follow_moved_reseller(tx, record.id, before),
        None => Ok(()),
    }
}

pub fn delete(tx: &mut Tx<'_>, id: ResellerId) -> Result<()> {
    diesel::delete(resellers::table.find(id)).execute(tx.conn())?;
    Arc::make_mut(&mut tx.invalidate(Invalidation::Reseller(id)).resellers).remove(id);
    reseller_moves::follow_reseller(tx, id)
}
