//! Resolves conflicts between an app's codes and those that the panel added after its first
//! release.
//!
//! The panel takes over a code of the `isp` preset, with its grants, defaults and routes. Any other
//! app keeps its code, and the panel's permission gets a prefix.

use super::permission::PermissionInput;
use crate::access::needs::{Declared, PANEL_PREFIX, Trait};
use crate::access::{Catalog, ISP_APP, PANEL_APP, Permission};
use crate::actions::error::Problems;
use crate::domain::PermissionId;

pub(super) fn is_from_preset(app: &str, code: &str) -> bool {
    app == ISP_APP
        && Declared::find(code).is_some_and(|it| it.code == code && it.has(Trait::FromPreset))
}

/// Whether the app's declaration can be merged with the panel's without changing any decision.
pub(super) fn can_merge(app: &str, declared: &[PermissionInput], panels: &PermissionInput) -> bool {
    let shape = |input: &PermissionInput| {
        let it = input.parse(&mut Problems::default(), "", app, PermissionId(0), 0);
        let given = |code: &Option<String>| code.clone().filter(|code| !code.trim().is_empty());
        (
            it.effect,
            it.audience,
            it.per_source,
            it.paid_only,
            it.independent,
            given(&input.page),
            given(&input.widens),
        )
    };
    is_from_preset(app, &panels.code)
        && declared.iter().any(|it| it.code == panels.code && shape(it) == shape(panels))
        && declared.iter().all(|it| it.widens.as_ref() != Some(&panels.code))
}

fn taken_over<'a>(catalog: &'a Catalog, app: &'a str) -> impl Iterator<Item = &'a Permission> {
    catalog.listed().filter(move |it| it.app == PANEL_APP && is_from_preset(app, &it.code))
}

/// The taken-over permissions that an export must list under the preset, to preserve their routes
/// or custom defaults.
pub(super) fn to_export<'a>(
    catalog: &'a Catalog,
    app: &'a str,
) -> impl Iterator<Item = &'a Permission> {
    taken_over(catalog, app).filter(|it| {
        let standard = Declared::find(&it.code).map(Declared::default_holders);
        !it.routes.is_empty()
            || !(it.default_for.is_empty() || standard.as_ref() == Some(&it.default_for))
    })
}

/// For permissions that the panel has taken over, the preset sets only the defaults and routes.
pub(super) fn merge(catalog: &Catalog, app: &str, declared: &mut Vec<Permission>) {
    for own in taken_over(catalog, app) {
        let found = declared.iter().position(|it| it.id == own.id).map(|at| declared.remove(at));
        declared.push(match found {
            Some(Permission { default_for, routes, .. }) => {
                Permission { default_for, routes, ..own.clone() }
            }
            None => Permission { routes: Vec::new(), ..own.clone() },
        });
    }
}

/// A message for root about each panel code that an app already owns.
pub fn conflicts(catalog: &Catalog) -> Vec<String> {
    let tell = |own: &Permission| {
        let theirs = catalog.find(own.code.strip_prefix(PANEL_PREFIX)?)?;
        Some(format!(
            "The app {} owns the code {}, which gives nothing in the panel. The panel's own permission is {}.",
            theirs.app, theirs.code, own.code
        ))
    };
    catalog.listed().filter(|it| it.app == PANEL_APP).filter_map(tell).collect()
}
