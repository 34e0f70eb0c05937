//! An account as the audit trail shows it.

use crate::access::Rules;
use crate::actions::change::Change;
use crate::actions::change::notes::{Action, Values, values};
use crate::actions::error::Result;
use crate::domain::Timestamp;
use crate::store::accounts::{Profile, Record};

pub fn whole(change: &mut Change<'_>, record: &Record) -> Result<Values> {
    let mut all = profile(change, &record.profile)?;
    all.extend(grants(&change.tx.rules, record));
    Ok(all)
}

pub fn profile(change: &mut Change<'_>, it: &Profile) -> Result<Values> {
    let (rules, known, db) = (change.rules(), &mut change.known, &mut change.tx);
    Ok(values([
        ("username", it.username.clone()),
        ("type", it.kind.to_string()),
        ("full_name", it.full_name.clone()),
        ("email", it.email.clone()),
        ("phone", it.phone.clone()),
        ("address", it.address.clone()),
        ("notes", it.notes.clone()),
        ("network_password", if it.network_password.is_empty() { "" } else { "(set)" }.into()),
        ("fixed_address", it.fixed_address.clone().unwrap_or_default()),
        ("bind_mac", if it.bind_mac { "true" } else { "" }.into()),
        ("mac", it.mac.clone()),
        ("reseller", rules.resellers.name(it.reseller_id).into()),
        ("admin", known.account_name(db, it.admin_id)?.into()),
        ("active", it.active.to_string()),
        ("service", known.service_name(db, it.service_id)?.into()),
        (
            "price",
            it.own_price.map(|price| rules.settings.currency.plain(price)).unwrap_or_default(),
        ),
        ("paid_until", it.paid_until.map(|day| day.to_string()).unwrap_or_default()),
    ]))
}

pub fn grants(rules: &Rules, record: &Record) -> Values {
    let lasting = |end: Option<Timestamp>| {
        end.map_or("permanent".into(), |end| format!("until {}", end.rfc3339()))
    };
    let roles = record.assignments.iter().map(|it| {
        let role = format!(
            "role {}{}",
            unmistakable(rules.roles.name(it.role)),
            rules.on_source(it.source)
        );
        (role, lasting(it.expires))
    });
    let overrides = record.overrides.iter().map(|it| {
        let code =
            format!("override {}{}", rules.catalog.code(it.permission), rules.on_source(it.source));
        let reason = if it.reason.is_empty() { String::new() } else { format!(": {}", it.reason) };
        (code, format!("{}, {}{reason}", it.state(), lasting(it.expires)))
    });
    let blocks = record
        .blocks
        .iter()
        .map(|&id| (format!("source {}", rules.sources.name(id)), "blocked".into()));
    let limits = record
        .read_only
        .iter()
        .map(|&id| (format!("writing on {}", rules.sources.name(id)), "blocked".into()));
    roles.chain(overrides).chain(blocks).chain(limits).collect()
}

/// Quotes ambiguous names. Otherwise a role named "ops on north" would look like the role ops on
/// the source north, and swapping one for the other would leave no audit entry.
fn unmistakable(name: &str) -> String {
    if name.contains([' ', '"']) { format!("{name:?}") } else { name.into() }
}

/// Adding a deny or a block is audited as a revocation, and removing one as a grant.
pub fn action(old: &Values, new: &Values) -> Action {
    let gives = |value: &String| !(value.starts_with("deny") || value == "blocked");
    let removed =
        old.iter().filter(|(key, value)| new.get(*key) != Some(value)).map(|(_, it)| !gives(it));
    let added =
        new.iter().filter(|(key, value)| old.get(*key) != Some(value)).map(|(_, it)| gives(it));
    Action::of_grants(removed.chain(added))
}
