//! Works out which accounts gain or lose which permissions through a change.

use std::collections::BTreeMap;

use super::decide::Evaluator;
use super::delegation::{sources_of, telling_sources};
use super::permission::PermissionSet;
use super::rules::Rules;
use crate::domain::{PermissionId, SourceId};

/// Lists keep only this many names, so that a change to a million accounts uses little memory.
const NAMES_KEPT: usize = 100;

#[derive(Debug, Default)]
pub struct Impact {
    pub gains: Side,
    pub losses: Side,
    /// An account rises in rank or scope, which ends its sessions, tokens and links.
    pub has_promotion: bool,
    /// A promoted account's password, email or identity was set by someone who now has fewer
    /// rights than it does.
    pub has_exposed_credentials: bool,
}

#[derive(Debug, Default)]
pub struct Side {
    pub accounts: Names,
    by_permission: BTreeMap<(PermissionId, Option<SourceId>), Row>,
}

#[derive(Debug)]
pub struct Row {
    category: String,
    pub title: String,
    /// The permission's code, followed by the source if the permission is per source.
    pub code: String,
    pub accounts: Names,
}

#[derive(Debug, Default)]
pub struct Names {
    pub count: usize,
    pub first: Vec<String>,
}

impl Names {
    pub fn add(&mut self, name: &str) {
        self.count += 1;
        if self.first.len() < NAMES_KEPT {
            self.first.push(name.into());
        }
    }

    pub fn summary(&self) -> String {
        crate::domain::text::some_of(&self.first, self.count)
    }

    pub fn unnamed(&self) -> usize {
        self.count - self.first.len()
    }
}

impl Side {
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &Row> {
        self.by_permission.values()
    }

    /// The first `most` rows, grouped by category.
    pub fn categories(&self, most: usize) -> BTreeMap<&str, Vec<&Row>> {
        let mut categories = BTreeMap::<_, Vec<_>>::new();
        for row in self.rows().take(most) {
            categories.entry(row.category.as_str()).or_default().push(row);
        }
        categories
    }
}

impl Impact {
    pub fn is_empty(&self) -> bool {
        self.gains.accounts.count + self.losses.accounts.count == 0
    }

    /// Adds one account's gains and losses. Inactive accounts count, as they may be reactivated.
    pub fn add(
        &mut self,
        before: Option<Evaluator<'_>>,
        after: Evaluator<'_>,
        among: Option<&PermissionSet>,
    ) {
        let sides = || before.into_iter().chain([after]);
        let mut sources = telling_sources(sides().map(|evaluator| evaluator.account));
        let others_exist = after.rules.sources.iter().any(|it| !sources.contains(&it.id));
        let all_alike = sources.len() == 1;
        if !others_exist {
            sources.remove(&SourceId::ANY_OTHER);
        }
        let mut candidates = PermissionSet::default();
        sides().for_each(|evaluator| candidates.add_all(&evaluator.candidates()));
        if let Some(among) = among {
            candidates.keep_only(among);
        }
        let (mut gained, mut lost) = (false, false);
        for id in candidates.iter() {
            let Some((rules, permission)) =
                sides().find_map(|it| Some((it.rules, it.rules.catalog.get(id)?)))
            else {
                continue;
            };
            for source in sources_of(permission, &sources) {
                let holds = before.is_some_and(|evaluator| is_allowed(evaluator, id, source));
                let (side, marked) = match (holds, is_allowed(after, id, source)) {
                    (false, true) => (&mut self.gains, &mut gained),
                    (true, false) => (&mut self.losses, &mut lost),
                    _ => continue,
                };
                if !std::mem::replace(marked, true) {
                    side.accounts.add(&after.account.name);
                }
                let source = source.filter(|_| !all_alike);
                let row = side.by_permission.entry((id, source)).or_insert_with(|| Row {
                    category: rules.catalog.category_of(permission),
                    title: permission.title.clone(),
                    code: format!(
                        "{}{}",
                        permission.code,
                        on_which_source(after.rules, permission.per_source, source)
                    ),
                    accounts: Names::default(),
                });
                row.accounts.add(&after.account.name);
            }
        }
    }
}

fn is_allowed(evaluator: Evaluator<'_>, id: PermissionId, source: Option<SourceId>) -> bool {
    let permission = evaluator.rules.catalog.get(id);
    permission.is_some_and(|permission| evaluator.as_if_active().allows(permission, source))
}

fn on_which_source(rules: &Rules, per_source: bool, source: Option<SourceId>) -> String {
    if per_source && source.is_none() { " on every source".into() } else { rules.on_source(source) }
}
