//! Answers questions about an earlier instant, with the same decision as today's.

use std::sync::Arc;

use crate::access::{Account, Permission, Rules, dangerously_unscoped};
use crate::actions::error::{Error, OnField, Result};
use crate::actions::policy::who_can::{self, Holder, WhoCan};
use crate::actions::reader::Reader;
use crate::domain::{AccountId, AccountType, Moment, ResellerId, SourceId, Timestamp, fold};
use crate::store;
use crate::store::accounts::{Filter, holders};
use crate::store::governance::history::{self, Key};
use crate::store::governance::past;

pub struct Past {
    pub at: Timestamp,
    /// The rules of that instant, as far as the asker may see them.
    pub rules: Arc<Rules>,
    whole: Arc<Rules>,
}

/// When history and the record of uses began.
pub fn began(reader: &mut Reader<'_>) -> Result<Timestamp> {
    Ok(history::began(reader.db)?.map_or(reader.actor.now, Moment::second))
}

impl Past {
    /// An instant before history began is an `Error::Conflict`. `field` is where `typed` came from.
    pub fn at(reader: &mut Reader<'_>, field: &str, typed: &str) -> Result<Self> {
        let zone = reader.db.rules.settings.zone;
        let moment = Moment::parse_past(typed, zone, Moment::now()).on_field(field)?;
        let Some(revision) = past::revision_at(reader.db, moment)? else {
            let began = began(reader)?.rfc3339();
            return Err(Error::conflict(
                field,
                format!("This is before history began, at {began}."),
            ));
        };
        let whole = Arc::new(past::rules_at(reader.db, revision)?);
        let viewer = reader.actor.position();
        let has_moved = viewer.tenant().chain(&whole) != viewer.tenant().chain(&reader.db.rules);
        let rules = if has_moved { whole.with_shared_apps() } else { whole.seen_from(viewer) };
        Ok(Self { at: moment.second(), rules, whole })
    }

    fn accounts(&self, reader: &mut Reader<'_>, ids: Vec<AccountId>) -> Result<Vec<Account>> {
        Ok(past::accounts_at(
            reader.db,
            reader.actor.scope(),
            &self.whole,
            &holders::distinct(ids),
        )?)
    }

    pub fn account(&self, reader: &mut Reader<'_>, id: AccountId) -> Result<Option<Account>> {
        Ok(self.accounts(reader, vec![id])?.pop())
    }

    /// The account that had the name then.
    pub fn named(&self, reader: &mut Reader<'_>, name: &str) -> Result<Option<Account>> {
        let mut ids = past::that_lost(
            reader.db,
            dangerously_unscoped(),
            &[Key::Name(name)],
            self.whole.revision,
        )?;
        ids.extend(store::accounts::id_named(reader.db, name)?);
        Ok(self.accounts(reader, ids)?.into_iter().find(|it| fold(&it.name) == fold(name)))
    }

    /// Sorted by name. Whoever had a grant that gave the permission still has it, or has lost it since.
    pub fn holders(
        &self,
        reader: &mut Reader<'_>,
        permission: &Permission,
        source: Option<SourceId>,
    ) -> Result<Vec<Holder>> {
        let (db, rules) = (&mut *reader.db, &self.whole);
        let permissions = who_can::with_wideners(rules, permission);
        let (roles, overridden) = (
            who_can::roles_giving(rules, &permissions),
            Vec::from_iter(permissions.iter().map(|it| it.id)),
        );
        let grouped =
            rules.resellers.iter().filter(|it| it.group.is_some_and(|id| roles.contains(&id)));
        let grouped: Vec<ResellerId> = grouped.map(|it| it.id).collect();
        let keys: Vec<Key<'_>> = (roles.iter().copied().map(Key::Role))
            .chain(overridden.iter().copied().map(Key::Override))
            .chain(grouped.iter().copied().map(Key::StaffOf))
            .chain([Key::Root])
            .collect();
        let roots = Filter { kind: Some(AccountType::Root), ..Filter::default() };
        let candidates = [
            past::that_lost(db, dangerously_unscoped(), &keys, rules.revision)?,
            holders::of_roles(db, &roles)?,
            holders::of_overrides(db, &overridden)?,
            holders::staff_of(db, &grouped)?,
            store::accounts::ids(db, dangerously_unscoped(), roots)?,
        ];
        let (who_can, accounts) = (
            WhoCan { permission, source, at: self.at },
            self.accounts(reader, candidates.concat())?,
        );
        let mut found: Vec<Holder> =
            accounts.iter().filter_map(|it| who_can.holder(&self.rules, it)).collect();
        found.sort_by_cached_key(|holder| fold(&holder.name));
        Ok(found)
    }
}
