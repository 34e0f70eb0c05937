//! A test installation described in plain strings. An empty string means "none".

use std::collections::BTreeMap;

pub type Name = &'static str;

pub const SOURCES: [Name; 2] = ["north", "south"];

#[derive(Clone, Debug)]
pub struct World {
    pub permissions: Vec<Permission>,
    pub roles: Vec<Role>,
    pub resellers: Vec<Reseller>,
    pub users: Vec<User>,
    pub anonymous_access: bool,
}

#[derive(Clone, Debug)]
pub struct Permission {
    pub code: Name,
    pub page: Name,
    pub widens: Name,
    pub independent: bool,
    pub effect: Name,
    pub audience: Name,
    pub per_source: bool,
    pub paid_only: bool,
    pub default_for: Vec<Name>,
    pub retired: bool,
}

/// A role that is named after an account type is that type's built-in role.
#[derive(Clone, Debug)]
pub struct Role {
    pub name: Name,
    /// Maps a permission code to `allow`, `deny` or `inherit`.
    pub states: BTreeMap<Name, Name>,
}

#[derive(Clone, Debug)]
pub struct Reseller {
    pub name: Name,
    pub parent: Name,
    /// Only a top-level reseller has one.
    pub admin: Name,
    pub group: Name,
    pub active: bool,
}

#[derive(Clone, Debug)]
pub struct User {
    pub name: Name,
    pub kind: Name,
    pub reseller: Name,
    pub admin: Name,
    pub active: bool,
    /// The last paid day, counting from 0 for 1 January 1970.
    pub paid_until: Option<i64>,
    /// Maps (role, source) to the expiry.
    pub assignments: BTreeMap<(Name, Name), Option<i64>>,
    /// Maps (code, source) to (whether it allows, expiry).
    pub overrides: BTreeMap<(Name, Name), (bool, Option<i64>)>,
    pub blocks: Vec<Name>,
    pub read_only: Vec<Name>,
}

#[derive(Clone, Copy, Debug)]
pub struct Ask {
    pub user: Name,
    pub code: Name,
    pub source: Name,
    pub owner: Name,
    pub at: i64,
}

impl World {
    pub fn user(&self, name: Name) -> Option<&User> {
        self.users.iter().find(|it| it.name == name)
    }

    pub fn reseller(&self, name: Name) -> Option<&Reseller> {
        self.resellers.iter().find(|it| it.name == name)
    }

    pub fn state(&self, role: Name, code: Name) -> Name {
        self.roles.iter().find(|it| it.name == role).unwrap().states[code]
    }
}
