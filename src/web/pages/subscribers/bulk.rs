//! Bulk actions on subscribers: a confirmation page, and then one transaction per subscriber.

use std::collections::BTreeSet;

use needs::subscribers;

use crate::access::needs::Need;
use crate::actions::accounts::{AccountInput, Profile};
use crate::actions::billing::Renewal;
use crate::actions::{accounts, billing};
use crate::domain::{AccountId, Money};
use crate::web::http::errors;
use crate::web::pages::choices;
use crate::web::pages::prelude::*;
use crate::web::ui::form::idempotency_key;

const MOST_ROWS: usize = 500;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Bulk {
    Renew,
    ChangeService,
    Transfer,
    Activate,
    Inactivate,
}

impl Bulk {
    const ALL: [Self; 5] =
        [Self::Renew, Self::ChangeService, Self::Transfer, Self::Activate, Self::Inactivate];

    fn name(self) -> &'static str {
        match self {
            Self::Renew => "renew",
            Self::ChangeService => "change_service",
            Self::Transfer => "transfer",
            Self::Activate => "activate",
            Self::Inactivate => "inactivate",
        }
    }

    fn verb(self) -> &'static str {
        match self {
            Self::Renew => "Renew",
            Self::ChangeService => "Change service",
            Self::Transfer => "Transfer",
            Self::Activate => "Activate",
            Self::Inactivate => "Deactivate",
        }
    }

    fn needs(self) -> Vec<&'static str> {
        match self {
            Self::Renew => subscribers::Renew::codes(),
            Self::ChangeService => subscribers::ChangeService::codes(),
            Self::Transfer => subscribers::Transfer::codes(),
            Self::Activate | Self::Inactivate => subscribers::Inactivate::codes(),
        }
    }

    fn question(self, subscribers: usize) -> String {
        let verb = if self == Self::ChangeService { "Change the service of" } else { self.verb() };
        format!("{verb} {}?", text::count(subscribers, "subscriber"))
    }

    /// The input, if any, that the confirmation page asks for.
    fn field(self, viewer: &Viewer, form: &Form<'_>) -> Result<Option<Field>> {
        let field = match self {
            Self::Renew => form
                .number("periods", "Periods")
                .hint("If you change this, you see the new total first."),
            Self::ChangeService => form
                .select("service", "New service", choices::services(viewer)?)
                .or_none("Choose one")
                .hint("The next renewal buys it. A price of the subscriber's own is cleared."),
            Self::Transfer => {
                let resellers = choices::resellers(viewer);
                form.picker("reseller", "To the reseller", choices::RESELLERS, &resellers)
                    .or_none("Choose one")
            }
            Self::Activate | Self::Inactivate => return Ok(None),
        };
        Ok(Some(field.required()))
    }
}

/// The name and label of each bulk action that the viewer may use.
pub fn offered(viewer: &Viewer) -> Vec<(&'static str, &'static str)> {
    let allowed = |bulk: &Bulk| {
        viewer.actor.can::<subscribers::ChangeBulk>()
            && viewer.actor.require_any(&bulk.needs()).is_ok()
    };
    Bulk::ALL.into_iter().filter(allowed).map(|bulk| (bulk.name(), bulk.verb())).collect()
}

struct Row {
    id: AccountId,
    name: String,
    /// A description of the expected or actual result, or an error message.
    outcome: std::result::Result<String, String>,
    price: Option<Money>,
}

#[derive(Template)]
#[template(path = "subscribers/bulk.html")]
struct Page<'a> {
    form: &'a Form<'a>,
    title: &'a str,
    bulk: Bulk,
    rows: Vec<Row>,
    is_done: bool,
    total: Option<String>,
    field: Option<Field>,
}

pub fn act(guard: &Guard<subscribers::ChangeBulk>) -> Result<Reply> {
    let mut form = guard.form([]);
    let bulk = text::one_of("action", form.values.get("action"), Bulk::ALL, Bulk::name)
        .map_err(|it| Error::invalid("", it))?;
    guard.audited(guard.actor.require_any(&bulk.needs()))?;
    let chosen = chosen(guard)?;
    if form.values.filled("idempotency_key").is_none() {
        let (name, key) = idempotency_key();
        form.values.set(name, key);
        form.values.set("periods", form.values.filled("periods").unwrap_or("1").to_owned());
    }
    // A confirmation is valid only for the number of periods that its total was calculated for.
    let is_done = form.values.find("confirmed") == Some(form.values.get("periods"));
    let (mut rows, mut total) = (Vec::new(), Some(Money::ZERO));
    for (id, found) in chosen {
        let name = found.as_ref().map_or(format!("Account {id}"), |it| it.username.clone());
        let (outcome, price, cost) = match (found.ok_or(Error::NotFound), is_done) {
            (Err(error), _) => (Err(error), None, Money::ZERO),
            (Ok(it), true) => (perform(guard, bulk, &it, &form.values), None, Money::ZERO),
            (Ok(it), false) => foresee(guard, bulk, &it, &form.values),
        };
        total = total.and_then(|sum| sum.plus(cost));
        rows.push(Row {
            id,
            name,
            outcome: outcome.map_err(|error| errors::message(&error)),
            price,
        });
    }
    let good = rows.iter().filter(|row| row.outcome.is_ok()).count();
    let title = match is_done {
        true => format!("{}: {good} of {} done", bulk.verb(), rows.len()),
        false => bulk.question(good),
    };
    let field = bulk.field(guard, &form)?;
    let total = (bulk == Bulk::Renew)
        .then(|| total.map_or("too large".into(), |total| guard.money(&total)));
    guard.page(&title, &Page { form: &form, title: &title, bulk, rows, is_done, total, field })
}

/// The selected ids without duplicates, each with its subscriber if the viewer may change it.
fn chosen(viewer: &Viewer) -> Result<Vec<(AccountId, Option<Profile>)>> {
    let ticked = viewer
        .posted
        .iter()
        .filter(|&(name, _)| name == "id")
        .filter_map(|(_, id)| id.parse().ok());
    let ids = Vec::from_iter(ticked.collect::<BTreeSet<AccountId>>());
    if !(1..=MOST_ROWS).contains(&ids.len()) {
        return Err(Error::invalid("", format!("Tick from 1 to {MOST_ROWS} subscribers first.")));
    }
    let found = viewer.read(|reader| accounts::find_all(reader, &ids))?;
    let mut rows: Vec<_> = found
        .into_iter()
        .filter(|it| it.profile.is_subscriber())
        .map(|it| (it.profile.id, Some(it.profile)))
        .collect();
    let missing: Vec<AccountId> =
        ids.into_iter().filter(|id| rows.iter().all(|(found, _)| found != id)).collect();
    rows.extend(missing.into_iter().map(|id| (id, None)));
    Ok(rows)
}

/// Returns a description of what would happen, the price of one period, and the cost.
fn foresee(
    viewer: &Viewer,
    bulk: Bulk,
    it: &Profile,
    values: &Params,
) -> (Result<String>, Option<Money>, Money) {
    let reseller = viewer.rules().resellers.name(it.reseller_id);
    if bulk != Bulk::Renew {
        let subscription = viewer.read(|reader| billing::subscriptions::of(reader, it));
        let present = subscription.map(|subscription| {
            let state = if it.active { "active" } else { "inactive" };
            let service = subscription.name().unwrap_or("no service");
            format!("Now {state}, on {service}, with {reseller}.")
        });
        return (present, None, Money::ZERO);
    }
    match viewer.read(|reader| billing::quote(reader, it, values.get("periods"))) {
        Ok(quote) => (
            Ok(format!("{} from {reseller}, until {}.", viewer.money(&quote.cost), quote.paid.day)),
            Some(quote.rate.price),
            quote.cost,
        ),
        Err(error) => (Err(error), None, Money::ZERO),
    }
}

fn perform(viewer: &Viewer, bulk: Bulk, it: &Profile, values: &Params) -> Result<String> {
    let chosen = |name: &str| {
        values.filled(name).ok_or_else(|| Error::invalid("", format!("No {name} was chosen.")))
    };
    let mut input = AccountInput::default();
    let done = match bulk {
        Bulk::Renew => return renew(viewer, it, values),
        Bulk::ChangeService => {
            format!("The next renewal buys {}.", input.service.insert(chosen("service")?.into()))
        }
        Bulk::Transfer => {
            format!("Transferred to {}.", input.reseller.insert(chosen("reseller")?.into()))
        }
        Bulk::Activate | Bulk::Inactivate => {
            input.active = Some(bulk == Bulk::Activate);
            format!("{}d.", bulk.verb())
        }
    };
    viewer.change(|change| accounts::update(change, it.id, &input)).map(|_| done)
}

fn renew(viewer: &Viewer, it: &Profile, values: &Params) -> Result<String> {
    let renewal = Renewal {
        subscriber: it.id,
        periods: values.get("periods"),
        // A row with no price on the confirmation page was not in the total, so -1 makes it fail.
        price_shown: Some(Money(values.get(&format!("price.{}", it.id)).parse().unwrap_or(-1))),
        key: &format!("{} {}", values.get("idempotency_key"), it.id),
    };
    let row = viewer.change(|change| billing::renew(change, &renewal))?;
    let (until, cost) = (row.paid_until.unwrap_or_default(), viewer.money(&row.amount.negated()));
    Ok(format!("Renewed until {until}, for {cost}."))
}
