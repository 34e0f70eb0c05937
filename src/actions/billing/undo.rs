//! What a renewal or an upgrade replaced, so that a reversal can put it back.

use chrono::{Datelike, NaiveDate};
use serde::{Deserialize, Serialize};

use crate::access::dangerously_unscoped;
use crate::actions::change::notes::{Action, stored_values};
use crate::actions::error::Result;
use crate::actions::reader::Reader;
use crate::domain::paid_time::PaidTime;
use crate::domain::{Money, PaidUntil, ServiceId};
use crate::store;
use crate::store::Db;
use crate::store::accounts::Profile;
use crate::store::billing::ledger::Transaction;

#[derive(Serialize, Deserialize)]
pub(super) struct Undo {
    pub paid: Option<PaidUntil>,
    paid_time: PaidTime,
    service: Option<ServiceId>,
    own_price: Option<Money>,
    bought: Option<ServiceId>,
}

impl Undo {
    pub fn of(before: &Profile, bought: ServiceId) -> Self {
        Self {
            paid: before.paid(),
            paid_time: before.paid_time(),
            service: before.service_id,
            own_price: before.own_price,
            bought: Some(bought),
        }
    }

    pub fn to_stored(&self) -> String {
        serde_json::to_string(self).unwrap_or_default()
    }

    /// Returns `None` if the paid time has been set by hand since the row was written.
    pub fn load(
        reader: &mut Reader<'_>,
        row: &Transaction,
        subscriber: &Profile,
    ) -> Result<Option<Self>> {
        if row.undo.is_empty() {
            return Self::from_audit_trail(reader, row, subscriber);
        }
        let is_untouched = subscriber.paid_time().last_sale == Some(row.id);
        Ok(serde_json::from_str(&row.undo).ok().filter(|_| is_untouched))
    }

    /// The first release recorded the previous paid-until date only in the audit trail.
    fn from_audit_trail(
        reader: &mut Reader<'_>,
        row: &Transaction,
        subscriber: &Profile,
    ) -> Result<Option<Self>> {
        let actions = [Action::Renew.name(), Action::Modify.name()];
        let entries =
            store::audit::about_account(reader.db, reader.actor.scope(), subscriber.id, actions)?;
        let date_in = |json: &str| stored_values(json).get("paid_until")?.parse::<NaiveDate>().ok();
        for entry in entries.iter().rev().filter(|_| subscriber.paid_until == row.paid_until) {
            let (old, new) = (date_in(&entry.old_values), date_in(&entry.new_values));
            if entry.action == Action::Modify.name() && old != new {
                break;
            }
            if entry.at == row.at && new == row.paid_until {
                let mut paid_time = subscriber.paid_time();
                paid_time.set_by_hand(reader.actor.today(), old, None);
                let paid = old.map(|day| with_anchor(day, subscriber.paid()));
                return Ok(Some(Self {
                    paid,
                    paid_time,
                    service: None,
                    own_price: None,
                    bought: None,
                }));
            }
        }
        Ok(None)
    }

    pub fn applied_to(self, db: &mut Db, subscriber: &Profile) -> Result<Profile> {
        let mut restored = Profile { paid_time: self.paid_time.to_stored(), ..subscriber.clone() };
        restored.set_paid(self.paid);
        // An upgrade also sets the next service. Restore that only if it has not been changed
        // since.
        if self.service != self.bought && subscriber.service_id == self.bought {
            let former =
                store::billing::services::with_id(db, dangerously_unscoped(), self.service)?;
            if former.is_some_and(|it| it.tenant.reaches(&db.rules, subscriber.position().tenant()))
            {
                (restored.service_id, restored.own_price) = (self.service, self.own_price);
            }
        }
        Ok(restored)
    }
}

/// If `day` ends a short month, its anchor may be later, so take the anchor from after the renewal.
fn with_anchor(day: NaiveDate, after: Option<PaidUntil>) -> PaidUntil {
    let is_last_of_month = day.day() == u32::from(day.num_days_in_month());
    let anchor = after.map(|it| it.anchor).filter(|&anchor| is_last_of_month && anchor > day.day());
    PaidUntil { day, anchor: anchor.unwrap_or(day.day()) }
}
