//! What a subscriber sees of its own subscription.

use super::prelude::*;
use super::subscribers::badge;
use super::transactions::show_receipt;
use crate::actions::accounts::Profile;
use crate::actions::billing::ledger;
use crate::actions::billing::ledger::Transaction;
use crate::actions::billing::services::Service;

pub fn routes() -> Vec<Route> {
    vec![
        get("/portal", portal)
            .in_menu("", "My service", "portal")
            .listed_only_for(|actor| !actor.account.kind.is_staff()),
        get("/portal/receipts/{id}", receipt),
    ]
}

#[derive(Template)]
#[template(path = "portal/page.html")]
struct Portal<'a> {
    viewer: &'a Viewer,
    it: Profile,
    service: Option<Service>,
    payments: Rows<Transaction>,
}

fn portal(guard: &Guard<needs::portal::View>) -> Result<Reply> {
    let id = guard.actor.account.id;
    let page = guard.read(|reader| {
        let it = actions::accounts::find(reader, id)?.profile;
        let payments = ledger::own_payments(reader, &guard.listing())?;
        Ok(Portal {
            viewer: guard,
            service: actions::billing::services::of(reader, &it)?,
            it,
            payments,
        })
    })?;
    guard.page("My service", &page)
}

fn receipt(guard: &Guard<needs::portal::View>) -> Result<Reply> {
    show_receipt(guard, ledger::find_own, "/portal")
}
