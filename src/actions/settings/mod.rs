//! Changes the settings, which are defined in `domain::settings`.

mod clients;

pub use self::clients::{apprise, mailer, provider, push_contact, send_test_mail, test_apprise};
use super::auth::{sessions, sso};
use super::change::notes::{Action, Target, values};
use super::change::transaction::check_version;
use super::change::{Change, Permit, ownership};
use super::error::{Error, OnField, Problems, Result};
use crate::access::{Actor, dangerously_unscoped};
use crate::domain::settings::*;
use crate::domain::{AccountType, Money, secret};
use crate::store;

/// Only root may edit a section that has no edit permission.
pub fn check_may_edit(actor: &Actor, section: &str) -> Result<Permit> {
    let code = format!("settings.{section}.edit");
    match actor.rules.catalog.of_panel(&code) {
        Some(_) => actor.require_any(&[&code]),
        None => actor.require_root(&format!("change the {section} settings")),
    }
}

/// A hash of the section's values, used to detect a stale form.
pub fn version(settings: &Settings, section: &str) -> i64 {
    let values: Vec<&str> =
        ALL.iter().filter(|it| it.section() == section).map(|it| settings.get(it.key)).collect();
    i64::from_str_radix(&secret::digest(values.join("\n"))[..12], 16).unwrap_or_default()
}

pub fn set_section(
    change: &mut Change<'_>,
    section: &str,
    typed: &[(&str, &str)],
    seen: Option<i64>,
) -> Result<()> {
    check_may_edit(&change.actor, section)?;
    check_version(seen, version(&change.tx.rules.settings, section))?;
    set(change, typed)
}

/// Sets all the values, or none if any is invalid.
pub fn set(change: &mut Change<'_>, typed: &[(&str, &str)]) -> Result<()> {
    let (mut problems, mut parsed) = (Problems::default(), Vec::new());
    for &(key, value) in typed {
        let Some(setting) = problems.check("", Setting::named(key)) else { continue };
        let permit = check_may_edit(&change.actor, setting.section())?;
        parsed.extend(
            problems.check(key, setting.kind.parse(value)).map(|value| (permit, setting, value)),
        );
    }
    problems.into_result()?;
    parsed
        .into_iter()
        .try_for_each(|(permit, setting, value)| set_one(change, permit, setting, value))
}

fn set_one(
    change: &mut Change<'_>,
    permit: Permit,
    setting: &Setting,
    mut value: String,
) -> Result<()> {
    let (key, before) = (setting.key, change.tx.rules.settings.clone());
    if before.get(key) == value {
        return Ok(());
    }
    if ROOTS_ALONE.contains(&key) {
        change.actor.require_root(&format!("change {key}"))?;
    }
    check_fit(change, key, &value)?;
    if matches!(setting.kind, Kind::Secret) && !value.is_empty() {
        value = change.key.seal(key, value.as_bytes());
    }
    if [SESSION_IDLE_MINUTES, SESSION_MAX_MINUTES].contains(&key) {
        // Delete expired sessions now, or raising the limit would revive them.
        store::auth::sessions::forget_ended(
            change.tx.write(permit),
            sessions::limits(&before, change.actor.now),
        )?;
    }
    store::settings::set(change.tx.write(permit), key, &value)?;
    if before.requires_mfa_of(AccountType::Root)
        && !change.tx.rules.settings.requires_mfa_of(AccountType::Root)
    {
        change.actor.require_root("stop requiring a second factor of root")?;
    }
    keep_amounts(change, permit, before.currency.decimals)?;
    let [old, new] =
        [before.get(key), &value].map(|it| values([("value", setting.shown(it).into())]));
    change.note(Action::Modify, Target::global("setting", key), old, new);
    Ok(())
}

/// Checks a value against the rest of the database.
fn check_fit(change: &mut Change<'_>, key: &str, value: &str) -> Result<()> {
    let db = &mut change.tx;
    match key {
        CURRENCY | CURRENCY_DECIMALS if store::billing::ledger::last_id(db)? > 0 => {
            Err(Error::conflict(key, "The currency is fixed now that the ledger has rows."))
        }
        SSO_NEW_ADMIN if !value.is_empty() => {
            ownership::admin_named(db, dangerously_unscoped(), value)?.map(drop).on_field(key)
        }
        SSO_ROLE_MAPPING => role_mapping(value)
            .and_then(|all| {
                all.iter().try_for_each(|(_, role)| sso::mappable(&db.rules, role).map(drop))
            })
            .on_field(key),
        _ => Ok(()),
    }
}

/// Rescales stored amounts when the currency's decimals change, because they are in minor units.
fn keep_amounts(change: &mut Change<'_>, permit: Permit, decimals_before: u32) -> Result<()> {
    let (up, down) =
        (10_i64.pow(change.tx.rules.settings.currency.decimals), 10_i64.pow(decimals_before));
    if up == down {
        return Ok(());
    }
    let fits = |amount: &Money| amount.times(up).is_some_and(|scaled| scaled.0 % down == 0);
    if !store::billing::services::amounts_in_use(&mut change.tx, dangerously_unscoped())?
        .iter()
        .all(fits)
    {
        return Err(Error::conflict(
            CURRENCY_DECIMALS,
            "A price or credit cannot be written with these decimals. Round it first.",
        ));
    }
    store::billing::services::rescale_amounts(change.tx.write(permit), up, down)?;
    Ok(store::accounts::rescale_paid_time(change.tx.write(permit), up, down)?)
}
