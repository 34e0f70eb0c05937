//! Items that need attention, for the dashboard.

use chrono::TimeDelta;

use super::error::Result;
use super::policy::catalog;
use super::reader::Reader;
use crate::access::impact::Names;
use crate::access::needs::{AnyOf, permissions, resellers, users};
use crate::access::{Account, Actor, App};
use crate::domain::{AccountId, ResellerId, RoleId, SourceId, Timestamp};
use crate::store;
use crate::store::Db;
use crate::store::accounts::holders;

/// Each list is filled only for a viewer who may act on it.
#[derive(Default)]
pub struct Attention {
    pub expiring: Vec<Expiring>,
    pub ungrouped_resellers: Names,
    pub unheld_roles: Names,
    pub idle_staff: Vec<(AccountId, String)>,
    pub requested_domains: Vec<(ResellerId, String)>,
    pub shared_tenant_apps: Vec<App>,
    /// The number of permissions added by an upgrade whose defaults root has not yet accepted.
    pub new_permissions: usize,
    pub code_conflicts: Vec<String>,
}

pub struct Expiring {
    pub account: AccountId,
    pub name: String,
    pub grant: String,
    pub at: Timestamp,
}

pub fn attention(reader: &mut Reader<'_>) -> Result<Attention> {
    let (db, actor) = (&mut *reader.db, reader.actor);

    let (mut found, rules, grantor, scope) =
        (Attention::default(), &actor.rules, actor.grantor(), actor.scope());
    if actor.can::<AnyOf<users::AssignRoles, users::Override>>() {
        let until = actor.now.plus(TimeDelta::days(7));
        let ids = holders::distinct(holders::expiring(db, actor.now, until)?);
        for account in managed(db, actor, &ids)? {
            found.expiring.extend(expiring_grants(actor, &account, until));
        }
        found.expiring.sort_by_key(|grant| grant.at);
    }
    if actor.can::<resellers::Edit>() {
        let ungrouped = rules
            .resellers
            .sorted()
            .into_iter()
            .filter(|it| it.group.is_none() && grantor.manages_reseller(it.id));
        ungrouped.for_each(|reseller| found.ungrouped_resellers.add(&reseller.name));
    }
    if actor.can::<AnyOf<permissions::Edit, permissions::Delete>>() {
        let mut own = rules.roles.sorted();
        own.retain(|role| {
            role.builtin.is_none() && actor.position().may_change(rules, role.tenant)
        });
        let held = store::derived::stats::holders_by_role(db, scope)?;
        let groups: foldhash::HashSet<RoleId> =
            rules.resellers.iter().filter_map(|it| it.group).collect();
        own.retain(|role| !held.contains_key(&role.id) && !groups.contains(&role.id));
        own.iter().for_each(|role| found.unheld_roles.add(&role.name));
    }
    if actor.can::<AnyOf<users::Edit, users::Delete>>() {
        let ids = holders::idle_staff(db, scope, actor.now.plus(TimeDelta::days(-90)))?;
        found.idle_staff =
            managed(db, actor, &ids)?.into_iter().map(|it| (it.id, it.name)).collect();
    }
    if actor.can::<resellers::Branding>() && actor.account.is_operator() {
        found.requested_domains = store::billing::brands::requested_domains(db, scope)?;
    }
    if actor.is_root() {
        found.shared_tenant_apps = catalog::shared_by_tenants(reader)?;
        found.new_permissions = catalog::new_defaults(&rules.catalog).len();
        found.code_conflicts = catalog::conflicts(&rules.catalog);
    }
    Ok(found)
}

fn managed(db: &mut Db, actor: &Actor, ids: &[AccountId]) -> Result<Vec<Account>> {
    let (records, grantor) = (store::accounts::find_all(db, actor.scope(), ids)?, actor.grantor());
    let accounts = records.into_iter().map(store::accounts::Record::into_account);
    Ok(accounts.filter(|account| grantor.manages(&actor.rules, account.position())).collect())
}

fn expiring_grants(actor: &Actor, account: &Account, until: Timestamp) -> Vec<Expiring> {
    let rules = &actor.visible_rules();
    let roles = account
        .assignments
        .iter()
        .map(|it| (format!("the role {}", rules.roles.name(it.role)), it.source, it.expires));
    let shown = account.overrides.iter().filter(|it| rules.catalog.get(it.permission).is_some());
    let overrides = shown.map(|it| {
        (format!("{} {}", it.state(), rules.catalog.code(it.permission)), it.source, it.expires)
    });
    let soon = |(what, source, expires): (String, Option<SourceId>, Option<Timestamp>)| {
        let at = expires.filter(|&end| actor.now < end && end <= until)?;
        Some(Expiring {
            account: account.id,
            name: account.name.clone(),
            grant: what + &rules.on_source(source),
            at,
        })
    };
    roles.chain(overrides).filter_map(soon).collect()
}
