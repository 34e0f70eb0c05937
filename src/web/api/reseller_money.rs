//! A reseller's statements and retail prices.

use std::collections::BTreeMap;

use actix_web::http::Method;

use super::prelude::*;
use crate::actions::billing::{retail_prices, statements};
use crate::domain::ResellerId;
use crate::web::pages::reports;
use crate::web::route::with_method;
use crate::web::ui::viewer::Viewer;

pub fn routes() -> Vec<Route> {
    vec![
        get("/api/v1/resellers/{name}/statement", statement).documented(
            Operation::new("A reseller's statement for a month, such as 2031-03")
                .filtered_by(&["month"])
                .giving::<Statement>(200),
        ),
        get("/api/v1/resellers/{name}/prices", prices).documented(
            Operation::new("Read a reseller's retail prices").giving::<Prices<String>>(200),
        ),
        with_method(Method::PATCH, "/api/v1/resellers/{name}/prices", set_prices).documented(
            Operation::new(
                "Set retail prices. An absent service stays as it is, and null clears one",
            )
            .taking::<Prices<Scalar>>()
            .giving::<Prices<String>>(200),
        ),
    ]
}

/// `closing` is the sum of `opening`, `funds`, `renewals` and `reversals`.
#[derive(Serialize, JsonSchema)]
struct Statement {
    reseller: String,
    month: String,
    opening: String,
    /// With transfers to and from a parent.
    funds: String,
    /// With upgrades. They lower the balance, so this is negative.
    renewals: String,
    reversals: String,
    closing: String,
    margin: String,
    written_off: String,
    collected: String,
    collectors: Vec<Collector>,
}

#[derive(Serialize, JsonSchema)]
struct Collector {
    name: String,
    collected: String,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Prices<T> {
    /// By the name of the service. Null means the service's own price.
    prices: BTreeMap<String, Option<T>>,
}

fn reseller(viewer: &Viewer) -> Result<ResellerId> {
    Ok(viewer.rules().resellers.find(&viewer.segment::<String>("name")?).ok_or(Error::NotFound)?.id)
}

fn statement(api: &Api<needs::reports::View>) -> Result<Reply> {
    let (month, id) = (reports::month(api)?, reseller(api)?);
    let it = api.read(|reader| statements::statement(reader, id, month))?;
    let plain = |amount| api.rules().settings.currency.plain(amount);
    let collectors =
        it.collectors.into_iter().map(|(name, cash)| Collector { name, collected: plain(cash) });
    Ok(Reply::json(&Statement {
        reseller: it.reseller,
        month: month.to_string(),
        opening: plain(it.opening),
        funds: plain(it.funds),
        renewals: plain(it.renewals),
        reversals: plain(it.reversals),
        closing: plain(it.closing),
        margin: plain(it.margin),
        written_off: plain(it.written_off),
        collected: plain(it.collected),
        collectors: collectors.collect(),
    }))
}

fn price_list(reader: &mut Reader<'_>, id: ResellerId) -> Result<Reply> {
    let (currency, all) = (&reader.actor.rules.settings.currency, retail_prices::list(reader, id)?);
    let prices =
        all.into_iter().map(|(service, price)| (service.name, price.map(|it| currency.plain(it))));
    Ok(Reply::json(&Prices { prices: prices.collect() }))
}

fn prices(api: &Api<needs::services::View>) -> Result<Reply> {
    api.read(|reader| price_list(reader, reseller(api)?))
}

fn set_prices(api: &Api<needs::services::SetRetail>) -> Result<Reply> {
    let (Prices::<Scalar> { prices }, id) = (api.body()?, reseller(api)?);
    let typed =
        prices.iter().map(|(name, price)| (name.as_str(), price.as_ref().map_or("", |it| &it.0)));
    api.change(|change| {
        retail_prices::set(change, id, &Vec::from_iter(typed), None)?;
        price_list(&mut change.reader(), id)
    })
}
