//! Queues Disconnect requests in the outbox, and sends them.

use std::net::SocketAddr;
use std::time::{Duration, Instant};

use foldhash::HashMap;

use super::grant::{Grant, IN_POOL, Refusal};
use super::{lines, nas};
use crate::access::needs::subscribers;
use crate::access::{Actor, Rules, dangerously_unscoped};
use crate::actions::accounts::lookup::target;
use crate::actions::change::{Change, Permit};
use crate::actions::error::{Error, Result};
use crate::actions::notifications::outbox::Unsent;
use crate::actions::panel::Panel;
use crate::clients::disconnect::{Answer, Request};
use crate::domain::{AccountId, Channel, Timestamp, text};
use crate::store;
use crate::store::network::connections;
use crate::store::network::connections::Connection;
use crate::store::notifications::outbox;
use crate::store::notifications::outbox::{DROPPED, Delivery, SENDING, SENT, WAITING};
use crate::store::{Db, Line};

/// The topic of a Disconnect that someone asked for. The panel's own give their reason instead.
const BY_HAND: &str = "Requested by staff";
pub(super) const OUT_OF_RANGE: &str =
    "Nothing was sent: the NAS is outside the ranges that root has listed.";

/// Queues a Disconnect for each of the subscriber's connections. Returns the deliveries' ids.
pub fn request(change: &mut Change<'_>, id: AccountId) -> Result<Vec<i64>> {
    let permit = change.require::<subscribers::Disconnect>()?;
    let subscriber = lines::find(change, id)?.profile;
    let mut open = connections::open_of(&mut change.tx, dangerously_unscoped(), &[id])?;
    open.truncate(connections::AT_ONCE as usize);
    let latest = latest_of(&mut change.tx, &open)?;
    let mut ids = Vec::new();
    for connection in &open {
        let is_untried =
            |it: &&Delivery| it.state == SENDING || (it.state == WAITING && it.attempts == 0);
        ids.push(match latest.get(&connection.id).filter(is_untried) {
            Some(pending) => pending.id,
            None => queue(change, permit, connection, Some(id), BY_HAND)?,
        });
    }
    if !ids.is_empty() {
        change.note_event(
            target(change, &subscriber),
            "disconnect",
            text::count(ids.len(), "connection"),
        );
    }
    Ok(ids)
}

/// Waits a few seconds for the routers' answers. Returns the last, or fails with the first refusal or silence.
pub fn await_answers(panel: &Panel, actor: &Actor, ids: &[i64]) -> Result<String> {
    let (began, mut answer) = (Instant::now(), String::new());
    for &id in ids {
        loop {
            let found = panel.read(|db| Ok(outbox::find(db, actor.scope(), id)?))?;
            match found.ok_or(Error::NotFound)? {
                it if [SENT, DROPPED].contains(&it.state.as_str()) => {
                    answer = it.error;
                    break;
                }
                it if it.state == WAITING && !it.error.is_empty() => {
                    return Err(Error::Upstream(format!("{} The panel will try again.", it.error)));
                }
                it if !it.error.is_empty() && it.state != SENDING => {
                    return Err(Error::Upstream(it.error));
                }
                _ if began.elapsed() > Duration::from_secs(6) => {
                    return Err(Error::Upstream(
                        "The request is queued, and has no answer yet.".into(),
                    ));
                }
                _ => std::thread::sleep(Duration::from_millis(100)),
            }
        }
    }
    Ok(answer)
}

pub(super) fn queue(
    change: &mut Change<'_>,
    permit: Permit,
    connection: &Connection,
    account_id: Option<AccountId>,
    topic: &str,
) -> Result<i64> {
    let new = Delivery::new(
        change.tx.next_id(),
        account_id,
        Channel::Disconnect,
        topic,
        change.actor.now,
    );
    let delivery = Delivery { destination_id: Some(connection.id), ..new };
    outbox::insert(change.tx.write(permit), &delivery)?;
    Ok(delivery.id)
}

/// The latest Disconnect of each connection, by the connection's id.
pub(super) fn latest_of(
    db: &mut Db,
    connections: &[Connection],
) -> store::Result<HashMap<i64, Delivery>> {
    let started: HashMap<i64, Timestamp> =
        connections.iter().map(|it| (it.id, it.started_at)).collect();
    let all = outbox::disconnects_of(
        db,
        dangerously_unscoped(),
        &Vec::from_iter(started.keys().copied()),
    )?;
    let by_connection = all.into_iter().filter_map(|it| Some((it.destination_id?, it)));
    // An earlier session may have had the same id.
    Ok(by_connection
        .filter(|(id, it)| started.get(id).is_some_and(|&at| at <= it.created_at))
        .collect())
}

/// Says why the connection must end, or returns `None` if a login would get the same terms now.
pub(super) fn reason_to_end(
    rules: &Rules,
    connection: &Connection,
    line: Option<&Line>,
    now: Timestamp,
) -> Option<&'static str> {
    let nas = rules.network.nas.get(connection.nas_id)?;
    let Some(line) = line else { return Some("Deleted") };
    Some(match Grant::of(rules, nas, line, now) {
        Ok(grant) if grant.terms() == connection.terms => return None,
        Ok(Grant { pool: Some(_), .. }) | Err(Refusal::Unpaid) => "Expired",
        Ok(_) if connection.terms == IN_POOL => "Renewed",
        Ok(_) => "New speed or address",
        Err(Refusal::Inactive) => "Deactivated",
        Err(_) => "No longer allowed",
    })
}

/// Makes one attempt, and returns the router's answer as a sentence.
pub(in crate::actions) fn send(
    panel: &Panel,
    delivery: &Delivery,
) -> std::result::Result<&'static str, Unsent> {
    let (connection, to, secret) = panel.database.read(|db| prepare(panel, db, delivery))?;
    let Connection { user_name, session_id, address, .. } = &connection;
    let request = Request { user_name, session_id, address: address.parse().ok() };
    let (cause, sentence) = match request.send(to, secret.as_bytes()).map_err(Unsent::Failed)? {
        Answer::Ended => ("Disconnected", "The router confirmed it."),
        Answer::NoSuchSession => ("Unknown to the router", "The router had no such session."),
    };
    panel.database.write_accounting(|db| {
        connections::end(db, connection.nas_id, Some(connection.id), Timestamp::now(), cause)
    })?;
    Ok(sentence)
}

fn prepare(
    panel: &Panel,
    db: &mut Db,
    delivery: &Delivery,
) -> std::result::Result<(Connection, SocketAddr, String), Unsent> {
    let rules = db.rules.clone();
    let found =
        connections::with_ids(db, dangerously_unscoped(), delivery.destination_id.as_slice())?
            .pop();
    let connection =
        found.filter(|it| it.ended_at.is_none() && it.started_at <= delivery.created_at);
    let connection = connection.ok_or(Unsent::Withdrawn("The connection had ended."))?;
    let line =
        store::accounts::find(db, dangerously_unscoped(), connection.account_id)?.map(Line::from);
    if delivery.topic != BY_HAND
        && reason_to_end(&rules, &connection, line.as_ref(), Timestamp::now()).is_none()
    {
        return Err(Unsent::Withdrawn("The connection is in order again."));
    }
    let nas =
        rules.network.nas.get(connection.nas_id).ok_or(Unsent::Withdrawn("The NAS is gone."))?;
    if !nas.is_in_range(&rules.settings) {
        return Err(Unsent::Blocked(OUT_OF_RANGE.into()));
    }
    let secret =
        nas::secret_of(&panel.key, nas).ok_or(Unsent::Withdrawn("The secret is unreadable."))?;
    Ok((connection, SocketAddr::new(nas.address, nas.disconnect_port), secret))
}
