//! A subscriber's router and its WAN check status.

use super::lookup::{find, url};
use crate::actions::accounts::Profile;
use crate::actions::notifications::wan;
use crate::actions::notifications::wan::{Outage, Router};
use crate::clients::probe;
use crate::domain::settings::WAN_RANGES;
use crate::web::pages::prelude::*;

#[derive(Template)]
#[template(path = "subscribers/router.html")]
pub struct Card<'a> {
    viewer: &'a Viewer,
    router: Router,
    outages: Vec<Outage>,
    is_watched: bool,
    may_ping: bool,
}

impl HtmlSafe for Card<'_> {}

impl<'a> Card<'a> {
    pub fn of(viewer: &'a Viewer, subscriber: &Profile) -> Result<Option<Self>> {
        let status = viewer.read(|reader| wan::status_of(reader, subscriber.id))?;
        Ok(status.map(|wan::RouterStatus { router, outages, is_watched }| Self {
            viewer,
            router,
            outages,
            is_watched,
            may_ping: probe::may_ping(),
        }))
    }

    /// The status badge's style and label.
    fn badge(&self) -> (&'static str, &'static str) {
        match self.router.is_up {
            _ if !self.is_watched => ("", "Check is off"),
            _ if self.outages.iter().any(|it| it.ended_at.is_none()) => ("bad", "Down"),
            Some(true) => ("good", "Up"),
            Some(false) => ("warn", "Missed a check"),
            None => ("", "Not checked"),
        }
    }
}

pub fn edit(guard: &Guard<needs::subscribers::Edit>) -> Result<Reply> {
    let subscriber = find(guard)?;
    let stored = guard.read(|reader| wan::status_of(reader, subscriber.id))?;
    let (address, ports) =
        stored.map(|it| (it.router.address, it.router.ports)).unwrap_or_default();
    let mut form = guard.form([("address", address), ("ports", ports)]);
    let saved = form.submit(|it| {
        guard.change(|change| {
            wan::set_router(change, subscriber.id, it.get("address"), it.get("ports"))
        })
    })?;
    if saved.is_some() {
        return Ok(Reply::redirect(url(&subscriber)).saying("Saved the router."));
    }
    let hint = match guard.rules().settings.get(WAN_RANGES) {
        "" => {
            "No address can be checked until root lists ranges in the notification settings.".into()
        }
        ranges => format!("Within {ranges}. Empty removes the router."),
    };
    form.page(format!("Router of {}", subscriber.username), "Save router")
        .field(form.text("address", "IP address").hint(hint))
        .field(form.text("ports", "TCP ports").hint(
            "Up to five, such as 443, 8291. It is up while any is open. With none, a ping decides.",
        ))
        .show(guard, url(&subscriber))
}
