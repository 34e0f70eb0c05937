//! Invariants that must hold at the end of a change. A policy file may break them in between.

use super::{Change, escalation, ownership};
use crate::access::{Account, Rules, Tenant, dangerously_unscoped};
use crate::actions::error::{Error, Result};
use crate::domain::{AccountType, ResellerId, RoleId, text};
use crate::store;
use crate::store::accounts::{Filter, Profile};
use crate::store::{AccountChange, Db, Invalidation};

/// Whether `check` needs this account change, which must then be kept until the end.
pub fn needs_at_the_end(change: &AccountChange) -> bool {
    use AccountType::{Admin, Reseller, Root};
    change.before.as_ref().is_some_and(|it| matches!(it.kind, Root | Admin | Reseller))
}

/// Whether the result of `check` may depend on this account change being stored.
pub fn may_depend_on(before: Option<&Profile>, after: &Profile) -> bool {
    match before {
        None => matches!(after.kind, AccountType::Root | AccountType::Reseller),
        Some(before) if before.is_subscriber() && after.is_subscriber() => false,
        Some(before) => before.kind == AccountType::Root || before.position() != after.position(),
    }
}

pub fn check(change: &mut Change<'_>) -> Result<()> {
    let (old, new) = (change.actor.rules.clone(), change.rules());
    let (mut root_lost, mut former_admins, mut need_login) = (false, Vec::new(), Vec::new());
    for AccountChange { before, after } in change.tx.changed_accounts().values() {
        let Some(before) = before else { continue };
        let still = after.as_ref().filter(|after| after.kind == before.kind);
        match before.kind {
            AccountType::Root => root_lost |= before.active && !still.is_some_and(|it| it.active),
            AccountType::Admin if still.is_none() => former_admins.push(before.clone()),
            AccountType::Reseller => need_login.extend(before.reseller),
            _ => {}
        }
    }
    for invalidation in change.tx.invalidations().clone() {
        match invalidation {
            Invalidation::Reseller(id) => match (old.resellers.get(id), new.resellers.get(id)) {
                (None, Some(_)) => need_login.push(id),
                (Some(was), Some(is)) if (was.admin, was.parent) != (is.admin, is.parent) => {
                    moved_reseller_keeps_its_roles(&mut change.tx, id)?;
                }
                _ => {}
            },
            Invalidation::Role(id) => {
                let tenant = |rules: &Rules| rules.roles.get(id).map(|role| role.tenant);
                if tenant(&new).is_some_and(|is| is != tenant(&old).unwrap_or(Tenant::Root)) {
                    moved_role_keeps_its_holders(&mut change.tx, id)?;
                }
            }
            _ => {}
        }
    }
    let db = &mut change.tx;
    if root_lost {
        an_active_root_remains(db)?;
    }
    former_admins.iter().try_for_each(|admin| chain_is_empty(db, admin))?;
    need_login.into_iter().try_for_each(|reseller| reseller_has_a_login(db, reseller))
}

fn an_active_root_remains(db: &mut Db) -> Result<()> {
    let roots = Filter { kind: Some(AccountType::Root), active: Some(true), ..Filter::default() };
    if store::accounts::count(db, dangerously_unscoped(), roots)? > 0 {
        return Ok(());
    }
    Err(Error::conflict(
        "",
        "The last active root cannot be deleted, deactivated or demoted. Add another root first.",
    ))
}

fn reseller_has_a_login(db: &mut Db, id: ResellerId) -> Result<()> {
    let Some(name) = db.rules.resellers.get(id).map(|it| it.name.clone()) else { return Ok(()) };
    let logins =
        Filter { kind: Some(AccountType::Reseller), reseller: Some(id), ..Filter::default() };
    if store::accounts::count(db, dangerously_unscoped(), logins)? > 0 {
        return Ok(());
    }
    Err(Error::conflict(
        "",
        format!("The reseller {name} needs at least one account of type reseller."),
    ))
}

fn chain_is_empty(db: &mut Db, admin: &Account) -> Result<()> {
    let (rules, tenant) = (db.rules.clone(), Tenant::Chain(admin.id));
    let resellers =
        rules.resellers.iter().filter(|it| it.admin == Some(admin.id) && it.parent.is_none());
    let roles = rules.roles.iter().filter(|role| role.tenant == tenant);
    let services = store::billing::services::all(db, dangerously_unscoped())?
        .into_iter()
        .filter(|service| service.tenant == tenant);
    let mut held: Vec<String> = resellers.map(|it| format!("the reseller {}", it.name)).collect();
    held.extend(
        store::accounts::holders::under_admin(db, dangerously_unscoped(), admin.id)?
            .iter()
            .map(|it| format!("the account {it}")),
    );
    held.extend(roles.map(|it| format!("the role {}", it.name)));
    held.extend(services.map(|it| format!("the service {}", it.name)));
    let routers = rules.network.nas.in_order().filter(|nas| nas.tenant == tenant);
    held.extend(routers.map(|it| format!("the NAS {}", it.name)));
    let apps = rules.catalog.apps().iter().filter(|app| app.chain == Some(admin.id));
    held.extend(apps.map(|app| format!("the app {}", app.id)));
    if held.is_empty() {
        return Ok(());
    }
    let held = text::some_of(&held, held.len());
    Err(Error::conflict("", format!("{} still has {held}. Move those first.", admin.name)))
}

fn moved_reseller_keeps_its_roles(db: &mut Db, id: ResellerId) -> Result<()> {
    let (rules, services) =
        (db.rules.clone(), store::billing::services::all(db, dangerously_unscoped())?);
    group_reaches(&rules, id)?;
    let tied = store::accounts::ids(
        db,
        dangerously_unscoped(),
        Filter { reseller: Some(id), ..Filter::default() },
    )?;
    store::accounts::for_each(db, dangerously_unscoped(), &tied, |record| {
        let service = services.iter().find(|it| Some(it.id) == record.profile.service_id);
        ownership::check_reach(&rules, &record, service)
    })
}

fn moved_role_keeps_its_holders(db: &mut Db, id: RoleId) -> Result<()> {
    let rules = db.rules.clone();
    let mut grouped = rules.resellers.iter().filter(|reseller| reseller.group == Some(id));
    grouped.try_for_each(|reseller| group_reaches(&rules, reseller.id))?;
    let holders = escalation::bound_by_roles(db, &[id])?;
    store::accounts::for_each(db, dangerously_unscoped(), &holders, |it| {
        ownership::check_reach(&rules, &it, None)
    })
}

pub fn group_reaches(rules: &Rules, id: ResellerId) -> Result<()> {
    match rules.resellers.get(id).and_then(|reseller| rules.roles.get(reseller.group?)) {
        Some(group) if !group.tenant.reaches(rules, Tenant::Reseller(id)) => {
            Err(ownership::out_of_reach("group", "role", &group.name, rules.resellers.name(id)))
        }
        _ => Ok(()),
    }
}
