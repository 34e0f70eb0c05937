//! One small form for each of the `subscribers.*` permissions.

use needs::subscribers;

use super::lookup::{find, url};
use crate::actions::accounts;
use crate::actions::accounts::{AccountInput, Profile};
use crate::web::pages::choices;
use crate::web::pages::prelude::*;
use crate::web::pages::users::common_input;
use crate::web::ui::form_page::FormPage;

/// Accepts any field that is sent, because the action checks the permission for each that changes.
fn input(values: &Params) -> Result<AccountInput> {
    Ok(AccountInput {
        phone: values.given("phone"),
        service: values.given("service"),
        price: values.given("price"),
        paid_until: values.given("paid_until"),
        switches_now: values.switch("switches_now").unwrap_or(false),
        address: values.given("address"),
        notes: values.given("notes"),
        network_password: values.given("network_password"),
        fixed_address: values.given("fixed_address"),
        bind_mac: values.switch("bind_mac"),
        ..common_input(values)?
    })
}

/// Shows the form that `page` lays out, or saves it.
pub(super) fn amend<const N: usize>(
    viewer: &Viewer,
    profile: &Profile,
    initial: [(&str, String); N],
    page: impl for<'a> FnOnce(&'a Form<'a>) -> Result<FormPage<'a>>,
) -> Result<Reply> {
    let mut form = viewer
        .form_of(initial.into_iter().chain([("version", profile.version.to_string())]).collect());
    let saved = form.submit(|values| {
        let input = AccountInput { version: values.version(), ..input(values)? };
        viewer
            .change(|change| Ok((accounts::update(change, profile.id, &input)?, change.so_far().1)))
    })?;
    match saved {
        Some((record, warnings)) => Ok(Reply::redirect(url(profile))
            .saying(format!("Saved {}.", record.profile.username))
            .warning(&warnings)),
        None => page(&form)?.show(viewer, url(profile)),
    }
}

fn with_contact<'a>(viewer: &Viewer, form: &Form<'_>, page: FormPage<'a>) -> FormPage<'a> {
    let price =
        form.text("price", &format!("Own price in {}", viewer.rules().settings.currency.code));
    page.field(form.text("full_name", "Full name"))
        .field(form.email("email", "Email"))
        .field(form.text("phone", "Phone"))
        .field(form.area("address", "Address"))
        .field(form.area("notes", "Notes").hint("For staff. The subscriber does not see them."))
        .field(
            viewer
                .actor
                .account
                .is_operator()
                .then(|| price.hint("For one period. Empty means the service's price.")),
        )
}

pub fn create(guard: &Guard<subscribers::Create>) -> Result<Reply> {
    let own = guard.rules().resellers.name(guard.actor.account.reseller);
    let mut form = guard.form([("reseller", guard.query.filled("reseller").unwrap_or(own).into())]);
    let created = form.submit(|values| {
        let input = AccountInput { kind: Some("subscriber".into()), ..input(values)? };
        guard.change(|change| Ok((accounts::create(change, &input)?, change.so_far().1)))
    })?;
    if let Some((record, warnings)) = created {
        return Ok(Reply::redirect(url(&record.profile))
            .saying(format!("Added {}.", record.profile.username))
            .warning(&warnings));
    }
    let resellers = choices::resellers(guard);
    let page = form
        .page("Add a subscriber", "Add subscriber")
        .field(form.text("username", "Username").required())
        .field(
            form.picker("reseller", "Reseller", choices::RESELLERS, &resellers)
                .or_none("Choose one")
                .required(),
        )
        .field(form.select("service", "Service", choices::services(guard)?).or_none("None yet"));
    with_contact(guard, &form, page)
        .field(guard.actor.can::<subscribers::AddDays>().then(|| {
            form.date("paid_until", "Paid until").hint("Time that is given without a charge.")
        }))
        .field(
            form.new_password("password", "Password for the portal")
                .hint("12 characters or more. Without one, the subscriber cannot sign in yet."),
        )
        .field(actions::network::nas::is_in_use(&guard.actor).then(|| {
            form.new_password("network_password", "Network password")
                .hint("What the subscriber's router dials with. It can be set later.")
        }))
        .link(
            (resellers.is_empty() && guard.actor.can::<needs::resellers::Create>())
                .then(|| ("Add a reseller".into(), "/resellers/new".into())),
        )
        .unless(resellers.is_empty().then(|| {
            "Every subscriber belongs to a reseller, and there is none yet. Add one first.".into()
        }))
        .show(guard, "/subscribers")
}

pub fn contact(guard: &Guard<subscribers::Edit>) -> Result<Reply> {
    let it = find(guard)?;
    let price =
        it.own_price.map(|price| guard.rules().settings.currency.plain(price)).unwrap_or_default();
    let initial = [
        ("full_name", it.full_name.clone()),
        ("email", it.email.clone()),
        ("phone", it.phone.clone()),
        ("address", it.address.clone()),
        ("notes", it.notes.clone()),
        ("price", price),
    ];
    amend(guard, &it, initial, |form| {
        Ok(with_contact(guard, form, form.page(format!("Edit {}", it.username), "Save")))
    })
}

pub fn rename(guard: &Guard<subscribers::Rename>) -> Result<Reply> {
    let it = find(guard)?;
    amend(guard, &it, [("username", it.username.clone())], |form| {
        let page = form
            .page(format!("Rename {}", it.username), "Rename")
            .note("Earlier transactions keep the old name.");
        Ok(page.field(form.text("username", "Username").required()))
    })
}

pub fn change_service(guard: &Guard<subscribers::ChangeService>) -> Result<Reply> {
    let it = find(guard)?;
    let service = guard
        .read(|reader| actions::billing::services::of(reader, &it))?
        .map(|service| service.name);
    amend(guard, &it, [("service", service.unwrap_or_default())], |form| {
        let page = form.page(format!("Change the service of {}", it.username), "Change service");
        Ok(page
            .note("The next renewal buys the new service. Time that is already paid for keeps the old one, unless you upgrade it. The subscriber's own price is cleared.")
            .field(form.select("service", "Service", choices::services(guard)?).or_none("None"))
            .field(guard.actor.can::<subscribers::AddDays>().then(|| form.switch("switches_now", "Switch the paid time too, with no charge"))))
    })
}

pub fn switch(guard: &Guard<subscribers::Inactivate>) -> Result<Reply> {
    let it = find(guard)?;
    let (verb, effect) = match it.active {
        true => (
            "Deactivate",
            "The subscriber is signed out, disconnected and denied everything. The paid time keeps running, and nothing is deleted.",
        ),
        false => ("Activate", "The subscriber can sign in again."),
    };
    amend(guard, &it, [("active", (!it.active).to_string())], |form| {
        Ok(form
            .page(format!("{verb} {}?", it.username), format!("{verb} {}", it.username))
            .note(effect)
            .field(form.hidden("active")))
    })
}

pub fn reset_password(guard: &Guard<subscribers::ResetPassword>) -> Result<Reply> {
    let it = find(guard)?;
    amend(guard, &it, [], |form| {
        let page = form
            .page(format!("Reset the password of {}", it.username), "Set password")
            .note("This ends the subscriber's sessions.");
        Ok(page.field(form.new_password("password", "New password").required()))
    })
}

pub fn transfer(guard: &Guard<subscribers::Transfer>) -> Result<Reply> {
    let it = find(guard)?;
    amend(guard, &it, [("reseller", guard.rules().resellers.name(it.reseller_id).into())], |form| {
        let page = form.page(format!("Transfer {}", it.username), "Transfer").note("Later renewals are charged to the new reseller. Earlier transactions, and what is due, stay with the old one.");
        Ok(page.field(
            form.picker("reseller", "Reseller", choices::RESELLERS, &choices::resellers(guard))
                .required(),
        ))
    })
}

pub fn delete(guard: &Guard<subscribers::Delete>) -> Result<Reply> {
    let (it, mut form) = (find(guard)?, guard.form([]));
    if form.submit(|_| guard.change(|change| accounts::delete(change, it.id)))?.is_some() {
        return Ok(Reply::redirect("/subscribers").saying(format!("Deleted {}.", it.username)));
    }
    form.deletion(&it.username, "Any paid time is lost, with no refund. Its transactions and audit entries stay. This cannot be undone: to keep the subscriber, deactivate it.")
        .show(guard, url(&it))
}
