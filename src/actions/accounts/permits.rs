//! Which permission each part of a change to an account needs.

use crate::access::needs::{Need, subscribers, users};
use crate::access::{Actor, Assignment};
use crate::actions::change::{Change, Permit};
use crate::actions::error::{Error, Result};
use crate::store::accounts::{Profile, Record};

pub fn check(
    change: &Change<'_>,
    before: Option<&Record>,
    after: &Record,
    sets_password: bool,
) -> Result<Permit> {
    let (actor, rules, is) = (&change.actor, &change.tx.rules, &after.profile);
    let permit = actor.require_rank_over(rules, &after.account()).map_err(|_| {
        Error::refused(format!(
            "You manage only accounts of lower rank than yours, which this {} account would not be.",
            is.kind
        ))
    })?;
    // Routers are shared, so a fixed address could take over another tenant's or a gateway's.
    let old_address = before.and_then(|it| it.profile.fixed_address.as_ref());
    if is.fixed_address.as_ref().is_some_and(|it| Some(it) != old_address) {
        actor.require_operator("set a fixed address")?;
    }
    let Some(before) = before else {
        let usual = rules
            .builtin(is.kind)
            .filter(|it| !it.is_root())
            .map(|it| Assignment::permanent(it.id));
        require_if::<users::AssignRoles>(actor, after.assignments != usual.as_slice())?;
        require_if::<users::Override>(actor, after.has_own_rules())?;
        require_if::<subscribers::AddDays>(actor, is.paid_until.is_some())?;
        return if is.own_price.is_some() {
            actor.require_operator("set a price")
        } else {
            Ok(permit)
        };
    };
    let was = &before.profile;
    if was.is_subscriber() != is.is_subscriber() {
        actor.require_root("turn a subscriber into staff, or staff into a subscriber")?;
    }
    match was.is_subscriber() {
        true => check_subscriber(actor, was, is, sets_password)?,
        false => check_staff(actor, was, is, sets_password)?,
    }
    require_if::<users::AssignRoles>(actor, before.assignments != after.assignments)?;
    require_if::<users::Override>(
        actor,
        (&before.overrides, &before.blocks, &before.read_only)
            != (&after.overrides, &after.blocks, &after.read_only),
    )?;
    if sets_password {
        crate::actions::accounts::check_may_hand_over(
            actor,
            &before.account(),
            "change a password",
        )?;
    }
    // Whoever controls the email address can have a new password sent there.
    if was.email != is.email {
        actor.require_no_takeover(&before.account())?;
    }
    Ok(permit)
}

fn require_if<N: Need>(actor: &Actor, changed: bool) -> Result<()> {
    if changed { actor.require::<N>().map(drop) } else { Ok(()) }
}

fn check_staff(actor: &Actor, was: &Profile, is: &Profile, sets_password: bool) -> Result<()> {
    require_if::<users::Edit>(actor, was != is)?;
    require_if::<users::ResetPassword>(actor, sets_password)?;
    if (was.reseller_id, was.admin_id) != (is.reseller_id, is.admin_id) {
        actor.require_root("move an account to another reseller or admin")?;
    }
    Ok(())
}

fn check_subscriber(actor: &Actor, was: &Profile, is: &Profile, sets_password: bool) -> Result<()> {
    let contact = |it: &Profile| {
        [&it.full_name, &it.email, &it.phone, &it.address, &it.notes].map(String::clone)
    };
    let service_changed = was.service_id != is.service_id;
    let price_set = is.own_price != was.own_price.filter(|_| !service_changed);
    require_if::<subscribers::Edit>(actor, contact(was) != contact(is) || price_set)?;
    require_if::<subscribers::Edit>(
        actor,
        (&was.fixed_address, was.bind_mac) != (&is.fixed_address, is.bind_mac),
    )?;
    require_if::<subscribers::ResetMac>(actor, was.mac != is.mac)?;
    require_if::<subscribers::ResetPassword>(actor, was.network_password != is.network_password)?;
    require_if::<subscribers::Rename>(actor, was.username != is.username)?;
    require_if::<subscribers::Inactivate>(actor, was.active != is.active)?;
    require_if::<subscribers::ChangeService>(actor, service_changed)?;
    require_if::<subscribers::Transfer>(actor, was.reseller_id != is.reseller_id)?;
    require_if::<subscribers::AddDays>(
        actor,
        was.paid_until != is.paid_until || switches_paid_time(was, is),
    )?;
    if was.reseller_id != is.reseller_id
        && is.reseller_id.and_then(|id| actor.rules.resellers.get(id)).is_some_and(|it| !it.active)
    {
        actor.require_operator("transfer a subscriber to an inactive reseller")?;
    }
    require_if::<subscribers::ResetPassword>(actor, sets_password)?;
    if price_set { actor.require_operator("set a price").map(drop) } else { Ok(()) }
}

/// Whether days that are already paid for switch to another service with no charge.
pub fn switches_paid_time(was: &Profile, is: &Profile) -> bool {
    was.paid_until == is.paid_until && !was.paid_time.is_empty() && was.paid_time != is.paid_time
}
