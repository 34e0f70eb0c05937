//! Reads connections, traffic and refusals within the actor's scope.

use chrono::{Days, NaiveDate};

use super::disconnects;
use super::grant::IN_POOL;
use crate::access::Actor;
use crate::access::needs::sessions;
use crate::actions::error::Result;
use crate::actions::reader::Reader;
use crate::domain::{AccountId, NasId, reserved};
use crate::store;
use crate::store::network::connections;
pub use crate::store::network::connections::Connection;
pub use crate::store::network::refusals::RefusedLogin;
use crate::store::network::traffic::Traffic;
use crate::store::notifications::outbox::Delivery;
use crate::store::{Listing, Rows};

pub const TRAFFIC_DAYS: usize = 30;
const RECENT: i64 = 10;

impl Connection {
    pub fn is_in_pool(&self) -> bool {
        self.terms == IN_POOL
    }
}

/// Those online, the newest first, each with its subscriber's name.
pub fn online(
    reader: &mut Reader<'_>,
    nas: Option<NasId>,
    listing: &Listing,
) -> Result<Rows<(Connection, String)>> {
    let scope = reader.actor.reading_scope::<sessions::View>();
    let rows = connections::online(reader.db, scope, nas, listing)?;
    Ok(rows.map(|(it, name)| (redacted(reader.actor, it), name)))
}

/// Another tenant's router also gave the address.
fn redacted(actor: &Actor, mut connection: Connection) -> Connection {
    if nas_name(actor, connection.nas_id) == reserved::HIDDEN {
        connection.address.clear();
    }
    connection
}

/// A subscriber's newest connections, each with its latest Disconnect.
pub fn recent(
    reader: &mut Reader<'_>,
    id: AccountId,
) -> Result<Vec<(Connection, Option<Delivery>)>> {
    let found =
        connections::recent(reader.db, reader.actor.reading_scope::<sessions::View>(), id, RECENT)?;
    let mut latest = disconnects::latest_of(reader.db, &found)?;
    let with_disconnect = |it: Connection| {
        let disconnect = latest.remove(&it.id);
        (redacted(reader.actor, it), disconnect)
    };
    Ok(found.into_iter().map(with_disconnect).collect())
}

/// The traffic of each recent day, ending with today. A subscriber's scope holds its own.
pub fn traffic(reader: &mut Reader<'_>, id: AccountId) -> Result<Vec<(NaiveDate, Traffic)>> {
    let first = reader.actor.today() - Days::new(TRAFFIC_DAYS as u64 - 1);
    let days: Vec<NaiveDate> = first.iter_days().take(TRAFFIC_DAYS).collect();
    let totals = store::network::traffic::of(
        reader.db,
        reader.actor.reading_scope::<sessions::View>(),
        id,
        &days,
    )?;
    Ok(days.into_iter().zip(totals).collect())
}

pub fn refusals(reader: &mut Reader<'_>, id: AccountId) -> Result<Vec<RefusedLogin>> {
    Ok(store::network::refusals::of(reader.db, reader.actor.scope(), id)?)
}

/// Hides the name of another tenant's router, unless the actor may see all connections.
pub fn nas_name(actor: &Actor, id: NasId) -> &str {
    let (rules, scope) = (&actor.rules, actor.reading_scope::<sessions::View>());
    let nas = rules.network.nas.get(id);
    nas.filter(|it| actor.position().sees(rules, it.tenant) || scope.holds_tenant(rules, it.tenant))
        .map_or(reserved::HIDDEN, |it| &it.name)
}
