//! An account's access on one source: its roles, its block, and a matrix of permissions.

use needs::users;

use super::header::Header;
use super::role_rows;
use super::role_rows::RoleRows;
use crate::access::{Account, Catalog, Effect, Evaluator, PANEL_APP, Permission, State};
use crate::actions::accounts;
use crate::actions::accounts::{Record, SourceAccess};
use crate::domain::SourceId;
use crate::web::pages::prelude::*;
use crate::web::pages::roles::posted_states;
use crate::web::pages::{choices, explanation};

/// Each column's heading, and the final code segments that belong in that column.
const COLUMNS: [(&str, &[&str]); 4] = [
    ("Read", &["read", "view"]),
    ("Write", &["write", "edit"]),
    ("View on map", &["view_on_map", "map"]),
    ("Delete", &["delete"]),
];
/// How many features outside the columns a row shows. The rest are set on the Permissions tab.
const OTHERS_SHOWN: usize = 8;

#[derive(Template)]
#[template(path = "users/matrix.html")]
struct Tab<'a> {
    viewer: &'a Viewer,
    header: Header<'a>,
    form: &'a Form<'a>,
    source: Option<&'a str>,
    roles: Option<RoleRows>,
    rows: Rows<Row<'a>>,
}

struct Row<'a> {
    page: &'a Permission,
    columns: [Option<Cell<'a>>; COLUMNS.len()],
    others: Vec<Cell<'a>>,
}

struct Cell<'a> {
    permission: &'a Permission,
    field: Field,
    allowed: bool,
    why: String,
}

pub fn show(guard: &Guard<users::View>) -> Result<Reply> {
    let (record, source) =
        (crate::web::pages::users::find(guard)?, explanation::chosen_source(guard)?);
    page(guard, &record, source, guard.form_of(initial(guard, &record, source)))
}

pub fn save(guard: &Guard<AnyOf<users::AssignRoles, users::Override>>) -> Result<Reply> {
    let (record, source) =
        (crate::web::pages::users::find_managed(guard)?, explanation::chosen_source(guard)?);
    let (id, mut form) = (record.profile.id, guard.form_of(initial(guard, &record, source)));
    let saved = form.submit(|values| {
        let access = SourceAccess {
            roles: role_rows::read(values),
            blocked: values.switch("blocked"),
            states: posted_states(values)?,
            reason: values.get("reason").into(),
            expires: values.get("expires").into(),
            version: values.version(),
        };
        guard.change_after_review(|change| {
            accounts::set_source_access(change, id, source, &access)?;
            Ok(Reply::redirect(guard.query.link(&format!("/users/{id}/sources")))
                .saying(format!("Saved the access of {}.", record.profile.username)))
        })
    })?;
    saved.map_or_else(|| page(guard, &record, source, form), Ok)
}

fn initial(viewer: &Viewer, record: &Record, source: Option<SourceId>) -> Params {
    let live =
        record.overrides.iter().filter(|it| it.source == source && it.is_live(viewer.actor.now));
    let mut values: Params =
        live.map(|it| (format!("state.{}", it.permission), it.state())).collect();
    values.set("version", record.profile.version);
    values.set("blocked", source.is_some_and(|source| record.blocks.contains(&source)));
    role_rows::write(
        &mut values,
        &role_rows::as_inputs(viewer, record.assignments.iter().filter(|it| it.source == source)),
    );
    values
}

/// Returns the matrix's rows: the per-source resources and, in the global view, also the other
/// pages of each app that has such resources.
fn resources(catalog: &Catalog, on_a_source: bool) -> Vec<&Permission> {
    let has_sources = |app: &&str| {
        *app != PANEL_APP && catalog.listed().any(|it| it.per_source && it.app == *app)
    };
    let apps: Vec<&str> =
        catalog.apps().iter().map(|app| app.id.as_str()).filter(has_sources).collect();
    let heads = catalog.categories().into_iter().flatten();
    heads.filter(|it| it.per_source || (!on_a_source && apps.contains(&it.app.as_str()))).collect()
}

fn page(
    viewer: &Viewer,
    record: &Record,
    source: Option<SourceId>,
    mut form: Form<'_>,
) -> Result<Reply> {
    let (account, header, listing) =
        (record.account(), Header::of(viewer, record), viewer.listing());
    let may_assign = viewer.actor.can::<users::AssignRoles>()
        && viewer.actor.manages(account.position())
        && !account.is_root();
    let hint = if source.is_some() {
        "These roles apply on this source, in addition to the global ones."
    } else {
        "These roles apply everywhere."
    };
    let roles = may_assign.then(|| RoleRows::of(viewer, &mut form, &account, false, hint));
    let (mut pages, wanted) =
        (resources(&viewer.rules().catalog, source.is_some()), viewer.search());
    pages.retain(|page| page.matches(&wanted));
    let rows = listing.page_of(pages).map(|page| {
        row(viewer, page, |it| cell(viewer, &form, &account, it, source, header.buttons.grant))
    });
    let source = source.map(|id| viewer.rules().sources.name(id));
    form.answer(
        viewer.page(&account.name, &Tab { viewer, header, form: &form, source, roles, rows }),
    )
}

fn row<'a>(
    viewer: &'a Viewer,
    page: &'a Permission,
    cell: impl Fn(&'a Permission) -> Cell<'a>,
) -> Row<'a> {
    let mut row = Row { page, columns: Default::default(), others: Vec::new() };
    row.columns[usize::from(page.effect == Effect::Write)] = Some(cell(page));
    for feature in viewer.rules().catalog.under(page) {
        let last_word = feature.code.rsplit(['.', ':', '/']).next().unwrap_or_default();
        match COLUMNS.iter().position(|(_, words)| words.contains(&last_word)) {
            Some(column) if row.columns[column].is_none() => {
                row.columns[column] = Some(cell(feature))
            }
            _ if row.others.len() < OTHERS_SHOWN => row.others.push(cell(feature)),
            _ => {}
        }
    }
    row
}

fn cell<'a>(
    viewer: &Viewer,
    form: &Form<'_>,
    account: &Account,
    permission: &'a Permission,
    source: Option<SourceId>,
    editable: bool,
) -> Cell<'a> {
    let evaluator = Evaluator::new(viewer.rules(), account, viewer.actor.now);
    let rule = evaluator.decide(permission, source, None);
    let allow = if permission.is_above(account) {
        Choice { disabled: true, ..Choice::new("allow", "Allow (never for this account)") }
    } else if !viewer.actor.grantor().holds(permission, source) {
        Choice { disabled: true, ..Choice::new("allow", "Allow (you do not hold it)") }
    } else {
        Choice::new("allow", "Allow")
    };
    let [inherit, deny] =
        [State::Inherit, State::Deny].map(|state| Choice::new(state.name(), state.title()));
    let field =
        form.select(&format!("state.{}", permission.id), &permission.title, [inherit, allow, deny]);
    Cell {
        permission,
        field: field.unlabelled().enabled_if(editable),
        allowed: rule.allows(),
        why: evaluator.verdict(permission, rule).text,
    }
}

impl Tab<'_> {
    fn scope_field(&self) -> Field {
        self.viewer
            .filters()
            .select("source", "Scope", choices::sources(self.viewer))
            .or_none("Global")
    }

    fn has_others(&self) -> bool {
        self.rows.items.iter().any(|row| !row.others.is_empty())
    }

    fn url(&self, ending: &str) -> String {
        format!("/users/{}/sources{ending}", self.header.record.profile.id)
    }
}
