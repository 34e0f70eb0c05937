//! Routers as an API resource, who is online, and disconnecting.

use actix_web::http::StatusCode;

use super::prelude::*;
use super::resource::{Page, cut, listing};
use crate::access::Nas;
use crate::actions::network::nas::NasInput;
use crate::actions::network::{connections, disconnects, nas};
use crate::domain::fold;
use crate::web::pages::connections::nas_filter;

pub fn routes() -> Vec<Route> {
    vec![
        get("/api/v1/connections", list_online).documented(
            Operation::new("List who is online, newest first")
                .listing::<Connection>()
                .filtered_by(&["nas"]),
        ),
        post("/api/v1/subscribers/{name}/disconnect", disconnect).documented(
            Operation::new("Ask the routers to end a subscriber's connections")
                .giving::<Disconnecting>(202),
        ),
    ]
}

pub struct Routers;

#[derive(Serialize, JsonSchema)]
pub struct ShownNas {
    name: String,
    address: String,
    kind: &'static str,
    source: Option<String>,
    disconnect_port: u16,
    expired_pool: Option<String>,
    require_message_authenticator: bool,
}

body! {
    NasBody fills NasInput {
        name: String,
        address: String,
        /// Shared with FreeRADIUS. It is never sent back.
        secret: String,
        /// mikrotik, accel-ppp, cisco, juniper or generic.
        kind: String,
        disconnect_port: u32 => |port| port.to_string(),
        require_message_authenticator: bool,
    }
    where null clears {
        source: String,
        expired_pool: String,
    }
}

impl Resource for Routers {
    const PATHS: [&str; 2] = ["/api/v1/nas", "/api/v1/nas/{name}"];
    const NOUN: &str = "router";
    const REQUIRED: &[&str] = &["name", "address", "secret", "kind"];
    type View = needs::nas::View;
    type Create = needs::nas::Create;
    type Edit = needs::nas::Edit;
    type Delete = needs::nas::Delete;
    type Stored = Nas;
    type Shown = ShownNas;
    type Body = NasBody;

    fn identity(nas: &Nas) -> (&str, i64, i64) {
        (&nas.name, nas.id.0, nas.version)
    }

    fn page(reader: &mut Reader<'_>, listing: &Listing) -> Result<Vec<Nas>> {
        Ok(page_by_name(nas::list(reader.actor).cloned(), listing, |nas| &nas.name))
    }

    fn find(reader: &mut Reader<'_>, name: &str) -> Result<Option<Nas>> {
        let wanted = fold(name);
        Ok(nas::list(reader.actor).find(|nas| fold(&nas.name) == wanted).cloned())
    }

    fn show(reader: &mut Reader<'_>, nas: Nas) -> Result<ShownNas> {
        Ok(ShownNas {
            name: nas.name,
            address: nas.address.to_string(),
            kind: nas.kind.name(),
            source: named(reader.actor.rules.sources.name(nas.source)),
            disconnect_port: nas.disconnect_port,
            expired_pool: named(&nas.expired_pool),
            require_message_authenticator: nas.requires_authenticator,
        })
    }

    fn create(change: &mut Change<'_>, body: NasBody) -> Result<Nas> {
        nas::create(change, &body.into())
    }

    fn update(change: &mut Change<'_>, stored: &Nas, body: NasBody) -> Result<Nas> {
        nas::update(change, stored.id, &body.into())
    }

    fn delete(change: &mut Change<'_>, stored: &Nas) -> Result<()> {
        nas::delete(change, stored.id)
    }
}

#[derive(Serialize, JsonSchema)]
struct Connection {
    username: String,
    nas: String,
    address: Option<String>,
    mac: Option<String>,
    started: String,
    download_bytes: i64,
    upload_bytes: i64,
}

fn list_online(api: &Api<needs::sessions::View>) -> Result<Reply> {
    let listing = listing(api)?;
    let mut rows = api.read(|reader| connections::online(reader, nas_filter(api), &listing))?.items;
    let next = cut(&mut rows, &listing, |last| last.0.cursor());
    let shown = rows.into_iter().map(|(it, username)| Connection {
        username,
        nas: connections::nas_name(&api.actor, it.nas_id).into(),
        address: named(&it.address),
        mac: named(&it.mac),
        started: it.started_at.rfc3339(),
        download_bytes: it.download,
        upload_bytes: it.upload,
    });
    Ok(Reply::json(&Page { items: shown.collect(), next }))
}

#[derive(Serialize, JsonSchema)]
struct Disconnecting {
    /// How many connections a Disconnect is queued for.
    connections: usize,
}

fn disconnect(api: &Api<needs::subscribers::Disconnect>) -> Result<Reply> {
    let queued = api.change(|change| {
        let found = actions::accounts::view_subscriber_named(
            &mut change.reader(),
            &api.segment::<String>("name")?,
        )?;
        disconnects::request(change, found.ok_or(Error::NotFound)?.profile.id)
    })?;
    Ok(Reply::json(&Disconnecting { connections: queued.len() }).with_status(StatusCode::ACCEPTED))
}
