//! Filters for lists of accounts.

use chrono::{Days, NaiveDate};

use super::record::Standing;
use crate::domain::{AccountType, EXPIRING_DAYS, ResellerId, RoleId, ServiceId};

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Filter {
    pub kind: Option<AccountType>,
    pub staff_only: bool,
    pub reseller: Option<ResellerId>,
    pub role: Option<RoleId>,
    pub service: Option<ServiceId>,
    pub active: Option<bool>,
    /// Only subscribers who owe their reseller something.
    pub owing: bool,
    /// The standing to match, and the day on which to evaluate it.
    pub standing: Option<(Standing, NaiveDate)>,
}

impl Filter {
    /// Whether a counter holds the list's length, as it does for all accounts or all subscribers.
    pub(super) fn has_counter(self) -> bool {
        self.kind.is_none_or(|kind| kind == AccountType::Subscriber)
            && Self { kind: None, ..self } == Self::default()
    }

    pub(super) fn excludes_subscribers(&self) -> bool {
        self.staff_only || self.kind.is_some_and(|kind| kind != AccountType::Subscriber)
    }

    pub(super) fn is_active(&self) -> Option<bool> {
        self.standing.map(|(standing, _)| standing != Standing::Inactive)
    }

    pub(super) fn paid_condition(&self, column: &str) -> Option<String> {
        let (standing, today) = self.standing?;
        match standing {
            Standing::Active => Some(format!("{column} >= '{today}'")),
            Standing::Expiring => Some(format!(
                "{column} BETWEEN '{today}' AND '{}'",
                today + Days::new(EXPIRING_DAYS)
            )),
            Standing::Expired => Some(format!("{column} < '{today}'")),
            Standing::Unpaid => Some(format!("{column} IS NULL")),
            Standing::Inactive => None,
        }
    }
}
