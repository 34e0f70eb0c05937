//! The forms that reverse a ledger row, and that write off a due.

use needs::transactions;

use crate::actions::billing::reversal::Plan;
use crate::actions::billing::write_off::Debtor;
use crate::actions::billing::{reversal, write_off};
use crate::domain::Money;
use crate::web::http::errors;
use crate::web::pages::prelude::*;
use crate::web::ui::form::idempotency_key;

pub fn reverse(guard: &Guard<transactions::Reverse>) -> Result<Reply> {
    let (id, back) = (guard.id()?, guard.back_or("/transactions".into()));
    let mut form = guard.form([idempotency_key()]);
    let reversed = form.submit(|values| {
        guard.change(|change| {
            reversal::reverse(change, id, values.get("reason"), values.get("idempotency_key"))
        })
    })?;
    if let Some(row) = reversed {
        let (kind, balance) = (row.reversed_kind.replace('_', "-"), guard.money(&row.balance));
        let message =
            format!("Reversed {kind} #{id}. The balance of {} is {balance}.", row.reseller_name);
        return Ok(Reply::redirect(back).saying(message));
    }
    let plan = match guard.read(|reader| reversal::plan(reader, id)) {
        Ok(plan) => plan,
        Err(error @ (Error::Conflict(_) | Error::Refused(_))) => {
            let page = form.page(format!("Reverse transaction #{id}"), "Reverse");
            return page.unless(Some(errors::message(&error))).show(guard, back);
        }
        Err(error) => return Err(error),
    };
    let title = format!("Reverse {} #{id}?", plan.row.kind.replace('_', "-"));
    let mut page =
        form.page(title, "Reverse").note("A new row undoes this one. Both stay in the ledger.");
    if plan.is_limited {
        page = page.note("These days have begun, so this counts towards your limit: once in 30 days for each subscriber, and three times a day.");
    }
    if let Some(it) = &plan.restored
        && let due = Money::sum([it.due, plan.row.due_change.negated()])
        && due.is_negative()
        && plan.row.due_change != Money::ZERO
    {
        page = page.note(format!(
            "{} will then be {} in credit, since payments and write-offs stay. Have those reversed too, unless the money is kept.",
            it.username,
            guard.money(&due.negated())
        ));
    }
    effects(guard, &plan)
        .into_iter()
        .fold(page, |page, (label, value)| page.fact(label, value))
        .field(form.text("reason", "Reason").required())
        .destructive()
        .show(guard, back)
}

fn effects(
    viewer: &Viewer,
    Plan { row, twin, restored, .. }: &Plan,
) -> Vec<(&'static str, String)> {
    let change = |amount: Money| match amount.is_negative() {
        true => format!("rises by {}", viewer.money(&amount.negated())),
        false => format!("falls by {}", viewer.money(&amount)),
    };
    let mut facts = vec![("Made", format!("{} by {}", viewer.time(&row.at), row.actor_name))];
    facts.extend(row.subscriber_id.map(|_| ("Subscriber", row.subscriber_name.clone())));
    for it in [row].into_iter().chain(twin).filter(|it| it.amount != Money::ZERO) {
        facts.push(("Balance", format!("That of {} {}", it.reseller_name, change(it.amount))));
    }
    if row.due_change != Money::ZERO {
        facts.push(("Due", format!("It {}", change(row.due_change))));
    }
    if row.collected != Money::ZERO {
        facts.push((
            "Receipt",
            format!("The one for {} becomes void", viewer.money(&row.collected)),
        ));
    }
    if let Some(it) = restored {
        facts.push((
            "Then paid until",
            it.paid_until.map_or("Not paid yet".into(), |day| day.to_string()),
        ));
    }
    facts
}

pub fn write_off_subscriber(guard: &Guard<transactions::WriteOff>) -> Result<Reply> {
    let id = guard.id()?;
    write_off(guard, Debtor::Subscriber(id), format!("/subscribers/{id}"))
}

pub fn write_off_row(guard: &Guard<transactions::WriteOff>) -> Result<Reply> {
    write_off(guard, Debtor::OfRow(guard.id()?), guard.back_or("/transactions".into()))
}

fn write_off(viewer: &Viewer, debtor: Debtor, back: String) -> Result<Reply> {
    let (debt, currency) =
        (viewer.read(|reader| write_off::debt(reader, debtor))?, &viewer.rules().settings.currency);
    let mut form = viewer.form([idempotency_key(), ("amount", currency.plain(debt.due))]);
    let written = form.submit(|values| {
        let (amount, reason, key) =
            (values.get("amount"), values.get("reason"), values.get("idempotency_key"));
        viewer.change(|change| write_off::write_off(change, debtor, amount, reason, key))
    })?;
    if let Some(row) = written {
        let amount = viewer.money(&row.due_change.negated());
        return Ok(
            Reply::redirect(back).saying(format!("Wrote off {amount} of what {} owed.", debt.name))
        );
    }
    form.page(format!("Write off what {} owes", debt.name), "Write off")
        .note("The subscriber no longer owes this. The reseller's balance and the paid time stay as they are.")
        .fact("Owed to", viewer.rules().resellers.name(debt.reseller))
        .fact("Due", viewer.due(&debt.due))
        .field(form.text("amount", &format!("Amount in {}", currency.code)).required())
        .field(form.text("reason", "Reason").required())
        .unless((debt.due <= Money::ZERO).then(|| format!("{} owes nothing.", debt.name)))
        .show(viewer, back)
}
