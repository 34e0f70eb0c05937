//! The ledger: its list with totals, and the table that other pages show too.

pub mod corrections;
pub mod receipt;

use foldhash::HashMap;
use needs::transactions;

use super::audit::period;
use super::choices;
use super::prelude::*;
use crate::actions::Listing;
use crate::actions::billing::ledger::{Filter, Totals, Transaction};
use crate::actions::billing::{ledger, reversal};
use crate::domain::ledger_kind::{KINDS, PAYMENT, REVERSAL, SALES, WRITE_OFF};
use crate::domain::reserved::HIDDEN;
use crate::domain::{Money, digits};
use crate::web::ui::links::Links;

/// Totals read every matching row, so above this many rows they are calculated only on request.
const SUMMED_UNASKED: i64 = 10_000;

pub fn routes() -> Vec<Route> {
    vec![
        get("/transactions", list).in_menu("Business", "Transactions", "transactions"),
        get("/transactions/{id}", receipt::show),
        form("/transactions/{id}/reverse", corrections::reverse),
        form("/transactions/{id}/write-off", corrections::write_off_row),
    ]
}

#[derive(Template)]
#[template(path = "transactions/ledger.html")]
pub struct Ledger<'a> {
    viewer: &'a Viewer,
    rows: Rows<Transaction>,
    links: Links<'a>,
    reversals: HashMap<i64, i64>,
    former_dues: HashMap<i64, Money>,
}

impl HtmlSafe for Ledger<'_> {}

impl<'a> Ledger<'a> {
    pub fn load(viewer: &'a Viewer, filter: &Filter, listing: &Listing) -> Result<Self> {
        viewer.read(|reader| {
            let rows = ledger::list(reader, filter, listing)?;
            let named = rows.items.iter().flat_map(|it| [it.subscriber_id, Some(it.actor_id)]);
            let may_write_off = viewer.actor.can::<transactions::WriteOff>();
            let former_dues = may_write_off.then(|| ledger::former_dues(reader, &rows.items));
            Ok(Self {
                viewer,
                links: Links::to(viewer, reader, named)?,
                reversals: ledger::reversals_of(reader, &rows.items)?,
                former_dues: former_dues.transpose()?.unwrap_or_default(),
                rows,
            })
        })
    }

    fn may_reverse(&self, row: &Transaction) -> bool {
        !self.reversals.contains_key(&row.id) && reversal::is_offered(&self.viewer.actor, row)
    }

    /// The URL of a form for one row, which returns to this page afterwards.
    fn form_url(&self, row: &Transaction, segment: &str) -> String {
        link_by(format!("/transactions/{}/{segment}", row.id), "back", &self.viewer.url())
    }

    fn actor_url(&self, row: &Transaction) -> Option<String> {
        self.links.account(Some(row.actor_id).filter(|_| row.actor_name != HIDDEN))
    }

    fn reseller_url(&self, row: &Transaction) -> Option<String> {
        self.links.reseller(Some(row.reseller_id))
    }
}

/// The kind of the row, or of the row that it reverses.
fn subject(row: &Transaction) -> &str {
    if row.kind == REVERSAL { &row.reversed_kind } else { &row.kind }
}

fn moves_balance(row: &Transaction) -> bool {
    ![PAYMENT, WRITE_OFF].contains(&subject(row))
}

/// The text of the details column for any row other than a payment.
fn summary(viewer: &Viewer, row: &Transaction) -> String {
    match (row.kind.as_str(), row.paid_until) {
        (REVERSAL, _) => {
            format!(
                "Reverses {} #{}",
                row.reversed_kind.replace('_', "-"),
                row.linked_id.unwrap_or_default()
            )
        }
        (WRITE_OFF, _) => format!("{} written off", viewer.money(&row.due_change.negated())),
        (kind, Some(day)) if SALES.contains(&kind) => format!("{}, until {day}", row.details),
        _ => row.details.clone(),
    }
}

#[derive(Template)]
#[template(path = "transactions/list.html")]
struct List<'a> {
    filters: Vec<Field>,
    ledger: Ledger<'a>,
    totals: Option<Totals>,
    /// The URL that calculates the totals, if the filtered list was too long to total by default.
    totals_url: Option<String>,
    /// The row whose number was searched for, if newer matches push it off this page.
    numbered: Option<i64>,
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
    let (filter, form, listing) = (filter(guard)?, guard.filters(), guard.listing());
    let kinds = KINDS.map(|kind| Choice::new(kind, kind.replace('_', "-")));
    let filters = vec![
        form.select("type", "Type", kinds).or_none("Any"),
        choices::reseller_facet(guard, &form, guard.actor.reading_scope::<transactions::View>()),
        form.date("from", "From"),
        form.date("to", "To"),
    ];
    let ledger = Ledger::load(guard, &filter, &listing)?;
    let is_filtered = filter != Filter::default() || !listing.search.trim().is_empty();
    let wants_totals = is_filtered && !ledger.rows.items.is_empty();
    let most = (guard.query.get("totals") != "all").then_some(SUMMED_UNASKED);
    let totals = wants_totals
        .then(|| guard.read(|reader| ledger::totals(reader, &filter, &listing.search, most)));
    let totals = totals.transpose()?.flatten();
    let totals_url =
        (wants_totals && totals.is_none()).then(|| guard.url_with(&[("totals", "all")]));
    let is_off_page = |id: &i64| {
        ledger.rows.total > listing.size && ledger.rows.items.iter().all(|it| it.id != *id)
    };
    let numbered = digits::number(&listing.search).filter(is_off_page);
    guard.page("Transactions", &List { filters, ledger, totals, totals_url, numbered })
}
