//! The ledger and the audit trail, newest first.

use super::prelude::*;
use super::resource::{Page, cut, listing};
use crate::actions::audit::Values;
use crate::actions::billing::ledger;
use crate::domain::Currency;
use crate::web::pages::{audit, transactions};

pub fn routes() -> Vec<Route> {
    vec![
        get("/api/v1/transactions", list_transactions).documented(
            Operation::new("List transactions, newest first")
                .listing::<Transaction>()
                .filtered_by(&["type", "reseller", "from", "to"]),
        ),
        get("/api/v1/audit", list_entries).documented(
            Operation::new("List audit entries, newest first")
                .listing::<Entry>()
                .filtered_by(&["actor", "target", "action", "from", "to"]),
        ),
    ]
}

#[derive(Serialize, JsonSchema)]
pub struct Transaction {
    id: i64,
    at: String,
    /// renewal, upgrade, funds, transfer, payment, write_off or reversal.
    #[serde(rename = "type")]
    kind: String,
    reseller: String,
    subscriber: Option<String>,
    /// What it added to the reseller's balance.
    amount: String,
    /// What a payment took from the subscriber.
    collected: String,
    /// The reseller's, after this row.
    balance: String,
    paid_until: Option<String>,
    details: String,
    note: String,
    /// The other row of a transfer, the row that a reversal undoes, or the renewal that a payment
    /// came with.
    linked_id: Option<i64>,
    actor: String,
    /// What it added to what the subscriber owes.
    due: String,
    /// The reversal that undid it.
    reversed_by: Option<i64>,
}

impl Transaction {
    pub fn of(it: ledger::Transaction, reversed_by: Option<i64>, currency: &Currency) -> Self {
        Self {
            id: it.id,
            at: it.at.rfc3339(),
            kind: it.kind,
            reseller: it.reseller_name,
            subscriber: named(&it.subscriber_name),
            amount: currency.plain(it.amount),
            collected: currency.plain(it.collected),
            balance: currency.plain(it.balance),
            paid_until: it.paid_until.map(|day| day.to_string()),
            details: it.details,
            note: it.note,
            linked_id: it.linked_id,
            actor: it.actor_name,
            due: currency.plain(it.due_change),
            reversed_by,
        }
    }
}

#[derive(Serialize, JsonSchema)]
struct Entry {
    id: i64,
    at: String,
    actor: String,
    /// The actor is no account, but the command line, a visitor or the panel itself.
    actor_is_system: bool,
    /// Who was impersonating the actor.
    real_actor: Option<String>,
    address: Option<String>,
    action: String,
    target_type: String,
    target: String,
    old: Values,
    new: Values,
    /// How many equal refusals this stands for.
    repeats: i64,
    hash: String,
}

fn list_transactions(api: &Api<needs::transactions::View>) -> Result<Reply> {
    let (listing, filter, currency) =
        (listing(api)?, transactions::filter(api)?, &api.rules().settings.currency);
    let (reversals, mut rows) = api.read(|reader| {
        let rows = ledger::page(reader, &filter, &listing)?;
        Ok((ledger::reversals_of(reader, &rows)?, rows))
    })?;
    let next = cut(&mut rows, &listing, |last| last.id.to_string());

    let items = rows.into_iter().map(|it| {
        let reversed_by = reversals.get(&it.id).copied();
        Transaction::of(it, reversed_by, currency)
    });
    Ok(Reply::json(&Page { items: items.collect(), next }))
}

fn list_entries(api: &Api<needs::audit::View>) -> Result<Reply> {
    let (listing, filter) = (listing(api)?, audit::filter(api)?);
    let mut rows = api.read(|reader| actions::audit::page(reader, &filter, &listing))?;
    let next = cut(&mut rows, &listing, |last| last.id.to_string());

    let items = rows.into_iter().map(|it| Entry {
        actor_is_system: it.actor_id.is_none(),
        id: it.id,
        at: it.at.rfc3339(),
        actor: it.actor_name,
        real_actor: named(&it.real_actor_name),
        address: named(&it.address),
        action: it.action,
        target_type: it.target_kind,
        target: it.target_name,
        old: actions::audit::stored_values(&it.old_values),
        new: actions::audit::stored_values(&it.new_values),
        repeats: it.repeats,
        hash: it.hash,
    });
    Ok(Reply::json(&Page { items: items.collect(), next }))
}
