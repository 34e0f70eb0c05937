//! What each reseller charges its subscribers for a service.

use diesel::prelude::*;
use foldhash::HashMap;

use crate::access::Scope;
use crate::domain::{Money, ResellerId, ServiceId};
use crate::store::accounts::Profile;
use crate::store::db::error::Result;
use crate::store::db::schema::retail_prices;
use crate::store::db::transaction::{Db, Tx};

pub type RetailPrices = HashMap<ServiceId, Money>;

fn load(db: &mut Db, reseller: Option<ResellerId>) -> Result<RetailPrices> {
    let own = retail_prices::table.filter(retail_prices::reseller_id.nullable().eq(reseller));
    let prices = own.select((retail_prices::service_id, retail_prices::price));
    Ok(prices.load::<(ServiceId, Money)>(db.conn())?.into_iter().collect())
}

pub fn of(db: &mut Db, scope: Scope, reseller: ResellerId) -> Result<RetailPrices> {
    load(db, scope.holds_reseller(&db.rules, reseller).then_some(reseller))
}

/// Takes no scope, because anyone who may read a subscriber may read the prices it is offered.
pub fn offered_to(db: &mut Db, subscriber: &Profile) -> Result<RetailPrices> {
    load(db, subscriber.reseller_id)
}

pub fn set(
    tx: &mut Tx<'_>,
    reseller: ResellerId,
    service: ServiceId,
    price: Option<Money>,
) -> Result<()> {
    diesel::delete(retail_prices::table.find((reseller, service))).execute(tx.conn())?;
    if let Some(price) = price {
        let row = (
            retail_prices::reseller_id.eq(reseller),
            retail_prices::service_id.eq(service),
            retail_prices::price.eq(price),
        );
        diesel::insert_into(retail_prices::table).values(row).execute(tx.conn())?;
    }
    Ok(())
}
