//! Apps and their permissions.

mod builtin;
mod manifest;
mod permission;

pub(super) use builtin::{install_panel, panel_is_current};
pub use manifest::AppInput;
use manifest::Claims;
pub use permission::PermissionInput;

use super::{
    Actor, Change, Error, OnField, Problems, Result, accounts,
    audit::{Target, Values, values},
    roles,
};
use crate::{
    access::{App, Catalog, PANEL_APP, Permission, PermissionSet, Scope, State, needs},
    domain::{AccountType, PermissionId, text},
    store::{self, holders},
};

/// What loading a manifest does to an app's codes.
#[derive(Default)]
pub struct Loaded {
    pub app: String,
    pub added: Vec<String>,
    pub changed: Vec<String>,
    pub retired: Vec<String>,
}

/// Problems are placed as in a file: `apps[0].permissions[3].code`.
pub fn load(change: &mut Change<'_>, inputs: &[AppInput]) -> Result<Vec<Loaded>> {
    for (index, input) in inputs.iter().enumerate() {
        check_may_load(change, input).map_err(|error| error.within(&format!("apps[{index}]")))?;
    }
    save(change, inputs)
}

fn check_may_load(change: &Change<'_>, input: &AppInput) -> Result<()> {
    change.require::<needs::catalog::Edit>()?;
    if manifest::app_id(&input.id).on_field("id")? == PANEL_APP {
        return Err(Error::invalid("id", "The app panel is built in."));
    }
    if change.actor.is_root() {
        return Ok(());
    }
    match change.tx.rules.catalog.app(&input.id) {
        Some(app) => check_registrant(&change.actor, app)?,
        None => check_free_prefix(&change.tx.rules.catalog, &input.id)?,
    }
    check_own_codes(input)
}

/// Removes the app's permissions for good, with every state and override of them.
pub fn remove(change: &mut Change<'_>, id: &str) -> Result<App> {
    change.require::<needs::catalog::Edit>()?;
    let rules = change.rules();
    let app = rules.catalog.app(id).ok_or(Error::NotFound)?;
    if app.id == PANEL_APP {
        return Err(Error::conflict("", "The app panel is built in."));
    }
    check_registrant(&change.actor, app)?;
    let own: Vec<&Permission> = rules.catalog.even_retired().filter(|it| it.app == id).collect();
    let ids: Vec<PermissionId> = own.iter().map(|permission| permission.id).collect();
    for before in rules.roles.sorted() {
        let mut after = before.clone();
        ids.iter().for_each(|&id| after.set(id, State::Inherit));
        roles::write(change, Some(before), after)?;
    }
    let overridden = holders::distinct(holders::of_overrides(&mut change.tx, &ids)?);
    for before in store::accounts::find_all(&mut change.tx, Scope::Everything, &overridden)? {
        let mut after = before.clone();
        after.overrides.retain(|it| !ids.contains(&it.permission));
        accounts::write(change, Some(&before), after)?;
    }
    change.note_deleted(Target::global("app", id), describe(&rules.catalog, app, own.into_iter()));
    store::catalog::delete(&mut change.tx, id)?;
    Ok(app.clone())
}

pub fn check_registrant(actor: &Actor, app: &App) -> Result<()> {
    if actor.is_root() || app.registered_by == Some(actor.account.id) {
        return Ok(());
    }
    Err(Error::refused(format!(
        "Only root and whoever first registered the app {} can change it.",
        app.id
    )))
}

fn check_free_prefix(catalog: &Catalog, id: &str) -> Result<()> {
    let prefix = format!("{id}.");
    if catalog.even_retired().any(|it| it.app == PANEL_APP && it.code.starts_with(&prefix)) {
        return Err(Error::refused(format!("The id {id} is a prefix of the panel's own codes.")));
    }
    Ok(())
}

fn check_own_codes(input: &AppInput) -> Result<()> {
    let upper = input.id.to_uppercase();
    let prefixes = [
        format!("{}.", input.id),
        format!("PLUGIN_{upper}_"),
        format!("PLUGIN_{}_", upper.replace('-', "_")),
    ];
    let mut codes = input.permissions.iter().flatten().map(|permission| &permission.code);
    match codes.find(|code| !prefixes.iter().any(|prefix| code.starts_with(prefix))) {
        Some(code) => Err(Error::refused(format!(
            "The code {} must start with {} or {}. Only root registers others.",
            text::quoted(code),
            prefixes[0],
            prefixes[2]
        ))),
        None => Ok(()),
    }
}

/// All at once, because the catalog is indexed anew each time that it is written.
fn save(change: &mut Change<'_>, inputs: &[AppInput]) -> Result<Vec<Loaded>> {
    let stored = change.tx.rules.catalog.clone();
    let (mut claims, mut drafts) = (Claims::new(&stored), Vec::<(App, Vec<Permission>)>::new());
    for (index, input) in inputs.iter().enumerate() {
        let drafted = match drafts.iter().any(|(app, _)| app.id == input.id) {
            true => Err(Error::invalid("id", format!("The app {} is listed twice.", input.id))),
            false => draft(change, &stored, &mut claims, input),
        };
        drafts.push(drafted.map_err(|error| error.within(&format!("apps[{index}]")))?);
    }
    store::catalog::save(&mut change.tx, &drafts)?;
    Ok(drafts.into_iter().map(|(app, changed)| report(change, &stored, app, changed)).collect())
}

/// The app, and those of its permissions that differ from what is stored.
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
        registered_by: change.actor.stored_id(),
    });
    input.fill(&mut problems, &mut app);
    let mut permissions = input.parse_permissions(&mut problems, stored, claims);
    problems.into_result()?;
    warn_of_defaults_beyond_admin(change, &permissions);
    if input.permissions.is_some() {
        let mut listed = PermissionSet::default();
        permissions.iter().for_each(|permission| listed.insert(permission.id));
        let gone = stored.listed().filter(|it| it.app == app.id && !listed.contains(it.id));
        permissions.extend(gone.map(|it| Permission { retired: true, ..it.clone() }));
    }
    permissions.retain(|permission| stored.get(permission.id) != Some(permission));
    Ok((app, permissions))
}

fn report(change: &mut Change<'_>, stored: &Catalog, app: App, changed: Vec<Permission>) -> Loaded {
    let old = stored
        .app(&app.id)
        .map(|app| describe(stored, app, changed.iter().filter_map(|it| stored.get(it.id))));
    let new = describe(&change.tx.rules.catalog, &app, changed.iter());
    change.note_saved(Target::global("app", &app.id), old, new);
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
    let mut all = values([("app name", app.name.clone()), ("app hosts", app.hosts.join(", "))]);
    all.extend(
        permissions
            .map(|it| (it.code.clone(), PermissionInput::of(catalog, it).summary(it.retired))),
    );
    all
}
