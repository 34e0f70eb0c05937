//! Shows a decision as a short verdict that expands to its full trace.

use super::prelude::*;
use crate::access::{Evaluator, Link, Permission, Sentence};
use crate::domain::SourceId;

#[derive(Template)]
#[template(path = "components/explanation.html")]
pub struct Explanation {
    pub allowed: bool,
    verdict: String,
    trace: Vec<(String, Option<String>)>,
}

impl HtmlSafe for Explanation {}

impl Explanation {
    pub fn of(
        viewer: &Viewer,
        evaluator: Evaluator<'_>,
        permission: &Permission,
        source: Option<SourceId>,
    ) -> Self {
        let rule = evaluator.decide(permission, source, None);
        let linked =
            |Sentence { text, link }: Sentence| (text, link.and_then(|link| url(viewer, link)));
        Self {
            allowed: rule.allows(),
            verdict: evaluator.verdict(permission, rule).text,
            trace: evaluator.trace(permission, source, None).into_iter().map(linked).collect(),
        }
    }

    /// Links lead to today's rules, so an explanation of the past has none.
    pub fn linked_if(mut self, is_linked: bool) -> Self {
        self.trace.iter_mut().filter(|_| !is_linked).for_each(|(_, url)| *url = None);
        self
    }
}

/// Returns the link's URL, or `None` if the viewer may not open it.
pub fn url(viewer: &Viewer, link_to: Link) -> Option<String> {
    let (actor, rules) = (&viewer.actor, viewer.rules());
    let (may_open, url) = match link_to {
        Link::Account(id) => (actor.can::<needs::users::View>(), format!("/users/{id}")),
        Link::Overrides(id) => {
            (actor.can::<needs::users::View>(), format!("/users/{id}/permissions"))
        }
        Link::Source(id, source) => (
            actor.can::<needs::users::View>(),
            link(&format!("/users/{id}/sources"), &[("source", rules.sources.name(source))]),
        ),
        Link::Reseller(id) => (
            actor.can::<needs::resellers::View>() && actor.scope().holds_reseller(rules, id),
            format!("/resellers/{id}"),
        ),
        Link::State(role, permission) => (
            actor.can::<needs::permissions::View>(),
            link(
                "/settings/permissions",
                &[("role", rules.roles.name(role)), ("q", rules.catalog.code(permission))],
            ),
        ),
        Link::Permission(id) => {
            (actor.can::<needs::catalog::View>(), format!("/catalog/permissions/{id}"))
        }
    };
    may_open.then_some(url)
}

/// The `source` in the URL.
pub fn chosen_source(viewer: &Viewer) -> Result<Option<SourceId>> {
    let rules = viewer.rules();
    let find = |name: &str| rules.sources.find(name).map(|source| source.id).ok_or(Error::NotFound);
    viewer.query.filled("source").map(find).transpose()
}
