//! The tree's left side and its stats: every category, marked as allowed, denied or mixed.

use super::view::Tree;
use crate::access::{Permission, State};

/// With more categories than this, only the open app's are listed, and the list is paged.
const LISTED: usize = 200;

#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub total: usize,
    pub allowed: usize,
    pub set_allow: usize,
    pub set_deny: usize,
}

impl Tally {
    fn plus(self, other: Self) -> Self {
        Self {
            total: self.total + other.total,
            allowed: self.allowed + other.allowed,
            set_allow: self.set_allow + other.set_allow,
            set_deny: self.set_deny + other.set_deny,
        }
    }

    /// Returns the badge's CSS class and label.
    pub fn marker(&self) -> (&'static str, &'static str) {
        match self.allowed {
            0 => ("bad", "Denied"),
            allowed if allowed == self.total => ("good", "Allowed"),
            _ => ("warn", "Mixed"),
        }
    }
}

pub struct Category<'a> {
    pub app: &'a str,
    pub name: &'a str,
    pub tally: Tally,
    /// The head permission of each branch that matches the search.
    heads: Vec<&'a Permission>,
}

impl Category<'_> {
    /// The URL of the form that sets the whole category.
    pub fn action(&self, tree: &Tree<'_>) -> String {
        tree.action("category", &[("app", self.app), ("category", self.name)])
    }
}

pub struct Entry {
    pub label: String,
    pub url: String,
    pub tally: Tally,
    pub is_app: bool,
    pub is_current: bool,
}

pub struct Outline<'a> {
    pub whole: Tally,
    pub entries: Vec<Entry>,
    pub earlier: Option<String>,
    pub later: Option<String>,
    categories: Vec<Category<'a>>,
    /// The selected category's index, or `None` while a search spans all categories.
    current: Option<usize>,
}

impl<'a> Outline<'a> {
    pub fn of(tree: &Tree<'a>) -> Self {
        let mut categories: Vec<Category<'a>> = tree
            .viewer
            .rules()
            .catalog
            .categories()
            .into_iter()
            .map(|heads| category(tree, heads))
            .collect();
        let whole = categories.iter().fold(Tally::default(), |sum, it| sum.plus(it.tally));
        categories.retain(|category| !category.heads.is_empty());
        let (app, name) = (tree.viewer.query.get("app"), tree.viewer.query.get("category"));
        let current =
            categories.iter().position(|it| it.app == app && (it.name == name || name.is_empty()));
        let current = current.or((tree.wanted.is_empty() && !categories.is_empty()).then_some(0));
        let mut outline =
            Self { whole, entries: Vec::new(), earlier: None, later: None, categories, current };
        outline.list(tree);
        outline
    }

    pub fn current(&self) -> Option<&Category<'a>> {
        self.categories.get(self.current?)
    }

    pub fn shown_heads(&self) -> Vec<&'a Permission> {
        match self.current() {
            Some(category) => category.heads.clone(),
            None => self.categories.iter().flat_map(|category| &category.heads).copied().collect(),
        }
    }

    fn list(&mut self, tree: &Tree<'a>) {
        let current = self.current().map(|it| (it.app, it.name));
        // An app's heading line has an empty category name.
        let mut lines: Vec<(&str, &str, Tally)> = Vec::new();
        for of_app in self.categories.chunk_by(|one, other| one.app == other.app) {
            let app = of_app[0].app;
            lines.push((
                app,
                "",
                of_app.iter().fold(Tally::default(), |sum, it| sum.plus(it.tally)),
            ));
            if self.categories.len() <= LISTED || current.is_some_and(|(open, _)| open == app) {
                lines.extend(of_app.iter().map(|it| (app, it.name, it.tally)));
            }
        }
        let url = |&(app, name, _): &(&str, &str, Tally)| {
            tree.page_url(&[("app", app), ("category", name), ("page", "")])
        };
        let window = LISTED + LISTED / 4;
        let start =
            lines.iter().position(|&(app, name, _)| Some((app, name)) == current).unwrap_or(0)
                / window
                * window;
        let is_category = |line: &&(&str, &str, Tally)| !line.1.is_empty();
        self.earlier = lines[..start].iter().rfind(is_category).or(lines[..start].last()).map(url);
        self.later = lines.get(start + window).map(url);
        let entry = |line: &(&str, &str, Tally)| Entry {
            label: if line.1.is_empty() {
                tree.viewer.rules().catalog.app_name(line.0)
            } else {
                line.1
            }
            .into(),
            url: url(line),
            tally: line.2,
            is_app: line.1.is_empty(),
            is_current: Some((line.0, line.1)) == current,
        };
        self.entries = lines.iter().skip(start).take(window).map(entry).collect();
    }
}

fn category<'a>(tree: &Tree<'a>, mut heads: Vec<&'a Permission>) -> Category<'a> {
    let (catalog, first) = (&tree.viewer.rules().catalog, heads[0]);
    let branch = |head: &'a Permission| [head].into_iter().chain(catalog.under(head));
    let one = |it: &Permission| Tally {
        total: 1,
        allowed: tree.role.outcome(catalog, it).is_allowed().into(),
        set_allow: (tree.role.state(it.id) == State::Allow).into(),
        set_deny: (tree.role.state(it.id) == State::Deny).into(),
    };
    let tally =
        heads.iter().flat_map(|head| branch(head)).map(one).fold(Tally::default(), Tally::plus);
    heads.retain(|head| branch(head).any(|it| it.matches(&tree.wanted)));
    Category { app: &first.app, name: &first.category, tally, heads }
}
