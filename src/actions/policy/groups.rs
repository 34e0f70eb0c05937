//! Roles as resellers' groups: the usual ones, and the logins that hold one.

use super::roles::{self, RoleInput};
use crate::access::{Actor, Permission, Role, Rules, State};
use crate::actions::change::Change;
use crate::actions::error::Result;
use crate::actions::reader::Reader;
use crate::domain::{AccountType, ResellerId, RoleId};
use crate::store;
use crate::store::accounts::{Record, holders};

/// A group that the reseller's form makes when it is first chosen. The `isp` preset has the same names.
pub struct Starter {
    pub name: &'static str,
    pub description: &'static str,
    title: &'static str,
    has_the_usual: bool,
    codes: &'static [&'static str],
}

const STARTERS: [Starter; 2] = [
    Starter {
        name: "PARTNER",
        title: "Partner",
        description: "Reads everyone's customers, and changes only its own.",
        has_the_usual: true,
        codes: &["subscribers.view_all", "transactions.view_all", "sessions.view_all"],
    },
    Starter {
        name: "JR-SALES",
        title: "Junior sales",
        description: "Only adds and renews subscribers.",
        has_the_usual: false,
        codes: &[
            "dashboard.view",
            "subscribers.view",
            "subscribers.create",
            "subscribers.renew",
            "transactions.view",
        ],
    },
];

impl Starter {
    fn own<'a>(&self, rules: &'a Rules) -> impl Iterator<Item = &'a Permission> {
        self.codes.iter().filter_map(|code| rules.catalog.of_panel(code))
    }
}

/// Those that do not exist yet, and that the actor could make.
pub fn starters(actor: &Actor) -> impl Iterator<Item = &'static Starter> {
    let grantor = actor.grantor();
    STARTERS.iter().filter(move |it| {
        actor.can::<crate::access::needs::permissions::Create>()
            && actor.rules.roles.find(it.name).is_none()
            && it.own(&actor.rules).all(|permission| grantor.holds(permission, None))
    })
}

/// Makes the role if `name` is a starter that does not exist yet.
pub fn make_if_starter(change: &mut Change<'_>, name: &str) -> Result<()> {
    let Some(starter) = starters(&change.actor).find(|it| it.name == name) else { return Ok(()) };
    let rules = change.actor.visible_rules();
    let usual = usual(&change.actor, &rules).filter(|_| starter.has_the_usual);
    let input = RoleInput {
        name: Some(starter.name.into()),
        title: Some(starter.title.into()),
        description: Some(starter.description.into()),
        states: starter.own(&rules).chain(usual).map(|it| (it.id, State::Allow)).collect(),
        ..RoleInput::default()
    };
    roles::create(change, &input, None).map(drop)
}

/// What the built-in role gives a reseller with no group, as far as the actor can give it.
fn usual<'a>(actor: &'a Actor, rules: &'a Rules) -> impl Iterator<Item = &'a Permission> {
    let (builtin, grantor) = (rules.builtin(AccountType::Reseller), actor.grantor());
    let is_shared = |it: &Permission| it.chain.is_none() || actor.is_confined();
    rules.catalog.listed().filter(move |it| {
        is_shared(it)
            && builtin.is_some_and(|role| role.outcome(&rules.catalog, it).is_allowed())
            && grantor.holds_somewhere(it)
    })
}

/// The usual permissions about which the group says nothing, and which it therefore takes away.
pub fn missing_usual<'a>(
    actor: &'a Actor,
    rules: &'a Rules,
    group: &'a Role,
) -> impl Iterator<Item = &'a Permission> {
    usual(actor, rules).filter(|it| group.state(it.id) == State::Inherit)
}

pub fn add_usual(change: &mut Change<'_>, group: RoleId) -> Result<Role> {
    let (actor, rules) = (&change.actor, change.actor.visible_rules());
    let missing = missing_usual(actor, &rules, roles::find_seen(actor, group)?);
    let states = missing.map(|it| (it.id, State::Allow)).collect();
    roles::set_states(change, group, states)
}

/// The logins in scope that hold one of these roles only as their reseller's group, each with that role.
pub fn logins(reader: &mut Reader<'_>, among: &[RoleId]) -> Result<Vec<(RoleId, Record)>> {
    let (rules, scope) = (&reader.actor.rules, reader.actor.scope());
    let grouped =
        rules.resellers.iter().filter(|it| it.group.is_some_and(|id| among.contains(&id)));
    let resellers: Vec<ResellerId> =
        grouped.map(|it| it.id).filter(|&id| scope.holds_reseller(rules, id)).collect();
    let staff = holders::staff_of(reader.db, &resellers)?;
    let with_group = |it: Record| {
        let group = rules.resellers.get(it.profile.reseller_id?)?.group?;
        let is_assigned = it.assignments.iter().any(|held| held.role == group);
        (it.profile.kind == AccountType::Reseller && !is_assigned).then_some((group, it))
    };
    Ok(store::accounts::find_all(reader.db, scope, &staff)?
        .into_iter()
        .filter_map(with_group)
        .collect())
}
