//! Picks random actions, biased towards those that could slip past the permission checks.

use super::dice::Dice;
use super::oracle;
use super::snapshot::{Snapshot, scope_of};
use crate::access::{Permission, Role, State};
use crate::actions::accounts::passwords::NewPassword;
use crate::actions::accounts::{AccountInput, OverrideInput, RoleInput, SourceAccess};
use crate::actions::billing::resellers;
use crate::actions::billing::resellers::ResellerInput;
use crate::actions::policy::sources::SourceInput;
use crate::actions::policy::{roles, sources};
use crate::actions::{Change, Result, accounts};
use crate::domain::{AccountType, PermissionId, SourceId};
use crate::store;
use crate::store::accounts::Record;

pub const KINDS: [(&str, usize); 21] = [
    ("create account", 4),
    ("delete account", 1),
    ("set type", 3),
    ("set place", 4),
    ("set active", 1),
    ("set roles", 6),
    ("set overrides", 5),
    ("set blocks", 5),
    ("set password", 2),
    ("set email", 2),
    ("set source access", 5),
    ("create role", 2),
    ("copy role", 1),
    ("edit role", 5),
    ("reset role", 1),
    ("delete role", 1),
    ("create reseller", 1),
    ("update reseller", 3),
    ("delete reseller", 1),
    ("create or rename source", 2),
    ("delete source", 1),
];

pub struct Moves<'a> {
    pub dice: &'a Dice,
    pub now: &'a Snapshot,
    pub actor: &'a Record,
}

impl Moves<'_> {
    pub fn kind(&self) -> &'static str {
        let weighted = KINDS.iter().flat_map(|&(kind, weight)| vec![kind; weight]);
        self.dice.pick(&weighted.collect::<Vec<_>>())
    }

    pub fn make(&self, kind: &str, change: &mut Change<'_>) -> Result<()> {
        let (dice, target, role) = (self.dice, self.account(), self.role().id);
        let id = target.profile.id;
        match kind {
            "create account" => accounts::create(change, &self.new_account(target)).map(drop),
            "delete account" => accounts::delete(change, id).map(drop),
            "set source access" => {
                let source = dice.maybe(80, || self.source());
                accounts::set_source_access(change, id, source, &self.source_access()).map(drop)
            }
            "create role" => roles::create(change, &self.role_input(100), None).map(drop),
            "copy role" => roles::create(change, &self.role_input(100), Some(role)).map(drop),
            "edit role" => roles::update(change, role, &self.role_input(10)).map(drop),
            "reset role" => roles::reset(change, role).map(drop),
            "delete role" => roles::delete(change, role).map(drop),
            "create reseller" => {
                let login = AccountInput { admin: None, ..self.new_account(target) };
                resellers::create(change, &self.reseller_input(100), Some(&login)).map(drop)
            }
            "update reseller" => {
                resellers::update(change, self.reseller().id, &self.reseller_input(10)).map(drop)
            }
            "delete reseller" => resellers::delete(change, self.reseller().id).map(drop),
            "create or rename source" => {
                let name = Some(dice.pick(&["north", "south", "east", "west", "up"]).into());
                let input = SourceInput { name, ..SourceInput::default() };
                match dice.chance(50) {
                    true => sources::create(change, &input).map(drop),
                    false => sources::update(change, self.source(), &input).map(drop),
                }
            }
            "delete source" => sources::delete(change, self.source()).map(drop),
            _ => {
                let mut input = AccountInput::default();
                self.fill(kind, target, &mut input);
                if dice.chance(20) {
                    self.fill(self.kind(), target, &mut input);
                }
                accounts::update(change, id, &input).map(drop)
            }
        }
    }

    fn fill(&self, kind: &str, target: &Record, input: &mut AccountInput) {
        let dice = self.dice;
        match kind {
            "set type" => input.kind = Some(self.account_type()),
            "set place" if dice.chance(80) => {
                input.reseller =
                    dice.maybe(80, || self.reseller().name.clone()).or(Some("".into()));
            }
            "set place" => input.admin = Some(self.admin_name()),
            "set active" => input.active = Some(!target.profile.active),
            "set roles" => input.roles = Some(self.roles_for(target)),
            "set overrides" => input.overrides = Some(dice.up_to(2, || self.an_override())),
            "set blocks" if dice.chance(50) => {
                input.read_only_sources = Some(dice.up_to(1, || self.source_name()))
            }
            "set blocks" => input.blocked_sources = Some(dice.up_to(1, || self.source_name())),
            "set password" => input.password = Some(NewPassword(Ok("a hash".into()))),
            "set email" => input.email = Some(format!("{}@example.com", self.new_name())),
            _ => {}
        }
    }

    fn new_account(&self, like: &Record) -> AccountInput {
        let mut input = AccountInput {
            username: Some(self.new_name()),
            kind: Some(self.account_type()),
            reseller: self.dice.maybe(70, || self.reseller().name.clone()),
            ..AccountInput::default()
        };
        for kind in ["set place", "set roles", "set overrides", "set active", "set password"] {
            self.dice.maybe(15, || self.fill(kind, like, &mut input));
        }
        input
    }

    fn source_access(&self) -> SourceAccess {
        let dice = self.dice;
        SourceAccess {
            roles: dice.maybe(40, || dice.up_to(1, || self.assignment())),
            blocked: dice.maybe(40, || dice.chance(40)),
            read_only: dice.maybe(40, || dice.chance(40)),
            states: dice.up_to(2, || self.state(|it| it.per_source && it.app == "noc")),
            expires: self.expiry(),
            ..SourceAccess::default()
        }
    }

    fn role_input(&self, percent_named: usize) -> roles::RoleInput {
        let codes = || self.dice.up_to(2, || self.permission().code.clone());
        roles::RoleInput {
            name: self.dice.maybe(percent_named, || self.new_name()),
            owner: self.dice.maybe(3, || "root".into()),
            allow: self.dice.maybe(20, codes),
            deny: self.dice.maybe(20, codes),
            states: self.dice.up_to(2, || self.state(|it| it.app == "noc")),
            ..roles::RoleInput::default()
        }
    }

    fn reseller_input(&self, percent_named: usize) -> ResellerInput {
        let or_none = |name: &str| if self.dice.chance(35) { String::new() } else { name.into() };
        ResellerInput {
            name: self.dice.maybe(percent_named, || self.new_name()),
            parent: self.dice.maybe(15, || or_none(&self.reseller().name)),
            admin: self.dice.maybe(10, || self.admin_name()),
            group: self.dice.maybe(70, || or_none(&self.role().name)),
            active: self.dice.maybe(20, || self.dice.chance(50)),
            ..ResellerInput::default()
        }
    }

    /// The target's current roles, with some dropped or given a new expiry, and perhaps one added.
    pub fn roles_for(&self, target: &Record) -> Vec<RoleInput> {
        let (dice, rules) = (self.dice, &self.now.rules);
        let kept = target.assignments.iter().filter(|_| dice.chance(80)).map(|it| RoleInput {
            role: rules.roles.name(it.role).into(),
            source: rules.sources.name(it.source).into(),
            expires: match dice.chance(20) {
                true => self.expiry(),
                false => it.expires.map(|end| end.rfc3339()).unwrap_or_default(),
            },
        });
        kept.chain(dice.maybe(70, || self.assignment())).collect()
    }

    fn assignment(&self) -> RoleInput {
        let role = match self.dice.below(4) {
            0 => self.account_type(),
            1 => self.dice.pick(&["wide", "muzzle"]).into(),
            _ => self.role().name.clone(),
        };
        let source = self.dice.maybe(30, || self.source_name()).unwrap_or_default();
        RoleInput { role, source, expires: self.expiry() }
    }

    pub fn an_override(&self) -> OverrideInput {
        let permission = self.permission();
        let on_source = permission.per_source && self.dice.chance(50);
        OverrideInput {
            permission: permission.code.clone(),
            state: self.dice.pick(&["allow", "deny"]).into(),
            source: if on_source { self.source_name() } else { String::new() },
            expires: self.expiry(),
            reason: String::new(),
        }
    }

    fn account(&self) -> &Record {
        let all: Vec<_> = self.now.accounts.values().collect();
        self.dice.favour(&all, |it| oracle::manages(self.now, self.actor, it)).unwrap()
    }

    fn reseller(&self) -> &store::billing::resellers::Record {
        let (all, rules): (Vec<_>, _) = (self.now.resellers.values().collect(), &self.now.rules);
        let scope = scope_of(self.actor);
        self.dice.favour(&all, |it| scope.holds_reseller(rules, it.id)).unwrap()
    }

    fn role(&self) -> &Role {
        let (rules, place) = (&self.now.rules, self.actor.profile.position());
        let own = |it: &Role| it.builtin.is_none() && place.may_change(rules, it.tenant);
        self.dice.favour(&rules.roles.sorted(), own).unwrap()
    }

    fn permission(&self) -> &Permission {
        self.permission_like(|it| it.app == "noc")
    }

    fn permission_like(&self, likely: impl Fn(&Permission) -> bool) -> &Permission {
        let all: Vec<_> = self.now.rules.catalog.even_retired().collect();
        self.dice.favour(&all, likely).unwrap()
    }

    fn state(&self, likely: impl Fn(&Permission) -> bool) -> (PermissionId, State) {
        (self.permission_like(likely).id, self.dice.pick(&State::ALL))
    }

    /// Picks a source. Returns a nonexistent id if all have been deleted.
    fn source(&self) -> SourceId {
        let all = self.now.rules.sources.sorted();
        self.dice.favour(&all, |_| true).map_or(SourceId(0), |it| it.id)
    }

    pub fn source_name(&self) -> String {
        self.now.rules.sources.name(self.source()).into()
    }

    fn account_type(&self) -> String {
        let all = &AccountType::ALL;
        self.dice.pick(if self.dice.chance(75) { &all[3..7] } else { all }).name().into()
    }

    fn admin_name(&self) -> String {
        self.dice.pick(&["", "ann", "bob"]).into()
    }

    fn expiry(&self) -> String {
        self.dice.maybe(35, || self.dice.pick(&oracle::EXPIRIES)).unwrap_or_default().into()
    }

    fn new_name(&self) -> String {
        format!("n{}", self.dice.below(10_000))
    }
}
