//! The tree's right side: pages and their features, paged so that its size stays bounded.

use super::view::Tree;
use crate::access::{Outcome, Permission, State};
use crate::actions::Rows;
use crate::web::pages::roles::state_choices;

const FEATURES_AT_ONCE: usize = 50;
/// How many features are rendered up front. Further branches load when they are opened.
const FEATURES_INLINE: usize = 100;
/// A one-letter search matches nearly everything, so search results use smaller pages.
const MATCHES_AT_ONCE: i64 = 20;
const MATCHED_FEATURES_INLINE: usize = 30;

pub struct Node<'a> {
    pub permission: &'a Permission,
    pub state: State,
    pub outcome: Outcome,
    pub choices: [(State, bool); 3],
    pub action: String,
    pub note: String,
}

pub struct Branch<'a> {
    pub head: Node<'a>,
    pub feature_count: usize,
    /// Empty until the branch is loaded.
    pub features: Vec<Node<'a>>,
    pub is_open: bool,
    /// Links to features that are not shown: a label, the whole page's URL and the fragment's.
    pub more: Vec<(&'static str, String, String)>,
}

impl<'a> Branch<'a> {
    pub fn page_of(tree: &Tree<'a>, heads: Vec<&'a Permission>) -> Rows<Self> {
        let (listing, mut room) = match tree.wanted.is_empty() {
            true => (tree.viewer.listing(), FEATURES_INLINE),
            false => (tree.viewer.listing_of(MATCHES_AT_ONCE), MATCHED_FEATURES_INLINE),
        };
        let page = listing.page_of(heads);
        let starts_open = page.total <= 3 || !tree.wanted.is_empty();
        page.map(|head| {
            if tree.viewer.query.get("open") == head.id.to_string() {
                return Self::opened(tree, head);
            }
            let features = features_of(tree, head);
            let inline = features.len().min(FEATURES_AT_ONCE);
            let window = (inline <= room).then_some(0);
            room -= window.map_or(0, |_| inline);
            Self {
                is_open: starts_open && window.is_some(),
                ..Self::new(tree, head, &features, window)
            }
        })
    }

    /// Builds an open branch, whose features start at the URL's `from` offset.
    pub fn opened(tree: &Tree<'a>, head: &'a Permission) -> Self {
        let features = features_of(tree, head);
        let from = tree.viewer.query.get("from").parse().ok().filter(|&from| from < features.len());
        Self::new(tree, head, &features, Some(from.unwrap_or(0)))
    }

    fn new(
        tree: &Tree<'a>,
        head: &'a Permission,
        features: &[&'a Permission],
        from: Option<usize>,
    ) -> Self {
        let links = match from {
            None => vec![("Show the features", Some(0))],
            Some(from) => vec![
                ("Earlier features", (from > 0).then(|| from.saturating_sub(FEATURES_AT_ONCE))),
                (
                    "More features",
                    Some(from + FEATURES_AT_ONCE).filter(|&next| next < features.len()),
                ),
            ],
        };
        let link = |(label, from): (&'static str, Option<usize>)| {
            let from = from?.to_string();
            let page = tree.page_url(&[("open", &head.id.to_string()), ("from", &from)]);
            Some((
                label,
                format!("{page}#node-{}", head.id),
                tree.action(&format!("branches/{}", head.id), &[("from", &from)]),
            ))
        };
        let shown = features.iter().skip(from.unwrap_or(features.len())).take(FEATURES_AT_ONCE);
        Self {
            head: node(tree, head, 0),
            feature_count: features.len(),
            features: shown.map(|feature| node(tree, feature, from.unwrap_or(0))).collect(),
            is_open: true,
            more: links.into_iter().filter_map(link).collect(),
        }
    }
}

/// Returns the features that match the search, or all of them if their page matches.
fn features_of<'a>(tree: &Tree<'a>, head: &'a Permission) -> Vec<&'a Permission> {
    let all = head.matches(&tree.wanted);
    tree.viewer
        .rules()
        .catalog
        .under(head)
        .filter(|feature| all || feature.matches(&tree.wanted))
        .collect()
}

fn node<'a>(tree: &Tree<'a>, permission: &'a Permission, from: usize) -> Node<'a> {
    let (catalog, state) = (&tree.viewer.rules().catalog, tree.role.state(permission.id));
    let choices = state_choices(&tree.grantor, permission, state);
    let mut note: String = permission.description.chars().take(160).collect();
    if let Some(page) =
        permission.required_page().filter(|&page| catalog.head_of(permission).id != page)
    {
        note += &format!(" A feature of {}.", catalog.code(page));
    }
    if tree.locked.is_none() && choices.iter().any(|(_, enabled)| !enabled) {
        note += " You cannot give this, as you do not hold it.";
    }
    let from = if from == 0 { String::new() } else { from.to_string() };
    Node {
        permission,
        state,
        outcome: tree.role.outcome(catalog, permission),
        choices: choices.map(|(state, enabled)| (state, enabled && tree.locked.is_none())),
        action: tree.action(&format!("states/{}", permission.id), &[("from", &from)]),
        note,
    }
}
