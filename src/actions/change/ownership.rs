//! Parses, formats and checks the tenant that owns a custom role, a service or a NAS.

use super::Change;
use crate::access::{Rules, Scope, Tenant, dangerously_unscoped};
use crate::actions::error::{Error, OnField, Result};
use crate::actions::reader::Reader;
use crate::domain::{AccountId, AccountType, Parsed, text};
use crate::store;
use crate::store::Db;
use crate::store::accounts::{Filter, Record};
use crate::store::billing::services::Service;

/// Formats a tenant as `root`, `company`, `admin:NAME` or `reseller:NAME`.
pub(in crate::actions) fn write(db: &mut Db, tenant: Tenant) -> Result<String> {
    Ok(match tenant {
        Tenant::Root => "root".into(),
        Tenant::Company => "company".into(),
        Tenant::Chain(admin) => {
            format!("admin:{}", store::accounts::name_of(db, dangerously_unscoped(), Some(admin))?)
        }
        Tenant::Reseller(reseller) => format!("reseller:{}", db.rules.resellers.name(reseller)),
    })
}

pub(in crate::actions) fn parse(db: &mut Db, typed: &str) -> Result<Parsed<Tenant>> {
    Ok(match typed.trim().split_once(':') {
        None if ["", "root"].contains(&typed.trim()) => Ok(Tenant::Root),
        None if typed.trim() == "company" => Ok(Tenant::Company),
        Some(("admin", name)) => admin_named(db, dangerously_unscoped(), name)?.map(Tenant::Chain),
        Some(("reseller", name)) => db
            .rules
            .resellers
            .find_among("reseller", name, |_| true)
            .map(|it| Tenant::Reseller(it.id)),
        _ => Err("Write root, company, admin:NAME or reseller:NAME.".into()),
    })
}

/// Returns the tenant that `typed` names, or `current` if it is `None`. Only root may change it.
pub(in crate::actions) fn moved(
    change: &mut Change<'_>,
    current: Tenant,
    typed: Option<&str>,
) -> Result<Tenant> {
    match typed {
        Some(typed) if typed != write(&mut change.tx, current)? => {
            change.actor.require_root("change where a role, service or NAS belongs")?;
            parse(&mut change.tx, typed)?.on_field("owner")
        }
        _ => Ok(current),
    }
}

pub(in crate::actions) fn admin_named(
    db: &mut Db,
    scope: Scope,
    name: &str,
) -> Result<Parsed<AccountId>> {
    match store::accounts::find_named(db, scope, name)? {
        Some(found) if found.profile.kind == AccountType::Admin => Ok(Ok(found.profile.id)),
        _ => {
            let admins = Filter { kind: Some(AccountType::Admin), ..Filter::default() };
            Ok(Err(text::unknown(
                "admin",
                name,
                store::accounts::names(db, scope, admins, "", 1000)?,
            )))
        }
    }
}

/// Checks that the account's roles and service are available to its tenant. One owned by an
/// unrelated tenant would give that tenant control over the account.
pub(in crate::actions) fn check_reach(
    rules: &Rules,
    record: &Record,
    service: Option<&Service>,
) -> Result<()> {
    let (name, tenant) = (&record.profile.username, record.profile.position().tenant());
    let mut roles = record.assignments.iter().filter_map(|it| rules.roles.get(it.role));
    if let Some(role) = roles.find(|role| !role.tenant.reaches(rules, tenant)) {
        return Err(out_of_reach("roles", "role", &role.name, name));
    }
    match service.filter(|service| !service.tenant.reaches(rules, tenant)) {
        Some(service) => Err(out_of_reach("service", "service", &service.name, name)),
        None => Ok(()),
    }
}

pub(in crate::actions) fn out_of_reach(field: &str, what: &str, name: &str, user: &str) -> Error {
    Error::invalid(
        field,
        format!(
            "The {what} {name} belongs to another admin or reseller, so {user} cannot have it."
        ),
    )
}

/// Formats the owner of a role or service. The caller must have checked that the actor can see it.
pub fn name_of(reader: &mut Reader<'_>, tenant: Tenant) -> Result<String> {
    write(reader.db, tenant)
}
