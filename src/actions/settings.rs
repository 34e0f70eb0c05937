use super::{
    Actor, Change, Error, Problems, Result,
    audit::{Target, values},
    change::check_version,
};
use crate::{
    domain::{
        Money, Settings, secret,
        settings::{ALL, CURRENCY, CURRENCY_DECIMALS, Setting},
    },
    store,
};

/// A section with no edit permission of its own is root's alone.
pub fn check_may_edit(actor: &Actor, section: &str) -> Result<()> {
    let code = format!("settings.{section}.edit");
    match actor.rules.catalog.find(&code).filter(|it| it.app == crate::access::PANEL_APP) {
        Some(_) => actor.require_any(&[&code]),
        None => actor.require_root(&format!("change the {section} settings")),
    }
}

/// Stands for the section's values, so that a form drawn from others is known for stale.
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

/// Sets all of them, or none.
pub fn set(change: &mut Change<'_>, typed: &[(&str, &str)]) -> Result<()> {
    let (mut problems, mut parsed) = (Problems::default(), Vec::new());
    for &(key, value) in typed {
        let Some(setting) = problems.check("", Setting::named(key)) else { continue };
        check_may_edit(&change.actor, setting.section())?;
        parsed.extend(problems.check(key, setting.parse(value)).map(|value| (setting, value)));
    }
    problems.into_result()?;
    parsed.into_iter().try_for_each(|(setting, value)| set_one(change, setting, &value))
}

fn set_one(change: &mut Change<'_>, setting: &Setting, value: &str) -> Result<()> {
    let (key, before) = (setting.key, change.tx.rules.settings.clone());
    if before.get(key) == value {
        return Ok(());
    }
    if [CURRENCY, CURRENCY_DECIMALS].contains(&key) && store::ledger::last_id(&mut change.tx)? > 0 {
        return Err(Error::conflict(key, "The currency is fixed now that the ledger has rows."));
    }
    store::settings::set(&mut change.tx, key, value)?;
    keep_amounts(change, before.currency.decimals)?;
    let (old, new) =
        (values([("value", before.get(key).into())]), values([("value", value.into())]));
    change.note_saved(Target::global("setting", key), Some(old), new);
    Ok(())
}

/// Prices are stored in minor units, so other decimals would make them other prices.
fn keep_amounts(change: &mut Change<'_>, decimals_before: u32) -> Result<()> {
    let (up, down) =
        (10_i64.pow(change.tx.rules.settings.currency.decimals), 10_i64.pow(decimals_before));
    if up == down {
        return Ok(());
    }
    let fits = |amount: &Money| amount.times(up).is_some_and(|scaled| scaled.0 % down == 0);
    if !store::services::amounts_in_use(&mut change.tx)?.iter().all(fits) {
        return Err(Error::conflict(
            CURRENCY_DECIMALS,
            "A price or credit cannot be written with these decimals. Round it first.",
        ));
    }
    Ok(store::services::rescale_amounts(&mut change.tx, up, down)?)
}
