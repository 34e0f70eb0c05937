//! The services that can be sold.

use std::collections::BTreeSet;

use diesel::prelude::*;

use crate::access::{Actor, Tenant, Unscoped, dangerously_unscoped};
use crate::domain::network::Limits;
use crate::domain::paid_time::Rate;
use crate::domain::{Money, Period, ServiceId, fold};
use crate::store::accounts::Profile;
use crate::store::db::error::Result;
use crate::store::db::schema::{accounts, resellers, retail_prices, services};
use crate::store::db::transaction::{Db, Tx};
use crate::store::db::types::{tenant_from_columns, tenant_to_columns};
use crate::store::network::nas;

#[derive(Clone, Debug, PartialEq)]
pub struct Service {
    pub id: ServiceId,
    pub name: String,
    pub price: Money,
    pub period: Period,
    pub limits: Limits,
    pub tenant: Tenant,
    pub version: i64,
}

impl Service {
    /// Uses the subscriber's custom price if it has one and this is its service.
    pub fn rate_for(&self, subscriber: &Profile) -> Rate {
        let own_price = subscriber.own_price.filter(|_| subscriber.service_id == Some(self.id));
        let price = own_price.unwrap_or(self.price);
        Rate { service: self.id, name: self.name.clone(), price, retail: None, period: self.period }
    }
}

#[derive(Queryable, Insertable, AsChangeset)]
#[diesel(table_name = services, treat_none_as_null = true, treat_none_as_default_value = false)]
struct Row {
    id: ServiceId,
    name: String,
    name_key: String,
    price: Money,
    period_length: i64,
    period_in_months: bool,
    tenant: String,
    tenant_id: Option<i64>,
    version: i64,
    download_kbps: Option<i64>,
    upload_kbps: Option<i64>,
    max_connections: Option<i64>,
}

impl Row {
    fn parse(self) -> Result<Service> {
        let length = self.period_length as u32;
        let Self { download_kbps, upload_kbps, max_connections, .. } = self;
        Ok(Service {
            id: self.id,
            name: self.name,
            price: self.price,
            period: if self.period_in_months {
                Period::Months(length)
            } else {
                Period::Days(length)
            },
            limits: Limits { download_kbps, upload_kbps, max_connections },
            tenant: tenant_from_columns(&self.tenant, self.tenant_id)?,
            version: self.version,
        })
    }
}

/// Sorted by name. There are few services, so the list is not paged.
pub fn all(db: &mut Db, _: Unscoped) -> Result<Vec<Service>> {
    services::table
        .order(services::name_key)
        .load::<Row>(db.conn())?
        .into_iter()
        .map(Row::parse)
        .collect()
}

pub fn seen_by(db: &mut Db, viewer: &Actor) -> Result<Vec<Service>> {
    let viewer = viewer.position();
    Ok(all(db, dangerously_unscoped())?
        .into_iter()
        .filter(|service| viewer.sees(&db.rules, service.tenant))
        .collect())
}

/// The subscriber's service. Takes no scope, because anyone who may read the subscriber may read
/// it.
pub fn of(db: &mut Db, subscriber: &Profile) -> Result<Option<Service>> {
    with_id(db, dangerously_unscoped(), subscriber.service_id)
}

pub fn with_id(db: &mut Db, _: Unscoped, id: Option<ServiceId>) -> Result<Option<Service>> {
    let Some(id) = id else { return Ok(None) };
    services::table.find(id).first::<Row>(db.conn()).optional()?.map(Row::parse).transpose()
}

pub fn with_ids(db: &mut Db, _: Unscoped, ids: &BTreeSet<ServiceId>) -> Result<Vec<Service>> {
    let found = services::table.filter(services::id.eq_any(ids.iter().map(|id| id.0)));
    found.load::<Row>(db.conn())?.into_iter().map(Row::parse).collect()
}

pub fn named(db: &mut Db, _: Unscoped, name: &str) -> Result<Option<Service>> {
    let found = services::table.filter(services::name_key.eq(fold(name)));
    found.first::<Row>(db.conn()).optional()?.map(Row::parse).transpose()
}

pub fn save(tx: &mut Tx<'_>, service: &Service) -> Result<()> {
    let (tenant, tenant_id) = tenant_to_columns(service.tenant);
    let (Period::Months(length) | Period::Days(length)) = service.period;
    let row = Row {
        id: service.id,
        name: service.name.clone(),
        name_key: fold(&service.name),
        price: service.price,
        period_length: length.into(),
        period_in_months: matches!(service.period, Period::Months(_)),
        tenant,
        tenant_id,
        version: service.version,
        download_kbps: service.limits.download_kbps,
        upload_kbps: service.limits.upload_kbps,
        max_connections: service.limits.max_connections,
    };
    if diesel::update(services::table.find(service.id)).set(&row).execute(tx.conn())? == 0 {
        diesel::insert_into(services::table).values(&row).execute(tx.conn())?;
    }
    match tx.rules.network.limits.get(&service.id) == Some(&service.limits) {
        true => Ok(()),
        false => nas::reload(tx),
    }
}

pub fn delete(tx: &mut Tx<'_>, id: ServiceId) -> Result<()> {
    diesel::delete(services::table.find(id)).execute(tx.conn())?;
    nas::reload(tx)
}

/// The prices and credits in use, to check before the currency's decimals change.
pub fn amounts_in_use(db: &mut Db, _: Unscoped) -> Result<Vec<Money>> {
    let own = accounts::table.filter(accounts::own_price.is_not_null());
    Ok([
        services::table.select(services::price).load::<Money>(db.conn())?,
        resellers::table.select(resellers::credit).distinct().load(db.conn())?,
        retail_prices::table.select(retail_prices::price).distinct().load(db.conn())?,
        own.select(accounts::own_price.assume_not_null()).distinct().load(db.conn())?,
    ]
    .concat())
}

/// Multiplies every price and credit by `up / down`.
pub fn rescale_amounts(tx: &mut Tx<'_>, up: i64, down: i64) -> Result<()> {
    for (table, column) in [
        ("services", "price"),
        ("resellers", "credit"),
        ("accounts", "own_price"),
        ("retail_prices", "price"),
    ] {
        let update =
            format!("UPDATE {table} SET {column} = {column} * {up} / {down} WHERE {column} > 0");
        diesel::sql_query(update).execute(tx.conn())?;
    }
    Ok(())
}
