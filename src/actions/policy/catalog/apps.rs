//! Loads and removes apps' manifests.

use super::manifest::{AppInput, Claims};
use super::permission::PermissionInput;
use super::registrants::check_registrant;
use super::{registrants, shared_codes};
use crate::access::needs::{Declared, PANEL_PREFIX, Trait};
use crate::access::{
    App, Catalog, PANEL_APP, Permission, PermissionSet, State, Tenant, dangerously_unscoped, needs,
};
use crate::actions::accounts;
use crate::actions::change::notes::{Target, Values, values};
use crate::actions::change::{Change, Permit, ownership};
use crate::actions::error::{Error, OnField, Problems, Result};
use crate::actions::policy::roles;
use crate::actions::reader::Reader;
use crate::domain::{AccountType, PermissionId, text};
use crate::store;
use crate::store::accounts::holders;

/// What loading a manifest does to an app's codes.
#[derive(Default)]
pub struct Loaded {
    pub app: String,
    pub added: Vec<String>,
    pub changed: Vec<String>,
    pub retired: Vec<String>,
}

/// Errors name their field by its path in a policy file, such as `apps[0].permissions[3].code`.
pub fn load(change: &mut Change<'_>, inputs: &[AppInput]) -> Result<Vec<Loaded>> {
    let loaded = load_without_admins(change, inputs)?;
    set_admins(change, inputs).map(|()| loaded)
}

pub(in crate::actions) fn load_without_admins(
    change: &mut Change<'_>,
    inputs: &[AppInput],
) -> Result<Vec<Loaded>> {
    let permit = change.require::<needs::catalog::Edit>()?;
    let (actor, catalog) = (&change.actor, &change.tx.rules.catalog);
    registrants::check_room(actor, catalog, inputs)?;
    for (index, input) in inputs.iter().enumerate() {
        registrants::check_may_load(actor, catalog, input)
            .map_err(|error| error.within(&format!("apps[{index}]")))?;
    }
    if actor.is_root() {
        inputs.iter().try_for_each(|input| give_way(change, permit, input))?;
    }
    save(change, permit, inputs)
}

/// Prefixes the panel's permission if the manifest uses a code that the panel added later, so that
/// older manifests still load.
fn give_way(change: &mut Change<'_>, permit: Permit, input: &AppInput) -> Result<()> {
    let (catalog, declared) =
        (change.tx.rules.catalog.clone(), input.permissions.as_deref().unwrap_or_default());
    let has_admin = input.admin.as_deref().is_some_and(|name| !name.trim().is_empty());
    let is_confined = has_admin || catalog.app(&input.id).is_some_and(|app| app.chain.is_some());
    let wanted =
        declared.iter().filter_map(|it| catalog.find(&it.code)).filter(|it| it.app == PANEL_APP);
    for own in wanted {
        let is_added =
            Declared::find(&own.code).is_some_and(|it| it.code == own.code && it.has(Trait::Added));
        let panels = PermissionInput::of(&catalog, own);
        if is_added && (is_confined || !shared_codes::can_merge(&input.id, declared, &panels)) {
            let code = format!("{PANEL_PREFIX}{}", own.code);
            change.warnings.push(format!(
                "The app {} takes the code {}, so the panel's own permission is now {code}.",
                input.id, own.code
            ));
            save_in_panel(
                change,
                permit,
                vec![Permission { code, routes: Vec::new(), ..own.clone() }],
            )?;
        }
    }
    Ok(())
}

/// Saves permissions under the panel's app, keeping their ids.
pub(super) fn save_in_panel(
    change: &mut Change<'_>,
    permit: Permit,
    changed: Vec<Permission>,
) -> Result<()> {
    let stored = change.tx.rules.catalog.clone();
    let panel = stored.app(PANEL_APP).ok_or(Error::NotFound)?.clone();
    store::policy::catalog::save(change.tx.write(permit), &[(panel.clone(), changed.clone())])?;
    report(change, &stored, panel, changed);
    Ok(())
}

pub(in crate::actions) fn set_admins(change: &mut Change<'_>, inputs: &[AppInput]) -> Result<()> {
    for (index, input) in inputs.iter().enumerate() {
        if let Some(admin) = &input.admin {
            set_admin(change, &input.id, admin)
                .map_err(|error| error.within(&format!("apps[{index}]")))?;
        }
    }
    Ok(())
}

/// Confines an app to an admin's chain. If `admin` is empty, every tenant shares the app and only
/// root can change it.
fn set_admin(change: &mut Change<'_>, id: &str, admin: &str) -> Result<()> {
    let before = change.tx.rules.catalog.app(id).ok_or(Error::NotFound)?.clone();
    let chain = match admin.trim() {
        "" => None,
        name => Some(
            ownership::admin_named(&mut change.tx, change.actor.scope(), name)?
                .on_field("admin")?,
        ),
    };
    if chain.is_some() && chain == before.chain {
        return Ok(());
    }
    let permit = change.actor.require_root("change whom an app belongs to")?;
    let registrant = store::accounts::positions(
        &mut change.tx,
        change.actor.scope(),
        before.registered_by.as_slice(),
    )?;
    let registrant = registrant.first().filter(|it| it.tenant().chain(&change.tx.rules) == chain);
    let after =
        App { chain, registered_by: registrant.map(|it| it.id).or(chain), ..before.clone() };
    let mut describe = |app: &App| -> Result<Values> {
        let mut name = |id| store::accounts::name_of(&mut change.tx, change.actor.scope(), id);
        Ok(values([("admin", name(app.chain)?), ("loaded by", name(app.registered_by)?)]))
    };
    let (old, new) = (describe(&before)?, describe(&after)?);
    change.note_saved(target(change, &after), Some(old), new);
    Ok(store::policy::catalog::save(change.tx.write(permit), &[(after, Vec::new())])?)
}

/// The apps that a tenant registered before apps belonged to chains, and that are still shared.
pub fn shared_by_tenants(reader: &mut Reader<'_>) -> Result<Vec<App>> {
    let (db, actor) = (&mut *reader.db, reader.actor);

    let shared = actor.rules.catalog.apps().iter().filter(|app| app.chain.is_none());
    let registrants: Vec<_> = shared.clone().filter_map(|app| app.registered_by).collect();
    let registrants = store::accounts::positions(db, actor.scope(), &registrants)?;
    let is_tenants = |app: &&App| {
        registrants.iter().any(|it| Some(it.id) == app.registered_by && it.is_confined())
    };
    Ok(shared.filter(is_tenants).cloned().collect())
}

fn target(change: &Change<'_>, app: &App) -> Target {
    Target::at("app", &app.id, app.chain.map_or(Tenant::Root, Tenant::Chain), &change.tx.rules)
}

/// Permanently removes the app's permissions, with their role states and overrides.
pub fn remove(change: &mut Change<'_>, id: &str) -> Result<App> {
    let permit = change.require::<needs::catalog::Edit>()?;
    let rules = change.rules();
    let app =
        rules.catalog.app(id).filter(|app| rules.exists_for(app.chain, change.actor.position()));
    let app = app.ok_or(Error::NotFound)?;
    if app.id == PANEL_APP {
        return Err(Error::conflict("", "The app panel is built in."));
    }
    check_registrant(&change.actor, app)?;
    let own: Vec<&Permission> = rules.catalog.even_retired().filter(|it| it.app == id).collect();
    let ids: Vec<PermissionId> = own.iter().map(|permission| permission.id).collect();
    for before in rules.roles.sorted() {
        let mut after = before.clone();
        ids.iter().for_each(|&id| after.set(id, State::Inherit));
        roles::write(change, permit, Some(before), after)?;
    }
    let overridden = holders::distinct(holders::of_overrides(&mut change.tx, &ids)?);
    for before in store::accounts::find_all(&mut change.tx, dangerously_unscoped(), &overridden)? {
        let mut after = before.clone();
        after.overrides.retain(|it| !ids.contains(&it.permission));
        accounts::writes::write(change, permit, Some(&before), after)?;
    }
    change.note_deleted(target(change, app), describe(&rules.catalog, app, own.into_iter()));
    store::policy::catalog::delete(change.tx.write(permit), id)?;
    Ok(app.clone())
}

/// Saves all the manifests together, because every write rebuilds the catalog's indexes.
pub(super) fn save(
    change: &mut Change<'_>,
    permit: Permit,
    inputs: &[AppInput],
) -> Result<Vec<Loaded>> {
    let stored = change.tx.rules.catalog.clone();
    let (mut claims, mut drafts) = (Claims::new(&stored), Vec::<(App, Vec<Permission>)>::new());
    for (index, input) in inputs.iter().enumerate() {
        let drafted = match drafts.iter().any(|(app, _)| app.id == input.id) {
            true => Err(Error::invalid("id", format!("The app {} is listed twice.", input.id))),
            false => draft(change, &stored, &mut claims, input),
        };
        drafts.push(drafted.map_err(|error| error.within(&format!("apps[{index}]")))?);
    }
    store::policy::catalog::save(change.tx.write(permit), &drafts)?;
    Ok(drafts.into_iter().map(|(app, changed)| report(change, &stored, app, changed)).collect())
}

/// Returns the app, and those of its permissions that differ from the stored ones.
fn draft(
    change: &mut Change<'_>,
    stored: &Catalog,
    claims: &mut Claims,
    input: &AppInput,
) -> Result<(App, Vec<Permission>)> {
    let mut problems = Problems::default();
    let mut app = stored.app(&input.id).cloned().unwrap_or_else(|| App {
        id: input.id.clone(),
        name: input.id.clone(),
        hosts: Vec::new(),
        send_profile: false,
        registered_by: change.actor.stored_id(),
        chain: change.actor.position().tenant().chain(&change.tx.rules),
    });
    let stored_hosts = app.hosts.clone();
    input.fill(&mut problems, &mut app);
    if change.actor.is_confined() && app.hosts != stored_hosts {
        // Allow an empty list, so that the manifest still loads after an operator has added hosts.
        if !app.hosts.is_empty() {
            return Err(Error::refused(
                "Only operators who see everything can set an app's hosts.",
            ));
        }
        app.hosts = stored_hosts;
    }
    let mut permissions = input.parse_permissions(&mut problems, stored, claims);
    problems.into_result()?;
    permissions.iter_mut().for_each(|permission| permission.chain = app.chain);
    warn_of_defaults_beyond_admin(change, &permissions);
    if input.permissions.is_some() {
        let mut listed = PermissionSet::default();
        permissions.iter().for_each(|permission| listed.insert(permission.id));
        let gone = stored.listed().filter(|it| it.app == app.id && !listed.contains(it.id));
        permissions.extend(gone.map(|it| Permission { retired: true, ..it.clone() }));
    }
    if input.permissions.is_some() || stored.app(&app.id).is_none() {
        shared_codes::merge(stored, &app.id, &mut permissions);
    }
    permissions.retain(|permission| stored.get(permission.id) != Some(permission));
    Ok((app, permissions))
}

fn report(change: &mut Change<'_>, stored: &Catalog, app: App, changed: Vec<Permission>) -> Loaded {
    let old = stored
        .app(&app.id)
        .map(|app| describe(stored, app, changed.iter().filter_map(|it| stored.get(it.id))));
    let new = describe(&change.tx.rules.catalog, &app, changed.iter());
    change.note_saved(target(change, &app), old, new);
    let mut loaded = Loaded { app: app.name, ..Loaded::default() };
    for permission in changed {
        let was = stored.get(permission.id);
        if was.is_some_and(|was| was.per_source && !permission.per_source) {
            change.warnings.push(format!(
                "{} is no longer per source, so its overrides on a source stop applying.",
                permission.code
            ));
        }
        match was.filter(|was| !was.retired) {
            None => loaded.added.push(permission.code),
            Some(_) if permission.retired => loaded.retired.push(permission.code),
            Some(was) if (Permission { position: was.position, ..permission.clone() }) == *was => {}
            Some(_) => loaded.changed.push(permission.code),
        }
    }
    loaded
}

fn warn_of_defaults_beyond_admin(change: &mut Change<'_>, permissions: &[Permission]) {
    let skips_admin = |it: &&Permission| {
        it.default_for.iter().any(|kind| kind.is_staff())
            && !it.default_for.contains(&AccountType::Admin)
    };
    let codes: Vec<&str> =
        permissions.iter().filter(skips_admin).map(|it| it.code.as_str()).collect();
    if !codes.is_empty() {
        change.warnings.push(format!(
            "Other staff have these by default and admin does not, so admins cannot create such accounts: {}.",
            text::some_of(&codes, codes.len())
        ));
    }
}

fn describe<'a>(
    catalog: &Catalog,
    app: &App,
    permissions: impl Iterator<Item = &'a Permission>,
) -> Values {
    let profile = if app.send_profile { "true" } else { "" };
    let mut all = values([
        ("app name", app.name.clone()),
        ("app hosts", app.hosts.join(", ")),
        ("app send_profile", profile.into()),
    ]);
    all.extend(
        permissions
            .map(|it| (it.code.clone(), PermissionInput::of(catalog, it).summary(it.retired))),
    );
    all
}
