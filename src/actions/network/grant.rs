//! What a subscriber is granted on a NAS, or why it is refused.

use chrono::{NaiveDate, TimeDelta};

use crate::access::needs::NETWORK_CONNECT;
use crate::access::{Evaluator, Nas, Reason, Rules};
use crate::domain::network::Limits;
use crate::domain::settings::INTERIM_SECONDS;
use crate::domain::{AccountId, AccountType, Timestamp};
use crate::store::Line;

/// A line in the pool for the expired dials again after this, in case a Disconnect was lost.
const STAY_IN_POOL: TimeDelta = TimeDelta::hours(1);

pub struct Grant {
    pub limits: Limits,
    /// The pool for the expired, if the subscriber is sent there.
    pub pool: Option<String>,
    pub address: Option<String>,
    /// When the router must end the session.
    pub until: Option<Timestamp>,
    /// How often the router should report the session.
    pub interim_seconds: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    NotServed,
    Inactive,
    Unpaid,
    NotPermitted,
    NotALine,
    NoPassword,
    WrongPassword,
    NoMac,
    OtherMac,
    TooManyConnections,
}

impl Refusal {
    /// Names nothing of a tenant's, because it is stored and the subscriber may be transferred.
    pub fn sentence(self) -> &'static str {
        match self {
            Self::NotServed => "The router does not serve this subscriber.",
            Self::Inactive => "The subscriber or its reseller is inactive.",
            Self::Unpaid => "The subscriber has no paid time.",
            Self::NotPermitted => "The subscriber lacks the permission network.connect.",
            Self::NotALine => "It was a login to the router itself.",
            Self::NoPassword => "No network password is set.",
            Self::WrongPassword => "The password was wrong.",
            Self::NoMac => "The router sent no MAC address to bind to.",
            Self::OtherMac => "The subscriber is bound to another MAC address.",
            Self::TooManyConnections => "The service allows no more connections at once.",
        }
    }
}

pub(super) fn is_served(rules: &Rules, nas: &Nas, line: &Line) -> bool {
    line.account.kind == AccountType::Subscriber
        && nas.tenant.reaches(rules, line.account.position().tenant())
}

/// The limits of the service that is paid for today, and the last day that it is paid for. With no
/// such service, the limits are those of the one that the next renewal buys.
pub(super) fn service_today(
    rules: &Rules,
    line: &Line,
    now: Timestamp,
) -> (Limits, Option<NaiveDate>) {
    let today = now.day(rules.settings.zone);
    let remaining = &line.paid_time[line.paid_time.partition_point(|it| it.0 < today)..];
    let current = remaining.chunk_by(|one, next| one.1 == next.1).next().and_then(<[_]>::last);
    let mut services = current.map(|it| it.1).into_iter().chain(line.service);
    let limits = services.find_map(|id| rules.network.limits.get(&id).copied());
    (limits.unwrap_or_default(), current.map(|it| it.0).or(line.account.paid_until))
}

impl Grant {
    pub(super) fn of(
        rules: &Rules,
        nas: &Nas,
        line: &Line,
        now: Timestamp,
    ) -> Result<Self, Refusal> {
        if !is_served(rules, nas, line) {
            return Err(Refusal::NotServed);
        }
        let connect = rules.catalog.of_panel(NETWORK_CONNECT).ok_or(Refusal::NotPermitted)?;
        let evaluator = Evaluator::new(rules, &line.account, now);
        let interim_seconds = rules.settings.number(INTERIM_SECONDS);
        let (limits, last_day) = service_today(rules, line, now);
        match evaluator.decide(connect, None, None).reason() {
            reason if reason.allows() => {}
            Reason::Inactive => return Err(Refusal::Inactive),
            Reason::Unpaid if nas.expired_pool.is_empty() => return Err(Refusal::Unpaid),
            Reason::Unpaid if evaluator.as_if_paid().allows(connect, None) => {
                let (pool, until) = (Some(nas.expired_pool.clone()), Some(now.plus(STAY_IN_POOL)));
                // A fixed address would win over the pool.
                return Ok(Self { limits, pool, address: None, until, interim_seconds });
            }
            _ => return Err(Refusal::NotPermitted),
        }
        Ok(Self {
            limits,
            pool: None,
            address: line.fixed_address.clone(),
            until: last_day.map(|day| Timestamp::end_of(day, rules.settings.zone)),
            interim_seconds,
        })
    }

    /// Sums up what the router applies at login. When this changes, the line must dial again.
    pub(super) fn terms(&self) -> String {
        let Limits { download_kbps, upload_kbps, .. } = self.limits;
        let [down, up] = [download_kbps, upload_kbps].map(Option::unwrap_or_default);
        match self.pool {
            Some(_) => IN_POOL.into(),
            None => format!("{down}/{up}/{}", self.address.as_deref().unwrap_or_default()),
        }
    }

    /// The value of the `Class` attribute, which the router repeats in its accounting.
    pub fn class(&self, account: AccountId) -> String {
        format!("{CLASS_PREFIX}{account}:{}", self.terms())
    }
}

pub(super) const IN_POOL: &str = "pool";
const CLASS_PREFIX: &str = "portreeve:";

/// Reads the account and the terms back from a `Class`.
pub(super) fn read_class(class: &[u8]) -> Option<(AccountId, &str)> {
    let (account, terms) =
        str::from_utf8(class).ok()?.strip_prefix(CLASS_PREFIX)?.split_once(':')?;
    terms.bytes().all(|it| it.is_ascii_graphic()).then_some((account.parse().ok()?, terms))
}
