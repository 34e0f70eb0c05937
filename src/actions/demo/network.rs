//! Sample routers, connections and traffic. The records are made up: no router is ever contacted.

use chrono::TimeDelta;

use crate::access::dangerously_unscoped;
use crate::actions::accounts::{self, AccountInput, Filter, Profile};
use crate::actions::change::Change;
use crate::actions::error::Result;
use crate::actions::network::accounting::{self, Record, Status, Traffic};
use crate::actions::network::nas::{self, NasInput};
use crate::actions::network::{Refusal, lines};
use crate::actions::settings;
use crate::domain::network::random_password;
use crate::domain::settings::{INTERIM_SECONDS, NAS_RANGES, RADIUS_ADDRESS};
use crate::domain::{AccountType, NasId, Timestamp};
use crate::store;
use crate::store::network::refusals::RefusedLogin;

const ROUTERS: [[&str; 4]; 2] = [
    ["ridge-bng", "192.0.2.11", "mikrotik", "north-ridge"],
    ["harbour-bng", "192.0.2.12", "accel-ppp", "harbour"],
];

pub fn populate(change: &mut Change<'_>) -> Result<()> {
    let (permit, now) = (change.actor.require_system()?, change.actor.now);
    // With the longest interval, the sample connections stay online for three days.
    settings::set(
        change,
        &[(NAS_RANGES, "192.0.2.0/24"), (RADIUS_ADDRESS, "192.0.2.2"), (INTERIM_SECONDS, "86400")],
    )?;
    let mut routers = Vec::new();
    for router in ROUTERS {
        let [name, address, kind, source] = router.map(|it| Some(it.to_owned()));
        let secret = Some(random_password::<32>());
        let id = nas::create(
            change,
            &NasInput { name, address, kind, source, secret, ..NasInput::default() },
        )?
        .id;
        store::network::nas::note_heard(change.tx.write(permit), id, now)?;
        routers.push(id);
    }
    let subscribers = Filter { kind: Some(AccountType::Subscriber), ..Filter::default() };
    let mut ids = store::accounts::ids(&mut change.tx, dangerously_unscoped(), subscribers)?;
    ids.sort_unstable();
    let mut records = Vec::new();
    for (number, &id) in ids.iter().enumerate() {
        let network_password = Some(random_password::<12>());
        let input = AccountInput {
            network_password,
            bind_mac: Some(number % 5 == 0),
            ..AccountInput::default()
        };
        let (it, nas_id) = (accounts::update(change, id, &input)?.profile, routers[number % 2]);
        let mac = format!("00:00:5E:00:53:{number:02X}");
        let refusal = match it.paid_until {
            _ if !it.active => Refusal::Inactive,
            Some(day) if day >= change.actor.today() => {
                lines::bind(change, id, &mac)?;
                records.extend(sessions(&it, number as i64, nas_id, &mac, now));
                continue;
            }
            _ => Refusal::Unpaid,
        };
        let reason = refusal.sentence().into();
        let refused = RefusedLogin { account_id: id, reason, nas_id, mac, times: 14, last_at: now };
        store::network::refusals::add(change.tx.write(permit), &refused)?;
    }
    for records in records.chunks(500) {
        accounting::store_all(change.tx.write(permit), change.key, records)?;
    }
    Ok(())
}

/// One session for each recent day. The last is still open for most subscribers.
fn sessions(
    subscriber: &Profile,
    number: i64,
    nas: NasId,
    mac: &str,
    now: Timestamp,
) -> Vec<Record> {
    let session = |days_ago: i64| {
        let download = (900 + (number * 131 + days_ago * days_ago * 577) % 7000) * 1_000_000;
        Record {
            nas,
            status: if days_ago == 0 && number % 6 != 3 { Status::Update } else { Status::Stop },
            at: now.plus(TimeDelta::days(-days_ago)),
            session_id: days_ago.to_string().into(),
            user_name: subscriber.username.clone().into(),
            classes: Vec::new(),
            address: format!("203.0.113.{}", number + 10),
            mac: mac.into(),
            session_seconds: 3600 + number * 617,
            totals: Traffic { download, upload: download / (5 + days_ago % 4) },
            end_cause: "User-Request".into(),
        }
    };
    (0..if number < 12 { 30 } else { 3 }).rev().map(session).collect()
}
