//! When permissions were last used, and which of a role's have gone unused.

use chrono::{Days, NaiveDate};
use foldhash::HashMap;

use super::past;
use crate::access::{Granted, Role, State};
use crate::actions::change::{Change, escalation};
use crate::actions::error::{Error, Result};
use crate::actions::panel::Panel;
use crate::actions::policy::roles;
use crate::actions::reader::Reader;
use crate::domain::{AccountId, PermissionId, RoleId, Timestamp};
use crate::store;
use crate::store::governance::uses;

pub const UNUSED_AFTER_DAYS: u64 = 90;
const STORED_AT_ONCE: usize = 5000;

pub struct LastUsed {
    pub recorded_since: Timestamp,
    pub days: HashMap<PermissionId, NaiveDate>,
}

/// Stores what this process has noted. A use changes nobody's rights, so it is not audited.
pub fn store_noted(panel: &Panel) -> Result<()> {
    loop {
        let noted = panel.uses.take(STORED_AT_ONCE);
        if noted.is_empty() {
            return Ok(());
        }
        let stored = panel
            .database
            .write()
            .and_then(|mut tx| uses::add_all(&mut tx, &noted).and_then(|()| tx.commit()));
        stored.inspect_err(|_| panel.uses.put_back(noted))?;
        panel.database.let_other_writers_go_first();
    }
}

/// The last use of each permission by any of the accounts.
pub fn by(reader: &mut Reader<'_>, accounts: &[AccountId]) -> Result<LastUsed> {
    let mut days = HashMap::default();
    for ((_, permission), day) in uses::of(reader.db, reader.actor.scope(), accounts)? {
        days.entry(permission)
            .and_modify(|last: &mut NaiveDate| *last = day.max(*last))
            .or_insert(day);
    }
    Ok(LastUsed { recorded_since: past::began(reader)?, days })
}

pub struct Unused {
    pub permissions: Vec<PermissionId>,
    pub last_used: LastUsed,
    /// Whether uses have been recorded for all of the days in question.
    pub is_conclusive: bool,
}

/// What the role allows, and none of its holders in scope has used lately.
pub fn unused_in(reader: &mut Reader<'_>, role: &Role) -> Result<Unused> {
    let unrecorded =
        || Error::conflict("", "Use is recorded only for staff, and this role is held by others.");
    if role.builtin.is_some_and(|kind| !kind.is_staff()) {
        return Err(unrecorded());
    }
    let mut holders = escalation::bound_by_roles(reader.db, &[role.id])?;
    let in_scope = store::accounts::positions(reader.db, reader.actor.scope(), &holders)?;
    if in_scope.iter().any(|it| !it.kind.is_staff()) {
        return Err(unrecorded());
    }
    holders = in_scope.iter().map(|it| it.id).collect();
    let (last_used, rules) = (by(reader, &holders)?, reader.rules());
    let cutoff = reader.actor.today() - Days::new(UNUSED_AFTER_DAYS);
    let given = Granted::Role(role.id).gives(&rules, None).into_iter().map(|it| it.id);
    Ok(Unused {
        permissions: given
            .filter(|id| last_used.days.get(id).is_none_or(|&day| day < cutoff))
            .collect(),
        is_conclusive: last_used.recorded_since.day(rules.settings.zone) < cutoff,
        last_used,
    })
}

/// Takes unused permissions out of a role. A built-in role's default can only be denied.
pub fn remove_unused(change: &mut Change<'_>, id: RoleId, codes: &[&str]) -> Result<()> {
    let (role, rules) =
        (roles::find_seen(&change.actor, id)?.clone(), change.actor.visible_rules());
    roles::check_may_edit(&mut change.reader(), &role)?;
    if codes.is_empty() {
        return Err(Error::invalid("remove", "Choose at least one permission."));
    }
    let (unused, mut states) = (unused_in(&mut change.reader(), &role)?.permissions, Vec::new());
    for code in codes {
        let Some(it) = rules.catalog.find(code).filter(|it| unused.contains(&it.id)) else {
            let code = crate::domain::text::quoted(code);
            return Err(Error::conflict(
                "remove",
                format!("{code} has been used or removed meanwhile."),
            ));
        };
        states.push((it.id, if role.has_by_default(it) { State::Deny } else { State::Inherit }));
    }
    roles::set_states(change, id, states).map(drop)
}
