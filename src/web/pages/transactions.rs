use super::{audit::period, choices, prelude::*};
use crate::actions::redaction;
use crate::store::{
    Listing,
    ledger::{self, Filter, PAYMENT, Transaction},
};
use needs::transactions;

pub fn routes() -> Vec<Route> {
    vec![
        get("/transactions", list).in_menu("Business", "Transactions", "transactions"),
        get("/transactions/{id}", receipt),
    ]
}

#[derive(Template)]
#[template(path = "transactions/ledger.html")]
pub struct Ledger<'a> {
    viewer: &'a Viewer,
    rows: Rows<Transaction>,
}

impl HtmlSafe for Ledger<'_> {}

impl<'a> Ledger<'a> {
    pub fn load(viewer: &'a Viewer, filter: &Filter, listing: &Listing) -> Result<Self> {
        let scope = viewer.actor.reading_scope::<transactions::View>();
        let rows = viewer.read(|db| {
            let mut rows = ledger::list(db, scope, filter, listing)?;
            redaction::transactions(db, &viewer.actor, &mut rows.items).map(|()| rows)
        })?;
        Ok(Self { viewer, rows })
    }
}

#[derive(Template)]
#[template(path = "transactions/list.html")]
struct List<'a> {
    filters: Vec<Field>,
    ledger: Ledger<'a>,
}

pub fn filter(viewer: &Viewer) -> Result<Filter> {
    let (from, until) = period(viewer)?;
    Ok(Filter {
        kind: viewer.query.get("type").into(),
        reseller: choices::reseller_filter(viewer),
        subscriber: None,
        from,
        until,
    })
}

fn list(guard: &Guard<transactions::View>) -> Result<Reply> {
    let (filter, form) = (filter(guard)?, guard.filters());

    let filters = vec![
        form.select("type", "Type", ledger::KINDS.map(Choice::named)).or_none("Any"),
        choices::reseller_facet(guard, &form, guard.actor.reading_scope::<transactions::View>()),
        form.date("from", "From"),
        form.date("to", "To"),
    ];
    guard.page(
        "Transactions",
        &List { filters, ledger: Ledger::load(guard, &filter, &guard.listing())? },
    )
}

#[derive(Template)]
#[template(path = "transactions/receipt.html")]
struct Receipt<'a> {
    viewer: &'a Viewer,
    row: Transaction,
    back: &'a str,
}

/// Only a payment has one, and it shows no balance: subscribers see it too.
pub fn show_receipt(viewer: &Viewer, scope: crate::access::Scope, back: &str) -> Result<Reply> {
    let id = viewer.id()?;
    let mut row = viewer
        .read(|db| Ok(ledger::find(db, scope, id)?))?
        .filter(|row| row.kind == PAYMENT)
        .ok_or(Error::NotFound)?;
    viewer.read(|db| redaction::transactions(db, &viewer.actor, std::slice::from_mut(&mut row)))?;
    viewer.page(&format!("Receipt {id}"), &Receipt { viewer, row, back })
}

fn receipt(guard: &Guard<transactions::View>) -> Result<Reply> {
    show_receipt(guard, guard.actor.reading_scope::<transactions::View>(), "/transactions")
}
