//! Questions about access that change nothing: who holds this, and what needs a look.

use chrono::TimeDelta;

use super::{Actor, Result};
use crate::{
    access::{
        Account, Judge, Permission, Reason, Role, Scope, Sentence, State,
        impact::Names,
        needs::{AnyOf, permissions, resellers, users},
    },
    domain::{AccountId, AccountType, Moment, PermissionId, RoleId, SourceId, fold},
    store::{self, Db, accounts::Filter, holders},
};

use super::oversight;

pub struct Holder {
    pub id: AccountId,
    pub name: String,
    pub kind: AccountType,
    pub reason: Reason,
    pub how: Sentence,
}

/// Every account in scope that is allowed the permission, by any route, in the order of their names.
pub fn who_can(
    db: &mut Db,
    scope: Scope,
    permission: &Permission,
    source: Option<SourceId>,
    at: Moment,
) -> Result<Vec<Holder>> {
    let rules = db.rules.clone();
    let (candidates, mut found) = (candidates_for(db, permission)?, Vec::new());
    store::accounts::for_each(db, scope, &candidates, |record| -> Result<()> {
        let account = record.into_account();
        let judge = Judge::new(&rules, &account, at);
        let rule = judge.decide(permission, source, None);
        if rule.allows() {
            let (reason, how) = (rule.reason(), judge.verdict(permission, rule));
            found.push(Holder {
                id: account.id,
                name: account.name.clone(),
                kind: account.kind,
                reason,
                how,
            });
        }
        Ok(())
    })?;
    found.sort_by_cached_key(|holder| fold(&holder.name));
    Ok(found)
}

/// All who hold the permission, and some who do not. Loading them applies the scope.
pub fn candidates_for(db: &mut Db, permission: &Permission) -> Result<Vec<AccountId>> {
    let catalog = db.rules.catalog.clone();
    might_hold(db, &catalog.wideners_of(permission.id).chain([permission]).collect::<Vec<_>>())
}

/// The roots, and whoever has a role or an override that speaks of one of the permissions.
fn might_hold(db: &mut Db, permissions: &[&Permission]) -> Result<Vec<AccountId>> {
    let gives = |role: &&Role| {
        permissions.iter().any(|it| role.state(it.id) == State::Allow || role.has_by_default(it))
    };
    let roles: Vec<RoleId> = db.rules.roles.iter().filter(gives).map(|role| role.id).collect();
    let ids: Vec<PermissionId> = permissions.iter().map(|it| it.id).collect();
    let roots = store::accounts::ids(
        db,
        Scope::Everything,
        Filter { kind: Some(AccountType::Root), ..Filter::default() },
    )?;
    Ok(holders::distinct(
        [oversight::bound_by_roles(db, &roles)?, holders::of_overrides(db, &ids)?, roots].concat(),
    ))
}

/// Every account in scope that is allowed something on the source, or has a rule of its own there.
pub fn who_is_on(db: &mut Db, scope: Scope, source: SourceId, at: Moment) -> Result<Vec<Account>> {
    let rules = db.rules.clone();
    let per_source: Vec<&Permission> = rules.catalog.listed().filter(|it| it.per_source).collect();
    let candidates =
        holders::distinct([might_hold(db, &per_source)?, holders::on_source(db, source)?].concat());
    let mut found = Vec::new();
    store::accounts::for_each(db, scope, &candidates, |record| -> Result<()> {
        let account = record.into_account();
        let judge = Judge::new(&rules, &account, at);
        if account.named_sources().any(|it| it == source)
            || per_source.iter().any(|it| judge.allows(it, Some(source)))
        {
            found.push(account);
        }
        Ok(())
    })?;
    found.sort_by_cached_key(|account| fold(&account.name));
    Ok(found)
}

/// Each list is filled only for a viewer who may act on it.
#[derive(Default)]
pub struct Attention {
    pub expiring: Vec<Expiring>,
    pub ungrouped_resellers: Names,
    pub unheld_roles: Names,
    pub idle_staff: Vec<(AccountId, String)>,
}

pub struct Expiring {
    pub account: AccountId,
    pub name: String,
    pub grant: String,
    pub at: Moment,
}

pub fn attention(db: &mut Db, actor: &Actor) -> Result<Attention> {
    let (mut found, rules, giver, scope) =
        (Attention::default(), &actor.rules, actor.giver(), actor.scope());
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
            .filter(|it| it.group.is_none() && giver.manages_reseller(it.id));
        ungrouped.for_each(|reseller| found.ungrouped_resellers.add(&reseller.name));
    }
    if actor.can::<AnyOf<permissions::Edit, permissions::Delete>>() {
        let mut own = rules.roles.sorted();
        own.retain(|role| role.builtin.is_none() && actor.place().may_change(rules, role.home));
        let held = store::figures::holders_by_role(db, scope)?;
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
    Ok(found)
}

fn managed(db: &mut Db, actor: &Actor, ids: &[AccountId]) -> Result<Vec<Account>> {
    let (records, giver) = (store::accounts::find_all(db, actor.scope(), ids)?, actor.giver());
    let accounts = records.into_iter().map(store::accounts::Record::into_account);
    Ok(accounts.filter(|account| giver.manages(&actor.rules, account.place())).collect())
}

fn expiring_grants(actor: &Actor, account: &Account, until: Moment) -> Vec<Expiring> {
    let rules = &actor.rules;
    let roles = account
        .assignments
        .iter()
        .map(|it| (format!("the role {}", rules.roles.name(it.role)), it.source, it.expires));
    let overrides = account.overrides.iter().map(|it| {
        (format!("{} {}", it.state(), rules.catalog.code(it.permission)), it.source, it.expires)
    });
    let soon = |(what, source, expires): (String, Option<SourceId>, Option<Moment>)| {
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
