//! Keeps the stored catalog in step with the permissions that this version of the panel has.

use super::manifest::{AppInput, Claims};
use super::permission::PermissionInput;
use crate::access::needs::{Declared, PANEL, Trait};
use crate::access::{PANEL_APP, Rules};
use crate::actions::change::{Change, Permit};
use crate::actions::error::{Problems, Result};
use crate::domain::AccountType;

fn manifest() -> AppInput {
    let branches = PANEL.iter().flat_map(|&(category, branch)| {
        branch.iter().map(move |it| {
            declare(category, it, Some(branch[0].code).filter(|&page| page != it.code))
        })
    });
    AppInput {
        id: PANEL_APP.into(),
        name: Some("Panel".into()),
        hosts: None,
        admin: None,
        permissions: Some(branches.collect()),
    }
}

fn declare(category: &str, it: &Declared, page: Option<&str>) -> PermissionInput {
    let has = |wanted: Trait| it.traits.contains(&wanted);
    let initials = [
        ('A', AccountType::Admin),
        ('R', AccountType::Reseller),
        ('S', AccountType::Support),
        ('C', AccountType::Collector),
        ('O', AccountType::Readonly),
        ('U', AccountType::Subscriber),
    ];
    let holders = initials.into_iter().filter(|&(initial, _)| it.default_for.contains(initial));
    let audience = match (has(Trait::Everyone), has(Trait::Operators)) {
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
        independent: Some(has(Trait::Independent)),
        effect: Some(if has(Trait::Write) { "write" } else { "read" }.into()),
        audience: Some(audience.into()),
        per_source: Some(has(Trait::PerSource)),
        widens: page.filter(|_| has(Trait::Widens)).map(String::from),
        default_for: holders.map(|(_, kind)| kind.to_string()).collect(),
        routes: Vec::new(),
    }
}

pub fn panel_is_current(rules: &Rules) -> bool {
    let declared = manifest().parse_permissions(
        &mut Problems::default(),
        &rules.catalog,
        &mut Claims::new(&rules.catalog),
    );
    rules.catalog.listed().filter(|permission| permission.app == PANEL_APP).eq(&declared)
}

pub fn install_panel(change: &mut Change<'_>, permit: Permit) -> Result<()> {
    crate::actions::policy::catalog::apps::save(change, permit, &[manifest()]).map(drop)
}
