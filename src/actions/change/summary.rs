//! Says what a change does to accounts, roles and resellers, as an operator would ask for it.

use super::Change;
use crate::access::{Account, Reseller, Role, Rules, State};
use crate::domain::{SourceId, Timestamp, text};
use crate::store::{AccountChange, Invalidation};

impl Change<'_> {
    /// One sentence for each step that bears on access, within the actor's scope.
    pub fn summary(&self) -> Vec<String> {
        let (old, new) =
            (self.actor.visible_rules(), self.rules().seen_from(self.actor.position()));
        let (mut steps, mut of_roles) = (Vec::new(), Vec::new());
        for invalidation in self.tx.invalidations() {
            match *invalidation {
                Invalidation::Reseller(id) if self.actor.scope().holds_reseller(&new, id) => {
                    steps.extend(
                        new.resellers
                            .get(id)
                            .into_iter()
                            .flat_map(|it| of_reseller(&new, old.resellers.get(id), it)),
                    );
                }
                Invalidation::Role(id) => {
                    of_roles.extend(
                        new.roles
                            .get(id)
                            .into_iter()
                            .flat_map(|it| of_role(&new, old.roles.get(id), it)),
                    );
                }
                _ => {}
            }
        }
        for change in self.tx.changed_accounts().values() {
            if let AccountChange { before: Some(before), after: Some(after) } = change
                && self.actor.scope().holds(&new, after.position())
            {
                steps.extend(of_profile(&new, before, after));
                steps.extend(of_grants(&new, before, after));
            }
        }
        [steps, of_roles].concat()
    }
}

fn switching(is_active: bool, name: &str) -> String {
    format!("{} {name}", if is_active { "Activate" } else { "Deactivate" })
}

fn of_reseller(rules: &Rules, before: Option<&Reseller>, after: &Reseller) -> Vec<String> {
    let (name, group) = (&after.name, rules.roles.name(after.group));
    let Some(before) = before else {
        let with = after.group.map(|_| format!(" with the group {group}"));
        return vec![format!("Add the reseller {name}{}", with.unwrap_or_default())];
    };
    let steps = [
        (before.group != after.group).then(|| match after.group {
            Some(_) => format!("Give {name} the group {group}"),
            None => format!("Take {name} out of the group {}", rules.roles.name(before.group)),
        }),
        (before.active != after.active).then(|| switching(after.active, name)),
        ((before.parent, before.admin) != (after.parent, after.admin))
            .then(|| format!("Move {name}")),
    ];
    steps.into_iter().flatten().collect()
}

fn of_role(rules: &Rules, before: Option<&Role>, after: &Role) -> Vec<String> {
    if before.is_none() {
        return vec![format!("Add the role {}", after.name)];
    }
    let changed = after.differences_from(before);
    let step = |state: State| {
        let ids = changed.iter().filter(|&id| after.state(id) == state);
        let what = match Vec::from_iter(ids.filter_map(|id| rules.catalog.get(id)))[..] {
            [] => return None,
            [one] => format!("“{}”", one.title),
            ref several => text::count(several.len(), "permission"),
        };
        Some(format!("{} {what} in the role {}", state.title(), after.name))
    };
    State::ALL.into_iter().filter_map(step).collect()
}

fn of_profile(rules: &Rules, before: &Account, after: &Account) -> impl Iterator<Item = String> {
    let name = &after.name;
    let steps = [
        (before.kind != after.kind)
            .then(|| format!("Change {name} from {} to {}", before.kind, after.kind)),
        (before.active != after.active).then(|| switching(after.active, name)),
        ((before.reseller, before.admin) != (after.reseller, after.admin)).then(|| {
            match after.reseller {
                Some(id) => format!("Move {name} to {}", rules.resellers.name(id)),
                None => format!("Move {name}"),
            }
        }),
    ];
    steps.into_iter().flatten()
}

fn of_grants(rules: &Rules, before: &Account, after: &Account) -> Vec<String> {
    let (name, mut steps) = (&after.name, Vec::new());
    let terms = |source: Option<SourceId>, end: Option<Timestamp>| {
        let until = end.map(|end| format!(" until {}", end.as_expiry(rules.settings.zone)));
        rules.on_source(source) + &until.unwrap_or_default()
    };
    for it in after.assignments.iter().filter(|it| !before.assignments.contains(it)) {
        steps.push(format!(
            "Give {name} the role {}{}",
            rules.roles.name(it.role),
            terms(it.source, it.expires)
        ));
    }
    for it in &before.assignments {
        if !after.assignments.iter().any(|kept| (kept.role, kept.source) == (it.role, it.source)) {
            steps.push(format!(
                "Take the role {}{} from {name}",
                rules.roles.name(it.role),
                rules.on_source(it.source)
            ));
        }
    }
    let title = |id| rules.catalog.get(id).map_or("", |it| &it.title);
    for it in after.overrides.iter().filter(|it| !before.overrides.contains(it)) {
        let verb = if it.allow { "Allow" } else { "Deny" };
        steps.push(format!(
            "{verb} {name} “{}”{}",
            title(it.permission),
            terms(it.source, it.expires)
        ));
    }
    for it in
        before.overrides.iter().filter(|it| after.override_of(it.permission, it.source).is_none())
    {
        steps.push(format!(
            "Remove the override of “{}”{} from {name}",
            title(it.permission),
            rules.on_source(it.source)
        ));
    }
    for (these, others, words) in [
        (&after.blocks, &before.blocks, format!("Block {name} from")),
        (&before.blocks, &after.blocks, format!("Lift the block of {name} from")),
        (&after.read_only, &before.read_only, format!("Limit {name} to reading on")),
        (&before.read_only, &after.read_only, format!("Lift the read-only limit of {name} on")),
    ] {
        let sources = these.iter().filter(|it| !others.contains(it));
        steps.extend(sources.map(|&it| format!("{words} {}", rules.sources.name(it))));
    }
    steps
}
