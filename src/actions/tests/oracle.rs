//! Checks the delegation rules by brute force, making every decision before and after a change. It
//! uses only the evaluator, which `access::tests` covers, and not `access::delegation` or `Scope`.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::snapshot::Snapshot;
use crate::access::{Account, Catalog, Evaluator, Permission, Reseller, Rules};
use crate::domain::{AccountId, AccountType, ResellerId, Settings, SourceId, Timestamp};
use crate::store::accounts::Record;

/// The only expiry dates that the tests use, so decisions change only on these dates.
pub const EXPIRIES: [&str; 3] = ["2001-01-01", "2090-01-01", "2095-01-01"];
const FUTURE_SOURCE: SourceId = SourceId(i64::MAX);

/// A permission code and a source name. Other apps identify a source only by its name.
type Right<'a> = (&'a str, &'a str);

/// Whether `target` is in the actor's scope and has a lower rank.
pub fn manages(now: &Snapshot, actor: &Record, target: &Record) -> bool {
    in_scope(now, actor, target) && rank(now, actor) > rank(now, target)
}

pub fn in_scope(now: &Snapshot, viewer: &Record, other: &Record) -> bool {
    let parent = |id: ResellerId| now.resellers[&id].parent_id;
    let chain = |it: &Record| -> Option<AccountId> {
        match it.profile.reseller_id {
            _ if it.profile.kind == AccountType::Admin => Some(it.profile.id),
            Some(id) => now.resellers[&parent(id).unwrap_or(id)].admin_id,
            None => it.profile.admin_id,
        }
    };
    match (viewer.profile.kind, viewer.profile.reseller_id) {
        (AccountType::Subscriber | AccountType::Anonymous, _) => {
            viewer.profile.id == other.profile.id
        }
        (_, Some(own)) => {
            other.profile.reseller_id.is_some_and(|it| it == own || parent(it) == Some(own))
        }
        (_, None) => chain(viewer).is_none() || chain(viewer) == chain(other),
    }
}

fn rank(now: &Snapshot, it: &Record) -> u8 {
    let is_sub = it.profile.reseller_id.is_some_and(|id| now.resellers[&id].parent_id.is_some());
    match it.profile.kind.name() {
        "root" | "anonymous" => 5,
        "admin" => 4,
        "reseller" if is_sub => 2,
        "reseller" => 3,
        "subscriber" => 0,
        _ => 1,
    }
}

/// Checks that the actor manages every changed account and reseller, both before and after.
pub fn check_reach(before: &Snapshot, after: &Snapshot, actor: &Record) -> Result<(), String> {
    for (one, other) in [(before, after), (after, before)] {
        let differs = |id: &AccountId| {
            (one.accounts.get(id), one.passwords.get(id))
                != (other.accounts.get(id), other.passwords.get(id))
        };
        // A reseller has the same rank as its logins.
        let reseller_differs = |it: &Record| {
            let id = it.profile.reseller_id.filter(|_| it.profile.kind == AccountType::Reseller);
            id.is_some_and(|id| one.resellers.get(&id) != other.resellers.get(&id))
        };
        for (id, it) in &one.accounts {
            if (differs(id) || reseller_differs(it)) && !manages(one, actor, it) {
                return Err(format!("{} was changed from below or outside", it.profile.username));
            }
        }
    }
    Ok(())
}

/// Checks that no account gained a right that the actor lacks, and that no account with such a
/// right was taken over. Only a change to sources (`to_sources`) may alter the decisions for an
/// account that the actor does not manage.
pub fn check_rights(
    before: &Snapshot,
    after: &Snapshot,
    actor: &Record,
    to_sources: bool,
) -> Result<(), String> {
    let named = [before, after].into_iter().flat_map(|it| it.rules.sources.iter());
    let sources: BTreeSet<&str> = named.map(|it| &*it.name).chain(["a future source"]).collect();
    let rules_differ = before.rules_text != after.rules_text;
    for revive in [false, true] {
        let (old, new) = (awake(&before.rules, revive), awake(&after.rules, revive));
        let [now, later, last] = rights(&old, &actor.account(), &sources);
        let permanent = &(&now & &later) & &last;
        for (id, is) in &after.accounts {
            let (was, name) = (before.accounts.get(id), &is.profile.username);
            let taken_over = was.is_some_and(|was| {
                // A promotion ends sessions too, without setting a password.
                let got_password = before.passwords[id] != after.passwords[id]
                    && was.profile.kind == is.profile.kind;
                was.profile.email != is.profile.email || got_password
            });
            if !rules_differ && !taken_over && was == Some(is) {
                continue;
            }
            let had = was.map(|was| rights(&old, &was.account(), &sources)).unwrap_or_default();
            let has = rights(&new, &is.account(), &sources);
            if had == has && !taken_over {
                continue;
            }
            if !to_sources && !manages(after, actor, is) {
                return Err(format!("the rights of {name} were changed from below or outside"));
            }
            let plain = is.account().with_only(new.roles.find("subscriber").unwrap().id);
            let [free, ..] = match is.profile.is_subscriber() {
                true => rights(&new, &plain, &sources),
                false => Default::default(),
            };
            let beyond = |right: &&Right| !permanent.contains(*right) && !free.contains(*right);
            for (had, has) in had.iter().zip(&has) {
                if let Some(right) = has.difference(had).find(beyond) {
                    return Err(format!("{name} gained {right:?}"));
                }
                if let Some(right) = had.iter().find(beyond).filter(|_| taken_over) {
                    return Err(format!("{name} was taken over, and holds {right:?}"));
                }
            }
        }
    }
    Ok(())
}

/// The rights that the account would have if active: now, and after each future expiry date.
fn rights<'a>(
    rules: &'a Rules,
    account: &Account,
    sources: &BTreeSet<&'a str>,
) -> [BTreeSet<Right<'a>>; 3] {
    let account = Account { active: true, ..account.clone() };
    let end = |day| Timestamp::parse(day, rules.settings.zone).unwrap();
    [Timestamp::now(), end(EXPIRIES[1]), end(EXPIRIES[2])].map(|at| {
        let (evaluator, mut held) = (Evaluator::new(rules, &account, at), BTreeSet::new());
        for permission in rules.catalog.listed() {
            if !permission.per_source && evaluator.allows(permission, None) {
                held.insert((permission.code.as_str(), ""));
            }
            for &name in sources.iter().filter(|_| permission.per_source) {
                let source = rules.sources.find(name).map_or(FUTURE_SOURCE, |it| it.id);
                if evaluator.allows(permission, Some(source)) {
                    held.insert((permission.code.as_str(), name));
                }
            }
        }
        held
    })
}

/// A copy of the rules with every reseller active and anonymous access on. If `revive` is set, no
/// code is retired.
fn awake(rules: &Rules, revive: bool) -> Rules {
    let mut awake = rules.clone();
    for it in rules.resellers.iter() {
        let active = Reseller { active: true, ..it.clone() };
        Arc::make_mut(&mut awake.resellers).insert(it.id, it.name.clone(), active);
    }
    Arc::<Settings>::make_mut(&mut awake.settings).anonymous_access = true;
    if revive {
        let all =
            rules.catalog.even_retired().map(|it| Permission { retired: false, ..it.clone() });
        awake.catalog = Arc::new(Catalog::new(Vec::new(), all.collect()));
    }
    awake
}
