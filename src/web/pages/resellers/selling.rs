//! The forms for a reseller's retail prices and contact details.

use super::lookup::find;
use crate::actions::billing::contact::Contact;
use crate::actions::billing::{contact, retail_prices};
use crate::domain::phone;
use crate::web::pages::prelude::*;

pub fn prices(guard: &Guard<needs::services::SetRetail>) -> Result<Reply> {
    let (reseller, currency) = (find(guard)?, &guard.rules().settings.currency);
    let offered = guard.read(|reader| retail_prices::list(reader, reseller.id))?;
    // A field is named by its service's id, since a name could collide with the form's own fields.
    let fields: Vec<String> =
        offered.iter().map(|(service, _)| format!("price[{}]", service.id)).collect();
    let prices =
        offered.iter().map(|(_, price)| price.map(|it| currency.plain(it)).unwrap_or_default());
    let initial = fields
        .iter()
        .map(String::as_str)
        .zip(prices)
        .chain([("version", reseller.version.to_string())]);
    let (mut form, back) =
        (guard.form_of(initial.collect()), guard.back_or(format!("/resellers/{}", reseller.id)));
    let named = || offered.iter().map(|(service, _)| service.name.as_str()).zip(&fields);
    let saved = form.submit(|values| {
        let typed: Vec<_> =
            named().filter_map(|(name, field)| Some((name, values.find(field)?))).collect();
        let field_of =
            |name: &str| named().find(|it| it.0 == name).map(|it| it.1.clone()).unwrap_or_default();
        guard
            .change(|change| retail_prices::set(change, reseller.id, &typed, values.version()))
            .map_err(|error| error.map_fields(field_of))
    })?;
    if saved.is_some() {
        return Ok(
            Reply::redirect(back).saying(format!("Saved the retail prices of {}.", reseller.name))
        );
    }
    let mut page = form.page(format!("Retail prices of {}", reseller.name), "Save prices").note(format!(
        "What subscribers owe for one period, in {}. An empty price is the cost. Earlier renewals keep their price.",
        currency.code
    ));
    for ((service, _), field) in offered.iter().zip(&fields) {
        let cost = format!("Costs {} for {}.", guard.money(&service.price), service.period);
        page = page.field(form.text(field, &service.name).hint(cost));
    }
    page.unless(offered.is_empty().then(|| "There are no services to sell yet.".into()))
        .show(guard, back)
}

pub fn contact(guard: &Guard<needs::resellers::Branding>) -> Result<Reply> {
    let reseller = find(guard)?;
    let (Contact { phone, email, address }, version) =
        (Contact::of(&reseller), reseller.version.to_string());
    let mut form = guard.form([
        ("phone", phone),
        ("email", email),
        ("address", address),
        ("version", version),
    ]);
    let saved = form.submit(|values| {
        let [phone, email, address] =
            ["phone", "email", "address"].map(|name| values.get(name).into());
        guard.change(|change| {
            contact::set(change, reseller.id, Contact { phone, email, address }, values.version())
        })
    })?;
    let back = format!("/resellers/{}", reseller.id);
    if saved.is_some() {
        let warning =
            phone::warning(form.values.get("phone").trim(), guard.rules().settings.country());
        return Ok(Reply::redirect(back)
            .saying(format!("Saved the contact details of {}.", reseller.name))
            .warning(warning.as_slice()));
    }
    form.page(format!("Contact details of {}", reseller.name), "Save")
        .note("Its subscribers see these in the portal.")
        .field(form.text("phone", "Phone"))
        .field(form.email("email", "Email"))
        .field(form.area("address", "Address"))
        .show(guard, back)
}
