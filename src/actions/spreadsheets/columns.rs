//! The columns of the two importable sheets, and an account's value for each.

use super::roles;
use crate::access::needs::{subscribers, users};
use crate::access::{Actor, Scope};
use crate::actions::accounts::Known;
use crate::actions::error::Result;
use crate::domain::{Parsed, text};
use crate::store::Db;
use crate::store::accounts::Record;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sheet {
    Users,
    Subscribers,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Column {
    Username,
    FullName,
    Email,
    Phone,
    Type,
    Reseller,
    Roles,
    Service,
    PaidUntil,
    Active,
    /// A yes here means that the account is switched off.
    Inactive,
    FirstName,
    LastName,
    Address,
    Notes,
    NetworkPassword,
    PasswordHash,
}

impl Sheet {
    pub fn parse(typed: &str) -> Parsed<Self> {
        text::one_of("list to import", typed, [Self::Users, Self::Subscribers], Self::name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Users => "users",
            Self::Subscribers => "subscribers",
        }
    }

    pub(super) fn columns(self) -> &'static [Column] {
        use Column::*;
        match self {
            Self::Users => &[Username, FullName, Email, Type, Reseller, Roles, Active],
            Self::Subscribers => {
                &[Username, FullName, Email, Phone, Reseller, Service, PaidUntil, Active]
            }
        }
    }

    /// The columns that a file fills under their own names or aliases, even with empty cells.
    pub(super) fn exact(self) -> impl Iterator<Item = Column> {
        let secret = (self == Self::Subscribers).then_some(Column::NetworkPassword);
        self.columns().iter().copied().chain(secret)
    }

    /// An import also takes other panels' ways of writing a field, and secrets.
    pub fn importable(self) -> impl Iterator<Item = Column> {
        use Column::*;
        let more: &[Column] = match self {
            Self::Users => &[Inactive, FirstName, LastName, PasswordHash],
            Self::Subscribers => {
                &[Inactive, FirstName, LastName, Address, Notes, NetworkPassword, PasswordHash]
            }
        };
        self.columns().iter().chain(more).copied()
    }

    /// Whether the field may be blank. For the others, an empty cell means "leave unchanged".
    pub(super) fn clears_if_empty(self, column: Column) -> bool {
        use Column::*;
        matches!(column, FullName | Email | Phone | Service | PaidUntil | Address | Notes)
            || (self, column) == (Self::Users, Reseller)
    }

    pub fn column_named(self, typed: &str) -> Parsed<Column> {
        let found = self.importable().find(|it| heading_key(it.name()) == heading_key(typed));
        found.ok_or_else(|| text::unknown("column", typed, self.importable().map(Column::name)))
    }

    pub fn headings(self) -> Vec<&'static str> {
        self.columns().iter().map(|column| column.name()).collect()
    }

    /// The scope that `actor` may read in this list.
    pub(super) fn scope(self, actor: &Actor) -> Scope {
        match self {
            Self::Users => actor.reading_scope::<users::View>(),
            Self::Subscribers => actor.reading_scope::<subscribers::View>(),
        }
    }
}

impl Column {
    pub fn name(self) -> &'static str {
        match self {
            Self::Username => "username",
            Self::FullName => "full_name",
            Self::Email => "email",
            Self::Phone => "phone",
            Self::Type => "type",
            Self::Reseller => "reseller",
            Self::Roles => "roles",
            Self::Service => "service",
            Self::PaidUntil => "paid_until",
            Self::Active => "active",
            Self::Inactive => "inactive",
            Self::FirstName => "first_name",
            Self::LastName => "last_name",
            Self::Address => "address",
            Self::Notes => "notes",
            Self::NetworkPassword => "network_password",
            Self::PasswordHash => "password_hash",
        }
    }

    /// The field of the account that this column fills.
    pub(super) fn field(self) -> Self {
        match self {
            Self::Inactive => Self::Active,
            Self::FirstName | Self::LastName => Self::FullName,
            other => other,
        }
    }

    /// What joins the cells, for a field that several columns may fill together.
    pub(super) fn joint(self) -> Option<&'static str> {
        match self {
            Self::FullName => Some(" "),
            Self::Address | Self::Notes => Some(", "),
            _ => None,
        }
    }

    pub fn is_secret(self) -> bool {
        matches!(self, Self::NetworkPassword | Self::PasswordHash)
    }

    /// Returns the account's value for this column, before it is escaped against formula injection.
    pub fn of(self, record: &Record, db: &mut Db, known: &mut Known) -> Result<String> {
        let it = &record.profile;
        Ok(match self {
            Self::Username => it.username.clone(),
            Self::FullName | Self::FirstName | Self::LastName => it.full_name.clone(),
            Self::Email => it.email.clone(),
            Self::Phone => it.phone.clone(),
            Self::Type => it.kind.name().into(),
            Self::Reseller => db.rules.resellers.name(it.reseller_id).into(),
            Self::Roles => roles::write(&roles::held(&db.rules, &record.assignments)),
            Self::Service => known.service_name(db, it.service_id)?.into(),
            Self::PaidUntil => it.paid_until.map(|day| day.to_string()).unwrap_or_default(),
            Self::Active | Self::Inactive => it.active.to_string(),
            Self::Address => it.address.clone(),
            Self::Notes => it.notes.clone(),
            Self::NetworkPassword | Self::PasswordHash => String::new(),
        })
    }
}

/// Normalises a heading, so that "Full Name", "full_name" and "FULL-NAME *" all match.
pub fn heading_key(heading: &str) -> String {
    heading.chars().filter(|c| c.is_alphanumeric()).take(40).flat_map(char::to_lowercase).collect()
}
