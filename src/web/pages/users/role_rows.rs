//! The rows of a form in which roles are chosen, each with a source and an expiry.

use crate::access::{Account, Assignment};
use crate::actions::accounts::RoleInput;
use crate::web::pages::choices;
use crate::web::pages::prelude::*;

#[derive(Template)]
#[template(path = "users/role_rows.html")]
pub struct RoleRows {
    rows: Vec<Vec<Field>>,
    hint: String,
}

impl HtmlSafe for RoleRows {}

pub fn as_inputs<'a>(
    viewer: &Viewer,
    assignments: impl IntoIterator<Item = &'a Assignment>,
) -> Vec<RoleInput> {
    let rules = viewer.rules();
    let input = |it: &Assignment| RoleInput {
        role: rules.roles.name(it.role).into(),
        source: rules.sources.name(it.source).into(),
        expires: it.expires.map(|end| end.as_typed(rules.settings.zone)).unwrap_or_default(),
    };
    assignments.into_iter().map(input).collect()
}

/// Returns `None` if the form had no role rows. A row with an empty role was cleared and is
/// skipped.
pub fn read(values: &Params) -> Option<Vec<RoleInput>> {
    let row = |index: usize| {
        let get = |part: &str| values.get(&format!("roles[{index}].{part}")).to_owned();
        Some(RoleInput {
            role: values.given(&format!("roles[{index}].role"))?,
            source: get("source"),
            expires: get("expires"),
        })
    };
    let rows: Vec<RoleInput> = (0..actions::accounts::MOST_ROLES).map_while(row).collect();
    (!rows.is_empty()).then(|| rows.into_iter().filter(|row| !row.role.trim().is_empty()).collect())
}

/// Writes the rows without gaps, so that a problem's index matches its row, plus two empty rows.
pub fn write(values: &mut Params, roles: &[RoleInput]) {
    let blank = RoleInput::default();
    *values = values.iter().filter(|(name, _)| !name.starts_with("roles[")).collect();
    for (index, row) in roles.iter().chain([&blank, &blank]).enumerate() {
        for (part, value) in
            [("role", &row.role), ("source", &row.source), ("expires", &row.expires)]
        {
            values.set(&format!("roles[{index}].{part}"), value);
        }
    }
}

impl RoleRows {
    pub fn of(
        viewer: &Viewer,
        form: &mut Form<'_>,
        holder: &Account,
        with_sources: bool,
        hint: &str,
    ) -> Self {
        let chosen = read(&form.values).unwrap_or_default();
        write(&mut form.values, &chosen);
        let (roles, sources) =
            (choices::roles_for(viewer, holder, |_| true), choices::sources(viewer));
        let row = |index: usize| {
            let (name, number) = (|part: &str| format!("roles[{index}].{part}"), index + 1);
            let mut fields = vec![
                form.picker(&name("role"), &format!("Role {number}"), choices::ROLES, &roles)
                    .or_none("None"),
            ];
            if with_sources && !sources.is_empty() {
                fields.push(
                    form.select(&name("source"), "On source", sources.clone())
                        .or_none("Everywhere"),
                );
            }
            fields.push(form.date(&name("expires"), "Until (optional)"));
            fields
        };
        let zone = viewer.rules().settings.zone;
        Self {
            rows: (0..chosen.len() + 2).map(row).collect(),
            hint: format!("{hint} A role expires at the end of the chosen day, in {zone}."),
        }
    }
}
