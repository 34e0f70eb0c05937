//! Which service a subscriber has today, and which follow it.

use chrono::NaiveDate;

use crate::access::dangerously_unscoped;
use crate::actions::error::{Error, Result};
use crate::actions::reader::Reader;
use crate::domain::ServiceId;
use crate::domain::paid_time::PaidTime;
use crate::domain::reserved::HIDDEN;
use crate::store;
use crate::store::accounts::Profile;
use crate::store::billing::services::Service;

pub struct Subscription {
    /// What the next renewal buys.
    pub next: Option<Service>,
    /// The services paid for from today on. Consecutive stretches of one service are merged.
    paid: Vec<PaidService>,
}

struct PaidService {
    id: ServiceId,
    name: String,
    last_day: NaiveDate,
}

impl Subscription {
    /// The service in force today. Returns `None` if today is not paid for.
    pub fn current(&self) -> Option<&str> {
        self.paid.first().map(|it| it.name.as_str())
    }

    /// The current service, or else the next one.
    pub fn name(&self) -> Option<&str> {
        self.current().or(self.next.as_ref().map(|it| it.name.as_str()))
    }

    /// Each upcoming service with its first day. The last one may not be paid for yet.
    pub fn switches(&self) -> Vec<(&str, NaiveDate)> {
        let paid = self.paid.iter().skip(1).map(|it| (it.id, it.name.as_str()));
        let later = paid.chain(self.next.iter().map(|it| (it.id, it.name.as_str())));
        let switches = self.paid.iter().zip(later).filter(|(before, (id, _))| before.id != *id);
        switches
            .filter_map(|(before, (_, name))| Some((name, before.last_day.succ_opt()?)))
            .collect()
    }
}

pub fn of(reader: &mut Reader<'_>, subscriber: &Profile) -> Result<Subscription> {
    of_all(reader, &[subscriber])?.pop().ok_or(Error::NotFound)
}

/// Returns one subscription per subscriber, in order. Anyone who may read a subscriber may read its
/// services.
pub fn of_all(reader: &mut Reader<'_>, subscribers: &[&Profile]) -> Result<Vec<Subscription>> {
    let (today, rules) = (reader.actor.today(), reader.db.rules.clone());
    let times: Vec<PaidTime> = subscribers.iter().map(|it| it.paid_time()).collect();
    let paid_for = times.iter().flat_map(|it| it.remaining(today)).map(|it| it.rate.service);
    let ids = paid_for.chain(subscribers.iter().filter_map(|it| it.service_id)).collect();
    let services = store::billing::services::with_ids(reader.db, dangerously_unscoped(), &ids)?;
    let find = |id: ServiceId| services.iter().find(|service| service.id == id);
    let subscription = |(subscriber, time): (&&Profile, PaidTime)| {
        let mut paid: Vec<PaidService> = Vec::new();
        for stretch in time.remaining(today) {
            // A subscriber that moved keeps the days it bought of its former tenant's service.
            let is_foreign = |it: &Service| {
                let viewer = reader.actor.real.as_ref().unwrap_or(&reader.actor.account);
                let is_own = it.tenant.reaches(&rules, subscriber.position().tenant());
                viewer.kind.is_staff() && !is_own && !viewer.position().sees(&rules, it.tenant)
            };
            let name = match find(stretch.rate.service) {
                Some(service) if is_foreign(service) => HIDDEN,
                Some(service) => &service.name,
                None => &stretch.rate.name,
            };
            paid.pop_if(|last| last.id == stretch.rate.service);
            paid.push(PaidService {
                id: stretch.rate.service,
                name: name.into(),
                last_day: stretch.last_day,
            });
        }
        Subscription { next: subscriber.service_id.and_then(find).cloned(), paid }
    };
    Ok(subscribers.iter().zip(times).map(subscription).collect())
}
