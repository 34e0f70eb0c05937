//! Fills the subscriber-only fields, and keeps the paid time and the due consistent with them.

use crate::access::dangerously_unscoped;
use crate::actions::change::Change;
use crate::actions::error::{Problems, Result};
use crate::domain::paid_time::PaidTime;
use crate::domain::{Money, PaidUntil, parse_date, text};
use crate::store;
use crate::store::accounts::Profile;

pub(super) struct Input<'a> {
    pub service: &'a Option<String>,
    pub price: &'a Option<String>,
    pub paid_until: &'a Option<String>,
    pub address: &'a Option<String>,
    pub notes: &'a Option<String>,
    pub switches_now: bool,
}

pub(super) fn fill(
    input: Input<'_>,
    change: &mut Change<'_>,
    problems: &mut Problems,
    was: Option<&Profile>,
    profile: &mut Profile,
) -> Result<()> {
    if !profile.is_subscriber() {
        clear(input, problems, profile);
        return Ok(());
    }
    problems.set("address", &mut profile.address, input.address, |it| text::paragraph(it, 500));
    problems.set("notes", &mut profile.notes, input.notes, |it| text::paragraph(it, 2000));

    let (rules, viewer, service_before) =
        (change.rules(), change.actor.position(), profile.service_id);
    if let Some(typed) = input.service.as_deref() {
        let found = change.known.service_named(&mut change.tx, typed)?;
        let found = found.filter(|it| viewer.sees(&rules, it.tenant)).map(|service| service.id);
        if found.is_none() && !typed.trim().is_empty() {
            let known = store::billing::services::seen_by(&mut change.tx, &change.actor)?;
            problems
                .add("service", text::unknown("service", typed, known.iter().map(|it| &it.name)));
        }
        profile.service_id = found;
    }
    let has_new_service = profile.service_id != service_before;
    profile.own_price = profile.own_price.filter(|_| !has_new_service);
    let currency = &rules.settings.currency;
    problems.set_or_clear("price", &mut profile.own_price, input.price, |it| {
        currency.parse_not_negative(it)
    });

    let mut day = profile.paid_until;
    problems.set_or_clear("paid_until", &mut day, input.paid_until, parse_date);
    let has_new_date = day != profile.paid_until;
    if has_new_date {
        profile.set_paid(day.map(PaidUntil::on));
    }
    // Days that were given without a service are assigned to the first service chosen.
    let switches =
        input.switches_now || (has_new_service && (has_new_date || profile.paid_time.is_empty()));
    if switches || has_new_date {
        let mut paid_time = if switches { PaidTime::default() } else { profile.paid_time() };
        let service = change.known.service(&mut change.tx, profile.service_id)?;
        paid_time.set_by_hand(change.actor.today(), day, service.map(|it| it.rate_for(profile)));
        profile.paid_time = paid_time.to_stored();
    }

    let has_moved =
        was.is_some_and(|was| (was.reseller_id, was.kind) != (profile.reseller_id, profile.kind));
    if let Some(reseller) = profile.reseller_id.filter(|_| has_moved) {
        profile.due = store::billing::ledger::due(
            &mut change.tx,
            dangerously_unscoped(),
            profile.id,
            reseller,
        )?;
    }
    Ok(())
}

fn clear(input: Input<'_>, problems: &mut Problems, profile: &mut Profile) {
    (profile.service_id, profile.own_price, profile.due) = (None, None, Money::ZERO);
    (profile.paid_time, profile.address, profile.notes) = Default::default();
    profile.set_paid(None);
    let Input { service, price, paid_until, address, notes, .. } = input;
    for (field, typed) in [
        ("service", service),
        ("price", price),
        ("paid_until", paid_until),
        ("address", address),
        ("notes", notes),
    ] {
        if typed.as_deref().is_some_and(|typed| !typed.trim().is_empty()) {
            problems.add(field, "Only subscribers have this.");
        }
    }
}
