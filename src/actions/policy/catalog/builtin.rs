//! Syncs the stored catalog with the permissions that this version of the panel declares.
//!
//! An upgrade must not change anyone's access, so it adds no defaults. Root accepts them later.

use super::manifest::{AppInput, Claims};
use super::permission::PermissionInput;
use super::{apps, shared_codes};
use crate::access::needs::{Declared, PANEL, PANEL_PREFIX, Trait};
use crate::access::{Catalog, ISP_APP, PANEL_APP, Permission, Rules};
use crate::actions::change::{Change, Permit};
use crate::actions::error::{Problems, Result};
use crate::domain::AccountType;

/// The panel's permissions as they are on a new installation.
fn declared() -> impl Iterator<Item = PermissionInput> {
    PANEL.iter().flat_map(|&(category, branch)| {
        branch.iter().map(move |it| {
            declare(category, it, Some(branch[0].code).filter(|&page| page != it.code))
        })
    })
}

fn declare(category: &str, it: &Declared, page: Option<&str>) -> PermissionInput {
    let audience = match (it.has(Trait::Everyone), it.has(Trait::Operators)) {
        (true, _) => "everyone",
        (_, true) => "operators",
        _ => "staff",
    };
    PermissionInput {
        code: it.code.into(),
        title: Some(it.title.into()),
        description: Some(it.description.into()),
        category: Some(category.into()),
        page: page.map(String::from),
        independent: Some(it.has(Trait::Independent)),
        effect: Some(if it.has(Trait::Write) { "write" } else { "read" }.into()),
        audience: Some(audience.into()),
        per_source: Some(it.has(Trait::PerSource)),
        paid_only: Some(it.has(Trait::PaidOnly)),
        group: None,
        widens: page.filter(|_| it.has(Trait::Widens)).map(String::from),
        default_for: it.default_holders().iter().map(AccountType::to_string).collect(),
        routes: Vec::new(),
    }
}

/// The panel's manifest, keeping the codes, defaults and routes of an existing installation.
fn manifest(stored: &Catalog) -> AppInput {
    let code_for = |code: &str| match (stored.of_panel(code), stored.find_even_retired(code)) {
        (Some(own), _) => own.code.clone(),
        (None, Some(other)) if other.app != PANEL_APP => format!("{PANEL_PREFIX}{code}"),
        (None, _) => code.into(),
    };
    let as_stored = |input: PermissionInput| {
        let kept = stored.of_panel(&input.code).map(|it| PermissionInput::of(stored, it));
        let PermissionInput { default_for, routes, .. } = kept.unwrap_or_default();
        let (code, page) = (code_for(&input.code), input.page.as_deref().map(code_for));
        PermissionInput { code, page, default_for, routes, ..input }
    };
    let permissions = match stored.app(PANEL_APP) {
        Some(_) => declared().map(as_stored).collect(),
        None => declared().collect(),
    };
    AppInput {
        id: PANEL_APP.into(),
        name: Some("Panel".into()),
        hosts: None,
        send_profile: None,
        admin: None,
        permissions: Some(permissions),
    }
}

pub fn panel_is_current(rules: &Rules) -> bool {
    let (stored, problems) = (&rules.catalog, &mut Problems::default());
    let declared = manifest(stored).parse_permissions(problems, stored, &mut Claims::new(stored));
    stored.listed().filter(|permission| permission.app == PANEL_APP).eq(&declared)
}

pub fn install_panel(change: &mut Change<'_>, permit: Permit) -> Result<()> {
    let stored = change.tx.rules.catalog.clone();
    if let Some(isp) = stored.app(ISP_APP).filter(|app| app.chain.is_none()) {
        let theirs = AppInput::of(&stored, isp, None).permissions.unwrap_or_default();
        let wanted = declared().filter(|it| stored.of_panel(&it.code).is_none());
        let mergeable = wanted.filter(|it| shared_codes::can_merge(ISP_APP, &theirs, it));
        let taken = mergeable.filter_map(|it| stored.find(&it.code));
        let taken = taken.map(|it| Permission { app: PANEL_APP.into(), ..it.clone() }).collect();
        apps::save_in_panel(change, permit, taken)?;
    }
    apps::save(change, permit, &[manifest(&change.rules().catalog)]).map(drop)
}

/// A permission that an upgrade added, with the built-in roles that would get it by default.
pub struct NewDefault<'a> {
    pub permission: &'a Permission,
    pub holders: Vec<AccountType>,
}

pub fn new_defaults(catalog: &Catalog) -> Vec<NewDefault<'_>> {
    let pending = |declared: &Declared| {
        let (permission, mut holders) =
            (catalog.of_panel(declared.code)?, declared.default_holders());
        holders.retain(|kind| !permission.default_for.contains(kind));
        (!holders.is_empty()).then_some(NewDefault { permission, holders })
    };
    PANEL.iter().flat_map(|&(_, branch)| branch).filter_map(pending).collect()
}

pub fn accept_new_defaults(change: &mut Change<'_>) -> Result<()> {
    let permit = change.actor.require_root("accept the defaults of new permissions")?;
    let catalog = change.tx.rules.catalog.clone();
    let accepted = new_defaults(&catalog).into_iter().map(|NewDefault { permission, holders }| {
        let mut default_for = [permission.default_for.clone(), holders].concat();
        default_for.sort_unstable();
        Permission { default_for, ..permission.clone() }
    });
    change.warnings.extend(shared_codes::conflicts(&catalog));
    apps::save_in_panel(change, permit, accepted.collect())
}
