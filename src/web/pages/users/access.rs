//! Effective access: every permission, its outcome and the rule that decided it.

use super::header::Header;
use crate::access::{Evaluator, Permission};
use crate::web::pages::explanation::Explanation;
use crate::web::pages::prelude::*;
use crate::web::pages::{choices, explanation};

#[derive(Template)]
#[template(path = "users/access.html")]
struct Tab<'a> {
    viewer: &'a Viewer,
    header: Header<'a>,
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
            format!("{outcome}: {}", self.viewer.rules().catalog.category_of(permission))
        };
        let runs = self.rows.items.chunk_by(move |one, next| heading(one) == heading(next));
        runs.map(move |rows| (heading(&rows[0]), rows))
    }

    /// The URL of the override form, prefilled to reverse this decision.
    fn override_url(&self, permission: &Permission, now: &Explanation) -> String {
        let source = if permission.per_source { self.viewer.query.get("source") } else { "" };
        let state = if now.allowed { "deny" } else { "" };
        link(
            &format!("/users/{}/permissions/new", self.header.record.profile.id),
            &[("permission", &permission.code), ("source", source), ("state", state)],
        )
    }
}

pub fn effective(guard: &Guard<needs::users::View>) -> Result<Reply> {
    let (record, source, listing) = (
        crate::web::pages::users::find(guard)?,
        explanation::chosen_source(guard)?,
        guard.listing(),
    );
    let (account, wanted) = (record.account(), guard.search());
    let evaluator = Evaluator::new(guard.rules(), &account, guard.actor.now);
    let is_decided = |it: &Permission| !it.per_source || source.is_some();
    let wanted_outcome = guard.query.filled("outcome").map(|outcome| outcome == "allowed");
    let is_shown = |it: &&Permission| {
        it.matches(&wanted)
            && wanted_outcome
                .is_none_or(|allowed| is_decided(it) && evaluator.allows(it, source) == allowed)
    };
    let mut shown: Vec<&Permission> =
        guard.rules().catalog.in_tree_order().filter(is_shown).collect();
    shown.sort_by_cached_key(|it| {
        (!(is_decided(it) && evaluator.allows(it, source)), is_decided(it))
    });
    let page = listing.page_of(shown);
    let rows =
        page.map(|it| (it, is_decided(it).then(|| Explanation::of(guard, evaluator, it, source))));
    let form = guard.filters();
    let filters = vec![
        form.select("source", "Source", choices::sources(guard)).or_none("None"),
        form.select(
            "outcome",
            "Outcome",
            [Choice::new("allowed", "Allowed"), Choice::new("denied", "Denied")],
        )
        .or_none("Any"),
    ];
    guard.page(
        &account.name,
        &Tab { viewer: guard, header: Header::of(guard, &record), rows, filters },
    )
}
