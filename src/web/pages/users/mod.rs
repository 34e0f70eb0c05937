//! Accounts of every type, and one account's tabs.

mod access;
mod changes;
mod edit;
mod header;
mod invitations;
mod lookup;
mod matrix;
mod no_effect;
mod override_form;
mod overrides;
mod role_rows;
mod sign_in;
mod source_rules;
mod sources;

use needs::users;

pub use self::edit::common_input;
use self::header::{Header, Powers, deletion_url};
pub use self::lookup::{find, find_managed};
use self::no_effect::Notices;
use super::audit::Entries;
use super::choices;
use super::prelude::*;
use crate::access::{Assignment, Grant, Granted, Override, Permission};
use crate::actions::accounts;
use crate::actions::accounts::{Filter, Listed, Record};
use crate::actions::governance::requests::InForce;
use crate::domain::{AccountType, RoleId};

pub fn routes() -> Vec<Route> {
    vec![
        get("/users", list).in_menu("Access", "Users", "users").opening_on("?type=staff"),
        form("/users/new", edit::create),
        form("/users/invite", invitations::invite),
        get("/users/{id}", overview),
        get("/users/{id}/sign-in", sign_in::tab),
        form("/users/{id}/sign-in/link", invitations::make_link),
        form("/users/{id}/sign-in/demands", sign_in::demands),
        form("/users/{id}/sign-in/reset-mfa", sign_in::reset_mfa),
        form("/users/{id}/sign-in/router-password", sign_in::router_password),
        form("/users/{id}/sign-in/identity", sign_in::identity),
        form("/users/{id}/sign-in/clear", sign_in::clear_exposed),
        form("/users/{id}/tokens/{token}/revoke", sign_in::revoke_token),
        form("/users/{id}/edit", edit::update),
        form("/users/{id}/delete", delete),
        get("/users/{id}/permissions", overrides::list),
        form("/users/{id}/permissions/new", override_form::save),
        form("/users/{id}/permissions/delete", overrides::delete),
        get("/users/{id}/access", access::effective),
        get("/users/{id}/access/changes", changes::between),
        get("/users/{id}/sources", sources::tab),
        post("/users/{id}/sources/level", sources::set_level),
        post("/users/{id}/sources/state", matrix::toggle),
        form("/users/{id}/sources/save", source_rules::save),
        get("/users/{id}/history", history),
    ]
}

/// Returns a label such as "admin on north".
pub fn role_label(viewer: &Viewer, assignment: &Assignment) -> String {
    format!(
        "{}{}",
        viewer.rules().roles.name(assignment.role),
        viewer.rules().on_source(assignment.source)
    )
}

#[derive(Template)]
#[template(path = "users/list.html")]
struct List<'a> {
    viewer: &'a Viewer,
    rows: Rows<Listed>,
    filters: Vec<Field>,
}

pub fn filter(guard: &Viewer) -> Result<Filter> {
    let staff_only = guard.query.get("type") == "staff";
    Ok(Filter {
        kind: if staff_only { None } else { guard.query.parsed("type", AccountType::parse)? },
        staff_only,
        reseller: choices::reseller_filter(guard),
        role: guard
            .query
            .filled("role")
            .map(|name| guard.rules().roles.find(name).map_or(RoleId(0), |role| role.id)),
        active: guard.query.filled("status").map(|status| status == "active"),
        ..Filter::default()
    })
}

fn list(guard: &Guard<users::View>) -> Result<Reply> {
    let rows = accounts::list(guard.panel(), &guard.actor, filter(guard)?, &guard.listing())?;
    let form = guard.filters();
    let filters = vec![
        form.select(
            "type",
            "Type",
            [vec![Choice::new("staff", "Any staff")], choices::types(AccountType::ALL)].concat(),
        )
        .or_none("Any"),
        choices::reseller_facet(guard, &form, guard.scope()),
        form.picker("role", "Role", choices::ROLES, &choices::roles(guard)).or_none("Any"),
        form.select(
            "status",
            "Status",
            [Choice::new("active", "Active"), Choice::new("inactive", "Inactive")],
        )
        .or_none("Any"),
    ];
    guard.page("Users", &List { viewer: guard, rows, filters })
}

#[derive(Template)]
#[template(path = "users/overview.html")]
struct Overview<'a> {
    viewer: &'a Viewer,
    header: Header<'a>,
    record: &'a Record,
    admin: String,
    no_effect: Notices,
    requests: InForce,
    exposed: Vec<crate::actions::auth::exposure::Exposed>,
    /// The groups that limit this account, each with its reseller's name.
    groups: Vec<(&'a str, &'a str)>,
    /// The first few overrides that are currently in effect.
    overrides: Vec<(&'a Override, &'a Permission)>,
}

impl Overview<'_> {
    fn request_behind(&self, held: &Assignment) -> Option<String> {
        let grant =
            Grant { what: Granted::Role(held.role), source: held.source, expires: held.expires };
        self.requests.reason_for(self.record.profile.id, grant)
    }
}

fn overview(guard: &Guard<users::View>) -> Result<Reply> {
    let (record, rules) =
        (guard.read(|reader| accounts::find_with_makers(reader, guard.id()?))?, guard.rules());
    let admin = guard.read(|reader| accounts::name_of(reader, record.profile.admin_id))?;
    let own = record.profile.reseller_id.filter(|_| record.profile.kind.is_staff());
    let resellers = [own, own.and_then(|id| rules.parent_of(id))]
        .into_iter()
        .filter_map(|id| rules.resellers.get(id?));
    let groups =
        resellers.filter_map(|it| Some((rules.roles.name(it.group?), it.name.as_str()))).collect();
    let overrides = overrides::of(guard, &record)
        .filter(|(it, _)| it.is_live(guard.actor.now) && !rules.catalog.is_dormant(it))
        .take(10)
        .collect();
    guard.page(
        &record.profile.username,
        &Overview {
            viewer: guard,
            header: Header::of(guard, &record),
            record: &record,
            admin,
            no_effect: Notices::of(guard, &record, |_| true),
            requests: guard.read(InForce::load)?,
            exposed: guard
                .read(|reader| crate::actions::auth::exposure::exposed(reader, &record))?,
            groups,
            overrides,
        },
    )
}

#[derive(Template)]
#[template(source = "{{ header }}{{ entries }}", ext = "html")]
struct History<'a> {
    header: Header<'a>,
    entries: Entries<'a>,
}

fn history(guard: &Guard<needs::audit::View>) -> Result<Reply> {
    let record = find(guard)?;
    let entries = Entries::load(
        guard,
        &actions::audit::Filter { account: Some(record.profile.id), ..Default::default() },
    )?;
    guard.page(&record.profile.username, &History { header: Header::of(guard, &record), entries })
}

fn delete(guard: &Guard<users::Delete>) -> Result<Reply> {
    let profile = find_managed(guard)?.profile;
    let mut form = guard.form([]);
    if form.submit(|_| guard.change(|change| accounts::delete(change, profile.id)))?.is_some() {
        return Ok(Reply::redirect("/users").saying(format!("Deleted {}.", profile.username)));
    }
    form.deletion(&profile.username, "The account's role assignments, overrides and sessions are deleted too. Its audit entries are kept. This cannot be undone: to keep the account, make it inactive.")
        .show(guard, format!("/users/{}", profile.id))
}
