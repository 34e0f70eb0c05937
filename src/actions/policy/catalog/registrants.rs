//! Who may load or change an app, and within which limits.

use super::manifest;
use super::manifest::AppInput;
use crate::access::{Actor, App, Catalog, PANEL_APP};
use crate::actions::error::{Error, OnField, Result};
use crate::domain::text;

/// Limits on what one chain may register, including retired codes. They exist because rebuilding
/// the catalog blocks every other change.
const MOST_APPS_OF_A_CHAIN: usize = 50;
const MOST_PERMISSIONS_OF_A_CHAIN: usize = 5000;

/// `catalog` must include every chain's apps, because ids and codes are unique across chains.
pub(super) fn check_may_load(actor: &Actor, catalog: &Catalog, input: &AppInput) -> Result<()> {
    if manifest::app_id(&input.id).on_field("id")? == PANEL_APP {
        return Err(Error::invalid("id", "The app panel is built in."));
    }
    if actor.is_root() {
        return Ok(());
    }
    match catalog.app(&input.id) {
        Some(app)
            if may_set_hosts(actor, app) && input.name.is_none() && input.permissions.is_none() => {
        }
        Some(app) => check_registrant(actor, app)?,
        None => check_free_prefix(catalog, &input.id)?,
    }
    check_own_codes(input)
}

pub fn check_registrant(actor: &Actor, app: &App) -> Result<()> {
    let is_registrant = app.registered_by == Some(actor.account.id)
        && actor.rules.exists_for(app.chain, actor.position());
    if actor.is_root() || is_registrant {
        return Ok(());
    }
    Err(Error::refused(format!(
        "Only root and whoever first registered the app {} can change it.",
        app.id
    )))
}

/// A sign-in can redirect to any app's hosts, so a tenant may not choose them.
pub fn may_set_hosts(actor: &Actor, app: &App) -> bool {
    !actor.is_confined() && (app.chain.is_some() || check_registrant(actor, app).is_ok())
}

/// Checks that these manifests keep a confined actor's chain within its limits.
pub(super) fn check_room(actor: &Actor, catalog: &Catalog, inputs: &[AppInput]) -> Result<()> {
    if !actor.is_confined() {
        return Ok(());
    }
    let chain = actor.position().tenant().chain(&actor.rules);
    let is_own = |app: &App| app.chain == chain || app.registered_by == Some(actor.account.id);
    let own: Vec<&str> =
        catalog.apps().iter().filter(|app| is_own(app)).map(|app| &*app.id).collect();
    let stored = catalog.even_retired().filter(|it| own.contains(&it.app.as_str())).count();
    let new_apps = inputs.iter().filter(|input| !own.contains(&input.id.as_str())).count();
    let listed = inputs.iter().flat_map(|input| input.permissions.iter().flatten());
    let new_codes = listed.filter(|it| catalog.find_even_retired(&it.code).is_none()).count();
    if (new_apps > 0 && own.len() + new_apps > MOST_APPS_OF_A_CHAIN)
        || (new_codes > 0 && stored + new_codes > MOST_PERMISSIONS_OF_A_CHAIN)
    {
        return Err(Error::invalid(
            "",
            format!(
                "A chain may have {MOST_APPS_OF_A_CHAIN} apps and {MOST_PERMISSIONS_OF_A_CHAIN} \
             permissions, retired ones included."
            ),
        ));
    }
    Ok(())
}

fn prefixes(id: &str) -> [String; 3] {
    let upper = id.to_uppercase();
    [format!("{id}."), format!("PLUGIN_{upper}_"), format!("PLUGIN_{}_", upper.replace('-', "_"))]
}

/// Compares case-insensitively, so that `Maps.view` cannot be mistaken for `maps.view`.
fn check_free_prefix(catalog: &Catalog, id: &str) -> Result<()> {
    let wanted = prefixes(id);
    let has_prefix = |code: &str| {
        let starts_with = |prefix: &String| {
            code.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix))
        };
        wanted.iter().any(starts_with)
    };
    let is_twin = |app: &App| prefixes(&app.id)[2] == wanted[2];
    match catalog.even_retired().find(|it| has_prefix(&it.code)) {
        Some(it) if it.app == PANEL_APP => {
            Err(Error::refused(format!("The id {id} is a prefix of the panel's own codes.")))
        }
        found if found.is_some() || catalog.apps().iter().any(is_twin) => {
            Err(Error::refused(format!("The id {id} is taken as a prefix of another app's codes.")))
        }
        _ => Ok(()),
    }
}

fn check_own_codes(input: &AppInput) -> Result<()> {
    let prefixes = prefixes(&input.id);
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
