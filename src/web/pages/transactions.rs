use needs::transactions;

use super::audit::period;
use super::choices;
use super::prelude::*;
use crate::actions::Listing;
use crate::actions::billing::ledger;
use crate::actions::billing::ledger::{Filter, PAYMENT, Transaction};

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
        let rows = viewer.read(|reader| ledger::list(reader, filter, listing))?;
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
pub fn show_receipt(
    viewer: &Viewer,
    find: fn(&mut Reader<'_>, i64) -> Result<Transaction>,
    back: &str,
) -> Result<Reply> {
    let id = viewer.id()?;
    let row = Some(viewer.read(|reader| find(reader, id))?)
        .filter(|row| row.kind == PAYMENT)
        .ok_or(Error::NotFound)?;
    viewer.page(&format!("Receipt {id}"), &Receipt { viewer, row, back })
}

fn receipt(guard: &Guard<transactions::View>) -> Result<Reply> {
    show_receipt(guard, ledger::find, "/transactions")
}
