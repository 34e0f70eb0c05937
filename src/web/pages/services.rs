//! The list of services, and their forms.

use super::choices;
use super::prelude::*;
use crate::actions::billing::services::{Service, ServiceInput};
use crate::actions::billing::{retail_prices, services};
use crate::actions::network::nas;
use crate::domain::{Money, Period, ServiceId};

pub fn routes() -> Vec<Route> {
    vec![
        get("/services", list).in_menu("Business", "Services", "services"),
        form("/services/new", create),
        form("/services/{id}/edit", update),
        form("/services/{id}/delete", delete),
    ]
}

#[derive(Template)]
#[template(path = "services/list.html")]
struct List<'a> {
    viewer: &'a Viewer,
    rows: Rows<Service>,
    subscribers: Option<foldhash::HashMap<ServiceId, i64>>,
    /// The retail prices of the viewer's reseller, if the viewer has one.
    retail: Option<foldhash::HashMap<ServiceId, Money>>,
}

fn list(guard: &Guard<needs::services::View>) -> Result<Reply> {
    let (mut seen, counts) = guard.read(|reader| {
        let counts = guard
            .actor
            .can::<needs::subscribers::View>()
            .then(|| actions::stats::subscribers_by_service(reader));
        Ok((services::list(reader)?, counts.transpose()?))
    })?;
    let own =
        guard.actor.account.reseller.map(|id| guard.read(|reader| retail_prices::list(reader, id)));
    let retail = own
        .transpose()?
        .map(|all| all.iter().filter_map(|(it, price)| Some((it.id, (*price)?))).collect());
    let listing = guard.listing();
    let wanted = guard.search();
    seen.retain(|service| wanted.finds(&service.name));
    if listing.sort == "price" {
        seen.sort_by_key(|service| service.price);
    }
    if listing.descending {
        seen.reverse();
    }
    guard.page(
        "Services",
        &List { viewer: guard, rows: listing.page_of(seen), subscribers: counts, retail },
    )
}

fn find(viewer: &Viewer) -> Result<Service> {
    let id = viewer.id()?;
    viewer.read(|reader| services::find(reader, id))
}

fn edit(viewer: &Viewer, mut form: Form<'_>, title: &str, id: Option<ServiceId>) -> Result<Reply> {
    let saved = form.submit(|values| {
        let (length, in_days) = (values.given("length"), values.get("unit") == "days");
        let (months, days) = if in_days { (None, length) } else { (length, None) };
        let input = ServiceInput {
            name: values.given("name"),
            price: values.given("price"),
            months,
            days,
            download_kbps: values.given("download_kbps"),
            upload_kbps: values.given("upload_kbps"),
            max_connections: values.given("max_connections"),
            owner: values.given("owner"),
            version: values.version(),
        };
        let saved = viewer.change(|change| match id {
            Some(id) => services::update(change, id, &input),
            None => services::create(change, &input),
        });
        saved.map_err(|error| {
            error.map_fields(|field| {
                if ["months", "days"].contains(&field) { "length" } else { field }.into()
            })
        })
    })?;
    if let Some(service) = saved {
        return Ok(Reply::redirect("/services").saying(format!("Saved {}.", service.name)));
    }
    let limit = |name: &str, label: &str| {
        let is_wanted = nas::is_in_use(&viewer.actor) || form.values.filled(name).is_some();
        is_wanted.then(|| form.number(name, label))
    };
    form.page(title, "Save service")
        .field(form.text("name", "Name").required())
        .field(
            form.text("price", &format!("Price in {}", viewer.rules().settings.currency.code))
                .hint("What one period takes from the reseller's balance.")
                .required(),
        )
        .field(form.number("length", "Length of a period").required())
        .field(form.radios(
            "unit",
            "Counted in",
            [Choice::new("months", "Months"), Choice::new("days", "Days")],
        ))
        .field(limit("download_kbps", "Download speed in kbit/s").map(|it| {
            it.hint(
                "20000 is 20 Mbit/s. Empty means no limit. A change makes its lines dial again.",
            )
        }))
        .field(limit("upload_kbps", "Upload speed in kbit/s"))
        .field(
            limit("max_connections", "Connections at once")
                .map(|it| it.hint("For each subscriber. Empty means no limit.")),
        )
        .field(choices::owner_field(viewer, &form)?)
        .show(viewer, "/services")
}

fn create(guard: &Guard<needs::services::Create>) -> Result<Reply> {
    edit(
        guard,
        guard.form([("length", "1".into()), ("unit", "months".into())]),
        "Add a service",
        None,
    )
}

fn update(guard: &Guard<needs::services::Edit>) -> Result<Reply> {
    let service = find(guard)?;
    let (length, unit) = match service.period {
        Period::Months(length) => (length, "months"),
        Period::Days(length) => (length, "days"),
    };
    let limit = |it: Option<i64>| it.map(|number| number.to_string()).unwrap_or_default();
    let form = guard.form([
        ("version", service.version.to_string()),
        ("name", service.name.clone()),
        ("price", guard.rules().settings.currency.plain(service.price)),
        ("length", length.to_string()),
        ("unit", unit.into()),
        ("download_kbps", limit(service.limits.download_kbps)),
        ("upload_kbps", limit(service.limits.upload_kbps)),
        ("max_connections", limit(service.limits.max_connections)),
        ("owner", choices::owner(guard, service.tenant)?),
    ]);
    edit(guard, form, &format!("Edit {}", service.name), Some(service.id))
}

fn delete(guard: &Guard<needs::services::Delete>) -> Result<Reply> {
    let (service, mut form) = (find(guard)?, guard.form([]));
    if form.submit(|_| guard.change(|change| services::delete(change, service.id)))?.is_some() {
        return Ok(Reply::redirect("/services").saying(format!("Deleted {}.", service.name)));
    }
    form.deletion(&service.name, "It can no longer be sold. This is refused while a subscriber has it; earlier transactions keep its name.").show(guard, "/services")
}
