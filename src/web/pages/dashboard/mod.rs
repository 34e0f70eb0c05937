//! Each part shows only what its viewer could also read on its own page.

mod chart;
mod first_steps;
mod system;

use needs::{dashboard, subscribers};

use self::chart::Chart;
use self::first_steps::FirstSteps;
use super::prelude::*;
use crate::actions::attention::{Attention, attention};
use crate::actions::notifications::wan::Outage;
use crate::actions::notifications::{inbox, wan};
use crate::actions::stats;

type Either = AnyOf<dashboard::View, dashboard::ViewAdmin>;

pub fn routes() -> Vec<Route> {
    vec![
        get("/", front_page)
            .in_menu("", "Dashboard", "dashboard")
            .listed_only_for(|actor| actor.can::<Either>()),
    ]
}

#[derive(Template)]
#[template(path = "dashboard/page.html")]
struct Dashboard<'a> {
    viewer: &'a Viewer,
    first_steps: Option<FirstSteps>,
    unread: i64,
    tiles: Vec<Tile>,
    chart: Option<Chart>,
    /// Each with its subscriber's name.
    outages: Option<Rows<(Outage, String)>>,
    attention: Attention,
    top_resellers: Vec<(&'a str, i64)>,
    system: Vec<(&'static str, String)>,
}

struct Tile {
    label: &'static str,
    value: String,
    url: String,
}

impl Dashboard<'_> {
    fn needs_attention(&self) -> bool {
        let it = &self.attention;
        it.expiring.len()
            + it.ungrouped_resellers.count
            + it.unheld_roles.count
            + it.idle_staff.len()
            + it.requested_domains.len()
            + it.shared_tenant_apps.len()
            > 0
    }
}

fn front_page(viewer: &SignedIn) -> Result<Reply> {
    let actor = &viewer.actor;
    if !actor.can::<Either>() {
        return match viewer.site.menu_of(actor).first() {
            Some(entry) => Ok(Reply::redirect(entry.path)),
            None if actor.real.is_none() => Ok(Reply::redirect("/account")),
            None => actor.require::<Either>().map(|_| Reply::redirect("/")),
        };
    }
    let is_admin = actor.can::<dashboard::ViewAdmin>();
    let page = viewer.read(|reader| {
        let ranked = (is_admin && actor.can::<subscribers::View>())
            .then(|| stats::largest_resellers(reader))
            .transpose()?;
        Ok(Dashboard {
            viewer,
            first_steps: FirstSteps::of(viewer, reader)?,
            unread: inbox::unread(reader)?,
            tiles: tiles(viewer, reader)?,
            chart: actor
                .can::<needs::transactions::View>()
                .then(|| Chart::of_renewals(viewer, reader))
                .transpose()?,
            outages: actor
                .can::<subscribers::View>()
                .then(|| wan::open_outages(reader, &viewer.listing_of(10)))
                .transpose()?
                .filter(|open| open.total > 0),
            attention: attention(reader)?,
            top_resellers: ranked
                .into_iter()
                .flatten()
                .take(5)
                .map(|(id, count)| (viewer.rules().resellers.name(id), count))
                .collect(),
            system: if is_admin { system::metrics(viewer.panel()) } else { Vec::new() },
        })
    })?;
    viewer.page("Dashboard", &page)
}

fn tiles(viewer: &Viewer, reader: &mut Reader<'_>) -> Result<Vec<Tile>> {
    let (actor, mut tiles) = (&viewer.actor, Vec::new());
    if actor.can::<subscribers::View>() {
        let counted = stats::standings(reader, viewer.today())?;
        for (label, status, count) in [
            ("Subscribers", "", counted.all),
            ("Active", "active", counted.active),
            ("Expiring in 7 days", "expiring", counted.expiring),
            ("Expired", "expired", counted.expired),
        ] {
            let value = count.to_string();
            tiles.push(Tile { label, value, url: link("/subscribers", &[("status", status)]) });
        }
    }
    if actor.can::<needs::resellers::View>() {
        let count = viewer
            .rules()
            .resellers
            .iter()
            .filter(|it| viewer.scope().holds_reseller(viewer.rules(), it.id))
            .count();
        tiles.push(
            match actor
                .account
                .reseller
                .map(|id| actions::billing::resellers::find(reader, id))
                .transpose()?
            {
                Some(own) => Tile {
                    label: "Your balance",
                    value: viewer.money(&own.balance),
                    url: format!("/resellers/{}", own.id),
                },
                None => {
                    Tile { label: "Resellers", value: count.to_string(), url: "/resellers".into() }
                }
            },
        );
    }
    Ok(tiles)
}
