//! An account as it is stored.

use chrono::{Days, NaiveDate};
use diesel::prelude::*;

use crate::access::{Account, Assignment, Override, Position};
use crate::domain::paid_time::PaidTime;
use crate::domain::{
    AccountId, AccountType, EXPIRING_DAYS, Money, PaidUntil, ResellerId, ServiceId, SourceId,
    Timestamp,
};
use crate::store::db::schema::accounts;

#[derive(Clone, Debug, PartialEq, Queryable, Selectable)]
#[diesel(table_name = accounts)]
pub struct Profile {
    pub id: AccountId,
    pub username: String,
    pub kind: AccountType,
    pub full_name: String,
    pub email: String,
    pub phone: String,
    pub reseller_id: Option<ResellerId>,
    pub admin_id: Option<AccountId>,
    pub active: bool,
    pub service_id: Option<ServiceId>,
    pub own_price: Option<Money>,
    pub paid_until: Option<NaiveDate>,
    pub anchor_day: Option<i64>,
    /// A `PaidTime`, kept as JSON so that lists do not have to parse it.
    pub paid_time: String,
    /// What a subscriber owes its current reseller. Negative if it has paid in advance.
    pub due: Money,
    pub address: String,
    pub notes: String,
    /// Sealed. Empty if there is none.
    pub network_password: String,
    pub fixed_address: Option<String>,
    pub bind_mac: bool,
    /// The MAC address that the subscriber is bound to. Empty until its first login.
    pub mac: String,
    pub created_by: String,
    pub created_at: Timestamp,
    pub last_login_at: Option<Timestamp>,
    pub version: i64,
}

/// An account with its grants, and without its ways of signing in to the panel.
#[derive(Clone, Debug, PartialEq)]
pub struct Record {
    pub profile: Profile,
    pub assignments: Vec<Assignment>,
    pub overrides: Vec<Override>,
    pub blocks: Vec<SourceId>,
    pub read_only: Vec<SourceId>,
}

/// An account as a list shows it.
pub struct Listed {
    pub profile: Profile,
    pub assignments: Vec<Assignment>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    /// Enabled and paid up. Includes subscribers that expire soon.
    Active,
    Expiring,
    /// Enabled, but its paid time has run out.
    Expired,
    /// Enabled, but never paid for.
    Unpaid,
    Inactive,
}

impl Profile {
    pub fn position(&self) -> Position {
        Position { id: self.id, kind: self.kind, reseller: self.reseller_id, admin: self.admin_id }
    }

    pub fn is_subscriber(&self) -> bool {
        self.kind == AccountType::Subscriber
    }

    pub fn paid(&self) -> Option<PaidUntil> {
        let paid = PaidUntil::on(self.paid_until?);
        Some(PaidUntil { anchor: self.anchor_day.map_or(paid.anchor, |day| day as u32), ..paid })
    }

    pub fn set_paid(&mut self, paid: Option<PaidUntil>) {
        self.paid_until = paid.map(|paid| paid.day);
        self.anchor_day = paid.map(|paid| paid.anchor.into());
    }

    pub fn paid_time(&self) -> PaidTime {
        PaidTime::from_stored(&self.paid_time)
    }

    pub fn standing(&self, today: NaiveDate) -> Standing {
        match self.paid_until {
            _ if !self.active => Standing::Inactive,
            Some(day) if day > today + Days::new(EXPIRING_DAYS) => Standing::Active,
            Some(day) if day >= today => Standing::Expiring,
            Some(_) => Standing::Expired,
            None => Standing::Unpaid,
        }
    }
}

impl Record {
    /// Whether it has any override, block or read-only limit.
    pub fn has_own_rules(&self) -> bool {
        !(self.overrides.is_empty() && self.blocks.is_empty() && self.read_only.is_empty())
    }

    /// Removes every assignment, override, block and limit on the source.
    pub fn clear_source(&mut self, source: SourceId) {
        self.assignments.retain(|it| it.source != Some(source));
        self.overrides.retain(|it| it.source != Some(source));
        self.blocks.retain(|&it| it != source);
        self.read_only.retain(|&it| it != source);
    }

    pub fn account(&self) -> Account {
        self.clone().into_account()
    }

    pub fn into_account(self) -> Account {
        let Self { profile, assignments, overrides, blocks, read_only } = self;
        Account {
            id: profile.id,
            name: profile.username,
            kind: profile.kind,
            reseller: profile.reseller_id,
            admin: profile.admin_id,
            active: profile.active,
            paid_until: profile.paid_until,
            assignments,
            overrides,
            blocks,
            read_only,
        }
    }
}
