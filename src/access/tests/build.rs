//! Converts a generated `World` into the engine's own types.

use std::sync::Arc;

use super::world;
use super::world::{Ask, Name, SOURCES, World};
use crate::access::{
    Account, Assignment, Audience, Catalog, Directory, Effect, Override, Permission, Question,
    Reseller, Role, Rules, Source, State, Tenant,
};
use crate::domain::settings::ANONYMOUS_ACCESS;
use crate::domain::{
    AccountId, AccountType, IpList, PermissionId, ResellerId, RoleId, Settings, SourceId, Timestamp,
};

pub struct Built {
    pub rules: Rules,
    pub accounts: Vec<Account>,
}

impl Built {
    pub fn from(world: &World) -> Self {
        let ids = Ids::of(world);
        let permissions = world.permissions.iter().map(|it| ids.permission(it)).collect();
        let (mut roles, mut resellers, mut sources) =
            (Directory::default(), Directory::default(), Directory::default());
        for role in world.roles.iter().map(|it| ids.role(it)) {
            roles.insert(role.id, role.name.clone(), role);
        }
        for reseller in world.resellers.iter().map(|it| ids.reseller(world, it)) {
            resellers.insert(reseller.id, reseller.name.clone(), reseller);
        }
        for name in SOURCES {
            let id = SourceId(ids.id(name));
            let source = Source { id, name: name.into(), description: String::new(), version: 0 };
            sources.insert(id, name.into(), source);
        }
        let settings = [(ANONYMOUS_ACCESS.into(), world.anonymous_access.to_string())];
        let rules = Rules {
            revision: 0,
            catalog: Arc::new(Catalog::new(Vec::new(), permissions)),
            roles: Arc::new(roles),
            resellers: Arc::new(resellers),
            sources: Arc::new(sources),
            settings: Arc::new(Settings::new(settings.into())),
            network: Arc::default(),
        };
        Self { rules, accounts: world.users.iter().map(|it| ids.account(it)).collect() }
    }

    pub fn question(&self, ask: Ask) -> Question<'_> {
        let find = |name: Name| self.accounts.iter().find(|it| it.name == name);
        Question {
            account: find(ask.user),
            permission: ask.code,
            source: Some(ask.source).filter(|it| !it.is_empty()),
            owner: (!ask.owner.is_empty()).then(|| find(ask.owner).map(Account::position)),
            at: Timestamp(ask.at),
        }
    }
}

/// A name's id is its position in this list, counting from 1.
struct Ids(Vec<Name>);

impl Ids {
    fn of(world: &World) -> Self {
        let mut names = Vec::from(SOURCES);
        names.extend(world.permissions.iter().map(|it| it.code));
        names.extend(world.roles.iter().map(|it| it.name));
        names.extend(world.resellers.iter().map(|it| it.name));
        names.extend(world.users.iter().map(|it| it.name));
        Self(names)
    }

    fn find(&self, name: Name) -> Option<i64> {
        self.0.iter().position(|&it| it == name).map(|index| index as i64 + 1)
    }

    fn id(&self, name: Name) -> i64 {
        self.find(name).unwrap()
    }

    fn permission(&self, it: &world::Permission) -> Permission {
        Permission {
            chain: None,
            id: PermissionId(self.id(it.code)),
            app: "app".into(),
            code: it.code.into(),
            title: it.code.into(),
            description: String::new(),
            category: String::new(),
            page: self.find(it.page).map(PermissionId),
            independent: it.independent,
            effect: Effect::parse(it.effect).unwrap(),
            audience: Audience::parse(it.audience).unwrap(),
            per_source: it.per_source,
            paid_only: it.paid_only,
            group: String::new(),
            widens: self.find(it.widens).map(PermissionId),
            default_for: it.default_for.iter().map(|it| AccountType::parse(it).unwrap()).collect(),
            routes: Vec::new(),
            position: self.id(it.code),
            retired: it.retired,
        }
    }

    fn role(&self, it: &world::Role) -> Role {
        let mut role = Role {
            id: RoleId(self.id(it.name)),
            name: it.name.into(),
            title: String::new(),
            description: String::new(),
            builtin: AccountType::ALL.into_iter().find(|kind| kind.name() == it.name),
            tenant: Tenant::Root,
            version: 0,
            allow: Default::default(),
            deny: Default::default(),
        };
        for (code, state) in &it.states {
            role.set(PermissionId(self.id(code)), State::parse(state).unwrap());
        }
        role
    }

    fn reseller(&self, world: &World, it: &world::Reseller) -> Reseller {
        Reseller {
            id: ResellerId(self.id(it.name)),
            name: it.name.into(),
            parent: self.find(it.parent).map(ResellerId),
            admin: self.find(world.reseller(it.parent).unwrap_or(it).admin).map(AccountId),
            group: self.find(it.group).map(RoleId),
            active: it.active,
            allowed_ips: IpList::parse("").unwrap(),
        }
    }

    fn account(&self, it: &world::User) -> Account {
        let assignments = it.assignments.iter().map(|(&(role, source), expires)| Assignment {
            role: RoleId(self.id(role)),
            source: self.find(source).map(SourceId),
            expires: expires.map(Timestamp),
        });
        let overrides = it.overrides.iter().map(|(&(code, source), &(allow, expires))| Override {
            permission: PermissionId(self.id(code)),
            source: self.find(source).map(SourceId),
            allow,
            expires: expires.map(Timestamp),
            reason: String::new(),
            set_by: String::new(),
        });
        Account {
            id: AccountId(self.id(it.name)),
            name: it.name.into(),
            kind: AccountType::parse(it.kind).unwrap(),
            reseller: self.find(it.reseller).map(ResellerId),
            admin: self.find(it.admin).map(AccountId),
            active: it.active,
            paid_until: it.paid_until.map(|day| Timestamp(day * 86_400).day(chrono_tz::UTC)),
            assignments: assignments.collect(),
            overrides: overrides.collect(),
            blocks: it.blocks.iter().map(|source| SourceId(self.id(source))).collect(),
            read_only: it.read_only.iter().map(|source| SourceId(self.id(source))).collect(),
        }
    }
}
