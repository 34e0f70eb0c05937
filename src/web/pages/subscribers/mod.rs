//! The subscriber list and detail pages.

mod billing;
mod bulk;
mod edit;
mod line;
mod lookup;
mod network;
mod payments;
mod router;

use needs::subscribers;

use self::lookup::is_own;
use super::choices;
use super::prelude::*;
use super::transactions::{Ledger, corrections};
use crate::actions::Listing;
use crate::actions::accounts::{Filter, Profile, Standing};
use crate::actions::billing::subscriptions::Subscription;
use crate::actions::billing::{retail_prices, subscriptions};
use crate::domain::{AccountType, Money, Parsed};

const STANDINGS: [Standing; 5] =
    [Standing::Active, Standing::Expiring, Standing::Expired, Standing::Unpaid, Standing::Inactive];
const OWING: &str = "owing";

pub fn routes() -> Vec<Route> {
    vec![
        get("/subscribers", list).in_menu("Business", "Subscribers", "subscribers"),
        form("/subscribers/new", edit::create),
        post("/subscribers/bulk", bulk::act),
        get("/subscribers/{id}", detail),
        form("/subscribers/{id}/edit", edit::contact),
        form("/subscribers/{id}/router", router::edit),
        form("/subscribers/{id}/line", line::edit),
        form("/subscribers/{id}/network-password", line::set_password),
        form("/subscribers/{id}/network-password/show", line::show_password),
        form("/subscribers/{id}/reset-mac", line::reset_mac),
        form("/subscribers/{id}/disconnect", line::disconnect),
        form("/subscribers/{id}/rename", edit::rename),
        form("/subscribers/{id}/service", edit::change_service),
        form("/subscribers/{id}/active", edit::switch),
        form("/subscribers/{id}/password", edit::reset_password),
        form("/subscribers/{id}/transfer", edit::transfer),
        form("/subscribers/{id}/delete", edit::delete),
        form("/subscribers/{id}/renew", billing::renew),
        form("/subscribers/{id}/days", billing::add_days),
        form("/subscribers/{id}/upgrade", billing::upgrade),
        form("/subscribers/{id}/payment", payments::record),
        form("/subscribers/{id}/write-off", corrections::write_off_subscriber),
    ]
}

#[derive(Template)]
#[template(source = r#"<span class="badge {{ tone }}">{{ word }}</span>"#, ext = "html")]
pub struct StandingBadge {
    tone: &'static str,
    word: &'static str,
}

impl HtmlSafe for StandingBadge {}

fn word(standing: Standing) -> &'static str {
    match standing {
        Standing::Active => "Active",
        Standing::Expiring => "Expiring",
        Standing::Expired => "Expired",
        Standing::Unpaid => "Unpaid",
        Standing::Inactive => "Inactive",
    }
}

pub fn badge(viewer: &Viewer, profile: &Profile) -> StandingBadge {
    let standing = profile.standing(viewer.today());
    let tone = match standing {
        Standing::Active => "good",
        Standing::Expiring => "warn",
        Standing::Expired | Standing::Unpaid => "bad",
        Standing::Inactive => "",
    };
    StandingBadge { tone, word: word(standing) }
}

#[derive(Template)]
#[template(path = "subscribers/list.html")]
struct List<'a> {
    viewer: &'a Viewer,
    rows: Rows<actions::accounts::Listed>,
    /// One for each row.
    subscriptions: Vec<Subscription>,
    /// The total owed by all matching subscribers, if the list is filtered to those who owe.
    owed: Option<Money>,
    filters: Vec<Field>,
    bulk_actions: Vec<(&'static str, &'static str)>,
}

impl List<'_> {
    /// The URL of a form for one subscriber, which returns to this list afterwards.
    fn form_url(&self, profile: &Profile, segment: &str) -> String {
        link_by(format!("/subscribers/{}/{segment}", profile.id), "back", &self.viewer.url())
    }
}

pub fn filter(guard: &Viewer) -> Result<Filter> {
    let parse =
        |typed: &str| -> Parsed<Standing> { text::one_of("status", typed, STANDINGS, word) };
    let owing = guard.query.get("status").trim().eq_ignore_ascii_case(OWING);
    let standing = if owing { None } else { guard.query.parsed("status", parse)? };
    Ok(Filter {
        kind: Some(AccountType::Subscriber),
        reseller: choices::reseller_filter(guard),
        standing: standing.map(|standing| (standing, guard.today())),
        owing,
        ..Filter::default()
    })
}

fn list(guard: &Guard<subscribers::View>) -> Result<Reply> {
    let (scope, form) = (guard.actor.reading_scope::<subscribers::View>(), guard.filters());
    let (filter, listing) = (filter(guard)?, guard.listing());
    let rows = actions::accounts::list_subscribers(guard.panel(), &guard.actor, filter, &listing)?;
    let (subscriptions, owed) = guard.read(|reader| {
        let profiles: Vec<&Profile> = rows.items.iter().map(|it| &it.profile).collect();
        let owed = filter.owing.then(|| actions::accounts::owed(reader, filter, &listing.search));
        Ok((subscriptions::of_all(reader, &profiles)?, owed.transpose()?))
    })?;
    let standings = STANDINGS.map(|it| Choice::new(word(it).to_lowercase(), word(it)));
    let statuses = standings.into_iter().chain([Choice::new(OWING, "Owing")]);
    let filters = vec![
        form.select("status", "Status", statuses).or_none("Any"),
        choices::reseller_facet(guard, &form, scope),
    ];
    let bulk_actions = bulk::offered(guard);
    guard.page(
        "Subscribers",
        &List { viewer: guard, rows, subscriptions, owed, filters, bulk_actions },
    )
}

#[derive(Template)]
#[template(path = "subscribers/detail.html")]
struct Detail<'a> {
    viewer: &'a Viewer,
    it: Profile,
    subscription: Subscription,
    /// The retail price of one period of the next service.
    retail: Option<Money>,
    router: Option<router::Card<'a>>,
    network: Option<network::Network<'a>>,
    ledger: Option<Ledger<'a>>,
}

impl Detail<'_> {
    fn may(&self, code: &str) -> bool {
        self.viewer.can(code) && is_own(self.viewer, &self.it)
    }

    /// The last URL segment and the label of each secondary action.
    fn lesser_actions(&self) -> Vec<(&'static str, &'static str)> {
        let all = [
            ("subscribers.edit", "edit", "Edit details"),
            ("subscribers.edit", "router", "Edit router"),
            ("subscribers.rename", "rename", "Rename"),
            ("subscribers.change_service", "service", "Change service"),
            ("subscribers.renew", "upgrade", "Upgrade"),
            ("subscribers.add_days", "days", "Add days"),
            ("transactions.write_off", "write-off", "Write off the due"),
            ("subscribers.reset_password", "password", "Reset password"),
            ("subscribers.transfer", "transfer", "Transfer"),
            (
                "subscribers.inactivate",
                "active",
                if self.it.active { "Deactivate" } else { "Activate" },
            ),
            ("subscribers.delete", "delete", "Delete"),
        ];
        all.into_iter()
            .filter(|(code, ..)| self.may(code))
            .filter(|&(_, segment, _)| match segment {
                "upgrade" => {
                    self.may("subscribers.change_service") && self.subscription.current().is_some()
                }
                "write-off" => self.it.due > Money::ZERO,
                _ => true,
            })
            .map(|(_, segment, label)| (segment, label))
            .collect()
    }
}

fn detail(guard: &Guard<subscribers::View>) -> Result<Reply> {
    let it = guard.read(|reader| actions::accounts::view_subscriber(reader, guard.id()?))?;
    let (subscription, retail) = guard.read(|reader| {
        Ok((subscriptions::of(reader, &it)?, retail_prices::of_next_period(reader, &it)?))
    })?;
    let own_rows =
        actions::billing::ledger::Filter { subscriber: Some(it.id), ..Default::default() };
    let listing = Listing { search: String::new(), ..guard.listing_of(12) };
    let ledger = guard
        .actor
        .can::<needs::transactions::View>()
        .then(|| Ledger::load(guard, &own_rows, &listing))
        .transpose()?;
    let router = router::Card::of(guard, &it)?;
    let network = network::Network::of(guard, &it)?;
    guard.page(
        &it.username.clone(),
        &Detail { viewer: guard, it, subscription, retail, router, network, ledger },
    )
}
