//! Hides other tenants' names in the rows that a viewer may read.
//!
//! Such names appear when root moves an account or a reseller between tenants.

use foldhash::HashMap;

use super::change::notes::{Action, Values, stored_values};
use super::error::Result;
use crate::access::{Actor, Position, Tenant, dangerously_unscoped};
use crate::domain::ledger_kind::TRANSFER;
use crate::domain::reserved::HIDDEN;
use crate::domain::{AccountId, reserved};
use crate::store;
use crate::store::Db;
use crate::store::audit::Entry;
use crate::store::billing::ledger::Transaction;

/// The fields of an audit entry that say where its target belongs.
const TENANT_FIELDS: [&str; 4] = ["reseller", "parent", "admin", "belongs to"];

/// What the audit trail calls a refused login to a router, before the router's name.
pub(super) const ROUTER_LOGIN: &str = "login to the router ";

/// Whether this is an operator of another chain, such as the former admin of a moved reseller.
pub fn is_foreign_operator(db: &mut Db, viewer: &Actor, name: &str) -> Result<bool> {
    let found = tenant_of_account(db, name)?;
    Ok(found.is_some_and(|tenant| tenant.reseller().is_none() && !sees(viewer, tenant)))
}

/// Hides an author's name, such as `created_by`, unless the viewer can see that account's tenant.
pub fn maker_name(db: &mut Db, viewer: &Actor, name: &mut String) -> Result<()> {
    if viewer.is_confined() && !reserved::FOR_ACCOUNTS.contains(&name.as_str()) {
        let found = tenant_of_account(db, name)?;
        if !found.is_some_and(|tenant| sees(viewer, tenant)) {
            *name = HIDDEN.into();
        }
    }
    Ok(())
}

pub fn audit_entries(db: &mut Db, viewer: &Actor, entries: &mut [Entry]) -> Result<()> {
    if !viewer.is_confined() {
        return Ok(());
    }
    let actors = positions(db, entries.iter().filter_map(|entry| entry.actor_id))?;
    for entry in entries {
        let was_written_here = entry.admin_id == chain_of(viewer);
        let actor = entry.actor_id.and_then(|id| actors.get(&id));
        let is_foreign = match actor {
            Some(actor) if sees(viewer, actor.tenant()) => false,
            // Another chain's operator can appear here by deleting a source, which is shared.
            Some(actor) if actor.reseller.is_none() && entry.account_id != Some(actor.id) => true,
            _ => entry.actor_id.is_some() && !was_written_here,
        };
        if !was_written_here {
            hide_router(db, viewer, entry);
        }
        if is_foreign {
            entry.address.clear();
            match entry.real_actor_name.is_empty() {
                true => entry.actor_name = HIDDEN.into(),
                false => entry.real_actor_name = HIDDEN.into(),
            }
        }
        // Entries that this tenant's own users wrote here contain only names that it could see.
        if !(was_written_here && actor.is_some_and(|it| it.is_confined())) {
            hide_values(db, viewer, entry, was_written_here)?;
        }
    }
    Ok(())
}

/// Hides other tenants' names in rows written while the reseller was in another chain.
pub fn transactions(db: &mut Db, viewer: &Actor, rows: &mut [Transaction]) -> Result<()> {
    let was_brought = |row: &Transaction| {
        viewer.is_confined()
            && row.admin_id != chain_of(viewer)
            && viewer.scope().holds_reseller(&viewer.rules, row.reseller_id)
    };
    let actors = positions(db, rows.iter().filter(|row| was_brought(row)).map(|row| row.actor_id))?;
    for row in rows.iter_mut().filter(|row| was_brought(row)) {
        if !actors.get(&row.actor_id).is_some_and(|actor| sees(viewer, actor.tenant())) {
            row.actor_name = HIDDEN.into();
        }
        if let (TRANSFER, Some((way, other))) = (row.kind.as_str(), row.details.split_once(' '))
            && !tenant_of(db, "reseller", other)?
                .flatten()
                .is_some_and(|tenant| sees(viewer, tenant))
        {
            row.details = format!("{way} {HIDDEN}");
        }
    }
    Ok(())
}

/// Hides which router a technician logged in to, and from where, unless the viewer can see it.
fn hide_router(db: &Db, viewer: &Actor, entry: &mut Entry) {
    let mut new = stored_values(&entry.new_values);
    let (field, prefix) = match entry.action == Action::SignIn.name() {
        true => ("router", ""),
        false => ("request", ROUTER_LOGIN),
    };
    let Some(name) = new.get(field).and_then(|it| it.strip_prefix(prefix)) else { return };
    if !db.rules.network.nas.find(name).is_some_and(|nas| sees(viewer, nas.tenant)) {
        new.insert(field.into(), format!("{prefix}{HIDDEN}"));
        entry.new_values = serde_json::to_string(&new).unwrap_or_default();
        entry.address.clear();
    }
}

fn hide_values(
    db: &mut Db,
    viewer: &Actor,
    entry: &mut Entry,
    was_written_here: bool,
) -> Result<()> {
    let (old, new) = (stored_values(&entry.old_values), stored_values(&entry.new_values));
    let is_move = TENANT_FIELDS.iter().any(|&field| old.contains_key(field)) && !new.is_empty();
    let is_account = entry.target_kind == "user";
    let mut hide = |values: Values, may_be_gone: bool| -> Result<String> {
        let mut shown = Values::new();
        for (mut field, mut value) in values {
            let role = field.strip_prefix("role ").filter(|_| is_account).map(role_name);
            let found = match &role {
                Some(name) => tenant_of(db, "group", name)?,
                None => tenant_of(db, &field, &value)?,
            };
            if found
                .is_some_and(|tenant| tenant.map_or(!may_be_gone, |tenant| !sees(viewer, tenant)))
            {
                match role {
                    Some(_) => field = format!("role {HIDDEN}"),
                    None => value = HIDDEN.into(),
                }
            }
            shown.insert(field, value);
        }
        Ok(serde_json::to_string(&shown).unwrap_or_default())
    };
    entry.old_values = hide(old, was_written_here && !is_move)?;
    if !was_written_here {
        entry.new_values = hide(new, false)?;
    }
    Ok(())
}

/// The tenant of the thing that a field names. Returns `None` if the field is not a reference, and
/// `Some(None)` if the name no longer exists.
fn tenant_of(db: &mut Db, field: &str, name: &str) -> Result<Option<Option<Tenant>>> {
    Ok(Some(match (field, name.split_once(':')) {
        ("belongs to", Some((kind, name))) => return tenant_of(db, kind, name),
        ("reseller" | "parent", _) => {
            db.rules.resellers.find(name).map(|it| Tenant::Reseller(it.id))
        }
        ("admin", _) => tenant_of_account(db, name)?,
        ("group", _) => db.rules.roles.find(name).map(|role| role.tenant),
        ("service", _) => store::billing::services::named(db, dangerously_unscoped(), name)?
            .map(|service| service.tenant),
        _ => return Ok(None),
    }))
}

/// Extracts the role name from `support on north` or `"night shift" on north`.
fn role_name(grant: &str) -> String {
    let quoted = serde_json::Deserializer::from_str(grant).into_iter::<String>().next();
    quoted.and_then(|it| it.ok()).unwrap_or_else(|| grant.split(' ').take(1).collect())
}

fn tenant_of_account(db: &mut Db, name: &str) -> Result<Option<Tenant>> {
    let found = store::accounts::find_named(db, dangerously_unscoped(), name)?;
    Ok(found.map(|record| record.profile.position().tenant()))
}

fn positions(
    db: &mut Db,
    ids: impl Iterator<Item = AccountId>,
) -> Result<HashMap<AccountId, Position>> {
    let ids = store::accounts::holders::distinct(ids.collect());
    let found = store::accounts::positions(db, dangerously_unscoped(), &ids)?;
    Ok(found.into_iter().map(|position| (position.id, position)).collect())
}

fn chain_of(viewer: &Actor) -> Option<AccountId> {
    viewer.position().tenant().chain(&viewer.rules)
}

/// Whether `tenant` is within the viewer's scope or above it.
fn sees(viewer: &Actor, tenant: Tenant) -> bool {
    viewer.position().sees(&viewer.rules, tenant)
}
