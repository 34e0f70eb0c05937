//! A reseller's monthly statement, and revenue across resellers.

use std::collections::BTreeMap;

use super::resellers;
use crate::access::needs;
use crate::actions::error::Result;
use crate::actions::reader::Reader;
use crate::actions::redaction;
use crate::domain::ledger_kind::{FUNDS, PAYMENT, REVERSAL, SALES, TRANSFER, WRITE_OFF};
use crate::domain::{Money, Month, ResellerId};
use crate::store;
use crate::store::billing::statements::Subtotal;

/// The closing balance is the opening one plus funds, renewals and reversals.
pub struct Statement {
    pub reseller: String,
    pub month: Month,
    pub opening: Money,
    /// Includes transfers to and from a parent.
    pub funds: Money,
    /// Includes upgrades.
    pub renewals: Money,
    pub reversals: Money,
    pub closing: Money,
    /// This field and those below are net of the month's reversals.
    pub margin: Money,
    pub collected: Money,
    pub written_off: Money,
    pub collectors: BTreeMap<String, Money>,
}

pub fn statement(reader: &mut Reader<'_>, id: ResellerId, month: Month) -> Result<Statement> {
    reader.actor.require::<needs::reports::View>()?;
    let reseller = resellers::find(reader, id)?.name;
    let (scope, bounds) = (reader.actor.scope(), month.bounds(reader.db.rules.settings.zone));
    let opening = store::billing::statements::balance_at(reader.db, scope, id, bounds.0)?;
    let all = store::billing::statements::subtotals(reader.db, scope, id, bounds)?;
    let moved = |kinds: &[&str]| {
        Money::sum(
            all.iter().filter(|it| kinds.contains(&it.kind.as_str())).map(|it| it.amount.money()),
        )
    };
    let with_reversals = |kind: &'static str| {
        all.iter().filter(move |it| it.kind == kind || it.reversed_kind == kind)
    };
    let (funds, renewals, reversals) =
        (moved(&[FUNDS, TRANSFER]), moved(&SALES), moved(&[REVERSAL]));
    Ok(Statement {
        reseller,
        month,
        opening,
        funds,
        renewals,
        reversals,
        closing: Money::sum([opening, funds, renewals, reversals]),
        margin: Money::sum(all.iter().map(|it| it.margin.money())),
        collected: Money::sum(all.iter().map(|it| it.collected.money())),
        written_off: Money::sum(with_reversals(WRITE_OFF).map(|it| it.due_change.money()))
            .negated(),
        collectors: by_collector(reader, with_reversals(PAYMENT))?,
    })
}

fn by_collector<'a>(
    reader: &mut Reader<'_>,
    payments: impl Iterator<Item = &'a Subtotal>,
) -> Result<BTreeMap<String, Money>> {
    let mut sums = BTreeMap::new();
    for it in payments {
        // Take the name from a ledger row, so that it is redacted as it is in the ledger.
        let mut example =
            store::billing::ledger::find(reader.db, reader.actor.scope(), it.example)?;
        redaction::transactions(reader.db, reader.actor, example.as_mut_slice())?;
        add(
            &mut sums,
            example.as_ref().map_or(&it.maker, |row| &row.actor_name),
            it.collected.money(),
        );
    }
    Ok(sums)
}

fn add(sums: &mut BTreeMap<String, Money>, name: &str, amount: Money) {
    let sum = sums.entry(name.into()).or_default();
    *sum = Money::sum([*sum, amount]);
}

/// What resellers were charged for renewals and upgrades, net of reversals.
#[derive(Default)]
pub struct Revenue {
    pub by_reseller: BTreeMap<String, Money>,
    pub by_service: BTreeMap<String, Money>,
}

pub fn revenue(reader: &mut Reader<'_>, only: Option<ResellerId>, month: Month) -> Result<Revenue> {
    reader.actor.require::<needs::reports::View>()?;
    let (rules, mut revenue) = (reader.db.rules.clone(), Revenue::default());
    let bounds = month.bounds(rules.settings.zone);
    for it in store::billing::statements::sales(reader.db, reader.actor.scope(), only, bounds)? {
        let reseller =
            rules.resellers.get(it.reseller_id).map_or(&it.reseller_name, |now| &now.name);
        // The details of a sale are its service's name, a comma, and its length.
        let service = it.details.rsplit_once(", ").map_or(it.details.as_str(), |(name, _)| name);
        add(&mut revenue.by_reseller, reseller, it.amount.money().negated());
        add(&mut revenue.by_service, service, it.amount.money().negated());
    }
    Ok(revenue)
}
