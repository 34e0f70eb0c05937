//! The starting state of a sequence: one company, with random grants and random rights for the
//! actor.

use super::dice::Dice;
use super::install::Install;
use super::moves::Moves;
use super::snapshot::Snapshot;
use crate::actions::accounts::{AccountInput, OverrideInput};
use crate::actions::policy::catalog;
use crate::actions::policy::catalog::AppInput;
use crate::actions::{Error, accounts};

const MANAGING: [&str; 5] = ["users.", "permissions.", "resellers.", "subscribers.", "sources."];

pub fn found(dice: &Dice, actor: &str) -> Install {
    let install = Install::with(include_str!("company.toml"));
    scatter_grants(&install, dice);
    empower(&install, dice, actor);
    retire(&install, "noc", "noc.old");
    install
}

pub fn retire(install: &Install, app: &str, code: &str) {
    let retired = install.as_root(|change| {
        let stored = change.rules().catalog.clone();
        let mut manifest = AppInput::of(&stored, stored.app(app).unwrap(), None);
        manifest.permissions.as_mut().unwrap().retain(|it| it.code != code);
        catalog::load(change, std::slice::from_ref(&manifest))
    });
    retired.unwrap();
}

fn scatter_grants(install: &Install, dice: &Dice) {
    let start = Snapshot::of(&install.panel);
    let moves = Moves { dice, now: &start, actor: start.named("owner") };
    for record in start.accounts.values().flat_map(|record| [record; 2]) {
        let input = AccountInput {
            roles: dice.maybe(60, || moves.roles_for(record)),
            overrides: dice.maybe(60, || dice.up_to(3, || moves.an_override())),
            blocked_sources: dice.maybe(20, || vec![moves.source_name()]),
            read_only_sources: dice.maybe(20, || vec![moves.source_name()]),
            ..AccountInput::default()
        };
        // Some random inputs are invalid for the account.
        match install.as_root(|change| accounts::update(change, record.profile.id, &input)) {
            Ok(_) | Err(Error::Invalid(_)) => {}
            Err(error) => panic!("{error}"),
        }
    }
}

/// Gives the actor most management permissions and some others, of which a few expire.
fn empower(install: &Install, dice: &Dice, name: &str) {
    let actor = install.actor(name);
    let empowered = install.as_root(|change| {
        for permission in actor.rules.catalog.listed().filter(|it| !it.is_above(&actor.account)) {
            let manages = MANAGING.iter().any(|prefix| permission.code.starts_with(prefix));
            if dice.chance(if manages { 96 } else { 30 }) {
                let input = OverrideInput {
                    permission: permission.code.clone(),
                    state: "allow".into(),
                    expires: if !manages && dice.chance(20) { "2090-01-01" } else { "" }.into(),
                    ..OverrideInput::default()
                };
                accounts::set_override(change, actor.account.id, &input)?;
            }
        }
        Ok(())
    });
    empowered.unwrap();
}
