//! Finds who holds a permission, and who has access to a source.

use crate::access::{
    Account, Evaluator, Permission, Reason, Role, Rules, Sentence, State, dangerously_unscoped,
};
use crate::actions::change::escalation;
use crate::actions::error::Result;
use crate::actions::reader::Reader;
use crate::domain::{
    AccountId, AccountType, PermissionId, RoleId, Search, SourceId, Timestamp, fold,
};
use crate::store;
use crate::store::accounts::{Filter, Record, holders};
use crate::store::{Db, Listing, Rows};

pub struct Holder {
    pub id: AccountId,
    pub name: String,
    pub kind: AccountType,
    pub reason: Reason,
    pub how: Sentence,
}

/// A query for the accounts in scope that are allowed a permission by any rule, sorted by name.
pub struct WhoCan<'a> {
    pub permission: &'a Permission,
    pub source: Option<SourceId>,
    pub at: Timestamp,
}

impl WhoCan<'_> {
    pub fn all(&self, reader: &mut Reader<'_>) -> Result<Vec<Holder>> {
        let (db, actor) = (&mut *reader.db, reader.actor);

        let rules = db.rules.clone();
        let (candidates, mut found) = (candidates_for(db, self.permission)?, Vec::new());
        store::accounts::for_each(db, actor.scope(), &candidates, |record| -> Result<()> {
            found.extend(self.holder(&rules, &record.into_account()));
            Ok(())
        })?;
        found.sort_by_cached_key(|holder| fold(&holder.name));
        Ok(found)
    }

    pub fn page(&self, reader: &mut Reader<'_>, listing: &Listing) -> Result<Rows<Holder>> {
        let (db, actor) = (&mut *reader.db, reader.actor);

        let (rules, wanted) = (db.rules.clone(), Search::new(&listing.search));
        let is_wanted = |holder: &Holder| wanted.finds(&holder.name);
        let roles = roles_giving(&rules, &with_wideners(&rules, self.permission));
        if store::accounts::are_worth_scanning(db, &roles)? {
            let keep =
                |record: Record| self.holder(&rules, &record.into_account()).filter(is_wanted);
            return Ok(store::accounts::scan(db, actor.scope(), listing, keep)?);
        }
        Ok(listing.page_of(self.all(reader)?.into_iter().filter(is_wanted).collect()))
    }

    pub(in crate::actions) fn holder(&self, rules: &Rules, account: &Account) -> Option<Holder> {
        let evaluator = Evaluator::new(rules, account, self.at);
        let rule = evaluator.decide(self.permission, self.source, None);
        rule.allows().then(|| Holder {
            id: account.id,
            name: account.name.clone(),
            kind: account.kind,
            reason: rule.reason(),
            how: evaluator.verdict(self.permission, rule),
        })
    }
}

/// Returns a superset of the permission's holders, unscoped. Apply the scope when loading them.
pub(in crate::actions) fn candidates_for(
    db: &mut Db,
    permission: &Permission,
) -> Result<Vec<AccountId>> {
    let rules = db.rules.clone();
    might_hold(db, &with_wideners(&rules, permission))
}

pub(in crate::actions) fn with_wideners<'a>(
    rules: &'a Rules,
    permission: &'a Permission,
) -> Vec<&'a Permission> {
    rules.catalog.wideners_of(permission.id).chain([permission]).collect()
}

pub(in crate::actions) fn roles_giving(rules: &Rules, permissions: &[&Permission]) -> Vec<RoleId> {
    let gives = |role: &&Role| {
        permissions.iter().any(|it| role.state(it.id) == State::Allow || role.has_by_default(it))
    };
    rules.roles.iter().filter(gives).map(|role| role.id).collect()
}

/// Returns all roots, and every account with a role or override that involves these permissions.
fn might_hold(db: &mut Db, permissions: &[&Permission]) -> Result<Vec<AccountId>> {
    let roles = roles_giving(&db.rules, permissions);
    let ids: Vec<PermissionId> = permissions.iter().map(|it| it.id).collect();
    let roots = store::accounts::ids(
        db,
        dangerously_unscoped(),
        Filter { kind: Some(AccountType::Root), ..Filter::default() },
    )?;
    Ok(holders::distinct(
        [escalation::bound_by_roles(db, &roles)?, holders::of_overrides(db, &ids)?, roots].concat(),
    ))
}

/// Every account in scope that is allowed something on the source, or has a rule of its own there.
pub fn who_is_on(reader: &mut Reader<'_>, source: SourceId) -> Result<Vec<Account>> {
    let (db, scope, at) = (&mut *reader.db, reader.actor.scope(), reader.actor.now);
    let rules = db.rules.clone();
    let per_source: Vec<&Permission> = rules.catalog.listed().filter(|it| it.per_source).collect();
    let candidates =
        holders::distinct([might_hold(db, &per_source)?, holders::on_source(db, source)?].concat());
    let mut found = Vec::new();
    store::accounts::for_each(db, scope, &candidates, |record| -> Result<()> {
        let account = record.into_account();
        let evaluator = Evaluator::new(&rules, &account, at);
        if account.named_sources().any(|it| it == source)
            || per_source.iter().any(|it| evaluator.allows(it, Some(source)))
        {
            found.push(account);
        }
        Ok(())
    })?;
    found.sort_by_cached_key(|account| fold(&account.name));
    Ok(found)
}
