//! The permissions in the role editor: which rows are shown, and the states that are not yet saved.
//!
//! Searching, opening a category and the bulk buttons all send the form back with `revise`, so they
//! work without script. A changed state whose row is not shown travels in a hidden field.

use crate::access::delegation::Grantor;
use crate::access::{Catalog, Effect, Permission, Role, State};
use crate::domain::{AccountType, PermissionId, Search};
use crate::web::pages::prelude::*;

/// Keeps the page small. A catalog with no more rows than this is shown whole.
const ROWS_AT_ONCE: usize = 120;

#[derive(Template)]
#[template(path = "roles/editor_rows.html")]
pub struct EditorRows<'a> {
    /// The role as it would be saved.
    draft: Role,
    categories: Vec<Category<'a>>,
    unshown_changes: Vec<(PermissionId, State)>,
    /// The `revise` value that shows the next rows, and how many are left.
    more: Option<(String, usize)>,
    note: Option<String>,
}

impl HtmlSafe for EditorRows<'_> {}

struct Category<'a> {
    name: String,
    tally: String,
    is_open: bool,
    /// Empty until the category is opened.
    rows: Vec<(&'a Permission, [(State, bool); 3])>,
}

/// Returns each state, and whether the grantor may change `stored` to it.
pub fn state_choices(
    grantor: &Grantor<'_>,
    permission: &Permission,
    stored: State,
) -> [(State, bool); 3] {
    let holds = grantor.holds_somewhere(permission);
    State::ALL.map(|state| (state, holds || state <= stored))
}

/// Reads the `state.<id>` fields. The final field, `complete`, proves the form was not truncated.
pub fn posted_states(values: &Params) -> Result<Vec<(PermissionId, State)>> {
    if values.find("complete").is_none() {
        return Err(Error::invalid(
            "",
            "Only part of the form arrived, so nothing was saved. Try again.",
        ));
    }
    let parse = |(id, state): (&str, &str)| match (id.parse(), State::parse(state)) {
        (Ok(id), Ok(state)) => Ok((id, state)),
        (_, state) => Err(Error::invalid(
            "",
            state.err().unwrap_or("The form names no such permission.".into()),
        )),
    };
    values
        .iter()
        .filter_map(|(name, state)| Some((name.strip_prefix("state.")?, state)))
        .map(parse)
        .collect()
}

impl<'a> EditorRows<'a> {
    pub fn of(viewer: &'a Viewer, values: &Params, stored: &Role) -> Self {
        let (catalog, grantor) = (&viewer.rules().catalog, viewer.actor.grantor());
        let mut draft = stored.clone();
        for (id, state) in posted_states(values).unwrap_or_default() {
            catalog.get(id).into_iter().for_each(|it| draft.set(it.id, state));
        }
        let typed: String = values.get("q").chars().take(200).collect();
        let (wanted, step) = (Search::new(&typed), values.get("revise"));
        let note = match step {
            "reads" => Some(allow(
                &mut draft,
                |draft| ordinary_reads(catalog, &grantor, draft, &wanted),
                "read",
            )),
            "pages" => {
                Some(allow(&mut draft, |draft| missing_pages(catalog, &grantor, draft), "page"))
            }
            _ => None,
        };
        // Other steps are "open:CATEGORY", or "from:ROW:CATEGORY" where the category may be empty.
        let (skipped, opened) = match step.split_once(':') {
            Some(("from", rest)) => {
                rest.split_once(':').map_or((0, ""), |(row, name)| (row.parse().unwrap_or(0), name))
            }
            Some((_, name)) => (0, name),
            None => (0, ""),
        };
        let only_set = values.switch("only_set") == Some(true);
        let is_filtered = only_set || !wanted.is_empty();
        let is_set = |it: &Permission| {
            [&draft, stored].iter().any(|role| role.state(it.id) != State::Inherit)
        };
        let matching =
            catalog.in_tree_order().filter(|it| it.matches(&wanted) && (!only_set || is_set(it)));
        let matching: Vec<(String, &Permission)> =
            matching.map(|it| (catalog.category_of(it), it)).collect();
        let shows_all = opened.is_empty() && (is_filtered || matching.len() <= ROWS_AT_ONCE);
        let due: Vec<PermissionId> = matching
            .iter()
            .filter(|it| shows_all || it.0 == opened)
            .map(|it| it.1.id)
            .skip(skipped)
            .collect();
        let (shown, left) = due.split_at(due.len().min(ROWS_AT_ONCE));
        let category = |members: &[(String, &'a Permission)]| {
            let count =
                |state: State| members.iter().filter(|it| draft.state(it.1.id) == state).count();
            let rows = members.iter().map(|it| it.1).filter(|it| shown.contains(&it.id));
            Category {
                name: members[0].0.clone(),
                tally: State::ALL
                    .map(|state| format!("{} {}", count(state), state.name()))
                    .join(", "),
                is_open: is_filtered || !shows_all,
                rows: rows
                    .map(|it| (it, state_choices(&grantor, it, stored.state(it.id))))
                    .collect(),
            }
        };
        let changed = draft.differences_from(Some(stored));
        Self {
            categories: matching.chunk_by(|one, next| one.0 == next.0).map(category).collect(),
            unshown_changes: changed
                .iter()
                .filter(|id| !shown.contains(id))
                .map(|id| (id, draft.state(id)))
                .collect(),
            more: (!left.is_empty())
                .then(|| (format!("from:{}:{opened}", skipped + ROWS_AT_ONCE), left.len())),
            note,
            draft,
        }
    }

    fn inherits(&self, permission: &Permission) -> &'static str {
        match self.draft.builtin {
            Some(_) if self.draft.has_by_default(permission) => "Inherit · allowed",
            Some(_) => "Inherit · denied",
            None => "Inherit",
        }
    }
}

fn allow(draft: &mut Role, choose: impl FnOnce(&Role) -> Vec<PermissionId>, noun: &str) -> String {
    let ids = choose(draft);
    ids.iter().for_each(|&id| draft.set(id, State::Allow));
    format!("Set {} to Allow. Nothing is saved yet.", text::count(ids.len(), noun))
}

/// The matching reads that are not set yet, with their pages. It leaves out those that reveal
/// passwords, reach other tenants or are for subscribers, and those that need a page that writes.
fn ordinary_reads(
    catalog: &Catalog,
    grantor: &Grantor<'_>,
    draft: &Role,
    wanted: &Search,
) -> Vec<PermissionId> {
    let passwords = catalog.of_panel("subscribers.view_password").map(|it| it.id);
    let is_ordinary = |it: &Permission| {
        let is_special = it.widens.is_some()
            || it.is_roots_to_give()
            || Some(it.id) == passwords
            || it.default_for == [AccountType::Subscriber];
        it.effect == Effect::Read
            && !is_special
            && draft.state(it.id) != State::Deny
            && grantor.holds_somewhere(it)
    };
    let mut ids = Vec::new();
    for it in catalog.listed().filter(|it| it.matches(wanted) && is_ordinary(it)) {
        match it.required_page().and_then(|page| catalog.get(page)) {
            Some(page) if is_ordinary(page) => ids.extend([page.id, it.id]),
            Some(page) if draft.state(page.id) != State::Allow => {}
            _ => ids.push(it.id),
        }
    }
    not_yet_set(draft, ids)
}

fn missing_pages(catalog: &Catalog, grantor: &Grantor<'_>, draft: &Role) -> Vec<PermissionId> {
    let features = catalog.listed().filter(|it| draft.no_effect_of(catalog, it).is_some());
    let pages = features.filter_map(|it| catalog.get(it.required_page()?));
    let missing =
        pages.filter(|it| !draft.outcome(catalog, it).is_allowed() && grantor.holds_somewhere(it));
    not_yet_set(draft, missing.map(|it| it.id).collect())
}

fn not_yet_set(draft: &Role, mut ids: Vec<PermissionId>) -> Vec<PermissionId> {
    ids.sort_unstable();
    ids.dedup();
    ids.retain(|&id| draft.state(id) == State::Inherit);
    ids
}
