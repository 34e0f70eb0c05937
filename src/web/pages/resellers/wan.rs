//! The form that turns a reseller's WAN check on or off.

use super::lookup::find;
use crate::actions::notifications::wan;
use crate::clients::probe;
use crate::domain::settings::{WAN_MISSES, WAN_RANGES, WAN_SECONDS};
use crate::web::pages::prelude::*;

pub fn switch(guard: &Guard<needs::resellers::WanCheck>) -> Result<Reply> {
    let (reseller, settings) = (find(guard)?, &guard.rules().settings);
    let was_on = guard.read(|reader| wan::is_checking(reader, reseller.id))?;
    let mut form = guard.form([("enabled", was_on.to_string())]);
    let back = format!("/resellers/{}", reseller.id);
    let saved = form.submit(|it| {
        guard.change(|change| {
            wan::switch(change, reseller.id, it.switch("enabled").unwrap_or(was_on))
        })
    })?;
    if saved.is_some() {
        return Ok(Reply::redirect(back).saying("Saved the WAN check."));
    }
    let ranges = match settings.get(WAN_RANGES) {
        "" => "None yet, so nothing is probed. Root lists them in the notification settings.",
        listed => listed,
    };
    let icmp = match probe::may_ping() {
        true => "Permitted",
        false => "Not permitted on this server, so only ports are checked.",
    };
    form.page(format!("WAN check of {}", reseller.name), "Save")
        .note("Each subscriber's router is pinged and its ports are tried. The reseller's logins hear once when it goes down, and once when it is back.")
        .fact("Checked every", text::count(settings.number(WAN_SECONDS), "second"))
        .fact("Down after", format!("{} misses in a row", settings.number(WAN_MISSES)))
        .fact("Ranges", ranges)
        .fact("ICMP", icmp)
        .field(form.switch("enabled", "Check this reseller's routers"))
        .show(guard, back)
}
