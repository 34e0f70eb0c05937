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
    NetworkPassword,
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

    /// An import also takes a secret, which no export has.
    pub(super) fn importable(self) -> impl Iterator<Item = Column> {
        let secret = (self == Self::Subscribers).then_some(Column::NetworkPassword);
        self.columns().iter().copied().chain(secret)
    }

    pub fn importable_headings(self) -> Vec<&'static str> {
        self.importable().map(Column::name).collect()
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
            Self::NetworkPassword => "network_password",
        }
    }

    /// Alternative headings, used if the column's own is absent, in the form `heading_key` returns.
    pub fn other_names(self) -> &'static [&'static str] {
        match self {
            Self::Username => &["login"],
            Self::FullName => &["name"],
            Self::Email => &["emailaddress"],
            Self::Phone => &["phonenumber", "telephone", "mobile"],
            Self::Type => &["accounttype"],
            Self::Roles => &["role"],
            Self::Active => &["enabled"],
            Self::Reseller | Self::Service | Self::PaidUntil | Self::NetworkPassword => &[],
        }
    }

    /// Returns the account's value for this column, before it is escaped against formula injection.
    pub fn of(self, record: &Record, db: &mut Db, known: &mut Known) -> Result<String> {
        let it = &record.profile;
        Ok(match self {
            Self::Username => it.username.clone(),
            Self::FullName => it.full_name.clone(),
            Self::Email => it.email.clone(),
            Self::Phone => it.phone.clone(),
            Self::Type => it.kind.name().into(),
            Self::Reseller => db.rules.resellers.name(it.reseller_id).into(),
            Self::Roles => roles::write(&roles::held(&db.rules, &record.assignments)),
            Self::Service => known.service_name(db, it.service_id)?.into(),
            Self::PaidUntil => it.paid_until.map(|day| day.to_string()).unwrap_or_default(),
            Self::Active => it.active.to_string(),
            Self::NetworkPassword => String::new(),
        })
    }
}

/// Normalises a heading, so that "Full Name", "full_name" and "FULL-NAME *" all match.
pub fn heading_key(heading: &str) -> String {
    heading.chars().filter(|c| c.is_alphanumeric()).take(40).flat_map(char::to_lowercase).collect()
}
