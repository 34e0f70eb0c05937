//! The WAN check: probes of subscribers' routers, and the outages that they find.

use std::io::ErrorKind;

use chrono::TimeDelta;

use super::inbox;
use super::outbox::{Text, worker};
use crate::access::{Actor, dangerously_unscoped, needs};
use crate::actions::accounts;
use crate::actions::billing::resellers;
use crate::actions::change::notes::{Action, Values, values};
use crate::actions::change::{Change, Permit};
use crate::actions::error::{Error, Problems, Result};
use crate::actions::panel::Panel;
use crate::actions::reader::Reader;
use crate::clients::probe;
use crate::domain::notifications::router;
use crate::domain::settings::{WAN_MISSES, WAN_RANGES, WAN_SECONDS};
use crate::domain::text::name_in_notice;
use crate::domain::{AccountId, AccountType, IpList, ResellerId, Timestamp};
use crate::store;
use crate::store::accounts::Profile;
pub use crate::store::notifications::outages::Outage;
pub use crate::store::notifications::routers::Router;
use crate::store::{Listing, Rows};

const ROUTERS_AT_ONCE: i64 = 32;
/// Longer than the worst case for a ping plus all port probes.
const CLAIM_LASTS: TimeDelta = TimeDelta::seconds(30);

pub struct Finding {
    /// `None` if the router could not be checked.
    pub is_up: Option<bool>,
    pub words: String,
}

pub fn switch(change: &mut Change<'_>, id: ResellerId, on: bool) -> Result<()> {
    let permit = change.require::<needs::resellers::WanCheck>()?;
    let reseller = resellers::find_in_scope(change, id)?;
    if store::notifications::routers::is_checking(&mut change.tx, change.actor.scope(), id)? != on {
        store::notifications::routers::set_checking(change.tx.write(permit), id, on)?;
        store::notifications::outages::close_all(change.tx.write(permit), id, change.actor.now)?;
        let [old, new] = [!on, on].map(|it| values([("wan check", it.to_string())]));
        change.note(Action::Modify, resellers::target(change, &reseller), old, new);
    }
    Ok(())
}

/// An empty address removes the router.
pub fn set_router(
    change: &mut Change<'_>,
    id: AccountId,
    address: &str,
    ports: &str,
) -> Result<()> {
    let permit = change.require::<needs::subscribers::Edit>()?;
    let subscriber =
        Some(accounts::lookup::find_in_scope(change, id)?.profile).filter(Profile::is_subscriber);
    let subscriber = subscriber.ok_or(Error::NotFound)?;
    let (mut problems, allowed) =
        (Problems::default(), change.tx.rules.settings.ranges(WAN_RANGES));
    let address = Some(address).filter(|it| !it.trim().is_empty());
    let address = address.and_then(|it| problems.check("address", router::address(it, &allowed)));
    let ports = problems.check("ports", router::ports(ports)).unwrap_or_default();
    problems.into_result()?;

    let after = address.map(|address| Router {
        account_id: id,
        address: address.to_string(),
        ports: ports.iter().map(u16::to_string).collect::<Vec<_>>().join(", "),
        misses: 0,
        is_up: None,
        finding: String::new(),
        checked_at: None,
        due_at: change.actor.now,
    });
    let [old, new] =
        [&store::notifications::routers::of(&mut change.tx, change.actor.scope(), id)?, &after]
            .map(describe);
    if old == new {
        return Ok(());
    }
    match &after {
        Some(router) => store::notifications::routers::save(change.tx.write(permit), router)?,
        None => store::notifications::routers::delete(change.tx.write(permit), id)?,
    }
    store::notifications::outages::close(change.tx.write(permit), id, change.actor.now)?;
    change.note_difference(Action::Modify, accounts::lookup::target(change, &subscriber), old, new);
    Ok(())
}

fn describe(router: &Option<Router>) -> Values {
    let fields =
        |it: &Router| values([("router", it.address.clone()), ("router ports", it.ports.clone())]);
    router.as_ref().map(fields).unwrap_or_default()
}

/// Checks one batch of due routers. The caller limits the probe rate by how often it calls this.
pub fn check_some(panel: &Panel) -> Result<()> {
    if panel
        .read(|db| {
            Ok(store::notifications::routers::due(db, dangerously_unscoped(), Timestamp::now(), 1)?)
        })?
        .is_empty()
    {
        return Ok(());
    }
    let (claimed, allowed) = panel.change(&worker(), |change| {
        let permit = change.actor.require_system()?;
        let mut due = store::notifications::routers::due(
            &mut change.tx,
            dangerously_unscoped(),
            change.actor.now,
            ROUTERS_AT_ONCE,
        )?;
        for router in &mut due {
            router.due_at = change.actor.now.plus(CLAIM_LASTS);
            store::notifications::routers::save(change.tx.write(permit), router)?;
        }
        Ok((due, change.tx.rules.settings.ranges(WAN_RANGES)))
    })?;
    let findings: Vec<_> = std::thread::scope(|threads| {
        let probes: Vec<_> =
            claimed.iter().map(|it| threads.spawn(|| check(it, &allowed))).collect();
        probes.into_iter().map(|probe| probe.join().ok()).collect()
    });
    panel.change(&worker(), |change| {
        let permit = change.actor.require_system()?;
        let mut found = claimed.iter().zip(findings).filter_map(|(router, it)| Some((router, it?)));
        found.try_for_each(|(router, finding)| record(change, permit, router, finding))
    })
}

/// Probes a router. If it has ports, they decide whether it is up, and the ping only distinguishes
/// a dead line from a dead service.
fn check(router: &Router, allowed: &IpList) -> Finding {
    let address = match router::address(&router.address, allowed) {
        Ok(address) => address,
        Err(why) => return Finding { is_up: None, words: format!("Not checked: {why}") },
    };
    let (ports, ping) = (router::ports(&router.ports).unwrap_or_default(), probe::ping(address));
    let of_ping = match &ping {
        Ok(true) => "It answers ping.".into(),
        Ok(false) => "It does not answer ping.".into(),
        Err(error) if error.kind() == ErrorKind::PermissionDenied => {
            "ICMP is not permitted on the server.".into()
        }
        Err(error) => format!("The server could not ping: {error}."),
    };
    let (mut is_up, mut of_ports) = match ports.is_empty() {
        true => (ping.ok(), "It has no ports to check.".into()),
        false => (Some(false), "None of its ports is open.".into()),
    };
    for port in ports {
        match probe::accepts(address, port) {
            Ok(true) => {
                (is_up, of_ports) = (Some(true), format!("Port {port} is open."));
                break;
            }
            Ok(false) => {}
            Err(error) => {
                (is_up, of_ports) =
                    (None, format!("The server could not try port {port}: {error}."))
            }
        }
    }
    Finding { is_up, words: format!("{of_ping} {of_ports}") }
}

pub(in crate::actions) fn record(
    change: &mut Change<'_>,
    permit: Permit,
    probed: &Router,
    finding: Finding,
) -> Result<()> {
    let (id, settings, now) =
        (probed.account_id, change.tx.rules.settings.clone(), change.actor.now);
    // Discard the result if the router was edited, switched off or claimed by another node
    // meanwhile.
    if store::notifications::routers::of(&mut change.tx, change.actor.scope(), id)?.as_ref()
        != Some(probed)
    {
        return Ok(());
    }
    let router = Router {
        misses: if finding.is_up == Some(false) { probed.misses + 1 } else { 0 },
        is_up: finding.is_up,
        finding: finding.words,
        checked_at: Some(now),
        due_at: now.plus(TimeDelta::seconds(settings.number(WAN_SECONDS))),
        ..probed.clone()
    };
    store::notifications::routers::save(change.tx.write(permit), &router)?;
    let is_out = store::notifications::outages::of(&mut change.tx, change.actor.scope(), id, 1)?
        .iter()
        .any(|it| it.ended_at.is_none());
    match (is_out, finding.is_up) {
        (false, Some(false)) if router.misses >= settings.number(WAN_MISSES) => {
            store::notifications::outages::open(change.tx.write(permit), id, now)?;
            tell_reseller(change, permit, &router, "Outage", "is down")
        }
        (true, Some(true)) => {
            store::notifications::outages::close(change.tx.write(permit), id, now)?;
            tell_reseller(change, permit, &router, "Recovery", "is back up")
        }
        // The state is unknown, so close the outage without announcing a recovery.
        (true, None) => Ok(store::notifications::outages::close(change.tx.write(permit), id, now)?),
        _ => Ok(()),
    }
}

/// Notifies the reseller's accounts of type reseller that may view subscribers.
fn tell_reseller(
    change: &mut Change<'_>,
    permit: Permit,
    router: &Router,
    topic: &'static str,
    news: &str,
) -> Result<()> {
    let subscriber = accounts::lookup::find_in_scope(change, router.account_id)?.profile;
    let title = format!("The router of {} {news}", name_in_notice(&subscriber.username));
    let text = Text::new(title, format!("{}: {}", router.address, router.finding));
    let staff =
        store::accounts::holders::staff_of(&mut change.tx, subscriber.reseller_id.as_slice())?;
    for member in store::accounts::find_all(&mut change.tx, dangerously_unscoped(), &staff)? {
        let reader = Actor::new(member.account(), change.rules(), None);
        if member.profile.kind == AccountType::Reseller && reader.can::<needs::subscribers::View>()
        {
            inbox::tell(change, permit, &member.profile, topic, None, &text)?;
        }
    }
    Ok(())
}

pub struct RouterStatus {
    pub router: Router,
    /// The most recent outages.
    pub outages: Vec<Outage>,
    pub is_watched: bool,
}

pub fn status_of(reader: &mut Reader<'_>, subscriber: AccountId) -> Result<Option<RouterStatus>> {
    let (db, scope) = (&mut *reader.db, reader.actor.reading_scope::<needs::subscribers::View>());
    let Some(router) = store::notifications::routers::of(db, scope, subscriber)? else {
        return Ok(None);
    };
    let outages = store::notifications::outages::of(db, scope, subscriber, 5)?;
    Ok(Some(RouterStatus {
        router,
        outages,
        is_watched: store::notifications::routers::is_checked(db, scope, subscriber)?,
    }))
}

pub fn is_checking(reader: &mut Reader<'_>, reseller: ResellerId) -> Result<bool> {
    Ok(store::notifications::routers::is_checking(reader.db, reader.actor.scope(), reseller)?)
}

/// Returns the ongoing outages, each with its subscriber's name.
pub fn open_outages(reader: &mut Reader<'_>, listing: &Listing) -> Result<Rows<(Outage, String)>> {
    Ok(store::notifications::outages::open_now(
        reader.db,
        reader.actor.reading_scope::<needs::subscribers::View>(),
        listing,
    )?)
}
