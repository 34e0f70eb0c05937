//! Throttles guessing per account and per address. Browsers and addresses that the account has
//! signed in from are counted separately, so that a stranger cannot lock the owner out.

use std::net::IpAddr;

use chrono::TimeDelta;

use super::client::Client;
use crate::actions::change::{Change, Permit};
use crate::actions::error::{Error, Result};
use crate::actions::panel::Panel;
use crate::domain::{AccountId, Timestamp, fold, secret};
use crate::store::auth::failures;
use crate::store::{Db, WriteDb};

const FORGOTTEN_AFTER: TimeDelta = TimeDelta::hours(1);
const KNOWN_FOR: TimeDelta = TimeDelta::days(180);
/// The first wait. Each further failure doubles it.
const FIRST_WAIT_SECONDS: i64 = 5;

/// How many links, and how many notices, one tenant, or one of root's staff, may send by email per clock hour.
const MAILS_AN_HOUR: i64 = 50;

struct Bucket {
    name: String,
    free: i64,
    longest_wait_seconds: i64,
}

/// The buckets that an attempt counts against. A success clears only the first, the narrowest.
pub struct Throttle(Vec<Bucket>);

fn narrow(name: String) -> Bucket {
    Bucket { name, free: 5, longest_wait_seconds: 900 }
}

fn of_address(purpose: &str, client: &Client) -> Bucket {
    Bucket {
        name: format!("{purpose} from {}", network(client)),
        free: 20,
        longest_wait_seconds: 900,
    }
}

/// Groups IPv6 addresses by /64, because one customer has a whole /64.
fn network(client: &Client) -> String {
    match client.address {
        Some(IpAddr::V6(address)) => format!("{:x}/64", address.to_bits() >> 64),
        other => other.map(|address| address.to_string()).unwrap_or_default(),
    }
}

fn browser(client: &Client) -> String {
    secret::digest(&client.browser_id)
}

pub fn make_known(
    db: &mut WriteDb,
    account: AccountId,
    client: &Client,
    now: Timestamp,
) -> Result<()> {
    let since = now.plus(-KNOWN_FOR);
    Ok([network(client), browser(client)]
        .iter()
        .try_for_each(|it| failures::make_known(db, account, it, now, since))?)
}

/// Limits how many links a non-root actor can make the panel send to addresses of their choice.
pub fn count_mail(change: &mut Change<'_>, permit: Permit) -> Result<()> {
    if take_from_hourly_allowance(change, permit, "mail")? {
        return Ok(());
    }
    let cause = "You have had too many links mailed in this hour.";
    Err(Error::Throttled { cause, seconds: 3600 - change.actor.now.0 % 3600 })
}

/// Like `count_mail`, for notices. Returns false if this one must not be mailed.
pub fn count_mailed_notice(change: &mut Change<'_>, permit: Permit) -> Result<bool> {
    take_from_hourly_allowance(change, permit, "notices")
}

fn take_from_hourly_allowance(change: &mut Change<'_>, permit: Permit, kind: &str) -> Result<bool> {
    let (actor, now) = (&change.actor, change.actor.now);
    if actor.is_root() {
        return Ok(true);
    }
    // Count per tenant, because a tenant can create any number of sender accounts.
    let tenants = actor.position().tenants(&actor.rules);
    let sender = tenants.first().map_or(actor.account.id.0, |tenant| tenant.id());
    let (bucket, since) =
        (format!("{kind} of {sender} in hour {}", now.0 / 3600), now.plus(-FORGOTTEN_AFTER));
    if failures::of(&mut change.tx, &bucket, since)?.is_some_and(|(sent, _)| sent >= MAILS_AN_HOUR)
    {
        return Ok(false);
    }
    failures::count(change.tx.write(permit), &bucket, now, since)?;
    Ok(true)
}

impl Throttle {
    /// Keyed by the typed name, so that names that do not exist are throttled in the same way.
    pub fn of_sign_in(
        panel: &Panel,
        db: &mut Db,
        client: &Client,
        name: &str,
        account: Option<AccountId>,
    ) -> Result<Self> {
        let (name, since) =
            (panel.key.sign("throttled name", &fold(name)), Timestamp::now().plus(-KNOWN_FOR));
        let mut knows =
            |client: &str| failures::is_known(db, account.unwrap_or(AccountId(0)), client, since);
        if knows(&browser(client))? {
            return Ok(Self(vec![narrow(format!("{name} in {}", browser(client)))]));
        }
        let mut buckets =
            vec![narrow(format!("{name} from {}", network(client))), of_address("guesses", client)];
        if !knows(&network(client))? {
            // An owner on a new network shares this bucket with strangers, so its wait stays short.
            buckets.push(Bucket { name, free: 20, longest_wait_seconds: 60 });
        }
        Ok(Self(buckets))
    }

    /// Throttles attempts that already require the account's password or session.
    pub fn of_account(purpose: &str, account: AccountId) -> Self {
        Self(vec![narrow(format!("{purpose} of {account}"))])
    }

    pub fn of_codes(account: AccountId, client: &Client) -> Self {
        Self(vec![narrow(format!("codes of {account}")), of_address("codes", client)])
    }

    pub fn of_address(purpose: &str, client: &Client) -> Self {
        Self(vec![of_address(purpose, client)])
    }

    pub fn check(&self, db: &mut Db) -> Result<()> {
        let (now, mut seconds) = (Timestamp::now(), 0);
        for bucket in &self.0 {
            let counted = failures::of(db, &bucket.name, now.plus(-FORGOTTEN_AFTER))?;
            if let Some((count, last)) = counted.filter(|&(count, _)| count >= bucket.free) {
                let wait = (FIRST_WAIT_SECONDS << (count - bucket.free).min(20))
                    .min(bucket.longest_wait_seconds);
                seconds = seconds.max(last.0 + wait - now.0);
            }
        }
        if seconds > 0 { Err(Error::too_many_attempts(seconds)) } else { Ok(()) }
    }

    /// Records the outcome under the write lock. The limit is checked again first, so guesses that
    /// raced past the earlier check and exceed the limit never learn whether they were right.
    pub fn settle_in(&self, db: &mut WriteDb, succeeded: bool) -> Result<()> {
        self.check(db)?;
        let now = Timestamp::now();
        Ok(match succeeded {
            true => failures::clear(db, &self.0[0].name),
            false => self
                .0
                .iter()
                .try_for_each(|it| failures::count(db, &it.name, now, now.plus(-FORGOTTEN_AFTER))),
        }?)
    }

    pub fn settle(&self, panel: &Panel, succeeded: bool) -> Result<()> {
        let mut tx = panel.database.write()?;
        self.settle_in(&mut tx, succeeded)?;
        Ok(tx.commit()?)
    }
}
