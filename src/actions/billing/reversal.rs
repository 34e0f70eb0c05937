//! Undoes a ledger row by appending a new row that links to it.

use chrono::{NaiveDate, TimeDelta};

use super::posting::{Request, next_row, parse_reason, post_to_subscriber};
use super::resellers;
use super::undo::Undo;
use super::upgrade::switched_nothing;
use crate::access::{Actor, Tenant, dangerously_unscoped, needs};
use crate::actions::change::notes::{Action, Target, values};
use crate::actions::change::{Change, Permit};
use crate::actions::error::{Error, Result};
use crate::actions::reader::Reader;
use crate::actions::{accounts, redaction};
use crate::domain::ledger_kind::{FUNDS, REVERSAL, SALES, TRANSFER, UPGRADE, WRITE_OFF};
use crate::domain::{AccountId, Money};
use crate::store;
use crate::store::accounts::{Profile, Record};
use crate::store::billing::ledger::Transaction;

const DAYS_BETWEEN_LIMITED_REVERSALS: i64 = 30;
const LIMITED_REVERSALS_A_DAY: usize = 3;

/// What reversing a row would do.
pub struct Plan {
    pub row: Transaction,
    /// The other row of a transfer.
    pub twin: Option<Transaction>,
    /// The row's subscriber, if it still exists and is in scope.
    subscriber: Option<Record>,
    /// The subscriber after the reversal, if its paid time is restored.
    pub restored: Option<Profile>,
    /// Whether a reseller's staff are reversing days that have begun, so `check_limits` applies.
    pub is_limited: bool,
}

/// Whether this actor could reverse a row of this kind at all. `plan` makes the other checks.
pub fn is_offered(actor: &Actor, row: &Transaction) -> bool {
    row.kind != REVERSAL
        && !switched_nothing(row)
        && actor.scope().holds_reseller(&actor.rules, row.reseller_id)
        && check_kind(actor, row).is_ok()
}

fn check_kind(actor: &Actor, row: &Transaction) -> Result<Permit> {
    let permit = actor.require::<needs::transactions::Reverse>()?;
    if [FUNDS, TRANSFER, WRITE_OFF].contains(&row.kind.as_str()) {
        actor.require_operator("reverse funds and write-offs")?;
    }
    if [FUNDS, TRANSFER].contains(&row.kind.as_str()) {
        actor.require::<needs::resellers::AddMoney>()?;
    }
    Ok(permit)
}

pub fn plan(reader: &mut Reader<'_>, id: i64) -> Result<Plan> {
    let (actor, scope) = (reader.actor, reader.actor.scope());
    let mut row = store::billing::ledger::find(reader.db, scope, id)?.ok_or(Error::NotFound)?;
    check_kind(actor, &row)?;
    if row.kind == REVERSAL {
        return Err(Error::conflict("", "A reversal cannot be reversed."));
    }
    if switched_nothing(&row) {
        return Err(Error::conflict(
            "",
            "This upgrade switched no day, so there is nothing to reverse.",
        ));
    }
    if let Some(reversal) = store::billing::ledger::reversals_of(reader.db, scope, &[id])?.get(&id)
    {
        return Err(Error::conflict(
            "",
            format!("This was reversed already, by transaction {reversal}."),
        ));
    }
    let twin = match row.linked_id.filter(|_| row.kind == TRANSFER) {
        Some(twin) => {
            Some(store::billing::ledger::find(reader.db, scope, twin)?.ok_or_else(|| {
                Error::refused("The other side of this transfer is outside your scope.")
            })?)
        }
        None => None,
    };
    if let Some(gone) =
        twin.iter().chain([&row]).find(|it| actor.rules.resellers.get(it.reseller_id).is_none())
    {
        let message =
            format!("{} has been deleted, so its ledger cannot change.", gone.reseller_name);
        return Err(Error::conflict("", message));
    }

    redaction::transactions(reader.db, actor, std::slice::from_mut(&mut row))?;

    let mut plan = Plan { row, twin, subscriber: None, restored: None, is_limited: false };
    if let Some(subscriber) = plan.row.subscriber_id {
        plan_for_subscriber(reader, &mut plan, subscriber)?;
    }
    Ok(plan)
}

fn plan_for_subscriber(reader: &mut Reader<'_>, plan: &mut Plan, id: AccountId) -> Result<()> {
    let (actor, row) = (reader.actor, &plan.row);
    let (name, is_sale) = (&row.subscriber_name, SALES.contains(&row.kind.as_str()));
    let found = store::accounts::find(reader.db, dangerously_unscoped(), id)?
        .filter(|it| it.profile.is_subscriber());
    let is_elsewhere =
        found.as_ref().is_some_and(|it| !actor.scope().holds(&actor.rules, it.profile.position()));
    plan.subscriber = found.filter(|_| !is_elsewhere);
    // Undoing a sale would take paid time from another tenant's subscriber.
    if (is_elsewhere && is_sale) || (plan.subscriber.is_none() && !actor.account.is_operator()) {
        return Err(Error::refused(format!(
            "{name} is no longer your subscriber, so you cannot reverse this."
        )));
    }
    if !is_sale {
        return Ok(());
    }
    if store::billing::ledger::latest_sale(reader.db, dangerously_unscoped(), id)? != Some(row.id) {
        return Err(Error::conflict(
            "",
            format!("{name} has a later renewal or upgrade. Reverse that one first."),
        ));
    }
    let Some(Record { profile, .. }) = &plan.subscriber else { return Ok(()) };
    let undo = Undo::load(reader, row, profile)?.ok_or_else(|| {
        Error::conflict(
            "",
            format!(
                "The paid time of {name} has been set by hand since, so this cannot be reversed."
            ),
        )
    })?;
    let has_begun = row.kind == UPGRADE || undo.paid.is_none_or(|paid| paid.day < actor.today());
    plan.is_limited = has_begun && !actor.account.is_operator();
    if plan.is_limited {
        check_limits(reader, row)?;
    }
    plan.restored = Some(undo.applied_to(reader.db, profile)?);
    Ok(())
}

/// Without these limits, a reseller could get free service by renewing and then reversing.
fn check_limits(reader: &mut Reader<'_>, row: &Transaction) -> Result<()> {
    let ago = |span: TimeDelta| reader.actor.now.plus(-span);
    let since = ago(TimeDelta::days(DAYS_BETWEEN_LIMITED_REVERSALS));
    let [of_subscriber, of_reseller] =
        store::billing::ledger::limited_reversals(reader.db, dangerously_unscoped(), row, since)?;
    let limit = if row.at < ago(TimeDelta::hours(1)) {
        "only within an hour".into()
    } else if !of_subscriber.is_empty() {
        format!("only once in {DAYS_BETWEEN_LIMITED_REVERSALS} days for each subscriber")
    } else if of_reseller.iter().filter(|&&at| at > ago(TimeDelta::days(1))).count()
        >= LIMITED_REVERSALS_A_DAY
    {
        format!("only {LIMITED_REVERSALS_A_DAY} times in 24 hours")
    } else {
        return Ok(());
    };
    Err(Error::refused(format!(
        "These days have begun, and a reseller's staff can reverse such a charge {limit}. Ask an admin to reverse it."
    )))
}

/// Returns the new reversal row.
pub fn reverse(change: &mut Change<'_>, id: i64, reason: &str, key: &str) -> Result<Transaction> {
    let permit = change.require::<needs::transactions::Reverse>()?;
    let reason = parse_reason(reason)?;
    let request = Request::new(key, &format!("reverse {id} {reason}"))?;
    if let Some(first) = request.earlier_result(change)? {
        return Ok(first);
    }
    let Plan { row, twin, subscriber, restored, is_limited } = plan(&mut change.reader(), id)?;
    let reversal = request.mark(Transaction { is_limited, ..opposite(change, &row, &reason)? });
    match &subscriber {
        Some(before) => {
            let after = restored.unwrap_or_else(|| before.profile.clone());
            let reversal = Transaction { paid_until: after.paid_until, ..reversal };
            post_to_subscriber(change, permit, &reversal, before, after)?;
            note(change, &reversal, Some(&before.profile));
            Ok(reversal)
        }
        None => {
            store::billing::ledger::append(change.tx.write(permit), &reversal)?;
            note(change, &reversal, None);
            if let Some(twin) = twin {
                let twin = opposite(change, &twin, &reason)?;
                store::billing::ledger::append(change.tx.write(permit), &twin)?;
                note(change, &twin, None);
            }
            Ok(reversal)
        }
    }
}

fn opposite(change: &mut Change<'_>, row: &Transaction, reason: &str) -> Result<Transaction> {
    let reseller = resellers::find_in_scope(change, row.reseller_id)?;
    Ok(Transaction {
        subscriber_id: row.subscriber_id,
        subscriber_name: row.subscriber_name.clone(),
        full_name: row.full_name.clone(),
        collected: row.collected.negated(),
        due_change: row.due_change.negated(),
        margin: row.margin.negated(),
        // A transfer's details name the other reseller, which may have moved to another tenant.
        details: if row.kind == TRANSFER { String::new() } else { row.details.clone() },
        note: reason.into(),
        linked_id: Some(row.id),
        reversed_kind: row.kind.clone(),
        ..next_row(change, REVERSAL, &reseller, row.amount.negated())?
    })
}

/// Audits the balance change under the reseller, and the paid time change under the subscriber.
fn note(change: &mut Change<'_>, reversal: &Transaction, before: Option<&Profile>) {
    let currency = &change.tx.rules.settings.currency;
    let old = values([("balance", currency.plain(Money(reversal.balance.0 - reversal.amount.0)))]);
    let new = values([
        ("balance", currency.plain(reversal.balance)),
        (
            "reversed",
            format!("{} {}", reversal.reversed_kind, reversal.linked_id.unwrap_or_default()),
        ),
        ("subscriber", reversal.subscriber_name.clone()),
        ("reason", reversal.note.clone()),
    ]);
    let tenant = Tenant::Reseller(reversal.reseller_id);
    let target = Target::at("reseller", &reversal.reseller_name, tenant, &change.tx.rules);
    change.note(Action::Reverse, target, old, new);
    if let Some(before) = before {
        let date = |day: Option<NaiveDate>| {
            values([("paid_until", day.map(|it| it.to_string()).unwrap_or_default())])
        };
        let target = accounts::lookup::target(change, before);
        change.note_difference(
            Action::Reverse,
            target,
            date(before.paid_until),
            date(reversal.paid_until),
        );
    }
}
