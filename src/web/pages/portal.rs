//! What a subscriber sees of its own subscription.

use super::{prelude::*, subscribers::badge, transactions::show_receipt};
use crate::{
    access::Scope,
    store::{
        accounts::Profile,
        ledger::{self, Filter, Transaction},
        services::Service,
    },
};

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
    let page = guard.read(|db| {
        let it = store::accounts::find(db, Scope::Only(id), id)?.ok_or(Error::NotFound)?.profile;
        let payments = ledger::list(
            db,
            Scope::Only(id),
            &Filter { kind: ledger::PAYMENT.into(), ..Filter::default() },
            &guard.listing(),
        )?;
        Ok(Portal { viewer: guard, service: store::services::of(db, it.service_id)?, it, payments })
    })?;
    guard.page("My service", &page)
}

fn receipt(guard: &Guard<needs::portal::View>) -> Result<Reply> {
    show_receipt(guard, Scope::Only(guard.actor.account.id), "/portal")
}
