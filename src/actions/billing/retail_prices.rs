//! What a reseller charges its subscribers. The default is the service's price.

use super::resellers;
use crate::access::{Tenant, needs};
use crate::actions::change::Change;
use crate::actions::change::notes::{Action, Values};
use crate::actions::change::transaction::check_version;
use crate::actions::error::{Error, Problems, Result};
use crate::actions::reader::Reader;
use crate::domain::paid_time::Rate;
use crate::domain::{Money, ResellerId, fold, text};
use crate::store;
use crate::store::accounts::Profile;
use crate::store::billing::services::Service;

/// The limit for one request, unless the reseller has more services than this.
const MOST_PRICES: usize = 1000;

/// The rate at which the subscriber's next period of this service would be sold.
pub(super) fn rate(
    reader: &mut Reader<'_>,
    subscriber: &Profile,
    service: &Service,
) -> Result<Rate> {
    let rate = service.rate_for(subscriber);
    let prices = store::billing::retail_prices::offered_to(reader.db, subscriber)?;
    Ok(Rate { retail: Some(prices.get(&service.id).copied().unwrap_or(rate.price)), ..rate })
}

/// Returns `None` if the subscriber has no service.
pub fn of_next_period(reader: &mut Reader<'_>, subscriber: &Profile) -> Result<Option<Money>> {
    let Some(service) = store::billing::services::of(reader.db, subscriber)? else {
        return Ok(None);
    };
    Ok(rate(reader, subscriber, &service)?.retail)
}

/// The services that a reseller can sell, each with its retail price if one is set.
pub fn list(reader: &mut Reader<'_>, id: ResellerId) -> Result<Vec<(Service, Option<Money>)>> {
    let reseller = Tenant::Reseller(resellers::find(reader, id)?.id);
    let prices = store::billing::retail_prices::of(reader.db, reader.actor.scope(), id)?;
    let mut services = store::billing::services::seen_by(reader.db, reader.actor)?;
    services.retain(|service| service.tenant.reaches(&reader.db.rules, reseller));
    let with_price = |service: Service| {
        let price = prices.get(&service.id).copied();
        (service, price)
    };
    Ok(services.into_iter().map(with_price).collect())
}

/// Takes pairs of service name and price. An empty price removes the retail price, and services
/// that are not listed are unchanged.
pub fn set(
    change: &mut Change<'_>,
    id: ResellerId,
    typed: &[(&str, &str)],
    version: Option<i64>,
) -> Result<()> {
    let permit = change.require::<needs::services::SetRetail>()?;
    let (reseller, offered) =
        (resellers::find_in_scope(change, id)?, list(&mut change.reader(), id)?);
    check_version(version, reseller.version)?;
    let currency = change.tx.rules.settings.currency.clone();
    let (mut problems, mut old, mut new) = (Problems::default(), Values::new(), Values::new());
    if problems.fits("prices", typed.len(), offered.len(), MOST_PRICES) {
        let by_name: foldhash::HashMap<String, _> =
            offered.iter().map(|it| (fold(&it.0.name), it)).collect();
        for &(name, price) in typed {
            let Some((service, before)) = by_name.get(&fold(name)) else {
                let known = offered.iter().map(|it| &it.0.name);
                return Err(Error::invalid("prices", text::unknown("service", name, known)));
            };
            let mut after = *before;
            problems.set_or_clear(&service.name, &mut after, &Some(price.into()), |it| {
                currency.parse_not_negative(it)
            });
            if after != *before {
                store::billing::retail_prices::set(change.tx.write(permit), id, service.id, after)?;
                let entry = |price: Money| {
                    (format!("retail price of {}", service.name), currency.plain(price))
                };
                old.extend(before.map(entry));
                new.extend(after.map(entry));
            }
        }
    }
    problems.into_result()?;
    if old != new {
        let changed = resellers::Record { version: reseller.version + 1, ..reseller };
        store::billing::resellers::save(change.tx.write(permit), &changed)?;
        change.note(Action::Modify, resellers::target(change, &changed), old, new);
    }
    Ok(())
}
