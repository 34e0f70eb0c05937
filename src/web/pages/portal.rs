//! The portal, where a subscriber sees its own subscription.

use super::prelude::*;
use super::subscribers::badge;
use super::traffic::Chart;
use super::transactions::receipt;
use crate::actions::accounts::Profile;
use crate::actions::billing::contact::Contact;
use crate::actions::billing::ledger::Transaction;
use crate::actions::billing::subscriptions::Subscription;
use crate::actions::billing::{contact, receipts, subscriptions};

pub fn routes() -> Vec<Route> {
    vec![
        get("/portal", portal)
            .in_menu("", "My service", "portal")
            .listed_only_for(|actor| !actor.account.kind.is_staff()),
        get("/portal/receipts/{id}", own_receipt),
    ]
}

#[derive(Template)]
#[template(path = "portal/page.html")]
struct Portal<'a> {
    viewer: &'a Viewer,
    it: Profile,
    subscription: Subscription,
    contact: Contact,
    traffic: Option<Chart>,
    /// Each payment, and whether it is void.
    payments: Rows<(Transaction, bool)>,
}

fn portal(guard: &Guard<needs::portal::View>) -> Result<Reply> {
    let id = guard.actor.account.id;
    let page = guard.read(|reader| {
        let it = actions::accounts::find(reader, id)?.profile;
        let payments = receipts::list_own(reader, &guard.listing())?;
        Ok(Portal {
            viewer: guard,
            subscription: subscriptions::of(reader, &it)?,
            contact: contact::of_own_reseller(reader)?,
            traffic: Chart::of(reader, id)?,
            it,
            payments,
        })
    })?;
    guard.page("My service", &page)
}

fn own_receipt(guard: &Guard<needs::portal::View>) -> Result<Reply> {
    let found = guard.read(|reader| receipts::find_own(reader, guard.id()?))?;
    receipt::page(guard, found, "/portal".into())
}
