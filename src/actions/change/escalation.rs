//! Prevents privilege escalation by comparing each affected account before and after any change.

use foldhash::HashSet;

use super::Change;
use crate::access::impact::Impact;
use crate::access::{Account, Actor, Evaluator, PermissionSet, Rules, dangerously_unscoped};
use crate::actions::error::{Error, Result};
use crate::domain::{AccountId, ResellerId, RoleId};
use crate::store;
use crate::store::accounts::{Filter, holders};
use crate::store::{AccountChange, Db, Invalidation};

/// Refuses a change that grants anything the actor does not hold. Fills `impact`, if given, with
/// the affected accounts in the actor's scope.
///
/// Gains from a manifest are not checked: nobody can hold a code before it exists, and an account
/// may register codes only within its own app.
pub fn check(change: &mut Change<'_>, impact: Option<&mut Impact>) -> Result<()> {
    let gains = (!change.actor.is_root()).then(|| Gains::beyond(&change.actor));
    if change.tx.invalidations().contains(&Invalidation::Catalog) {
        compare(change, false, gains, None)?;
        return compare(change, true, None, impact);
    }
    compare(change, false, gains, impact)
}

fn compare(
    change: &mut Change<'_>,
    everyone: bool,
    mut gains: Option<Gains>,
    mut impact: Option<&mut Impact>,
) -> Result<()> {
    if gains.is_none() && impact.is_none() {
        return Ok(());
    }
    let scope = change.actor.scope();
    for_each_affected(change, everyone, |before, after, among| {
        let is_in_scope = scope.holds(after.rules, after.account.position());
        if let Some(impact) = impact.as_mut().filter(|_| is_in_scope) {
            impact.add(before, after, among);
        }
        gains.as_mut().map_or(Ok(()), |gains| gains.refuse(before, after, among))
    })
}

/// Checks what accounts gain in one change. Accounts that differ only in id, name and paid
/// time are checked once.
pub struct Gains {
    actor: Actor,
    /// The cases that passed: the account before and after, and whether only some permissions were
    /// compared (which proves nothing about the others).
    passed: HashSet<(Option<Account>, Account, bool)>,
}

impl Gains {
    const MOST_REMEMBERED: usize = 10_000;

    pub fn beyond(actor: &Actor) -> Self {
        Self { actor: actor.clone(), passed: HashSet::default() }
    }

    /// Fails if the account gains something that the actor cannot grant. Results are cached, so all
    /// calls must use the same old rules, the same new rules, and the same `among` (or `None`).
    pub fn refuse(
        &mut self,
        before: Option<Evaluator<'_>>,
        after: Evaluator<'_>,
        among: Option<&PermissionSet>,
    ) -> Result<()> {
        let nameless = |it: Evaluator<'_>| Account {
            id: AccountId(0),
            name: String::new(),
            paid_until: None,
            ..it.account.clone()
        };
        let (actor, case) = (&self.actor, (before.map(nameless), nameless(after), among.is_some()));
        if self.passed.contains(&case) {
            return Ok(());
        }
        let Some(missing) = actor.grantor().missing_for_gain(before, after, among) else {
            if self.passed.len() < Self::MOST_REMEMBERED {
                self.passed.insert(case);
            }
            return Ok(());
        };
        let in_scope = actor.scope().holds(after.rules, after.account.position());
        Err(Error::refused(format!(
            "{} would gain {}, which you do not hold permanently yourself.",
            if in_scope { &after.account.name } else { "Another account" },
            actor.name_of(missing)
        )))
    }
}

/// Returns the holders of these roles, and the staff of resellers that have one as their group.
pub fn bound_by_roles(db: &mut Db, roles: &[RoleId]) -> Result<Vec<AccountId>> {
    let grouped =
        db.rules.resellers.iter().filter(|it| it.group.is_some_and(|id| roles.contains(&id)));
    let resellers = with_sub_resellers(&db.rules, grouped.map(|reseller| reseller.id).collect());
    Ok(holders::distinct(
        [holders::of_roles(db, roles)?, holders::staff_of(db, &resellers)?].concat(),
    ))
}

fn with_sub_resellers(rules: &Rules, mut ids: Vec<ResellerId>) -> Vec<ResellerId> {
    if !ids.is_empty() {
        ids.sort_unstable();
        let is_listed = |parent: ResellerId| ids.binary_search(&parent).is_ok();
        let below = rules.resellers.iter().filter(|it| it.parent.is_some_and(is_listed));
        let below: Vec<ResellerId> = below.map(|reseller| reseller.id).collect();
        ids.extend(below);
    }
    ids
}

/// Calls `visit` with each affected account before and after the change and, if known, the set of
/// permissions that can differ.
fn for_each_affected(
    change: &mut Change<'_>,
    everyone: bool,
    mut visit: impl FnMut(Option<Evaluator<'_>>, Evaluator<'_>, Option<&PermissionSet>) -> Result<()>,
) -> Result<()> {
    let (old, new, now) = (change.actor.rules.clone(), change.rules(), change.actor.now);
    for AccountChange { before, after } in change.tx.changed_accounts().values() {
        if let Some(after) = after {
            let before = before.as_ref().map(|before| Evaluator::new(&old, before, now));
            visit(before, Evaluator::new(&new, after, now), None)?;
        }
    }
    let (mut roles, mut resellers, mut states) = (Vec::new(), Vec::new(), PermissionSet::default());
    for invalidation in change.tx.invalidations() {
        match *invalidation {
            Invalidation::Role(id) => {
                let (Some(before), Some(after)) = (old.roles.get(id), new.roles.get(id)) else {
                    continue;
                };
                let differences = after.differences_from(Some(before));
                states.add_all(&differences);
                roles.extend(differences.iter().next().map(|_| id));
            }
            Invalidation::Reseller(id) => {
                let caps = |rules: &Rules| {
                    rules.resellers.get(id).map(|it| (it.group, it.parent, it.active))
                };
                resellers.extend((caps(&old) != caps(&new)).then_some(id));
            }
            _ => {}
        }
    }
    new.catalog.add_dependants(&mut states);
    let among = Some(&states).filter(|_| resellers.is_empty() && !everyone);
    let tx = &mut change.tx;
    let mut others = match everyone {
        true => store::accounts::ids(tx, dangerously_unscoped(), Filter::default())?,
        false => {
            let capped = holders::staff_of(tx, &with_sub_resellers(&new, resellers))?;
            holders::distinct([bound_by_roles(tx, &roles)?, capped].concat())
        }
    };
    others.retain(|id| !tx.changed_accounts().contains_key(id));
    store::accounts::for_each(tx, dangerously_unscoped(), &others, |record| {
        let account = record.into_account();
        visit(Some(Evaluator::new(&old, &account, now)), Evaluator::new(&new, &account, now), among)
    })
}
