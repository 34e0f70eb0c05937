//! Services as an API resource.

use super::prelude::*;
use crate::actions::billing::services;
use crate::actions::billing::services::{Service, ServiceInput};
use crate::domain::{Period, fold};

pub struct Services;

#[derive(Serialize, JsonSchema)]
pub struct ShownService {
    name: String,
    price: String,
    months: Option<u32>,
    days: Option<u32>,
    download_kbps: Option<i64>,
    upload_kbps: Option<i64>,
    max_connections: Option<i64>,
}

body! {
    ServiceBody fills ServiceInput {
        name: String,
        price: Scalar => |price| price.0,
        /// One of `months` and `days`.
        months: u32 => |months| months.to_string(),
        days: u32 => |days| days.to_string(),
    }
    where null clears {
        download_kbps: Option<u32> => limit,
        upload_kbps: Option<u32> => limit,
        max_connections: Option<u32> => limit,
    }
}

fn limit(given: Option<u32>) -> String {
    given.map(|it| it.to_string()).unwrap_or_default()
}

impl Resource for Services {
    const PATHS: [&str; 2] = ["/api/v1/services", "/api/v1/services/{name}"];
    const NOUN: &str = "service";
    const REQUIRED: &[&str] = &["name", "price"];
    type View = needs::services::View;
    type Create = needs::services::Create;
    type Edit = needs::services::Edit;
    type Delete = needs::services::Delete;
    type Stored = Service;
    type Shown = ShownService;
    type Body = ServiceBody;

    fn identity(service: &Service) -> (&str, i64, i64) {
        (&service.name, service.id.0, service.version)
    }

    fn page(reader: &mut Reader<'_>, listing: &Listing) -> Result<Vec<Service>> {
        Ok(page_by_name(services::list(reader)?, listing, |service| &service.name))
    }

    fn find(reader: &mut Reader<'_>, name: &str) -> Result<Option<Service>> {
        let wanted = fold(name);
        Ok(services::list(reader)?.into_iter().find(|service| fold(&service.name) == wanted))
    }

    fn show(reader: &mut Reader<'_>, service: Service) -> Result<ShownService> {
        let (months, days) = match service.period {
            Period::Months(months) => (Some(months), None),
            Period::Days(days) => (None, Some(days)),
        };
        Ok(ShownService {
            price: reader.actor.rules.settings.currency.plain(service.price),
            name: service.name,
            months,
            days,
            download_kbps: service.limits.download_kbps,
            upload_kbps: service.limits.upload_kbps,
            max_connections: service.limits.max_connections,
        })
    }

    fn create(change: &mut Change<'_>, body: ServiceBody) -> Result<Service> {
        services::create(change, &body.into())
    }

    fn update(change: &mut Change<'_>, stored: &Service, body: ServiceBody) -> Result<Service> {
        services::update(change, stored.id, &body.into())
    }

    fn delete(change: &mut Change<'_>, stored: &Service) -> Result<()> {
        services::delete(change, stored.id).map(drop)
    }
}
