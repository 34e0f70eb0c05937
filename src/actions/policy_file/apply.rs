//! Applies a policy file through the same actions as the forms use, in dependency order.

use foldhash::{HashMap, HashSet};

use super::file::PolicyFile;
use super::format::{Policy, ResellerEntry, RoleEntry, SourceEntry, UserEntry, inputs};
use crate::actions::accounts;
use crate::actions::accounts::AccountInput;
use crate::actions::auth::promotions;
use crate::actions::billing::resellers;
use crate::actions::billing::resellers::ResellerInput;
use crate::actions::change::notes::{Action, Note};
use crate::actions::change::{Change, ownership};
use crate::actions::error::{Error, Result};
use crate::actions::policy::roles::RoleInput;
use crate::actions::policy::sources::SourceInput;
use crate::actions::policy::{catalog, roles, sources};
use crate::domain::{AccountType, fold};
use crate::store;

pub fn apply(change: &mut Change<'_>, file: &PolicyFile) -> Result<()> {
    let permit = change.actor.require_root("apply a policy file")?;
    apply_entries(change, &file.policy).map_err(|error| file.place(error))?;
    change.warn_of_grants_without_effect();
    // This would run at commit anyway, but running it now lets the caller print its warnings.
    promotions::end_old_access(change, permit)
}

fn apply_entries(change: &mut Change<'_>, policy: &Policy) -> Result<()> {
    refuse_twins("sources", policy.sources.iter().map(|it| &it.name))?;
    refuse_twins("roles", policy.roles.iter().map(|it| &it.name))?;
    refuse_twins("resellers", policy.resellers.iter().map(|it| &it.name))?;
    refuse_twins("users", policy.users.iter().map(|it| &it.username))?;
    // An app's admin may be created further down, so it is set once the admins exist.
    catalog::apps::load_without_admins(change, &policy.apps)?;
    each("sources", policy.sources.iter().enumerate(), |entry| apply_source(change, entry))?;
    // A role's owner may be created further down; it is set as soon as it exists.
    each("roles", policy.roles.iter().enumerate(), |entry| apply_role(change, entry))?;
    let is_admin = |entry: &UserEntry| {
        entry.kind.as_deref().map(AccountType::parse) == Some(Ok(AccountType::Admin))
    };
    let (admins, others): (Vec<_>, Vec<_>) =
        policy.users.iter().enumerate().partition(|(_, it)| is_admin(it));
    apply_users(change, admins)?;
    catalog::apps::set_admins(change, &policy.apps)?;
    let mut parents_first: Vec<_> = policy.resellers.iter().enumerate().collect();
    parents_first.sort_by_cached_key(|(_, entry)| turn_of(change, entry));
    each("resellers", parents_first, |entry| apply_reseller(change, entry))?;
    let owned = policy.roles.iter().enumerate().filter(|(_, entry)| entry.owner.is_some());
    each("roles", owned, |entry| {
        save_role(
            change,
            &entry.name,
            RoleInput { owner: entry.owner.clone(), ..RoleInput::default() },
        )
    })?;
    apply_users(change, others)
}

fn each<'a, T: 'a>(
    list: &str,
    entries: impl IntoIterator<Item = (usize, &'a T)>,
    mut apply: impl FnMut(&T) -> Result<()>,
) -> Result<()> {
    entries.into_iter().try_for_each(|(index, entry)| {
        apply(entry).map_err(|error| error.within(&format!("{list}[{index}]")))
    })
}

fn refuse_twins<'a>(list: &str, names: impl Iterator<Item = &'a String>) -> Result<()> {
    let mut seen = HashSet::default();
    match names.enumerate().find(|(_, name)| !seen.insert(fold(name))) {
        Some((index, name)) => {
            Err(Error::invalid(&format!("{list}[{index}]"), format!("{name} is listed twice.")))
        }
        None => Ok(()),
    }
}

/// Sort key: top-level resellers first, then sub-resellers, and last any parent that becomes a
/// sub-reseller, since its own sub-resellers must move away first.
fn turn_of(change: &Change<'_>, entry: &ResellerEntry) -> (bool, bool) {
    let rules = &change.tx.rules;
    let stored = rules.resellers.find(&entry.name);
    let is_sub = entry
        .parent
        .as_deref()
        .map_or(stored.is_some_and(|it| it.parent.is_some()), |it| !it.trim().is_empty());
    (is_sub, is_sub && stored.is_some_and(|it| rules.sub_resellers(it.id).next().is_some()))
}

fn apply_source(change: &mut Change<'_>, entry: &SourceEntry) -> Result<()> {
    let input = SourceInput { description: entry.description.clone(), ..SourceInput::default() };
    match change.tx.rules.sources.find(&entry.name).map(|source| source.id) {
        Some(id) => sources::update(change, id, &input),
        None => sources::create(change, &SourceInput { name: Some(entry.name.clone()), ..input }),
    }
    .map(drop)
}

fn apply_role(change: &mut Change<'_>, entry: &RoleEntry) -> Result<()> {
    let RoleEntry { name, title, description, owner, allow, deny } = entry.clone();
    let exists =
        owner.as_deref().map(|owner| ownership::parse(&mut change.tx, owner)).transpose()?;
    let owner = owner.filter(|_| matches!(exists, Some(Ok(_))));
    save_role(
        change,
        &name,
        RoleInput { title, description, owner, allow, deny, ..RoleInput::default() },
    )
}

fn save_role(change: &mut Change<'_>, name: &str, input: RoleInput) -> Result<()> {
    match change.tx.rules.roles.find(name).map(|role| role.id) {
        Some(id) => roles::update(change, id, &input),
        None => roles::create(change, &RoleInput { name: Some(name.into()), ..input }, None),
    }
    .map(drop)
}

fn apply_reseller(change: &mut Change<'_>, entry: &ResellerEntry) -> Result<()> {
    let ResellerEntry { name, parent, admin, group, active, credit, allowed_ips } = entry.clone();
    let (credit, allowed_ips) = (credit.map(|it| it.0), allowed_ips.map(|list| list.join(", ")));
    let input = ResellerInput {
        name: None,
        parent,
        admin,
        group,
        active,
        credit,
        allowed_ips,
        version: None,
    };
    match change.tx.rules.resellers.find(&name).map(|reseller| reseller.id) {
        Some(id) => resellers::update(change, id, &input),
        None => resellers::create(change, &ResellerInput { name: Some(name), ..input }, None),
    }
    .map(drop)
}

/// Updates the existing users first, and then creates the new ones in one batch.
fn apply_users(change: &mut Change<'_>, entries: Vec<(usize, &UserEntry)>) -> Result<()> {
    let names: Vec<&str> = entries.iter().map(|(_, entry)| entry.username.as_str()).collect();
    let (stored, mut new) = (store::accounts::ids_named(&mut change.tx, &names)?, Vec::new());
    for (index, entry) in entries {
        let (place, input) = (format!("users[{index}]"), account_input(entry));
        match stored.get(&fold(&entry.username)) {
            Some(&id) => {
                drop(accounts::update(change, id, &input).map_err(|error| error.within(&place))?)
            }
            None => {
                new.push((place, AccountInput { username: Some(entry.username.clone()), ..input }))
            }
        }
    }
    accounts::create_all(change, &new)
}

fn account_input(entry: &UserEntry) -> AccountInput {
    let entry = entry.clone();
    AccountInput {
        kind: entry.kind,
        full_name: entry.full_name,
        email: entry.email,
        phone: entry.phone,
        reseller: entry.reseller,
        admin: entry.admin,
        active: entry.active,
        roles: entry.roles.map(inputs),
        overrides: entry.overrides.map(inputs),
        blocked_sources: entry.blocked_sources,
        read_only_sources: entry.read_only_sources,
        ..AccountInput::default()
    }
}

/// What a policy file changed or would change: its audit notes in order, grouped by target.
pub struct Plan<'a> {
    pub steps: Vec<Vec<&'a Note>>,
}

impl<'a> Plan<'a> {
    pub fn of(notes: &'a [Note]) -> Self {
        let (mut steps, mut index) = (Vec::<Vec<&Note>>::new(), HashMap::default());
        for note in notes {
            let step = *index.entry((note.target.kind, &note.target.name)).or_insert(steps.len());
            steps.resize_with(steps.len().max(step + 1), Vec::new);
            steps[step].push(note);
        }
        Self { steps }
    }

    pub fn summary(&self) -> String {
        let added = self.steps.iter().filter(|notes| notes[0].action == Action::Create).count();
        format!("{added} to add, {} to change", self.steps.len() - added)
    }
}
