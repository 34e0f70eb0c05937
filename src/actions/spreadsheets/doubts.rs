//! Finds the columns about which the user must choose. Ignoring a mistyped heading, a status, an
//! expiry or a plan would lose what they meant.

use super::columns::{Column, Sheet, heading_key};
use super::file_column::{Doubt, FileColumn};
use super::headings;
use crate::domain::spreadsheet::words;
use crate::domain::text::{self, quoted};

pub fn raise(sheet: Sheet, columns: &mut [FileColumn]) {
    let fills_of = |fits: fn(&FileColumn) -> bool| -> Vec<Column> {
        columns.iter().filter(|it| fits(it)).flat_map(|it| it.fills.clone()).collect()
    };
    // An empty column of ours does not stand in for another that has the values.
    let filled = fills_of(|it| it.is_chosen || !it.samples.is_empty());
    let filled: Vec<Column> = filled.into_iter().map(Column::field).collect();
    let (by_heading, mut seen) = (fills_of(|it| !it.is_chosen), Vec::new());
    for it in columns {
        it.doubt = match it.fills.iter().find(|column| seen.contains(&column.field())) {
            Some(&column) => Some(twice(column)),
            None if it.is_free() => mistyped(it, sheet, &filled, &by_heading)
                .or_else(|| too_important(it, sheet, &filled)),
            None => None,
        };
        seen.extend(it.fills.iter().map(|it| it.field()).filter(|it| it.joint().is_none()));
    }
}

fn twice(column: Column) -> Doubt {
    Doubt { why: format!("The column {} is there twice.", column.field().name()), likely: column }
}

fn mistyped(
    it: &FileColumn,
    sheet: Sheet,
    filled: &[Column],
    by_heading: &[Column],
) -> Option<Doubt> {
    sheet.exact().find_map(|column| {
        let is_missing = !filled.contains(&column) && !by_heading.contains(&column);
        match strsim::osa_distance(&it.key, &heading_key(column.name())) {
            0 if by_heading.contains(&column) => Some(twice(column)),
            1 if is_missing && headings::guess(&it.bare_key).is_none() => {
                let why = text::unknown("column", &it.heading, [column.name()]);
                Some(Doubt { why, likely: column })
            }
            _ => None,
        }
    })
}

fn too_important(it: &FileColumn, sheet: Sheet, filled: &[Column]) -> Option<Doubt> {
    let samples = it.samples().filter(|it| !it.is_empty())?;
    let yes_means_active = headings::yes_means_active(&it.bare_key);
    let statuses = samples.iter().filter(|it| words::is_only_a_status(it)).count();
    let is_status = 2 * statuses > samples.len()
        || (yes_means_active.is_some()
            && samples.iter().all(|it| words::is_active(it, true).is_ok()));
    let is_place = matches!(it.bare_key.as_str(), "estado" | "stato") && !is_status;
    let candidates = [
        is_status.then_some(Column::Active),
        headings::resembles(&it.bare_key).filter(|_| !is_place),
    ];
    let is_open =
        |field: &Column| sheet.importable().any(|it| it == *field) && !filled.contains(field);
    let (likely, what) = match candidates.into_iter().flatten().find(is_open)? {
        Column::Active if yes_means_active == Some(false) => (Column::Inactive, "a status"),
        Column::Active => (Column::Active, "a status"),
        Column::PaidUntil => (Column::PaidUntil, "an expiry"),
        other => (other, "a plan"),
    };
    Some(Doubt { why: format!("The column {} looks like {what}.", quoted(&it.heading)), likely })
}
