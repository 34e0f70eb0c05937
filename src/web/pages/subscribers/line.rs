//! The forms for a subscriber's line: its network password, its address and device, and disconnecting.

use needs::subscribers;

use super::edit::amend;
use super::lookup::{find, url};
use crate::actions::accounts::{self, AccountInput, Profile};
use crate::actions::network::{disconnects, lines};
use crate::domain::network::random_password;
use crate::web::pages::prelude::*;
use crate::web::ui::shown_once::ShownOnce;

pub fn edit(guard: &Guard<subscribers::Edit>) -> Result<Reply> {
    let it = find(guard)?;
    let initial = [
        ("fixed_address", it.fixed_address.clone().unwrap_or_default()),
        ("bind_mac", it.bind_mac.to_string()),
    ];
    let is_operator = guard.actor.account.is_operator();
    let hint = match is_operator {
        true => "Empty takes one from the router's pool. A change makes the line dial again.",
        false => "Only your provider's operators set this.",
    };
    amend(guard, &it, initial, |form| {
        Ok(form
            .page(format!("Line of {}", it.username), "Save")
            .field(
                form.text("fixed_address", "Fixed IP address").enabled_if(is_operator).hint(hint),
            )
            .field(form.switch("bind_mac", "Allow only the first device that logs in")))
    })
}

fn show(viewer: &Viewer, it: &Profile, password: String) -> Result<Reply> {
    let (title, next) = (format!("Network password of {}", it.username), url(it));
    let advice = "The audit trail notes that you have seen it.";
    viewer.page(&title, &ShownOnce { title: &title, advice, secrets: vec![password], next: &next })
}

pub fn set_password(guard: &Guard<subscribers::ResetPassword>) -> Result<Reply> {
    let (it, mut form) = (find(guard)?, guard.form([]));
    let saved = form.submit(|values| {
        let generates = values.find("generate").is_some();
        let password = match values.get("network_password") {
            _ if generates => random_password::<12>(),
            "" => return Err(Error::invalid("network_password", "Enter a password.")),
            typed => typed.into(),
        };
        let input = AccountInput { network_password: Some(password), ..AccountInput::default() };
        guard.change(|change| {
            accounts::update(change, it.id, &input)?;
            generates.then(|| lines::reveal_password(change, it.id)).transpose()
        })
    })?;
    match saved {
        Some(Some(password)) => return show(guard, &it, password),
        Some(None) => return Ok(Reply::redirect(url(&it)).saying("Set the network password.")),
        None => {}
    }
    let page = form.page(format!("Network password of {}", it.username), "Set password")
        .note("The subscriber's router dials with this. It does not open the portal, and a line that is online stays so.")
        .field(form.new_password("network_password", "New network password").hint(""));
    match guard.actor.can::<subscribers::ViewPassword>() {
        true => page.button("Generate one", "generate", "1"),
        false => page,
    }
    .show(guard, url(&it))
}

pub fn show_password(guard: &Guard<subscribers::ViewPassword>) -> Result<Reply> {
    let (it, mut form) = (find(guard)?, guard.form([]));
    if let Some(password) =
        form.submit(|_| guard.change(|change| lines::reveal_password(change, it.id)))?
    {
        return show(guard, &it, password);
    }
    form.page(format!("Show the network password of {}?", it.username), "Show password")
        .note("This is noted in the audit trail.")
        .show(guard, url(&it))
}

pub fn reset_mac(guard: &Guard<subscribers::ResetMac>) -> Result<Reply> {
    let (it, mut form) = (find(guard)?, guard.form([]));
    if form.submit(|_| guard.change(|change| lines::reset_mac(change, it.id)))?.is_some() {
        return Ok(Reply::redirect(url(&it)).saying("The next device to log in will be bound."));
    }
    form.page(format!("Reset the MAC address of {}?", it.username), "Reset MAC address")
        .note(format!("It is bound to {}. The next device to log in takes its place.", it.mac))
        .unless(it.mac.is_empty().then(|| "This subscriber is bound to no device.".into()))
        .show(guard, url(&it))
}

pub fn disconnect(guard: &Guard<subscribers::Disconnect>) -> Result<Reply> {
    let (it, mut form) = (find(guard)?, guard.form([]));
    let done =
        form.submit(|_| match guard.change(|change| disconnects::request(change, it.id))? {
            ids if ids.is_empty() => {
                Err(Error::conflict("", format!("{} is not connected.", it.username)))
            }
            ids => disconnects::await_answers(guard.panel(), &guard.actor, &ids),
        })?;
    let back = guard.back_or(url(&it));
    if let Some(answer) = done {
        return Ok(Reply::redirect(back).saying(format!("Disconnected {}. {answer}", it.username)));
    }
    form.page(format!("Disconnect {}?", it.username), "Disconnect")
        .note("The subscriber's router usually dials again at once. To keep it offline, deactivate the subscriber.")
        .destructive()
        .show(guard, back)
}
