//! The options for pickers, within the viewer's scope, and the search routes for long lists.

use needs::{banners, permissions, resellers, subscribers, transactions, users};

use super::prelude::*;
use crate::access::{Account, Role, Scope, Tenant};
use crate::actions::accounts::Filter;
use crate::domain::{AccountId, AccountType, ResellerId, Search};
use crate::web::ui::field::SUGGESTIONS;

pub const RESELLERS: &str = "/choices/resellers";
pub const ROLES: &str = "/choices/roles";
pub const PERMISSIONS: &str = "/choices/permissions";
pub const REQUESTABLE: &str = "/choices/requestable";
pub const OWN_PERMISSIONS: &str = "/choices/own-permissions";

pub fn routes() -> Vec<Route> {
    vec![
        get(RESELLERS, search_resellers),
        get(ROLES, search_roles),
        get(PERMISSIONS, search_permissions),
        get(REQUESTABLE, |guard: &Guard<needs::requests::Create>| {
            suggest(guard, requestable(guard))
        }),
        get(OWN_PERMISSIONS, |own: &OwnAccount| suggest(own, own_permissions(own))),
    ]
}

#[derive(Template)]
#[template(path = "components/_choices.html")]
struct Suggestions {
    choices: Vec<Choice>,
}

/// Reads the first query parameter, because htmx sends the typed text under the field's own name.
fn suggest(viewer: &Viewer, all: Vec<Choice>) -> Result<Reply> {
    let wanted = Search::new(viewer.query.iter().next().map_or("", |(_, typed)| typed));
    let matching =
        all.into_iter().filter(|choice| wanted.finds(&choice.label) || wanted.finds(&choice.value));
    Ok(Reply::fragment(&Suggestions { choices: matching.take(SUGGESTIONS).collect() }))
}

fn search_resellers(
    guard: &Guard<
        AnyOf<users::View, resellers::View, subscribers::View, transactions::View, banners::Edit>,
    >,
) -> Result<Reply> {
    suggest(guard, resellers(guard))
}

fn search_roles(
    guard: &Guard<
        AnyOf<
            users::View,
            permissions::View,
            resellers::Create,
            resellers::Edit,
            needs::requests::Create,
        >,
    >,
) -> Result<Reply> {
    suggest(guard, roles(guard))
}

fn search_permissions(guard: &Guard<users::Override>) -> Result<Reply> {
    suggest(guard, permissions(guard))
}

pub fn resellers(viewer: &Viewer) -> Vec<Choice> {
    resellers_in(viewer, viewer.scope()).collect()
}

fn resellers_in(viewer: &Viewer, scope: Scope) -> impl Iterator<Item = Choice> {
    let all = viewer.rules().resellers.in_order();
    all.filter(move |it| scope.holds_reseller(viewer.rules(), it.id))
        .map(|it| Choice::named(&it.name))
}

/// The filter control for `reseller_filter`, offering the resellers in `scope`.
pub fn reseller_facet(viewer: &Viewer, form: &Form<'_>, scope: Scope) -> Field {
    form.facet("reseller", "Reseller", RESELLERS, resellers_in(viewer, scope)).or_none("Any")
}

/// Reads a list's `reseller` parameter. An unknown or out-of-scope reseller matches no rows.
pub fn reseller_filter(viewer: &Viewer) -> Option<ResellerId> {
    let name = viewer.query.filled("reseller")?;
    Some(viewer.rules().resellers.find(name).map_or(ResellerId(0), |reseller| reseller.id))
}

/// Returns the roles that the viewer can see, built-in ones first.
pub fn seen_roles(viewer: &Viewer) -> Vec<&Role> {
    let mut roles = viewer.rules().roles.sorted();
    roles.retain(|role| viewer.actor.position().sees(viewer.rules(), role.tenant));
    roles.sort_by_key(|role| (role.builtin.is_none(), role.builtin));
    roles
}

fn role_choice(role: &Role) -> Choice {
    Choice {
        group: if role.builtin.is_some() { "Built in" } else { "Custom" }.into(),
        ..Choice::named(&role.name)
    }
}

pub fn roles(viewer: &Viewer) -> Vec<Choice> {
    seen_roles(viewer).into_iter().map(role_choice).collect()
}

/// A placeholder for the account that a form is about to create.
pub fn typical_holder(viewer: &Viewer, kind: AccountType) -> Account {
    Account { reseller: viewer.actor.account.reseller, ..Account::bare(AccountId(0), "", kind) }
}

/// The label for leaving a new account's reseller empty.
pub fn no_reseller(viewer: &Viewer) -> &'static str {
    if viewer.actor.account.reseller.is_some() { "Your own" } else { "None" }
}

pub fn no_reseller_hint(viewer: &Viewer) -> &'static str {
    match viewer.actor.is_confined() {
        true => "",
        false => "With no reseller and no admin, this user sees every reseller's data.",
    }
}

/// Role options. Any that would give `holder` more than the viewer holds is disabled, with a
/// reason.
pub fn roles_for(
    viewer: &Viewer,
    holder: &Account,
    offered: impl Fn(&Role) -> bool,
) -> Vec<Choice> {
    let grantor = viewer.actor.grantor();
    let choice = |role: &Role| match grantor.missing_for_role(holder, role) {
        Some(code) => Choice {
            label: format!("{} (you do not hold {code})", role.name),
            disabled: true,
            ..role_choice(role)
        },
        None => role_choice(role),
    };
    seen_roles(viewer)
        .into_iter()
        .filter(|role| !role.is_root() && offered(role))
        .map(choice)
        .collect()
}

pub fn permissions(viewer: &Viewer) -> Vec<Choice> {
    let (catalog, grantor) = (&viewer.rules().catalog, viewer.actor.grantor());
    let choice = |it: &crate::access::Permission| {
        let limit =
            if grantor.holds_somewhere(it) { "" } else { " (deny only, as you do not hold it)" };
        Choice::new(&it.code, format!("{}{limit}", it.title))
    };
    catalog.in_tree_order().map(choice).collect()
}

/// The permissions that the viewer can put in a token's scope.
/// The permissions that the viewer's type of account can hold.
pub fn requestable(viewer: &Viewer) -> Vec<Choice> {
    let possible = viewer.rules().catalog.listed().filter(|it| !it.is_above(&viewer.actor.account));
    possible.map(|it| Choice::new(&it.code, format!("{} ({})", it.title, it.code))).collect()
}

pub fn own_permissions(viewer: &Viewer) -> Vec<Choice> {
    let grantor = viewer.actor.grantor();
    let held = viewer.rules().catalog.in_tree_order().filter(|it| grantor.holds_now_somewhere(it));
    held.map(|it| Choice::new(&it.code, &it.title)).collect()
}

pub fn sources(viewer: &Viewer) -> Vec<Choice> {
    viewer.rules().sources.sorted().into_iter().map(|source| Choice::named(&source.name)).collect()
}

pub fn types(kinds: impl IntoIterator<Item = AccountType>) -> Vec<Choice> {
    kinds.into_iter().map(|kind| Choice::new(kind, kind.title())).collect()
}

pub fn admins(viewer: &Viewer) -> Result<Vec<Choice>> {
    let admins = Filter { kind: Some(AccountType::Admin), ..Filter::default() };
    let names = viewer.read(|reader| actions::accounts::names(reader, admins, 5000))?;
    Ok(names.into_iter().map(Choice::named).collect())
}

pub fn services(viewer: &Viewer) -> Result<Vec<Choice>> {
    let seen = viewer.read(actions::billing::services::list)?;
    let label = |it: &actions::billing::services::Service| {
        format!("{}: {} for {}", it.name, viewer.money(&it.price), it.period)
    };
    Ok(seen.iter().map(|service| Choice::new(&service.name, label(service))).collect())
}

/// The field for a role's or service's owner. Returns `None` unless the viewer is root.
pub fn owner_field(viewer: &Viewer, form: &Form<'_>) -> Result<Option<Field>> {
    if !viewer.actor.is_root() {
        return Ok(None);
    }
    let mut choices = vec![
        Choice::new("root", "Root: seen by all"),
        Choice::new("company", "Root's own staff: seen by all"),
    ];
    choices.extend(
        admins(viewer)?.iter().map(|it| {
            Choice::new(format!("admin:{}", it.value), format!("The admin {}", it.value))
        }),
    );
    Ok(Some(
        form.select("owner", "Belongs to", choices).hint(
            "The owner and everyone under it can use it. Only the owner and those above it can change it.",
        ),
    ))
}

pub fn owner(viewer: &Viewer, tenant: Tenant) -> Result<String> {
    viewer.read(|reader| actions::change::ownership::name_of(reader, tenant))
}
