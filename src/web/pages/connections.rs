//! Who is online.

use super::prelude::*;
use crate::actions::network::connections::Connection;
use crate::actions::network::{connections, nas};
use crate::domain::NasId;
use crate::domain::network::bytes;
use crate::web::ui::links::Links;

pub fn routes() -> Vec<Route> {
    vec![
        get("/connections", list)
            .in_menu("Network", "Connections", "connections")
            .listed_only_for(nas::is_in_use),
    ]
}

#[derive(Template)]
#[template(path = "connections/list.html")]
struct List<'a> {
    viewer: &'a Viewer,
    rows: Rows<(Connection, String)>,
    links: Links<'a>,
    filter: Field,
}

impl List<'_> {
    /// Returns `None` unless the viewer may disconnect this subscriber.
    fn disconnect_url(&self, it: &Connection) -> Option<String> {
        let may =
            self.viewer.can("subscribers.disconnect") && self.links.is_in_scope(it.account_id);
        may.then(|| {
            link_by(
                format!("/subscribers/{}/disconnect", it.account_id),
                "back",
                &self.viewer.url(),
            )
        })
    }
}

/// Reads a list's `nas` parameter. One that the viewer cannot see matches no rows.
pub fn nas_filter(viewer: &Viewer) -> Option<NasId> {
    let found = viewer.rules().network.nas.find(viewer.query.filled("nas")?).map(|it| it.id);
    Some(found.filter(|&id| nas::seen_by(&viewer.actor).any(|it| it.id == id)).unwrap_or(NasId(0)))
}

fn list(guard: &Guard<needs::sessions::View>) -> Result<Reply> {
    let (rows, links) = guard.read(|reader| {
        let rows = connections::online(reader, nas_filter(guard), &guard.listing())?;
        let links = Links::to(guard, reader, rows.items.iter().map(|it| Some(it.0.account_id)))?;
        Ok((rows, links))
    })?;
    let routers = nas::seen_by(&guard.actor).take(200).map(|it| Choice::named(&it.name));
    let filter = guard.filters().select("nas", "Router", routers).or_none("Any");
    guard.page("Connections", &List { viewer: guard, rows, links, filter })
}
