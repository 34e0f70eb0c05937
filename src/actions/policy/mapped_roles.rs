//! Keeps `sso.role_mapping`, which names roles, true when a role changes. A mapped role that
//! denies would otherwise be dropped at the next sign-in.

use crate::access::{Role, Tenant};
use crate::actions::change::notes::{Action, Target, values};
use crate::actions::change::{Change, Permit};
use crate::actions::error::{Error, Result};
use crate::domain::fold;
use crate::domain::settings::{SSO_ROLE_MAPPING, role_mapping};
use crate::store;

pub fn follow(change: &mut Change<'_>, permit: Permit, before: &Role, after: &Role) -> Result<()> {
    let rules = change.rules();
    let stored = rules.settings.get(SSO_ROLE_MAPPING);
    let mapping = role_mapping(stored).unwrap_or_default();
    let is_it = |name: &str| before.tenant == Tenant::Root && fold(name) == fold(&before.name);
    let is_same = (&before.name, before.tenant) == (&after.name, after.tenant);
    if is_same || !mapping.iter().any(|it| is_it(it.1)) {
        return Ok(());
    }
    if after.tenant != Tenant::Root || after.name.contains([';', '=']) {
        let cause = "Single sign-on maps a group to this role, so it must stay root's, \
                     with no ; or = in its name.";
        return Err(Error::conflict("", cause));
    }
    let entry = |&(group, role): &(&str, &str)| {
        format!("{group} = {}", if is_it(role) { &after.name } else { role })
    };
    let rewritten = Vec::from_iter(mapping.iter().map(entry)).join("; ");
    store::settings::set(change.tx.write(permit), SSO_ROLE_MAPPING, &rewritten)?;
    let [old, new] = [stored, &rewritten].map(|it| values([("value", it.into())]));
    change.note(Action::Modify, Target::global("setting", SSO_ROLE_MAPPING), old, new);
    Ok(())
}
