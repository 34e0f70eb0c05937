//! The dashboard. Each part shows only what its viewer could also read on its own page.

mod chart;
mod first_steps;
mod system;

use needs::{Need, dashboard, subscribers};

use self::chart::Chart;
use self::first_steps::FirstSteps;
use super::prelude::*;
use crate::actions::accounts::{Filter, Listed, Standing};
use crate::actions::attention::{Attention, attention};
use crate::actions::notifications::wan::Outage;
use crate::actions::notifications::{inbox, wan};
use crate::actions::{Listing, billing, stats};
use crate::domain::AccountType;

const MOST_EXPIRING: i64 = 30;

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
    /// Money in one row, and counts in the next.
    tiles: Vec<Vec<Tile>>,
    /// For a reseller's staff: the subscribers that expire this week, soonest first.
    expiring: Option<Rows<Listed>>,
    chart: Option<Chart>,
    /// Each outage with its subscriber's name.
    outages: Option<Rows<(Outage, String)>>,
    attention: Attention,
    top_resellers: Vec<(&'a str, i64)>,
    system: Vec<(&'static str, String)>,
}

struct Tile {
    label: &'static str,
    value: String,
    /// Empty if the viewer may not open the related page.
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
            + it.code_conflicts.len()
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
    actor.note_uses(&viewer.panel().uses, &Either::codes());
    let is_admin = actor.can::<dashboard::ViewAdmin>();
    let is_at_desk = !actor.account.is_operator() && actor.can::<subscribers::View>();
    let expiring = is_at_desk.then(|| expiring(viewer)).transpose()?;
    let page = viewer.read(|reader| {
        let ranked = (is_admin && actor.can::<subscribers::View>())
            .then(|| stats::largest_resellers(reader))
            .transpose()?;
        Ok(Dashboard {
            viewer,
            first_steps: FirstSteps::of(viewer, reader)?,
            unread: inbox::unread(reader)?,
            tiles: [money_tiles(viewer, reader)?, count_tiles(viewer, reader)?]
                .into_iter()
                .filter(|row| !row.is_empty())
                .collect(),
            expiring,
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
            system: if is_admin && actor.account.is_operator() {
                system::metrics(viewer.panel())
            } else {
                Vec::new()
            },
        })
    })?;
    viewer.page("Dashboard", &page)
}

fn expiring(viewer: &Viewer) -> Result<Rows<Listed>> {
    let filter =
        Filter { standing: Some((Standing::Expiring, viewer.today())), ..Filter::default() };
    let listing = Listing { sort: "paid_until".into(), ..Listing::first(MOST_EXPIRING) };
    // Only the reseller's own, even if `view_all` lets it read the others'.
    let filter = Filter { kind: Some(AccountType::Subscriber), ..filter };
    actions::accounts::list(viewer.panel(), &viewer.actor, filter, &listing)
}

fn money_tiles(viewer: &Viewer, reader: &mut Reader<'_>) -> Result<Vec<Tile>> {
    let (actor, mut tiles) = (&viewer.actor, Vec::new());
    if let Some(own) = actor.account.reseller {
        let (own, opens_page) =
            (billing::resellers::find(reader, own)?, actor.can::<needs::resellers::View>());
        if opens_page || actor.account.kind == AccountType::Reseller {
            let url = if opens_page { format!("/resellers/{}", own.id) } else { String::new() };
            tiles.push(Tile { label: "Your balance", value: viewer.money(&own.balance), url });
        }
        if actor.can::<needs::transactions::View>() {
            let (cash, today) =
                (billing::ledger::cash_today(reader, own.id)?, viewer.today().to_string());
            let url = link(
                "/transactions",
                &[("type", "payment"), ("reseller", &own.name), ("from", &today)],
            );
            tiles.push(Tile { label: "Today's cash", value: viewer.money(&cash), url });
        }
        if actor.can::<subscribers::View>()
            && let (1.., owed) = stats::owing(reader)?
        {
            let whose = if actor.can::<subscribers::ViewAll>() { own.name.as_str() } else { "" };
            let url = link("/subscribers", &[("status", "owing"), ("reseller", whose)]);
            tiles.push(Tile { label: "Owed by subscribers", value: viewer.money(&owed), url });
        }
    }
    Ok(tiles)
}

fn count_tiles(viewer: &Viewer, reader: &mut Reader<'_>) -> Result<Vec<Tile>> {
    let (actor, rules, mut tiles) = (&viewer.actor, viewer.rules(), Vec::new());
    if actor.can::<subscribers::View>() {
        let counted = stats::standings(reader, viewer.today())?;
        let counts = [
            ("Subscribers", "", counted.all),
            ("Active", "active", counted.active),
            ("Expiring in 7 days", "expiring", counted.expiring),
            ("Expired", "expired", counted.expired),
        ];
        let unpaid = (counted.unpaid > 0).then_some(("Unpaid", "unpaid", counted.unpaid));
        for (label, status, count) in counts.into_iter().chain(unpaid) {
            tiles.push(Tile {
                label,
                value: count.to_string(),
                url: link("/subscribers", &[("status", status)]),
            });
        }
    }
    if actor.account.is_operator() && actor.can::<needs::resellers::View>() {
        let count =
            rules.resellers.iter().filter(|it| viewer.scope().holds_reseller(rules, it.id)).count();
        tiles.push(Tile { label: "Resellers", value: count.to_string(), url: "/resellers".into() });
    }
    Ok(tiles)
}
