//! The role-permission tree, at `/settings/permissions`.

mod branches;
mod outline;
mod view;

use needs::permissions;

use self::branches::Branch;
use self::outline::Outline;
use self::view::{PATH, Tree};
use super::choices;
use super::prelude::*;
use super::roles::find;
use crate::access::impact::Impact;
use crate::access::{Permission, State};
use crate::actions::OnField;
use crate::actions::policy::roles;
use crate::domain::{AccountType, PermissionId};
use crate::web::http::flash::Flash;

pub fn routes() -> Vec<Route> {
    vec![
        get(PATH, page).in_menu("Access", "Permission tree", "tree"),
        get("/settings/permissions/{id}/branches/{permission}", branch),
        post("/settings/permissions/{id}/states/{permission}", toggle),
        post("/settings/permissions/{id}/category", set_category),
        form("/settings/permissions/{id}/reset", reset),
    ]
}

fn listed_permission(viewer: &Viewer) -> Result<&Permission> {
    viewer
        .rules()
        .catalog
        .get(viewer.segment("permission")?)
        .filter(|it| !it.retired)
        .ok_or(Error::NotFound)
}

#[derive(Template)]
#[template(path = "tree/page.html")]
struct Page<'a> {
    tree: &'a Tree<'a>,
    outline: &'a Outline<'a>,
    role_field: Field,
    branches: Rows<Branch<'a>>,
}

fn page(guard: &Guard<permissions::View>) -> Result<Reply> {
    let role = match guard.query.filled("role") {
        Some(name) => guard.rules().roles.find(name),
        None => guard.rules().builtin(AccountType::Admin),
    };
    let tree = Tree::new(guard, roles::find_seen(&guard.actor, role.ok_or(Error::NotFound)?.id)?)?;
    let outline = Outline::of(&tree);
    let role_field = guard.form([("role", tree.role.name.clone())]).picker(
        "role",
        "Role",
        choices::ROLES,
        &choices::roles(guard),
    );
    let branches = Branch::page_of(&tree, outline.shown_heads());
    guard.page("Permission tree", &Page { tree: &tree, outline: &outline, role_field, branches })
}

#[derive(Template)]
#[template(path = "tree/_features.html")]
struct Features<'a> {
    tree: &'a Tree<'a>,
    branch: Branch<'a>,
}

fn branch(guard: &Guard<permissions::View>) -> Result<Reply> {
    let tree = Tree::new(guard, find(guard)?)?;
    Ok(Reply::fragment(&Features {
        branch: Branch::opened(&tree, listed_permission(guard)?),
        tree: &tree,
    }))
}

/// The parts of the page that are rendered again after a toggle.
#[derive(Template)]
#[template(path = "tree/_toggled.html")]
struct Toggled<'a> {
    tree: &'a Tree<'a>,
    outline: Outline<'a>,
    branch: Branch<'a>,
    flash: Flash,
}

/// Saves one permission's state. An Undo request has the state in the URL instead of the form.
fn toggle(guard: &Guard<permissions::Edit>) -> Result<Reply> {
    let (id, permission) = (find(guard)?.id, listed_permission(guard)?);
    let state = State::parse(guard.posted.find("state").unwrap_or(guard.query.get("state")))
        .on_field("state")?;
    let made = guard.panel().attempt(
        &guard.actor,
        |_| true,
        |change| {
            let was = roles::find_seen(&change.actor, id)?.state(permission.id);
            Ok((was, roles::set_states(change, id, vec![(permission.id, state)])?))
        },
    )?;
    let ((was, role), head) = (made.value, guard.rules().catalog.head_of(permission));
    let tree = Tree::unlocked(guard, &role);
    let (ending, from) = (format!("states/{}", permission.id), ("from", guard.query.get("from")));
    let flash = Flash {
        text: format!(
            "“{}” is now {} for {}. {}",
            permission.title,
            state.title(),
            role.name,
            affected(&made.impact)
        ),
        undo: (was != state).then(|| tree.action(&ending, &[from, ("state", was.name())])),
        ..Flash::default()
    };
    let flash = flash.warning(role.no_effect_of(&guard.rules().catalog, permission).as_slice());
    if guard.is_htmx {
        return Ok(Reply::fragment(&Toggled {
            outline: Outline::of(&tree),
            branch: Branch::opened(&tree, head),
            tree: &tree,
            flash,
        }));
    }
    let back = tree.page_url(&[("open", &head.id.to_string()), from]);
    Ok(Reply::redirect(format!("{back}#node-{}", permission.id)).flashing(flash))
}

fn affected(impact: &Impact) -> String {
    let sides = [(&impact.gains.accounts, "gained"), (&impact.losses.accounts, "lost")]
        .into_iter()
        .filter(|(it, _)| it.count > 0);
    let told: Vec<String> = sides
        .map(|(it, verb)| {
            format!("{} {verb} access: {}.", text::count(it.count, "account"), it.summary())
        })
        .collect();
    if told.is_empty() { "Nobody's access changed.".into() } else { told.join(" ") }
}

fn set_category(guard: &Guard<permissions::Edit>) -> Result<Reply> {
    let (tree, catalog) = (Tree::new(guard, find(guard)?)?, &guard.rules().catalog);
    let (back, app, category) =
        (Reply::redirect(tree.page_url(&[])), guard.query.get("app"), guard.query.get("category"));
    if guard.posted.find("revise").is_some() {
        return Ok(back);
    }
    let state = State::parse(guard.posted.get("state")).on_field("state")?;
    let members =
        catalog.listed().filter(|it| it.app == app && catalog.head_of(it).category == category);
    let states: Vec<(PermissionId, State)> = members.map(|it| (it.id, state)).collect();
    if states.is_empty() {
        return Err(Error::NotFound);
    }
    guard.change_after_review(|change| {
        roles::set_states(change, tree.role.id, states)?;
        Ok(back.saying(format!(
            "All of {category} is now {} for {}.",
            state.title(),
            tree.role.name
        )))
    })
}

fn reset(guard: &Guard<permissions::Edit>) -> Result<Reply> {
    let (role, mut form) = (find(guard)?, guard.form([]));
    let back = link(PATH, &[("role", &role.name)]);
    let done = form.submit(|_| {
        guard.change_after_review(|change| {
            roles::reset(change, role.id)?;
            Ok(Reply::redirect(&back)
                .saying(format!("Every state of {} is Inherit again.", role.name)))
        })
    })?;
    if let Some(reply) = done {
        return Ok(reply);
    }
    let left = if role.builtin.is_some() { "the catalog's defaults" } else { "nothing" };
    let count = role.differences_from(None).len();
    let states = text::count(count, "state");
    form.page(format!("Reset {}?", role.name), format!("Reset {}", role.name))
        .note(format!("Its {states} of Allow or Deny go back to Inherit, which leaves it with {left}. If that changes anyone's access, you can review the change first."))
        .destructive()
        .unless((count == 0).then(|| "Every state is Inherit already.".into()))
        .show(guard, back)
}
