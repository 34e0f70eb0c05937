//! The form that records a payment, and the confirmation of an unusually large one.

use super::lookup::{find, url};
use crate::actions::billing;
use crate::actions::billing::ledger::Transaction;
use crate::domain::Money;
use crate::web::pages::prelude::*;
use crate::web::ui::form::idempotency_key;

/// A payment of more than this many times what is expected is probably a typo.
const FAR_ABOVE: i64 = 5;
const CONFIRMED: &str = "confirmed";

/// Refuses an amount far above both the due and the price, until that amount has been confirmed.
pub(super) fn check_size(viewer: &Viewer, values: &Params, due: Money, price: Money) -> Result<()> {
    let Ok(amount) = viewer.rules().settings.currency.parse(values.get("amount")) else {
        return Ok(());
    };
    let is_confirmed =
        values.switch(CONFIRMED) == Some(true) && values.get("asked_about") == values.get("amount");
    let expected = viewer.read(|reader| {
        // Skip the check for a repeated request, because the first one has already lowered the due.
        if is_confirmed || billing::ledger::is_key_used(reader, values.get("idempotency_key"))? {
            return Ok(None);
        }
        Ok(match due.max(price) {
            Money(1..) => Some(due.max(price)),
            _ => billing::services::list(reader)?.iter().map(|service| service.price).max(),
        })
    })?;
    if expected.and_then(|it| it.times(FAR_ABOVE)).is_none_or(|limit| amount <= limit) {
        return Ok(());
    }
    let (amount, due) = (viewer.money(&amount), viewer.money(&due.max(Money::ZERO)));
    Err(Error::conflict(
        CONFIRMED,
        format!(
            "{amount} is far above the {due} that is due, so nothing was recorded. Correct the amount, or confirm it."
        ),
    ))
}

/// The checkbox that confirms an amount, if `check_size` has asked for it.
pub(super) fn confirmation(viewer: &Viewer, form: &mut Form<'_>) -> Vec<Field> {
    let was_asked = form.problems.iter().any(|problem| problem.field == CONFIRMED);
    let typed = form.values.get("amount").to_owned();
    let Some(amount) = viewer.rules().settings.currency.parse(&typed).ok().filter(|_| was_asked)
    else {
        return Vec::new();
    };
    // Show the error on the amount, since that is the field to correct.
    form.problems.iter_mut().for_each(|problem| problem.field = "amount".into());
    form.values.set("asked_about", typed);
    form.values.set(CONFIRMED, false);
    vec![
        form.switch(CONFIRMED, &format!("Yes, I received {}", viewer.money(&amount))),
        form.hidden("asked_about"),
    ]
}

pub(super) fn to_receipt(viewer: &Viewer, payment: &Transaction) -> Reply {
    Reply::redirect(link_by(
        format!("/transactions/{}", payment.id),
        "back",
        viewer.query.get("back"),
    ))
}

pub fn record(guard: &Guard<needs::transactions::RecordPayment>) -> Result<Reply> {
    let (it, currency) = (find(guard)?, &guard.rules().settings.currency);
    let price = guard.read(|reader| billing::retail_prices::of_next_period(reader, &it))?;
    let expected = Some(it.due).filter(|&due| due > Money::ZERO).or(price);
    let mut form = guard.form([
        idempotency_key(),
        ("amount", expected.map(|it| currency.plain(it)).unwrap_or_default()),
    ]);
    let recorded = form.submit(|values| {
        check_size(guard, values, it.due, price.unwrap_or_default())?;
        let (amount, note, key) =
            (values.get("amount"), values.get("note"), values.get("idempotency_key"));
        guard.change(|change| billing::record_payment(change, it.id, amount, note, key))
    })?;
    if let Some(row) = recorded {
        let message = format!("Recorded {} from {}.", guard.money(&row.collected), it.username);
        return Ok(to_receipt(guard, &row).saying(message));
    }
    let confirmation = confirmation(guard, &mut form);
    let page = form
        .page(format!("Record a payment from {}", it.username), "Record payment")
        .note(
            "This lowers what is due. It changes neither the reseller's balance nor the paid time.",
        )
        .fact("Due", guard.due(&it.due))
        .field(form.text("amount", &format!("Amount in {}", currency.code)).required());
    confirmation
        .into_iter()
        .fold(page, |page, field| page.field(field))
        .field(form.text("note", "Note").hint("Printed on the receipt."))
        .show(guard, guard.back_or(url(&it)))
}
