//! The form that sets many of a role's states at once, by category.

use needs::permissions;

use crate::access::delegation::Grantor;
use crate::access::{Permission, Role, State};
use crate::actions::policy::roles;
use crate::actions::policy::roles::RoleInput;
use crate::domain::PermissionId;
use crate::web::pages::choices;
use crate::web::pages::prelude::*;

/// A larger catalog is edited by page or by search. Permissions not shown are left unchanged.
const SHOWN_AT_ONCE: i64 = 2000;

#[derive(Template)]
#[template(path = "roles/editor.html")]
struct Editor<'a> {
    viewer: &'a Viewer,
    form: &'a Form<'a>,
    title: &'a str,
    role: Option<&'a Role>,
    owner: Option<Field>,
    rows: Rows<Node<'a>>,
}

struct Node<'a> {
    permission: &'a Permission,
    category: String,
    state: State,
    choices: [(State, bool); 3],
}

impl<'a> Editor<'a> {
    fn categories(&self) -> impl Iterator<Item = &[Node<'a>]> {
        self.rows.items.chunk_by(|one, other| one.category == other.category)
    }

    fn is_custom(&self) -> bool {
        self.role.is_none_or(|role| role.builtin.is_none())
    }

    fn tally(&self, nodes: &[Node<'_>]) -> String {
        let count = |state: State| nodes.iter().filter(|node| node.state == state).count();
        format!(
            "{} allow, {} deny, {} inherit",
            count(State::Allow),
            count(State::Deny),
            count(State::Inherit)
        )
    }

    fn inherits(&self, permission: &Permission) -> &'static str {
        match self.role.filter(|role| role.builtin.is_some()) {
            Some(role) if role.has_by_default(permission) => "Inherit · allowed",
            Some(_) => "Inherit · denied",
            None => "Inherit",
        }
    }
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

fn input(values: &Params) -> Result<RoleInput> {
    let [name, title, description, owner] =
        ["name", "title", "description", "owner"].map(|name| values.given(name));
    Ok(RoleInput {
        name,
        title,
        description,
        owner,
        states: posted_states(values)?,
        ..RoleInput::default()
    })
}

pub fn create(guard: &Guard<permissions::Create>) -> Result<Reply> {
    let mut form = guard.form([]);
    match form
        .submit(|values| guard.change(|change| roles::create(change, &input(values)?, None)))?
    {
        Some(role) => Ok(Reply::redirect(format!("/permissions/{}", role.id))
            .saying(format!("Added {}.", role.name))),
        None => show(guard, &form, None),
    }
}

pub fn update(guard: &Guard<permissions::Edit>) -> Result<Reply> {
    let role = crate::web::pages::roles::find(guard)?;
    guard.audited(guard.read(|reader| roles::check_may_edit(reader, role)))?;
    let mut form = guard.form([
        ("version", role.version.to_string()),
        ("name", role.name.clone()),
        ("title", role.title.clone()),
        ("description", role.description.clone()),
        ("owner", choices::owner(guard, role.tenant)?),
    ]);
    let saved = form.submit(|values| {
        let input = RoleInput { version: values.version(), ..input(values)? };
        guard.change_after_review(|change| {
            let name = roles::update(change, role.id, &input)?.name;
            Ok(Reply::redirect(format!("/permissions/{}", role.id))
                .saying(format!("Saved {name}.")))
        })
    })?;
    saved.map_or_else(|| show(guard, &form, Some(role)), Ok)
}

fn show(viewer: &Viewer, form: &Form<'_>, role: Option<&Role>) -> Result<Reply> {
    let (catalog, grantor, listing) =
        (&viewer.rules().catalog, viewer.actor.grantor(), viewer.listing_of(SHOWN_AT_ONCE));
    let typed: foldhash::HashMap<PermissionId, State> =
        posted_states(&form.values).unwrap_or_default().into_iter().collect();
    let wanted = viewer.search();
    let rows = listing
        .page_of(catalog.in_tree_order().filter(|it| it.matches(&wanted)).collect())
        .map(|permission| {
            let stored = role.map_or(State::Inherit, |role| role.state(permission.id));
            let state = typed.get(&permission.id).copied().unwrap_or(stored);
            Node {
                permission,
                category: catalog.category_of(permission),
                state,
                choices: state_choices(&grantor, permission, stored),
            }
        });
    let title = role.map_or("Add a role".into(), |role| format!("Edit {}", role.name));
    let owner = choices::owner_field(viewer, form)?
        .filter(|_| role.is_none_or(|role| role.builtin.is_none()));
    form.answer(viewer.page(&title, &Editor { viewer, form, title: &title, role, owner, rows }))
}
