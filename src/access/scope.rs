use super::{Place, Rules};
use crate::domain::{AccountId, AccountType, ResellerId};

/// The part of the company that an account may see.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    Everything,
    Chain(AccountId),
    /// A reseller and its direct sub-resellers.
    Reseller(ResellerId),
    Only(AccountId),
}

/// Where a custom role, a service or a banner belongs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Home {
    /// Seen by all, changed by root.
    Root,
    /// Made by root's own staff: seen by all, changed by them and by root.
    Company,
    Chain(AccountId),
    Reseller(ResellerId),
}

impl Place {
    pub fn scope(self) -> Scope {
        match self.home() {
            _ if !self.kind.is_staff() => Scope::Only(self.id),
            Home::Root | Home::Company => Scope::Everything,
            Home::Chain(admin) => Scope::Chain(admin),
            Home::Reseller(reseller) => Scope::Reseller(reseller),
        }
    }

    pub fn home(self) -> Home {
        match (self.kind, self.reseller, self.admin) {
            (AccountType::Root, ..) => Home::Root,
            (AccountType::Admin, ..) => Home::Chain(self.id),
            (_, Some(reseller), _) => Home::Reseller(reseller),
            (_, None, Some(admin)) => Home::Chain(admin),
            (_, None, None) => Home::Company,
        }
    }

    pub fn is_confined(self) -> bool {
        self.scope() != Scope::Everything
    }

    /// Its top-level reseller and then its chain, as far as it has them. Limits are shared by these.
    pub fn tenants(self, rules: &Rules) -> Vec<Home> {
        let family = self.reseller.map(|id| Home::Reseller(rules.parent_of(id).unwrap_or(id)));
        family.into_iter().chain(self.home().chain(rules).map(Home::Chain)).collect()
    }

    pub fn sees(self, rules: &Rules, home: Home) -> bool {
        home.reaches(rules, self.home()) || self.scope().holds_home(rules, home)
    }

    pub fn may_change(self, rules: &Rules, home: Home) -> bool {
        match home {
            Home::Root => self.kind == AccountType::Root,
            _ => self.scope().holds_home(rules, home),
        }
    }
}

impl Scope {
    pub fn holds(self, rules: &Rules, account: Place) -> bool {
        self == Self::Only(account.id) || self.holds_home(rules, account.home())
    }

    /// Whether all that `other` holds is within this scope too.
    pub fn contains(self, rules: &Rules, other: Self) -> bool {
        match other {
            Self::Everything => self == Self::Everything,
            Self::Chain(admin) => self.holds_home(rules, Home::Chain(admin)),
            Self::Reseller(id) => self.holds_reseller(rules, id),
            Self::Only(_) => true,
        }
    }

    pub fn holds_reseller(self, rules: &Rules, reseller: ResellerId) -> bool {
        self.holds_home(rules, Home::Reseller(reseller))
    }

    pub fn holds_home(self, rules: &Rules, home: Home) -> bool {
        match (self, home) {
            (Self::Everything, _) => true,
            (Self::Chain(admin), _) => home.chain(rules) == Some(admin),
            (Self::Reseller(own), Home::Reseller(other)) => {
                own == other || rules.parent_of(other) == Some(own)
            }
            _ => false,
        }
    }
}

impl Home {
    pub fn chain(self, rules: &Rules) -> Option<AccountId> {
        match self {
            Self::Root | Self::Company => None,
            Self::Chain(admin) => Some(admin),
            Self::Reseller(reseller) => rules.resellers.get(reseller)?.admin,
        }
    }

    /// Accounts and resellers take their ids from one sequence. Zero is nobody's.
    pub fn id(self) -> i64 {
        match self {
            Self::Root | Self::Company => 0,
            Self::Chain(admin) => admin.0,
            Self::Reseller(reseller) => reseller.0,
        }
    }

    pub fn reseller(self) -> Option<ResellerId> {
        match self {
            Self::Reseller(reseller) => Some(reseller),
            _ => None,
        }
    }

    /// Whether what belongs here may be used at `other`: here and below.
    pub fn reaches(self, rules: &Rules, other: Home) -> bool {
        let below = match self {
            Self::Root | Self::Company => Scope::Everything,
            Self::Chain(admin) => Scope::Chain(admin),
            Self::Reseller(reseller) => Scope::Reseller(reseller),
        };
        below.holds_home(rules, other)
    }
}
