//! Effective access: every permission, its outcome and the rule that decided it.

use super::header::Header;
use crate::access::{Account, Evaluator, Permission, Rules};
use crate::actions::accounts::Record;
use crate::actions::governance::past::Past;
use crate::actions::governance::uses::{self, LastUsed};
use crate::web::pages::explanation::Explanation;
use crate::web::pages::past;
use crate::web::pages::prelude::*;

/// Each row carries its whole trace, so fewer keep the page light.
const ROWS_ON_A_PAGE: i64 = 40;

#[derive(Template)]
#[template(path = "users/access.html")]
struct Tab<'a> {
    viewer: &'a Viewer,
    /// `None` for an account that has been deleted.
    header: Option<Header<'a>>,
    account: &'a Account,
    rules: &'a Rules,
    past: Option<&'a Past>,
    /// Only for today, and for staff.
    last_used: Option<LastUsed>,
    /// False if the date is wrong, or the account was not there then.
    is_answered: bool,
    /// The explanation is `None` for a per-source permission while no source is chosen.
    rows: Rows<(&'a Permission, Option<Explanation>)>,
    filters: Vec<Field>,
}

impl<'a> Tab<'a> {
    /// Runs of rows with the same outcome and category.
    fn groups(&self) -> impl Iterator<Item = (String, &[(&'a Permission, Option<Explanation>)])> {
        let heading = |(permission, explanation): &(&Permission, Option<Explanation>)| {
            let outcome = explanation
                .as_ref()
                .map_or("Per source", |it| if it.allowed { "Allowed" } else { "Denied" });
            format!("{outcome}: {}", self.rules.catalog.category_of(permission))
        };
        let runs = self.rows.items.chunk_by(move |one, next| heading(one) == heading(next));
        runs.map(move |rows| (heading(&rows[0]), rows))
    }

    fn may_override(&self) -> bool {
        self.past.is_none() && self.header.as_ref().is_some_and(|it| it.buttons.grant)
    }

    /// The URL of the override form, prefilled to reverse this decision.
    fn override_url(&self, permission: &Permission, now: &Explanation) -> String {
        let source = if permission.per_source { self.viewer.query.get("source") } else { "" };
        let state = if now.allowed { "deny" } else { "" };
        link(
            &format!("/users/{}/permissions/new", self.account.id),
            &[("permission", &permission.code), ("source", source), ("state", state)],
        )
    }
}

pub fn effective(guard: &Guard<needs::users::View>) -> Result<Reply> {
    let (id, mut form) = (guard.id()?, guard.filters());
    let past = past::chosen(guard, &mut form, "as_of")?;
    let then = past
        .as_ref()
        .map(|past| guard.read(|reader| past.account(reader, id)))
        .transpose()?
        .flatten();
    let record = match super::find(guard) {
        Err(Error::NotFound) if then.is_some() => None,
        found => Some(found?),
    };
    let is_answered = then.is_some() || guard.query.filled("as_of").is_none();
    let account = then.or_else(|| record.as_ref().map(Record::account)).ok_or(Error::NotFound)?;
    let (rules, at) =
        past.as_ref().map_or((guard.rules(), guard.actor.now), |it| (&it.rules, it.at));
    let source = past::source(guard, &mut form, past.as_ref())?;
    let (listing, wanted) = (guard.listing_of(ROWS_ON_A_PAGE), guard.search());
    let evaluator = Evaluator::new(rules, &account, at);
    let is_decided = |it: &Permission| !it.per_source || source.is_some();
    let wanted_outcome = guard.query.filled("outcome").map(|outcome| outcome == "allowed");
    let is_shown = |it: &&Permission| {
        it.matches(&wanted)
            && wanted_outcome
                .is_none_or(|allowed| is_decided(it) && evaluator.allows(it, source) == allowed)
    };
    let mut shown: Vec<&Permission> =
        rules.catalog.in_tree_order().filter(|it| is_answered && is_shown(it)).collect();
    shown.sort_by_cached_key(|it| {
        (!(is_decided(it) && evaluator.allows(it, source)), is_decided(it))
    });
    let page = listing.page_of(shown);
    let rows = page.map(|it| {
        (
            it,
            is_decided(it)
                .then(|| Explanation::of(guard, evaluator, it, source).linked_if(past.is_none())),
        )
    });
    let has_uses = past.is_none() && account.kind.is_staff();
    let last_used = has_uses.then(|| guard.read(|reader| uses::by(reader, &[id]))).transpose()?;
    let filters = vec![
        form.select("source", "Source", rules.sources.in_order().map(|it| Choice::named(&it.name)))
            .or_none("None"),
        form.select(
            "outcome",
            "Outcome",
            [Choice::new("allowed", "Allowed"), Choice::new("denied", "Denied")],
        )
        .or_none("Any"),
        past::field(&form, "as_of", "As of"),
    ];
    let header = record.as_ref().map(|record| Header::of(guard, record));
    let tab = Tab {
        viewer: guard,
        header,
        account: &account,
        rules,
        past: past.as_ref(),
        last_used,
        is_answered,
        rows,
        filters,
    };
    form.answer(guard.page(&account.name, &tab))
}
