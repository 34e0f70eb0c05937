mod billing;
mod bulk;
mod edit;
mod lookup;
mod router;

use needs::subscribers;

use super::choices;
use super::prelude::*;
use super::transactions::Ledger;
use crate::actions::Listing;
use crate::actions::accounts::{Filter, Profile, Standing};
use crate::actions::billing::services::Service;
use crate::domain::{AccountType, Parsed};

const STANDINGS: [Standing; 4] =
    [Standing::Active, Standing::Expiring, Standing::Expired, Standing::Inactive];

pub fn routes() -> Vec<Route> {
    vec![
        get("/subscribers", list).in_menu("Business", "Subscribers", "subscribers"),
        form("/subscribers/new", edit::create),
        post("/subscribers/bulk", bulk::act),
        get("/subscribers/{id}", detail),
        form("/subscribers/{id}/edit", edit::contact),
        form("/subscribers/{id}/router", router::edit),
        form("/subscribers/{id}/rename", edit::rename),
        form("/subscribers/{id}/service", edit::change_service),
        form("/subscribers/{id}/active", edit::switch),
        form("/subscribers/{id}/password", edit::reset_password),
        form("/subscribers/{id}/transfer", edit::transfer),
        form("/subscribers/{id}/delete", edit::delete),
        form("/subscribers/{id}/renew", billing::renew),
        form("/subscribers/{id}/days", billing::add_days),
        form("/subscribers/{id}/payment", billing::record_payment),
    ]
}

fn is_own(viewer: &Viewer, profile: &Profile) -> bool {
    viewer.scope().holds(viewer.rules(), profile.position())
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
        Standing::Inactive => "Inactive",
    }
}

pub fn badge(viewer: &Viewer, profile: &Profile) -> StandingBadge {
    let (tone, word) = match profile.standing(viewer.today()) {
        Standing::Expired if profile.paid_until.is_none() => ("bad", "Unpaid"),
        standing @ Standing::Active => ("good", word(standing)),
        standing @ Standing::Expiring => ("warn", word(standing)),
        standing @ Standing::Expired => ("bad", word(standing)),
        standing @ Standing::Inactive => ("", word(standing)),
    };
    StandingBadge { tone, word }
}

#[derive(Template)]
#[template(path = "subscribers/list.html")]
struct List<'a> {
    viewer: &'a Viewer,
    rows: Rows<actions::accounts::Listed>,
    services: Vec<Service>,
    filters: Vec<Field>,
    bulk_actions: Vec<(&'static str, &'static str)>,
}

impl List<'_> {
    fn service_of(&self, profile: &Profile) -> &str {
        self.services.iter().find(|it| Some(it.id) == profile.service_id).map_or("", |it| &it.name)
    }
}

pub fn filter(guard: &Viewer) -> Result<Filter> {
    let parse =
        |typed: &str| -> Parsed<Standing> { text::one_of("status", typed, STANDINGS, word) };
    Ok(Filter {
        kind: Some(AccountType::Subscriber),
        reseller: choices::reseller_filter(guard),
        standing: guard.query.parsed("status", parse)?.map(|standing| (standing, guard.today())),
        ..Filter::default()
    })
}

fn list(guard: &Guard<subscribers::View>) -> Result<Reply> {
    let (scope, form) = (guard.actor.reading_scope::<subscribers::View>(), guard.filters());
    let rows = actions::accounts::list_subscribers(
        guard.panel(),
        &guard.actor,
        filter(guard)?,
        &guard.listing(),
    )?;
    let services = guard.read(|reader| actions::billing::services::of_all(reader, &rows.items))?;
    let filters = vec![
        form.select(
            "status",
            "Status",
            STANDINGS.map(|it| Choice::new(word(it).to_lowercase(), word(it))),
        )
        .or_none("Any"),
        choices::reseller_facet(guard, &form, scope),
    ];
    guard.page(
        "Subscribers",
        &List { viewer: guard, rows, services, filters, bulk_actions: bulk::offered(guard) },
    )
}

#[derive(Template)]
#[template(path = "subscribers/detail.html")]
struct Detail<'a> {
    viewer: &'a Viewer,
    it: Profile,
    service: Option<Service>,
    router: Option<router::Card<'a>>,
    ledger: Option<Ledger<'a>>,
}

impl Detail<'_> {
    fn may(&self, code: &str) -> bool {
        self.viewer.can(code) && is_own(self.viewer, &self.it)
    }

    /// The last segment of each one's URL, and its label.
    fn lesser_actions(&self) -> Vec<(&'static str, &'static str)> {
        let all = [
            ("subscribers.edit", "edit", "Edit details"),
            ("subscribers.edit", "router", "Edit router"),
            ("subscribers.rename", "rename", "Rename"),
            ("subscribers.change_service", "service", "Change service"),
            ("subscribers.add_days", "days", "Add days"),
            ("subscribers.reset_password", "password", "Reset password"),
            ("subscribers.transfer", "transfer", "Transfer"),
            (
                "subscribers.inactivate",
                "active",
                if self.it.active { "Inactivate" } else { "Activate" },
            ),
            ("subscribers.delete", "delete", "Delete"),
        ];
        all.into_iter()
            .filter(|(code, ..)| self.may(code))
            .map(|(_, segment, label)| (segment, label))
            .collect()
    }
}

fn detail(guard: &Guard<subscribers::View>) -> Result<Reply> {
    let it = guard.read(|reader| actions::accounts::view_subscriber(reader, guard.id()?))?;
    let service = guard.read(|reader| actions::billing::services::of(reader, &it))?;
    let own_rows =
        actions::billing::ledger::Filter { subscriber: Some(it.id), ..Default::default() };
    let listing = Listing { search: String::new(), ..guard.listing_of(12) };
    let ledger = guard
        .actor
        .can::<needs::transactions::View>()
        .then(|| Ledger::load(guard, &own_rows, &listing))
        .transpose()?;
    let router = router::Card::of(guard, &it)?;
    guard.page(&it.username.clone(), &Detail { viewer: guard, it, service, router, ledger })
}
