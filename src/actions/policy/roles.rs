//! Creates, changes and deletes roles.

use crate::access::needs::permissions;
use crate::access::{
    Actor, Catalog, Permission, PermissionSet, Role, State, Tenant, dangerously_unscoped,
};
use crate::actions::change::notes::{Action, Target, Values, values};
use crate::actions::change::transaction::check_version;
use crate::actions::change::{Change, Permit, escalation, ownership};
use crate::actions::error::{Error, Problems, Result};
use crate::actions::reader::Reader;
use crate::domain::{AccountType, PermissionId, RoleId, parse_name, text};
use crate::store;
use crate::store::Db;
use crate::store::accounts::Filter;

#[derive(Clone, Default)]
pub struct RoleInput {
    pub name: Option<String>,
    pub title: Option<String>,
    pub description: Option<String>,
    /// The owning tenant, in the format that `change::ownership` parses.
    pub owner: Option<String>,
    /// Replaces the whole list of allowed codes. `deny` does the same for denied ones.
    pub allow: Option<Vec<String>>,
    pub deny: Option<Vec<String>>,
    /// Sets these permissions' states and leaves the others unchanged.
    pub states: Vec<(PermissionId, State)>,
    pub version: Option<i64>,
}

pub fn create(change: &mut Change<'_>, input: &RoleInput, copy_of: Option<RoleId>) -> Result<Role> {
    let permit = change.require::<permissions::Create>()?;
    let mut role = blank(change);
    if let Some(id) = copy_of {
        let original = find_seen(&change.actor, id)?;
        let visible = change.rules().seen_from(change.actor.position());
        let chain = role.tenant.chain(&visible);
        let has_by_default = |it: &Permission| {
            original.has_by_default(it) && (it.chain.is_none() || it.chain == chain)
        };
        for permission in visible.catalog.listed() {
            // A custom role has no defaults, so a built-in role's are copied as explicit allows.
            role.set(
                permission.id,
                match original.state(permission.id) {
                    State::Inherit if original.is_root() || has_by_default(permission) => {
                        State::Allow
                    }
                    state => state,
                },
            );
        }
    }
    let input = RoleInput { name: input.name.clone().or(Some(String::new())), ..input.clone() };
    save(change, permit, None, role, &input)
}

pub fn update(change: &mut Change<'_>, id: RoleId, input: &RoleInput) -> Result<Role> {
    let before = change.tx.rules.roles.get(id).cloned().ok_or(Error::NotFound)?;
    let permit = check_may_edit(&mut change.reader(), &before)?;
    check_version(input.version, before.version)?;
    save(change, permit, Some(&before), before.clone(), input)
}

pub fn set_states(
    change: &mut Change<'_>,
    id: RoleId,
    states: Vec<(PermissionId, State)>,
) -> Result<Role> {
    update(change, id, &RoleInput { states, ..RoleInput::default() })
}

/// Resets every state to inherit, including those of retired codes.
pub fn reset(change: &mut Change<'_>, id: RoleId) -> Result<Role> {
    let set = find_seen(&change.actor, id)?.differences_from(None);
    let visible = change.actor.visible_rules();
    let shown = set.iter().filter(|&permission| visible.catalog.get(permission).is_some());
    set_states(change, id, shown.map(|permission| (permission, State::Inherit)).collect())
}

pub fn delete(change: &mut Change<'_>, id: RoleId) -> Result<Role> {
    let permit = change.require::<permissions::Delete>()?;
    let role = find_seen(&change.actor, id)?.clone();
    if role.builtin.is_some() {
        return Err(Error::conflict("", "A built-in role cannot be deleted."));
    }
    check_owner(&change.actor, &role)?;
    remove(change, permit, &role)?;
    Ok(role)
}

/// Deletes a role, unless anyone still has it. The caller must have checked the permission.
pub(in crate::actions) fn remove(
    change: &mut Change<'_>,
    permit: Permit,
    role: &Role,
) -> Result<()> {
    let (db, holding) = (&mut change.tx, Filter { role: Some(role.id), ..Filter::default() });
    let grouped = db.rules.resellers.sorted().into_iter().filter(|it| it.group == Some(role.id));
    let mut names: Vec<String> = grouped.map(|it| format!("the reseller {}", it.name)).collect();
    let total = names.len() + store::accounts::count(db, dangerously_unscoped(), holding)? as usize;
    if total > 0 {
        names.extend(store::accounts::names(db, change.actor.scope(), holding, "", 8)?);
        let names = text::some_of(&names, total);
        return Err(Error::conflict("", format!("{} is still held by {names}.", role.name)));
    }
    let mut old = describe(&mut change.tx, role)?;
    old.extend(states(&change.tx.rules.catalog, role, &role.differences_from(None)));
    change.note_deleted(target(change, role), old);
    Ok(store::policy::roles::delete(change.tx.write(permit), role.id)?)
}

pub fn find_seen(actor: &Actor, id: RoleId) -> Result<&Role> {
    let role =
        actor.rules.roles.get(id).filter(|role| actor.position().sees(&actor.rules, role.tenant));
    role.ok_or(Error::NotFound)
}

/// The role editors also call this, to explain why their controls are disabled.
pub fn check_may_edit(reader: &mut Reader<'_>, role: &Role) -> Result<Permit> {
    let (db, actor) = (&mut *reader.db, reader.actor);
    if !actor.position().sees(&db.rules, role.tenant) {
        return Err(Error::NotFound);
    }
    let permit = actor.require::<permissions::Edit>()?;
    if role.is_root() {
        return Err(Error::conflict(
            "",
            "The root role passes every check, and cannot be changed.",
        ));
    }
    check_owner(actor, role)?;
    if actor.is_root() {
        return Ok(permit);
    }
    // Changing a role affects all of its holders, so the actor must manage each and not be one.
    let (grantor, holders) = (actor.grantor(), escalation::bound_by_roles(db, &[role.id])?);
    let mut beyond = store::accounts::positions(db, dangerously_unscoped(), &holders)?;
    beyond.retain(|&holder| !grantor.manages(&actor.rules, holder));
    let who = match beyond.iter().any(|holder| holder.id == actor.account.id) {
        _ if beyond.is_empty() => return Ok(permit),
        true => "you",
        false => "an account that is not of lower rank than yours",
    };
    Err(Error::refused(format!("You cannot change {}, because it applies to {who}.", role.name)))
}

fn check_owner(actor: &Actor, role: &Role) -> Result<()> {
    match role.tenant {
        tenant if actor.position().may_change(&actor.rules, tenant) => Ok(()),
        Tenant::Root => actor.require_root(&format!("change the role {}", role.name)).map(drop),
        _ => Err(Error::refused(format!("The role {} belongs above you.", role.name))),
    }
}

fn blank(change: &mut Change<'_>) -> Role {
    Role::blank(RoleId(change.tx.next_id()), change.actor.position().tenant())
}

fn save(
    change: &mut Change<'_>,
    permit: Permit,
    before: Option<&Role>,
    mut role: Role,
    input: &RoleInput,
) -> Result<Role> {
    let mut problems = Problems::default();
    let catalog = change.rules().seen_from(change.actor.position()).catalog.clone();
    problems.set("name", &mut role.name, &input.name, parse_name);
    problems.set("title", &mut role.title, &input.title, |it| text::line(it, 128));
    problems.set("description", &mut role.description, &input.description, |it| {
        text::paragraph(it, 500)
    });
    role.tenant = ownership::moved(change, role.tenant, input.owner.as_deref())?;
    if role.builtin.is_some_and(|kind| kind.name() != role.name || role.tenant != Tenant::Root) {
        problems.add("name", "A built-in role cannot be renamed or moved.");
    }
    apply_states(&catalog, &mut problems, &mut role, input);
    problems.into_result()?;
    if change.tx.rules.roles.find(&role.name).is_some_and(|other| other.id != role.id) {
        return Err(Error::name_taken("name", &role.name));
    }
    let grantor = change.actor.grantor();
    let changed = role.differences_from(before);
    let was = |id: PermissionId| before.map_or(State::Inherit, |before| before.state(id));
    let mut raised =
        changed.iter().filter(|&id| role.state(id) > was(id)).filter_map(|id| catalog.get(id));
    if let Some(lacked) = raised.find(|permission| !grantor.holds_somewhere(permission)) {
        let code = &lacked.code;
        return Err(Error::refused(format!(
            "You cannot give {code}, which you do not hold permanently yourself."
        )));
    }
    if let Some(before) = before {
        super::mapped_roles::follow(change, permit, before, &role)?;
    }
    write(change, permit, before, role)
}

fn apply_states(catalog: &Catalog, problems: &mut Problems, role: &mut Role, input: &RoleInput) {
    let mut named = PermissionSet::default();
    for (field, state, codes) in
        [("allow", State::Allow, &input.allow), ("deny", State::Deny, &input.deny)]
    {
        let Some(codes) = codes else { continue };
        // Keep the states of retired codes: they are hidden, so omitting one is not a removal.
        for id in role.differences_from(None).iter() {
            if role.state(id) == state && catalog.get(id).is_some_and(|it| !it.retired) {
                role.set(id, State::Inherit);
            }
        }
        for (index, code) in codes.iter().enumerate() {
            if problems.has_enough() {
                return;
            }
            let place = format_args!("{field}[{index}]");
            let Some(permission) = problems.check(place, catalog.named(code)) else { continue };
            if named.contains(permission.id) && role.state(permission.id) != state {
                problems.add(place, format!("{code} is both allowed and denied."));
            }
            named.insert(permission.id);
            role.set(permission.id, state);
        }
    }
    for &(id, state) in &input.states {
        match catalog.get(id) {
            Some(_) => role.set(id, state),
            None => problems.add(
                "",
                "A permission on this page is no longer in the catalog. Load the page again.",
            ),
        }
    }
}

/// Stores and audits the role. The caller must have checked the permission.
pub(in crate::actions) fn write(
    change: &mut Change<'_>,
    permit: Permit,
    before: Option<&Role>,
    mut role: Role,
) -> Result<Role> {
    let (catalog, target) = (change.tx.rules.catalog.clone(), target(change, &role));
    let (changed, noted) = (role.differences_from(before), change.notes.len());
    let mut new = describe(&mut change.tx, &role)?;
    match before {
        None => {
            new.extend(states(&catalog, &role, &changed));
            change.note_saved(target, None, new);
        }
        Some(before) => {
            let old = describe(&mut change.tx, before)?;
            change.note_saved(target.clone(), Some(old), new);
            let action =
                Action::of_grants(changed.iter().map(|id| role.state(id) > before.state(id)));
            change.note_difference(
                action,
                target,
                states(&catalog, before, &changed),
                states(&catalog, &role, &changed),
            );
        }
    }
    if change.notes.len() > noted {
        role.version += 1;
        store::policy::roles::save(change.tx.write(permit), before, role.clone())?;
    }
    Ok(role)
}

fn target(change: &Change<'_>, role: &Role) -> Target {
    Target::at("role", &role.name, role.tenant, &change.tx.rules)
}

/// The field names contain spaces so that they cannot be mistaken for permission codes.
fn describe(db: &mut Db, role: &Role) -> Result<Values> {
    Ok(values([
        ("role name", role.name.clone()),
        ("role title", role.title.clone()),
        ("role description", role.description.clone()),
        (
            "belongs to",
            if role.tenant == Tenant::Root {
                String::new()
            } else {
                ownership::write(db, role.tenant)?
            },
        ),
    ]))
}

fn states(catalog: &Catalog, role: &Role, among: &PermissionSet) -> Values {
    among.iter().map(|id| (catalog.code(id).into(), role.state(id).name().into())).collect()
}

pub(in crate::actions) fn install_builtin(change: &mut Change<'_>, permit: Permit) -> Result<()> {
    for kind in AccountType::ALL {
        if change.tx.rules.builtin(kind).is_none() {
            let role = Role {
                name: kind.name().into(),
                title: kind.title().into(),
                description: kind.description().into(),
                builtin: Some(kind),
                ..blank(change)
            };
            write(change, permit, None, role)?;
        }
    }
    Ok(())
}
