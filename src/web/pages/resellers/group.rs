//! Choosing a reseller's group, and the review that shows what the group leaves its login.

use crate::access::Role;
use crate::actions::Change;
use crate::actions::policy::{groups, roles};
use crate::domain::AccountType;
use crate::web::pages::choices;
use crate::web::pages::prelude::*;
use crate::web::ui::review::{Prompt, TAKES_OFFER};

pub fn choices(viewer: &Viewer) -> Vec<Choice> {
    let login = choices::typical_holder(viewer, AccountType::Reseller);
    let starters = groups::starters(&viewer.actor).map(|it| Choice {
        group: "Made when chosen".into(),
        ..Choice::new(it.name, format!("{}: {}", it.name, it.description))
    });
    choices::roles_for(viewer, &login, |role| role.builtin.is_none())
        .into_iter()
        .chain(starters)
        .collect()
}

/// Runs `save`, which gives a reseller the group `name`, after a review.
pub fn save_with(
    viewer: &Viewer,
    name: &str,
    save: impl FnOnce(&mut Change<'_>) -> Result<Reply>,
) -> Result<Reply> {
    let (actor, rules) = (&viewer.actor, viewer.rules());
    let group = rules
        .roles
        .find(name)
        .filter(|it| it.builtin.is_none() && actor.position().sees(rules, it.tenant));
    let missing = group.map_or(0, |it| groups::missing_usual(actor, rules, it).count());
    let lacking = group.filter(|_| missing > 0);
    let adds_usual = viewer.posted.find(TAKES_OFFER).is_some();
    let may_edit = |it: &&Role| viewer.read(|reader| roles::check_may_edit(reader, it)).is_ok();
    let offer = lacking
        .filter(|_| !adds_usual)
        .filter(may_edit)
        .map(|it| format!("Add the usual reseller permissions to {}", it.name));
    viewer.change_after(Prompt { title: None, offer, insists: lacking.is_some() }, |change| {
        match lacking {
            Some(it) if adds_usual => drop(groups::add_usual(change, it.id)?),
            Some(it) => change.warn(warning(viewer, it, missing)),
            None => groups::make_if_starter(change, name)?,
        }
        save(change)
    })
}

fn warning(viewer: &Viewer, group: &Role, missing: usize) -> String {
    let catalog = &viewer.rules().catalog;
    let mut dashboards = ["dashboard.view", "dashboard.view_admin"]
        .into_iter()
        .filter_map(|code| catalog.of_panel(code));
    let has_dashboard = dashboards.any(|it| group.outcome(catalog, it).is_allowed());
    format!(
        "A group is also a limit. {} leaves out {missing} of the usual reseller permissions{}.",
        group.name,
        if has_dashboard { "" } else { ", so its login has no dashboard" }
    )
}
